package preset

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/denoise/denoise/dct"
	"github.com/denoise/denoise/internal/engine/stage"
	"github.com/denoise/denoise/internal/filter/refine"
	"github.com/denoise/denoise/internal/picture/frame"
)

// MostFrames is the farthest that a pass can reach each way: a group's candidates
// must have numbers of 12 bits.
const MostFrames = 15

// Across is one pass of the filter over groups of similar patches from neighbouring frames.
type Across struct {
	Groups
	Frames int // how far it reaches each way, at most
}

func (a Across) add(b *builder) error {
	b.passes++
	a.Workers = b.Workers
	guide := b.list.Last()
	coarse := b.list.Add(stage.ReduceLuma(fmt.Sprintf("group pass %d", b.passes), guide))
	sums, err := stage.Across(b.noisy, guide, coarse, stage.AcrossOptions{Options: refine.Options(a.Groups), Frames: a.Frames, Spectra: b.spectra, Units: b.units})
	if err == nil {
		b.list.Add(stage.Average(b.list.Add(sums)))
	}
	return err
}

func (a Across) towards(other Step, share float64) Step {
	if o, ok := other.(Across); ok {
		a.Groups = a.Groups.towards(o.Groups, share).(Groups)
	}
	return a
}

// Frames returns how many frames each way the preset uses in video, unless told otherwise.
func (n Name) Frames() int { return map[Name]int{Fast: 2, Balanced: 3, Best: 3}[n] }

// Passes returns the steps that follow the pilot in a sequence, for noise of the given
// sigma in frames whose values fill the 0-255 scale. Paper has none.
func (n Name) Passes(sigma float64) Steps {
	if knots, ok := tunedAcross[n]; ok {
		return interpolate(knots, sigma)
	}
	return nil
}

// Influence returns how many frames each way can change a frame's result, if each of
// these passes uses up to so many: it reads that far, and adds as far again.
func (s Steps) Influence(frames int) (reach int) {
	for _, step := range s {
		reach += 2 * min(frames, step.(Across).Frames)
	}
	return reach
}

// InSequence returns the plan for a frame with the given scale that has neighbours: its
// pilot, and then the passes, over up to so many frames each way. Stabilised planes
// agree between frames at the anchor, a value for each channel.
func (p Plan) InSequence(passes Steps, frames int, scale frame.Scale, anchor []float64) Plan {
	p.Steps = Steps{p.Steps.Pilot()}
	for _, step := range passes {
		pass := step.(Across)
		pass.Frames = min(pass.Frames, frames)
		// Only the patches of one frame share their noise, so half of the adaptation to
		// correlated noise applies.
		pass.Noise *= math.Pow(p.Spectra[0].Crowding(), p.Correlated.Group/2)
		p.Steps = append(p.Steps, pass)
	}

	zeros := slices.Clone(scale.Origin)
	for c := 0; c < len(zeros) && len(p.Stabilisers) > 0; c++ {
		s, at := p.Stabilisers[0], (stat.Mean(anchor, nil)-stat.Mean(scale.Origin, nil))/scale.Unit
		if len(p.Stabilisers) == len(zeros) {
			s, at = p.Stabilisers[c], (anchor[c]-scale.Origin[c])/scale.Unit
		}
		zeros[c] += scale.Unit * (at - s.Forward(at) + s.Forward(0))
	}
	n, basis := len(zeros), dct.Basis(len(zeros))
	p.units = nil
	for i, s := range p.Spectra {
		p.units = append(p.units, frame.Units{Zero: floats.Dot(basis[i*n:][:n], zeros), Unit: scale.Unit * math.Sqrt(s.Variance())})
	}
	return p
}
