package planner

import (
	"context"
	"math"
	"slices"

	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/engine/schedule"
	"github.com/denoise/denoise/internal/engine/stage"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/picture/frame"
	"github.com/denoise/denoise/internal/picture/raster"
)

// siteAxes are the opponent planes of the four sites of a cell, whose middle two are green.
// They are orthonormal. The first lumaAxes hold no colour.
var siteAxes = [raster.Sites][raster.Sites]float64{
	{0.5, 0.5, 0.5, 0.5},
	{0, math.Sqrt2 / 2, -math.Sqrt2 / 2, 0},
	{math.Sqrt2 / 2, 0, 0, -math.Sqrt2 / 2},
	{0.5, -0.5, -0.5, 0.5},
}

const lumaAxes = 2

// A MosaicPlan is a plan for the four planes of a packed mosaic.
type MosaicPlan struct {
	// Plan has the stabilisers and the steps. Its own network is not for mosaics, and is nil.
	Plan
	// Chroma multiplies the noise that the steps assume in the planes of colour.
	Chroma float64
	// Packings lists those in which the steps run; see stage.Repack. Their results are averaged.
	Packings []int
	// Learned says that the network for mosaics ends the steps.
	Learned bool
	// Black is that of each site, once stabilised and in units of the noise.
	Black [raster.Sites]float32
	// Saturation, if set, is where the sites are cut off.
	Saturation *stage.Saturation
}

// NewMosaic returns the plan for a packed mosaic, with a model from package sensor. Its sites
// saturate from the given value, which may be infinite.
func NewMosaic(r Request, saturation float64) MosaicPlan {
	plain := r
	plain.Chroma = 1
	plain.Estimated = true // so that the steps follow the contrast, which in a raw file may be any
	full := New(plain)

	p := MosaicPlan{
		Plan:    Plan{Stabilisers: full.Stabilisers, Spectra: full.Spectra, Penalty: full.Penalty, Steps: forSites(full.Steps)},
		Chroma:  min(max(r.Chroma, leastChroma), 1/leastChroma),
		Learned: !r.Classic && (r.Preset == preset.Balanced || r.Preset == preset.Best),
	}
	p.Packings = packings(r.Preset, p.Learned)

	scale := r.Picture.Scale
	for c, s := range p.Stabilisers {
		black := scale.Sample(0, scale.Black+scale.Step()*r.Noise.Curves[c][0].Value)
		p.Black[c] = float32((s.Forward(black) - s.Forward(0)) / p.sigma())
	}
	if math.IsInf(saturation, 1) {
		return p
	}
	p.Saturation = &stage.Saturation{White: float32(scale.Sample(0, saturation))}
	if r.Estimated { // a given sigma may be any, and says nothing of the noise at white
		sigma := r.Noise.Sigma() * min(r.Strength, 1) * scale.Step() / scale.Unit
		p.Saturation.Sigma = func(c int, v float32) float32 { return float32(sigma * p.Stabilisers[c].Deviation(float64(v))) }
	}
	return p
}

// forSites returns the steps without their network, and with their group passes adapted to
// the planes of a mosaic. Their detail is twice as fine as a picture's, and what folds back
// into them makes like patches differ, as more noise would. The numbers did best on
// mosaics of Kodak 07 to 12.
func forSites(steps preset.Steps) preset.Steps {
	const moreNoise = 1.4
	steps = steps.Classic()
	for i, step := range steps {
		if pass, ok := step.(preset.Groups); ok {
			pass.Noise *= moreNoise
			pass.Exact = true // the shortcuts blur such fine detail
			pass.Size--
			pass.Step = min(pass.Step, pass.Size)
			steps[i] = pass
		}
	}
	return steps
}

// packings returns as many as a preset has time for. The network needs the greens in the
// middle, as only 0 and 3 have them.
func packings(name preset.Name, learned bool) []int {
	switch {
	case name == preset.Best && !learned:
		return []int{0, 1, 2, 3}
	case name == preset.Best, name == preset.Balanced:
		return []int{0, 3}
	}
	return []int{0}
}

// sigma returns that of the stabilised samples.
func (p MosaicPlan) sigma() float64 { return math.Sqrt(p.Spectra[0].Variance()) }

// Run denoises a packed mosaic.
func (p MosaicPlan) Run(ctx context.Context, picture *frame.Picture, o schedule.Options) ([]schedule.Timing, error) {
	b := p.newBuilder(picture, o.Workers)
	sites := b.addUnitSites(stage.Stabilise(b.input, p.Stabilisers))
	var estimates []*schedule.Stage
	for _, packing := range p.Packings {
		noisy := sites
		if packing != 0 {
			noisy = b.list.Add(stage.Repack(sites, packing))
		}
		if err := b.addSteps(noisy); err != nil {
			return nil, err
		}
		if p.Learned {
			b.addCorrection(noisy, packing)
		}
		estimates = append(estimates, b.list.Last())
	}
	if len(estimates) > 1 {
		b.list.Add(stage.MeanOfPackings(estimates, p.Packings))
	}
	b.addScaled(schedule.SinkName, p.sigma())
	b.list.Add(stage.Destabilise(b.list.Last(), p.Stabilisers))
	b.conserve(picture.Scale)
	if p.Saturation != nil {
		b.list.Add(stage.Saturate(b.input, b.list.Last(), *p.Saturation))
	}
	return b.list.Run(ctx, []*frame.Picture{picture}, o)
}

// A mosaicBuilder is a builder for a MosaicPlan.
type mosaicBuilder struct {
	*builder
	mosaic MosaicPlan
}

// newBuilder returns a builder with the stages up to the picture without holes.
func (p MosaicPlan) newBuilder(picture *frame.Picture, workers int) mosaicBuilder {
	b := p.startBuilder(picture, workers)
	b.Spectra = slices.Repeat([]noise.Spectrum{noise.White(1)}, raster.Sites)
	return mosaicBuilder{b, p}
}

// addUnitSites adds a stage that stabilises, and takes its result to units of the noise.
func (b mosaicBuilder) addUnitSites(stabilise schedule.Stage) *schedule.Stage {
	b.list.Add(stabilise)
	return b.addScaled(schedule.SourceName, 1/b.mosaic.sigma())
}

// addScaled multiplies the last stage by a factor.
func (b mosaicBuilder) addScaled(name string, factor float64) *schedule.Stage {
	weights := siteMatrix(func(to, from int) float64 {
		if to != from {
			return 0
		}
		return factor
	})
	return b.list.Add(stage.Mix(name, b.input.Output, weights, b.list.Last()))
}

// addSteps filters the opponent planes of noisy sites, and ends with an estimate of the sites.
func (b mosaicBuilder) addSteps(noisy *schedule.Stage) error {
	sigmas := [raster.Sites]float64{1, 1, b.mosaic.Chroma, b.mosaic.Chroma}
	there := siteMatrix(func(axis, site int) float64 { return siteAxes[axis][site] / sigmas[axis] })
	back := siteMatrix(func(site, axis int) float64 { return siteAxes[axis][site] * sigmas[axis] })
	planes := slices.Repeat([]frame.Channel{{Role: frame.Chroma}}, raster.Sites)
	planes[0].Role = frame.Luma

	b.noisy = b.list.Add(stage.Mix(schedule.SourceName, planes, there, noisy))
	if err := b.addFilters(); err != nil {
		return err
	}
	b.list.Add(stage.Mix(schedule.SinkName, noisy.Output, back, b.list.Last()))
	return nil
}

// addCorrection has the network correct the last stage, an estimate in the given packing.
func (b mosaicBuilder) addCorrection(noisy *schedule.Stage, packing int) {
	var black [raster.Sites]float32
	for c := range black {
		black[c] = b.mosaic.Black[c^packing]
	}
	estimate := b.list.Last()
	corrected := b.list.Add(stage.MosaicNetwork(noisy, estimate, black, b.workers))
	if b.mosaic.Chroma == 1 {
		return
	}
	// The network would undo what was asked of chroma, so there it counts the less, the more was asked.
	share := math.Pow(min(b.mosaic.Chroma, 1/b.mosaic.Chroma), 2)
	unwanted := siteMatrix(func(to, from int) (weight float64) {
		for _, axis := range siteAxes[lumaAxes:] {
			weight += (1 - share) * axis[to] * axis[from]
		}
		return weight
	})
	correction := b.list.Add(stage.Difference(schedule.SinkName, corrected, estimate))
	surplus := b.list.Add(stage.Mix(schedule.SinkName, noisy.Output, unwanted, correction))
	b.list.Add(stage.Difference(schedule.SinkName, corrected, surplus))
}

// siteMatrix returns the weights of a stage.Mix from four planes to four.
func siteMatrix(weight func(to, from int) float64) [][]float64 {
	matrix := make([][]float64, raster.Sites)
	for to := range matrix {
		for from := range raster.Sites {
			matrix[to] = append(matrix[to], weight(to, from))
		}
	}
	return matrix
}
