package preset

import (
	"fmt"

	"github.com/denoise/denoise/internal/compute/pool"
	"github.com/denoise/denoise/internal/engine/schedule"
	"github.com/denoise/denoise/internal/engine/stage"
	"github.com/denoise/denoise/internal/filter/refine"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/patches"
)

// A Step is the parameters of one filter. It makes an estimate from the noisy
// planes and the estimate of the step before.
type Step interface {
	// add appends the step's stages to the list. The last is the new estimate.
	add(b *builder) error
	// towards moves the real-valued parameters a share of the way to those of other,
	// if that is a step of the same kind.
	towards(other Step, share float64) Step
}

// Steps is a preset at one level of noise. The first step is a Pilot.
type Steps []Step

// Pilot returns the first step.
func (s Steps) Pilot() Pilot { return s[0].(Pilot) }

// WithPilot returns a copy with another first step.
func (s Steps) WithPilot(p Pilot) Steps { return append(Steps{p}, s[1:]...) }

// Pilot shrinks the DCT of overlapping patches. It is all of the published method.
type Pilot struct {
	Size, Stride int
	Lambda       float64 // for noise of variance 1
	Weighted     bool
	Taper        float64
}

// Patches returns the number of patches in a plane of the given size.
func (p Pilot) Patches(width, height int) int {
	along := func(n int) int { return 1 + pool.CeilDiv(max(0, n-p.Size), p.Stride) }
	return along(width) * along(height)
}

func (p Pilot) add(b *builder) error {
	return p.addOn(b, "DCT and "+string(b.Penalty), b.noisy, b.spectra)
}

func (p Pilot) addOn(b *builder, name string, noisy *schedule.Stage, spectra []noise.Spectrum) error {
	s, err := stage.Pilot(noisy, stage.PilotOptions{
		Name: name, Penalty: b.Penalty.Kind(), Lambda: p.Lambda, Spectra: spectra,
		Patches: patches.Options{Size: p.Size, Stride: p.Stride, Weighted: p.Weighted, Taper: p.Taper, Workers: b.Workers},
	})
	b.list.Add(s)
	return err
}

func (p Pilot) towards(other Step, share float64) Step {
	if o, ok := other.(Pilot); ok {
		p.Lambda += share * (o.Lambda - p.Lambda)
	}
	return p
}

// Groups is one pass of the filter over groups of similar patches.
type Groups refine.Options

func (g Groups) add(b *builder) error {
	b.passes++
	g.Workers = b.Workers
	sums, err := stage.Groups(fmt.Sprintf("group pass %d", b.passes), b.noisy, b.list.Last(), b.spectra, refine.Options(g))
	if err == nil {
		b.list.Add(stage.Average(b.list.Add(sums)))
	}
	return err
}

func (g Groups) towards(other Step, share float64) Step {
	if o, ok := other.(Groups); ok {
		g.Noise += share * (o.Noise - g.Noise)
		g.Feedback += share * (o.Feedback - g.Feedback)
		g.Repulsion += share * (o.Repulsion - g.Repulsion)
	}
	return g
}
