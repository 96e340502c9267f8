package noise

// Tuning holds the estimator's free parameters.
type Tuning struct {
	Growth, Tilt, Misfit, Bend                      float64
	Share, Texture, Colouring, LumaRise, ChromaRise float64
}

// Tuned is the tuning in use.
var Tuned = Tuning{Growth: 1, Tilt: 0.2, Misfit: 0.12, Bend: 0.35, Share: 0.12, Texture: 2, Colouring: 1.4, LumaRise: 0.15, ChromaRise: 0.6}
