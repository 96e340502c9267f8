package planner

import (
	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/picture/frame"
)

// A Request is all that a plan depends on.
type Request struct {
	Picture *frame.Picture
	Noise   *noise.Model
	// Estimated says that the model was found in the picture, and so may be wrong.
	Estimated bool

	Choices
	Overrides Overrides

	// Dilution is the share by which filled pixels, which have no noise, lessen that of a patch.
	Dilution float64
	// Neighbours is nil for a picture that stands alone.
	Neighbours *Neighbours
}

// Choices are what a user can choose about the filters.
type Choices struct {
	preset.Method

	// Classic leaves out the steps that were learned from pictures.
	Classic bool

	// Strength multiplies the assumed sigma everywhere, and Chroma in
	// the colour channels alone.
	Strength, Chroma float64

	// Patch, Stride and Lambda override the tuned values of the pilot.
	// Lambda weighs the penalty against half the squared error on the 0-255
	// scale. Zero (for Lambda, nil) keeps the tuned value.
	Patch, Stride int
	Lambda        *float64
}

// Overrides are what a tuner puts in the place of the tuned parameters. A nil field
// changes nothing.
type Overrides struct {
	Steps       preset.Steps
	Passes      preset.Steps    // across frames
	Network     *preset.Network // ends the steps, whether or not they have one
	Correlated  *preset.Correlated
	PhotonTrust *preset.Trust
}

// Neighbours describes the frames around one of a sequence.
type Neighbours struct {
	// Frames is how many each way a group may take patches from.
	Frames int
	// Odd is set in every other frame.
	Odd bool
	// Shared is the share of its noise that the frame has in common with them; see NeighboursHelp.
	Shared float64
	// Anchor has a value for each channel, at which the stabilised planes of all the frames agree.
	Anchor []float64
}
