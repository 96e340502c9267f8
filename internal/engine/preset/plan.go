package preset

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/denoise/denoise/dct"
	"github.com/denoise/denoise/internal/engine/schedule"
	"github.com/denoise/denoise/internal/engine/stage"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/picture/frame"
)

// coarsePatch is the side of the patches that find colour blotches, in coarse samples.
const coarsePatch = 8

// A Plan is all that decides the stages for one picture. It describes the noise
// in the picture's samples.
type Plan struct {
	Penalty     Penalty
	Steps       Steps
	Correlated  Correlated
	Calibration Calibration
	Workers     int

	// Stabilisers, if any, even out the noise over brightness: one for each channel,
	// or one for their mean.
	Stabilisers []*noise.Stabiliser
	// Spectra has the stabilised noise along the leading axes of the opponent colour
	// space, the orthonormal DCT across the channels. Further axes stay as they are.
	Spectra []noise.Spectrum
	// Levels, if not empty, has for each spectrum its level at each place.
	Levels []*frame.Map
	// Bounds, if not empty, has for each spectrum the most that may be removed at any place.
	Bounds []noise.Spectrum
	// Conserve keeps the range of each neighbourhood, and its light to within the
	// share Drift.
	Conserve bool
	Drift    float64
	// Clipping, if set, has a bias to undo.
	Clipping *noise.Clipping
	// units has, for a frame of a sequence, those of each plane that is filtered.
	units []frame.Units
}

// A builder holds a list of stages while steps add to it.
type builder struct {
	Plan
	list     schedule.List
	noisy    *schedule.Stage  // opponent planes in units of the noise
	spectra  []noise.Spectrum // of its channels
	blotched *schedule.Stage  // the same with the coarse chroma noise still in it
	rgb      bool             // the picture's channels are red, green and blue
	passes   int              // the group passes so far
}

// Run denoises a picture.
func (p Plan) Run(ctx context.Context, picture *frame.Picture, o schedule.Options) ([]schedule.Timing, error) {
	list, err := p.List(picture)
	if err != nil {
		return nil, err
	}
	return list.Run(ctx, []*frame.Picture{picture}, o)
}

// List returns the stages that denoise a picture.
func (p Plan) List(picture *frame.Picture) (schedule.List, error) {
	b := &builder{Plan: p, list: schedule.NewList(picture.Channels), rgb: picture.IsRGB()}
	if picture.Valid != nil {
		b.list.Add(stage.FillHoles(b.list.Last()))
	}
	input := b.list.Last()
	if len(p.Stabilisers) > 0 {
		b.list.Add(stage.Stabilise(b.list.Last(), p.Stabilisers))
	}
	toColours := b.toOpponent()
	b.blotched = b.noisy
	if err := b.deblotch(); err != nil {
		return nil, err
	}
	for _, step := range p.Steps {
		if err := step.add(b); err != nil {
			return nil, err
		}
	}
	if err := b.restore(); err != nil {
		return nil, err
	}
	b.list.Add(toColours(b.list.Last()))
	if len(p.Stabilisers) > 0 {
		b.list.Add(stage.Destabilise(b.list.Last(), p.Stabilisers))
	}
	if p.Conserve {
		b.conserve(input, picture.Scale)
	}
	if p.Clipping != nil {
		b.list.Add(stage.Unclip(b.list.Last(), p.Clipping, picture.Scale))
	}
	return b.list, nil
}

// toOpponent adds the stage that makes the noisy planes, and returns the way back.
func (b *builder) toOpponent() (toColours func(estimate *schedule.Stage) schedule.Stage) {
	colours := b.list.Last()
	n, noisy := len(colours.Output), len(b.Spectra)
	channels := slices.Repeat([]frame.Channel{{Role: frame.Chroma}}, n)
	channels[0].Role = frame.Luma
	forward, back := slices.Collect(slices.Chunk(dct.Basis(n), n)), make([][]float64, n)
	for i, axis := range forward {
		sigma := 1.0
		if i < noisy {
			sigma = math.Sqrt(b.Spectra[i].Variance())
			b.spectra = append(b.spectra, b.Spectra[i].Scaled(1/b.Spectra[i].Variance()))
		}
		if i < min(noisy, len(b.Levels)) {
			channels[i].Level = b.Levels[i]
		}
		for c, share := range axis {
			back[c] = append(back[c], share*sigma)
		}
		floats.Scale(1/sigma, axis)
	}
	var untouched []*schedule.Stage
	if noisy < n {
		untouched = append(untouched, b.list.Add(stage.Mix(schedule.SourceName, channels[noisy:], forward[noisy:], colours)))
	}
	b.noisy = b.list.Add(stage.Mix(schedule.SourceName, channels[:noisy], forward[:noisy], colours))
	return func(estimate *schedule.Stage) schedule.Stage {
		return stage.Mix(schedule.SinkName, colours.Output, back, slices.Insert(untouched, 0, estimate)...)
	}
}

// deblotch filters the chroma at a coarse scale first, much as the pilot does, if
// its noise is correlated.
func (b *builder) deblotch() error {
	if !slices.ContainsFunc(b.spectra[1:], func(s noise.Spectrum) bool { return !s.IsWhite() }) {
		return nil
	}
	var spectra []noise.Spectrum
	for _, s := range b.spectra[1:] {
		spectra = append(spectra, s.Binned(stage.Binning).Scaled(b.Correlated.Coarse))
	}
	p, reduced := b.Steps.Pilot(), b.list.Add(stage.ReduceChroma(b.noisy))
	p.Size, p.Stride = coarsePatch, min(p.Stride, 2)
	if err := p.addOn(b, stage.CoarseName, reduced, spectra); err != nil {
		return err
	}
	b.noisy = b.list.Add(stage.Deblotch(b.noisy, b.list.Add(stage.Difference(stage.CoarseName, reduced, b.list.Last()))))
	return nil
}
