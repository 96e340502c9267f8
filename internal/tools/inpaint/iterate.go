package inpaint

import (
	"context"
	"math"
	"slices"

	"github.com/denoise/denoise/internal/engine/pipeline"
	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/picture/page"
	"github.com/denoise/denoise/internal/picture/raster"
)

// Tuning holds the real-valued parameters of filling in.
type Tuning struct {
	// The assumed noise falls geometrically from First to Last. Both are shares
	// of the region's contrast, so they suit any depth and range.
	First, Last float64
	// A round changes few coefficients, and so moves a pixel only part of the
	// way. Each step is therefore stretched, and keeps part of the one before.
	Stretch, Momentum float64
	// Dilution is the share of sigma that is gone where filled pixels, which
	// have no noise, mingle fully with the others.
	Dilution float64
	// ConvexLambda is the lambda of psi and l1, for noise of variance 1.
	ConvexLambda float64
}

// A routine sets the rounds of the proximal iteration, and so its cost.
type routine struct {
	rounds  int
	grouped int // how many of the last rounds add the preset's group passes
	// The rounds take turns with the patch sizes, so that what one size gets
	// wrong does not build up.
	sizes  []int
	stride int
}

var (
	// forSpecks is for a few small holes, where the guess is already close.
	forSpecks = routine{rounds: 4, sizes: []int{12, 11}, stride: 2}
	forHoles  = routine{rounds: 14, grouped: 5, sizes: []int{11, 14, 16}, stride: 3}
)

// typicalSigma is the one whose tuned parameters the rounds use.
const typicalSigma = 20

// iterate improves the unknown pixels of c, which hold a guess.
func (f filler) iterate(ctx context.Context, c *canvas) error {
	contrast, s, t := c.contrast(), forHoles, f.tuning
	if contrast == 0 || slices.Max(c.known) == 0 {
		return nil
	}
	if c.onlySpecks() {
		s, t.Momentum = forSpecks, 0
	}
	// Below the real noise, the rounds would copy that into the holes.
	first, last := max(t.First*contrast, f.sigma), max(t.Last*contrast, f.sigma)

	model := f.m.Model
	if f.data[0] > 0 { // bands beside the colours
		model = raster.Gray
	}
	m := raster.New(raster.Layout{Width: c.rect.Dx(), Height: c.rect.Dy(), Model: model, Extra: c.channels - model.Channels(), Type: raster.Float64})
	denoised, steps := make([]float64, c.channels), make([]float64, len(c.values))
	for round := range s.rounds {
		for y := range m.Height {
			m.Write(c.values[y*m.Width*c.channels:][:m.Width*c.channels], 0, y)
		}
		sigma := first * math.Pow(last/first, float64(round)/float64(s.rounds-1))
		// Of the user's options a round keeps the method; the others are about the real noise.
		o := pipeline.Defaults()
		o.Method = f.options.Method
		o.Workers = 1
		o.Sigma = pipeline.Sigma{Value: sigma, DN: true}
		o.Overrides.Steps = f.roundSteps(s, round)
		if _, err := pipeline.Denoise(ctx, page.New(m), o); err != nil {
			return err
		}
		if round == s.rounds-1 { // end on a denoised picture, not beyond one
			t.Stretch, t.Momentum = 1, 0
		}
		c.eachUnknown(func(x, y int, pixel []float64) {
			m.Read(denoised, x-c.rect.Min.X, y-c.rect.Min.Y)
			step := steps[c.index(x, y)*c.channels:]
			for k := range pixel {
				step[k] = t.Momentum*step[k] + t.Stretch*(denoised[k]-pixel[k])
				pixel[k] += step[k]
			}
		})
	}
	return nil
}

// roundSteps returns the steps of one round.
func (f filler) roundSteps(s routine, round int) preset.Steps {
	method := f.options.Method
	// Most rounds have no group pass to clean up after a preset's light pilot.
	lambda := preset.Method{Preset: preset.Paper, Penalty: method.Penalty}.Steps(typicalSigma).Pilot().Lambda
	p := preset.Pilot{Size: s.sizes[round%len(s.sizes)], Stride: s.stride, Lambda: lambda, Taper: 2}
	if method.Penalty == preset.Psi || method.Penalty == preset.L1 {
		// These shrink what they keep, which over many rounds blurs the holes.
		// They gain little from large patches, on which psi is slow.
		p.Lambda, p.Size = f.tuning.ConvexLambda, p.Size*2/3
	}
	if round < s.rounds-s.grouped {
		return preset.Steps{p}
	}
	return method.Steps(typicalSigma).Classic().WithPilot(p)
}

// onlySpecks reports whether the unknown pixels are few, and none of them in a
// hole that outlasts halving the canvas twice.
func (c *canvas) onlySpecks() bool {
	unknown := 0
	c.eachUnknown(func(int, int, []float64) { unknown++ })
	return unknown <= len(c.known)/50 && !slices.Contains(c.halve().halve().known, 0)
}

// contrast returns the range of nearly all values in the channel that has most.
func (c *canvas) contrast() (most float64) {
	const samples = 2000
	var values []float64
	for k := range c.channels {
		values = values[:0]
		for i := 0; i < len(c.known); i += len(c.known)/samples + 1 {
			values = append(values, c.pixel(i)[k])
		}
		slices.Sort(values)
		outliers := len(values) / 100
		most = max(most, values[len(values)-1-outliers]-values[outliers])
	}
	return most
}
