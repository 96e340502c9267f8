package planner

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/engine/stage"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/picture/frame"
)

const (
	// With more than these shares of its noise in common with its neighbours, a frame does better
	// as a picture. A fixed pattern is the same everywhere. What a codec shares differs from block
	// to block, so in video some parts still gain.
	mostFixed, mostShared = 0.7, 0.88

	// Up to leastShared, the passes do best as they are. An estimate that is a little too high
	// shows as so much sharing too.
	leastShared = 0.25

	// At mostShared the noise is multiplied by so much, since a group holds several copies of it.
	sharedNoise = 2
	// The passes then have these, which suit a single picture. With its own, the first would take
	// the shared noise for texture.
	sharedFeedback, sharedRepulsion = 0.3, 0.3

	// A frame of several planes is large beyond so many samples, which is 1.4 megapixels of RGB.
	mostSamples = 4 << 20
)

// NeighboursHelp reports whether a frame gains from others with which it has this share of its noise in common.
func NeighboursHelp(p *frame.Picture, shared float64) bool {
	return shared <= mostFixed || p.Video && shared <= mostShared
}

// forNeighbours returns the adaptation to correlated noise for a frame that has some. They show
// what is texture, so there is no need to spare it by assuming less noise.
func forNeighbours(c preset.Correlated) preset.Correlated {
	c.GrayTexture, c.ColourTexture, c.Wary = 0, 0, 0
	return c
}

// Influence returns how many frames each way can change a frame's result, if a pass may
// use so many: each reads that far, and adds as far again.
func Influence(name preset.Name, o Overrides, frames int) (reach int) {
	const anySigma = 1 // the reach of a pass is the same at all
	for _, step := range o.passes(name, anySigma) {
		reach += 2 * min(frames, step.(preset.Across).Frames)
	}
	return reach
}

func (o Overrides) passes(name preset.Name, sigma float64) preset.Steps {
	if o.Passes != nil {
		return o.Passes
	}
	return name.Passes(sigma)
}

// reach returns how many frames each way a pass may use. Each costs some twenty planes of RGB, so
// in large frames the first pass gets one and the second two, and 1080p fits a gigabyte. A user
// who asks for more frames than any preset does gets them.
func (r Request) reach(pass int) int {
	p, frames := r.Picture, r.Neighbours.Frames
	isLarge := len(p.Channels) > 1 && len(p.Channels)*p.Width*p.Height > mostSamples
	if isLarge && frames <= preset.Best.Frames() {
		return min(frames, pass)
	}
	return frames
}

// stepsAcross returns the steps of a frame with neighbours, for noise of this sigma in a
// picture of typical contrast.
func (r Request) stepsAcross(c preset.Correlated, pilot preset.Pilot, sigma float64, luma noise.Spectrum) preset.Steps {
	if r.Stride == 0 { // the passes need little from the pilot
		switch r.Preset {
		case preset.Fast:
			pilot.Stride = pilot.Size
		case preset.Balanced:
			pilot.Stride = max(pilot.Stride, pilot.Size/2)
		}
	}
	shared := max(r.Neighbours.Shared-leastShared, 0) / (mostShared - leastShared)
	towards := func(own, other float64) float64 { return own + shared*(other-own) }
	steps := preset.Steps{pilot}
	for _, step := range r.Overrides.passes(r.Preset, sigma) {
		pass := step.(preset.Across)
		pass.Frames = min(pass.Frames, r.reach(len(steps)))
		// Only the patches of one frame overlap, so half of a picture's adaptation applies.
		pass.Noise *= math.Pow(luma.Crowding(), c.Group/2) * towards(1, sharedNoise)
		pass.Feedback = min(pass.Feedback, towards(1, sharedFeedback))
		pass.Repulsion = towards(pass.Repulsion, sharedRepulsion)
		pass.Excess = towards(pass.Excess, 0)
		steps = append(steps, pass)
	}
	views := map[preset.Name]int{preset.Balanced: 1, preset.Best: 2}[r.Preset]
	if r.Classic || views == 0 {
		return steps
	}
	return append(steps, preset.Network{Views: views, Share: 1})
}

// networkAcross returns how the network for sequences ends the plan's steps. Under correlated
// noise it takes some texture for noise, so it is trusted less as more of the frame is texture.
func (r Request) networkAcross(plan Plan, step preset.Network) *Network {
	const mostDistrust = 0.6
	if isCorrelated(plan.Spectra[0]) {
		step.Share *= 1 - mostDistrust*r.Noise.Texture*r.Noise.Texture
	}
	shares := slices.Repeat([]float64{step.Share}, len(plan.Spectra))
	return &Network{
		NetworkOptions: stage.NetworkOptions{
			Across:   true,
			Spectra:  plan.unitSpectra(),
			Colour:   r.isNoisyInColour(plan.Spectra),
			Shared:   r.Neighbours.Shared,
			Views:    step.Views,
			Strength: 1,
			Shares:   shares,
		},
		KeepLight: !plan.Conserve,
	}
}

// units returns what relates each filtered plane to those of the neighbours.
func (r Request) units(plan Plan) (units []frame.Units) {
	zeros := r.zeros(plan.Stabilisers)
	axes := opponentAxes(len(zeros))
	for i, s := range plan.Spectra {
		units = append(units, frame.Units{
			Zero: floats.Dot(axes[i], zeros),
			Unit: r.Picture.Scale.Unit * math.Sqrt(s.Variance()),
		})
	}
	return units
}

// zeros returns what a stabilised sample of 0 stands for in each channel, if the anchor
// is to stand for itself.
func (r Request) zeros(stabilisers []*noise.Stabiliser) []float64 {
	scale, anchor := r.Picture.Scale, r.Neighbours.Anchor
	shift := func(s *noise.Stabiliser, fromOrigin float64) float64 {
		sample := fromOrigin / scale.Unit
		return scale.Unit * (sample - s.Forward(sample) + s.Forward(0))
	}
	zeros := slices.Clone(scale.Origin)
	for c := range zeros {
		switch len(stabilisers) {
		case len(zeros):
			zeros[c] += shift(stabilisers[c], anchor[c]-scale.Origin[c])
		case 1: // for the mean of the channels
			zeros[c] += shift(stabilisers[0], stat.Mean(anchor, nil)-stat.Mean(scale.Origin, nil))
		}
	}
	return zeros
}
