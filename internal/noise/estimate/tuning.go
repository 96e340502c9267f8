package estimate

// Tuning holds what the estimator cannot learn from the simulator alone.
type Tuning struct {
	// Denoising harms where it assumes more than twice the noise that there is. So of a cell's
	// doubt beyond SafeDoubt, the share Caution is taken off the logarithm of luma's variance.
	SafeDoubt, Caution float64

	// Noise is even if a constant's misfit is less than Even.
	Even float64

	// The variance of JPEG's ringing in luma and in chroma at the steps of quality 50, and the
	// power of the steps by which it rises. A drawing has DrawnRinging times as much more.
	Ringing, ChromaRinging, RingingRise, DrawnRinging float64
	// Coarse noise that is fainter than a JPEG's steps has lost so much more to them than is left.
	DeadZone float64
}
