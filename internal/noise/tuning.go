package noise

// Tuning holds the estimator's free parameters.
type Tuning struct {
	// The brightness curve. The log of a bin's level may be too high by Growth
	// times the log of its growth in less flat blocks, and by Tilt times its
	// excess of low frequencies. A law fits if it misses the bins by less than
	// Misfit. A free curve's log changes by about Bend from bin to bin.
	Growth, Tilt, Misfit, Bend float64

	// Share of the blocks count as the flattest, for the spectrum.
	Share float64

	// A ring's lower bound is its variance over its growth to the power Texture,
	// or WhiteTexture in the test for white noise. Noise is white if no lower
	// bound is more than Colouring times the top ring's variance.
	Texture, WhiteTexture, Colouring float64

	// The powers by which a spectrum is expected to go on rising.
	LumaRise, ChromaRise float64

	// Growth up to Uneven is put down to uneven noise, and raises a coloured
	// spectrum by the power LumaUneven or ChromaUneven. Growth beyond it lowers
	// the spectrum by the power Distrust.
	Uneven, LumaUneven, ChromaUneven, Distrust float64

	// Blotches is the least variance of chroma at the lowest frequency, relative
	// to that of luma, where luma's noise is coarse.
	Blotches float64
}
