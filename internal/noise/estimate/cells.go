package estimate

import (
	"math"
	"slices"

	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/picture/frame"
)

// withoutBlocks is the estimate for an image with too few usable blocks.
func (e *estimator) withoutBlocks() *noise.Model {
	switch {
	case e.holed > len(e.at) && e.holed >= leastBlocks:
		return e.fromCells()
	case e.picture.Width < side || e.picture.Height < side || e.picture.Width*e.picture.Height < 4*leastBlocks*area:
		return &noise.Model{Doubt: "the image is too small"}
	}
	return &noise.Model{Doubt: "the image is too flat"}
}

// fromCells estimates white noise from the median diagonal detail of 2x2
// cells, which survive where missing pixels leave no whole block.
func (e *estimator) fromCells() *noise.Model {
	const leastCells, medianSize = 100, 0.6745 // the median of the size of a unit Gaussian
	model := &noise.Model{Low: math.Inf(1), High: math.Inf(-1)}
	var details []float64
	cells := make([]block, len(e.channels))
	r := newReader(e.picture, 2)
	for _, at := range frame.Scatter(e.picture.Width, e.picture.Height, 2, 8*largeSurvey) {
		if !r.read(cells, at) {
			continue
		}
		for i := range cells {
			c := &cells[i]
			if c[0] != c[1] || c[0] != c[side] || c[0] != c[side+1] {
				details = append(details, math.Abs(c[0]-c[1]-c[side]+c[side+1])/2)
				model.Low, model.High = min(model.Low, c[0]), max(model.High, c[0])
			}
		}
	}
	slices.Sort(details)
	if len(details) < leastCells || details[len(details)/2] == 0 {
		return &noise.Model{Doubt: "too few pixels are known"}
	}
	for range cells {
		model.Spectra = append(model.Spectra, noise.White(square(details[len(details)/2]/medianSize)))
	}
	return model
}
