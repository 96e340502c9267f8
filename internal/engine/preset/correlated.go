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
	// Assuming more noise costs texture. So Luma and Group fall by this times the model's
	// Texture squared, as a share of themselves. In colour they fall less, since chroma tells
	// the estimator much of what is texture.
	GrayTexture, ColourTexture float64
	// Noise that differs from cell to cell differs within them too, as where a camera has
	// smoothed all but the edges. In colour, the variance of luma is multiplied by the exponential of
	// this times the model's Unevenness, in full for very crowded noise.
	Uneven float64
	// Coarse noise is hardest to tell from texture, above all in gray, and where texture prevails
	// there is least to gain. Luma's variance falls there by up to this share, which is below 1.
	Wary float64
	// Long tails reach past thresholds that were tuned for Gaussian noise. The variance is
	// multiplied by one plus their excess kurtosis, to this power.
	Tails float64
	// The thresholds were tuned to spare the faint detail of photographs. Where there is none,
	// the variance is multiplied by one plus this times the model's Sparsity squared.
	Sparse float64
	// Coarse multiplies the variance that the coarse scale assumes.
	Coarse float64
}
