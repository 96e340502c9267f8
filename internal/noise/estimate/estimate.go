// Package estimate finds the model of a picture's noise from the picture alone.
//
// The network of package survey says how strong the noise is in each cell, and what its
// spectrum is. This package fits the plainest model that holds those readings:
//
//  1. It looks at the channels. If their noise depends on brightness, or differs widely
//     between them, it fits curves, stabilises the samples, and has them measured again.
//  2. It looks at the opponent planes. A nearly flat spectrum counts as white, and a nearly
//     even map as even.
//  3. It adds the ringing that a JPEG's tables imply, as far as the network has not seen it.
//
// Scaling or offsetting the values changes nothing. Only integers add a fact of their own: the
// ends where they clip.
package estimate

import (
	"cmp"
	"math"
	"slices"

	"github.com/denoise/denoise/internal/compute/pool"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/noise/survey"
	"github.com/denoise/denoise/internal/picture/frame"
)

const (
	// mostCells bounds the cost: it is a megapixel, for up to three channels.
	mostCells = 4096
	// A video is estimated again and again. So its frames together give half as many cells as
	// one has, if those are so many.
	leastVideoCells = 1024

	// A picture with fewer pixels, or a shorter side, tells too little.
	leastPixels, leastSide = 3 * survey.CellSide * survey.CellSide, survey.CellSide / 2
)

// Noise returns the noise of a picture, without regard to its holes. Its cost
// is bounded, however large the picture is, and the result does not depend on the
// number of workers, for which 0 means GOMAXPROCS.
func Noise(p *frame.Picture, workers int) *noise.Model { return Tuned.Noise(p, workers) }

// Noise is the function [Noise] with other parameters.
func (t Tuning) Noise(p *frame.Picture, workers int) *noise.Model {
	return t.noise(p, mostCells, workers)
}

// Typical is [Noise] for frames of one scene, at the cost of one large picture at most. Of their models
// it returns that with the median sigma, since a codec spoils some frames less than others.
func Typical(frames []*frame.Picture, workers int) *noise.Model {
	cells := mostCells
	if p := frames[0]; p.Video {
		cells = min(max(p.Width*p.Height/(2*survey.CellSide*survey.CellSide), leastVideoCells), mostCells)
	}
	var models []*noise.Model
	for _, p := range frames {
		m := Tuned.noise(p, cells/len(frames), workers)
		if m.Doubt != "" && models == nil {
			return m // the others may have noise, but this frame does not
		}
		models = append(models, m)
	}
	slices.SortStableFunc(models, func(a, b *noise.Model) int { return cmp.Compare(a.Sigma(), b.Sigma()) })
	return models[len(models)/2]
}

// noise reads at most about so many cells.
func (t Tuning) noise(p *frame.Picture, cells, workers int) *noise.Model {
	if min(p.Width, p.Height) < leastSide || p.Width*p.Height < leastPixels {
		return &noise.Model{Doubt: "the image is too small"}
	}
	s := survey.Take(p, cells/pool.CeilDiv(len(p.Channels), survey.Colours), workers)
	if len(s.Cells) == 0 {
		return &noise.Model{Doubt: "too few pixels are known"}
	}
	first := look(s)
	if first.isNoiseless() {
		return &noise.Model{Doubt: "the image is too flat"}
	}
	e := estimator{Tuning: t, Survey: s, scale: p.Scale}
	model := e.fit(first)
	return e.withCompression(model, p.Quantisation, first.channels)
}

// An estimator holds what one estimate works on.
type estimator struct {
	Tuning
	*survey.Survey
	scale frame.Scale
}

// perSample returns what a difference of 1 between samples is on the 0-255 scale.
func (e estimator) perSample() float64 { return e.scale.Unit / e.scale.Step() }

// zero returns what the sample 0 of a channel is on the 0-255 scale.
func (e estimator) zero(c int) float64 { return (e.scale.Origin[c] - e.scale.Black) / e.scale.Step() }

// brightness returns a sample of a channel on the 0-255 scale.
func (e estimator) brightness(c int, sample float64) float64 { return e.zero(c) + e.perSample()*sample }

func (e estimator) fit(first sight) *noise.Model {
	model := &noise.Model{Low: math.Inf(1), High: math.Inf(-1)}
	for c, channel := range first.channels {
		for _, r := range channel.Readings {
			model.Low = min(model.Low, e.brightness(c, r.Mean))
			model.High = max(model.High, e.brightness(c, r.Mean))
		}
	}
	d := e.fitDependence(first)
	model.Unrelated = d.unlike && areUnrelated(first.channels)
	planes := first.planes
	if d.curves != nil {
		planes = planesOf(e.stabilised(d.curves))
		// Stabilising hardly changes a spectrum. Where a picture has several, the first look
		// took that of the strongest noise, which matters most.
		for c, before := range first.planes {
			planes[c].Shape = before.Shape
		}
	} else if planes == nil {
		planes = planesOf(e.Survey)
	}
	if len(planes) == 1 {
		planes[0].Shape = e.shapeOfNoisiest(first.planes[0])
	}
	e.addPlanes(model, planes, d.left)
	for c, curve := range d.curves {
		zero := e.zero(c)
		if len(d.curves) < len(planes) {
			zero = (e.zero(0) + e.zero(1) + e.zero(2)) / survey.Colours
		}
		model.Curves = append(model.Curves, curve.InUnits(zero, e.perSample()))
	}
	return model
}

// shapeOfNoisiest returns the spectrum of a gray picture where its noise is strongest. A scan
// may hold grainy tissue amid quiet air, and a spectrum for both would suit neither.
func (e estimator) shapeOfNoisiest(whole survey.Measurement) noise.Spectrum {
	const twoKinds = 0.2 // the misfit of a constant from which there may be
	median := medianOf(whole.Readings, varianceOf)
	if isNearlyWhite(whole.Shape) || misfit(whole.Readings, func(survey.Reading) float64 { return median }) < twoKinds {
		return whole.Shape
	}
	least := dominantVariance(whole.Readings)
	var noisiest []survey.Cell
	for _, r := range whole.Readings {
		if r.Variance >= least {
			noisiest = append(noisiest, r.Cell)
		}
	}
	if len(noisiest)*survey.CellSide*survey.CellSide < 4*leastPixels {
		return whole.Shape
	}
	planes, _ := e.Only(noisiest).Measure()
	return planes[0].Shape
}

// A sight is one look at a survey.
type sight struct {
	channels []survey.Measurement
	planes   []survey.Measurement // nil if the channels were measured apart
}

// unlikeDetail is the ratio of their typical variances from which channels are measured apart.
// The network has learned from ratios up to 100.
const unlikeDetail = 50

// look measures three like channels together, since each tells of the others' texture, and any
// others one by one.
func look(s *survey.Survey) (seen sight) {
	n := s.Channels()
	if n == 1 || n == survey.Colours && !areUnlike(s.TypicalDetail()) {
		seen.planes, seen.channels = s.Measure()
		return seen
	}
	return sight{channels: apart(s)}
}

func areUnlike(details []float64) bool { return slices.Max(details) > unlikeDetail*slices.Min(details) }

func apart(s *survey.Survey) (channels []survey.Measurement) {
	for c := range s.Channels() {
		_, alone := s.Channel(c).Measure()
		channels = append(channels, alone[0])
	}
	return channels
}

// planesOf measures the opponent planes.
func planesOf(s *survey.Survey) []survey.Measurement {
	if n := s.Channels(); n != 1 && n != survey.Colours {
		return apart(s.Opponent())
	}
	planes, _ := s.Measure()
	return planes
}

// isNoiseless reports whether every cell is blank, or is a drawing: plain to the last bit
// between its strokes, which are no noise either.
func (s sight) isNoiseless() bool {
	const exactlyPlain, negligible = 24, 0.01 // a spikiness, and a share of the detail
	mayBeNoisy := func(r survey.Reading) bool { return r.Spikiness < exactlyPlain || r.Variance > negligible*r.Detail }
	return !slices.ContainsFunc(s.channels, func(m survey.Measurement) bool { return slices.ContainsFunc(m.Readings, mayBeNoisy) })
}

// stabilised returns the survey as the filters will see it, given a curve for each channel
// or one for their mean.
func (e estimator) stabilised(curves []noise.Curve) *survey.Survey {
	var stabilisers []*noise.Stabiliser
	for _, curve := range curves {
		stabilisers = append(stabilisers, curve.Stabiliser(0))
	}
	return e.Mapped(e.Channels(), func(to, from [][]float32) {
		noise.MapChannels(to, from, stabilisers, (*noise.Stabiliser).ForwardRow)
	})
}

func square(x float64) float64 { return x * x }
