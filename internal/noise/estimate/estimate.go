package estimate

import (
	"math"
	"slices"

	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/picture/frame"
)

// The size of a survey, in blocks.
const (
	leastBlocks = 12 // independent ones; fewer tell nothing
	smallSurvey = 1024
	largeSurvey = 8192

	// A rough survey covers this share of the picture, within these sizes.
	roughShare             = 1.0 / 32
	smallRough, largeRough = 4 * leastBlocks, 384

	// spectrumBlocks is the fewest independent blocks from which a spectrum is
	// worth taking.
	spectrumBlocks = 64
)

// Noise returns the noise of a picture, without regard to its holes. Its cost
// is bounded, however large the picture is, and the result does not depend on the
// number of workers, for which 0 means GOMAXPROCS.
func Noise(p *frame.Picture, workers int) *noise.Model { return Tuned.Noise(p, workers) }

// Noise is the function [Noise] with other parameters.
func (t Tuning) Noise(p *frame.Picture, workers int) *noise.Model {
	e := t.newEstimator(p, min(max(p.Width*p.Height/area, smallSurvey), largeSurvey))
	if !e.hasBlocks() {
		return e.withCompression(e.withoutBlocks())
	}
	e.workers = workers
	e.keepNoisiestZone()
	model, expected := e.fit()
	e.addLevels(model, expected)
	return e.withCompression(model)
}

// Rough is an estimate from few blocks and without Levels, at a small part
// of the cost.
func Rough(p *frame.Picture) *noise.Model {
	e := Tuned.newEstimator(p, min(max(int(roughShare*float64(p.Width*p.Height/area)), smallRough), largeRough))
	if !e.hasBlocks() {
		return e.withoutBlocks()
	}
	model, _ := e.fit()
	return model
}

// An estimator holds the state of one estimate.
type estimator struct {
	Tuning
	*survey
	picture  *frame.Picture
	workers  int
	rounding float64 // the variance that storing a sample adds to it
	floor    float64 // a variance too small to matter, which keeps ratios finite
}

func (t Tuning) newEstimator(p *frame.Picture, blocks int) *estimator {
	// The floor lies well below rounding, or near the precision of float32.
	const ofRounding, ofTypical = 0.1, 1e-9
	e := &estimator{Tuning: t, survey: takeSurvey(p, blocks), picture: p, rounding: roundingVariance(p.Scale)}
	e.floor = max(ofRounding*e.rounding, ofTypical*e.typical, math.SmallestNonzeroFloat64)
	return e
}

func (e *estimator) hasBlocks() bool { return float64(len(e.at)) >= leastBlocks*e.overlap }

// flattest returns the flattest of the listed blocks, and those that come next.
func (e *estimator) flattest(ids []int, planes []blocks) (flat, next choice) {
	return flattest(ids, totalRoughness(planes), e.Share, int(spectrumBlocks*e.overlap))
}

// fit returns the model but for its Levels, and what it expects of a block.
func (e *estimator) fit() (*noise.Model, expectation) {
	model := &noise.Model{Low: math.Inf(1), High: math.Inf(-1)}
	for _, b := range e.channels {
		values := brightness(b)
		model.Low, model.High = min(model.Low, slices.Min(values)), max(model.High, slices.Max(values))
	}
	d, planes := e.fitDependence()
	found := e.fitSpectra(planes, d.strongBlocks(), d, model.High-model.Low)
	for _, f := range found {
		model.Spectra = append(model.Spectra, f.assumed)
	}
	if !d.constant {
		for c := range d.responses {
			model.Curves = append(model.Curves, e.finishCurve(d, c, square(model.Sigma())))
		}
	}
	return model, expectation{d.whitener, found, d.isLaw(), len(found) > 1 && !d.shared}
}
