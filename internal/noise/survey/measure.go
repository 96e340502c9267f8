package survey

import (
	"image"
	"math"
	"slices"

	"github.com/denoise/denoise/internal/noise"
)

// A Measurement is the noise of one channel, or of one opponent plane, in samples.
type Measurement struct {
	// Readings has those of the cells that are not blank.
	Readings []Reading
	// Shape is the spectrum, scaled so that its Detail is 1. A channel has that of luma.
	Shape noise.Spectrum
}

// A Reading is what was found in one cell.
type Reading struct {
	Cell
	Variance float64 // of the noise, about the means of the cell's blocks
	Doubt    float64 // the logarithm of that is too high by more than this in one cell of twenty

	Mean   float64 // of a channel's samples; in an opponent plane, of those of all channels
	Detail float64 // the variance of the samples about the means of the blocks
	// Kurtosis is that of luma's finest detail, which is 3 in Gaussian noise.
	Kurtosis float64
	// Floor is the variance of the white noise that the quieter half of luma's frequencies would
	// imply, or amid specks the quieter half of its finest detail.
	Floor float64
	// Spikiness is near 2.7 in noise, and far more at a hard edge on a plain ground.
	Spikiness float64
}

// Measure returns the noise of a survey that has one channel, or three.
func (s *Survey) Measure() (planes, channels []Measurement) {
	n, d := s.Channels(), s.Describe()
	planes, channels = make([]Measurement, n), make([]Measurement, n)
	var shown []int
	var at []image.Point
	for i, c := range d.Cells {
		if !c.Blank {
			copy(d.of(len(shown)), d.of(i))
			shown, at = append(shown, i), append(at, s.Cells[i].At)
		}
	}
	if shown == nil {
		return planes, channels
	}
	a := s.network().run(d.Features, at)
	for k := range n {
		planes[k].Shape = shapeOf(a.shapes.row(0)[k*shapeCount:][:shapeCount])
		channels[k].Shape = planes[0].Shape
	}
	exp := func(v float32) float64 { return math.Exp(float64(bounded(v))) }
	for row, i := range shown {
		variances, doubts, c := a.variances.row(row), a.doubts.row(row), d.Cells[i]
		r := Reading{Cell: s.Cells[i], Spikiness: float64(c.spikiness), Kurtosis: float64(c.kurtosis)}
		r.Floor = d.floor(row, c)
		for k := range n {
			r.Variance, r.Doubt = d.Unit*exp(variances[k]), exp(doubts[min(k, 1)])
			r.Mean, r.Detail = float64(c.brightness())/float64(n), float64(c.planeDetail[k])
			planes[k].Readings = append(planes[k].Readings, r)

			r.Variance, r.Doubt = d.Unit*exp(variances[Colours+k]), exp(doubts[0])
			r.Mean, r.Detail = float64(c.Means[k]), float64(c.Detail[k])
			channels[k].Readings = append(channels[k].Readings, r)
		}
	}
	if n == 1 {
		return planes, planes
	}
	return planes, channels
}

// floor returns the Floor of a cell, whose features are in the given row.
func (d *Description) floor(row int, c CellDescription) float64 {
	const medianSquare = 0.455 // of a unit Gaussian
	const specks = 6           // the spikiness from which single pixels fill every band
	logs := blockOf(d.of(row), 0)[:Bands]
	sorted := [Bands - 1]float32(logs[1:])
	slices.Sort(sorted[:])
	ofBands := d.Unit * math.Exp(float64(logs[0]+sorted[len(sorted)/2])/perLog)
	if c.spikiness < specks {
		return ofBands
	}
	return min(ofBands, math.Exp(float64(c.finest[0]))/medianSquare)
}

// shapeOf adds up the shapes by the logarithms of their weights.
func shapeOf(logs []float32) noise.Spectrum {
	softmax(logs, len(logs), 1)
	sum := noise.White(0)
	for i, shape := range shapes() {
		sum = sum.Plus(shape.Scaled(float64(logs[i])))
	}
	return sum.Scaled(1 / sum.Detail())
}
