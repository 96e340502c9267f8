package preset

// Correlated adapts the parameters for white noise to noise that is not.
//
// Such noise crowds into the few frequencies that also hold the picture, and
// overlapping patches share more of it, so that averaging them removes less.
// The stages do best if they assume more of it than there is. Each adaptation
// grows with [noise.Spectrum.Crowding], and is none for white noise.
type Correlated struct {
	// The variance of the first plane, and of the others, is multiplied by the
	// plane's crowding to these powers.
	Luma, Chroma float64
	// The group passes multiply it by luma's crowding to this power once more.
	Group float64
	// These are added to those of the group passes, in full for very crowded noise.
	Feedback, Repulsion float64
	// Enlarge is likewise added to the side of a lone pass's patches, which must hold several
	// grains. Half as much is added to their step, which keeps most of the time.
	Enlarge float64
	// No more may be removed at any place than LumaBound or ChromaBound times the
	// variance of the noise there, over the plane's crowding to the power Tighten.
	LumaBound, ChromaBound, Tighten float64
	// What is removed may resemble the picture this far; see [estimate.Alignment].
	Alignment float64
	// Coarse multiplies the variance that the coarse scale assumes.
	Coarse float64
}
