package estimate

import (
	"image"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/noise/survey"
)

// What the planner is told of a picture, besides the strength and the spectrum of its noise.

// textureOf returns the share of a cell's detail that is no noise, as a mean over the cells.
func textureOf(readings []survey.Reading) (share float64) {
	for _, r := range readings {
		if r.Detail > r.Variance {
			share += (1 - r.Variance/r.Detail) / float64(len(readings))
		}
	}
	return share
}

// sparsityOf returns the share of the cells whose detail is far stronger than white noise, and
// yet lies in a few frequencies or pixels, with nothing but noise between them.
func sparsityOf(plane survey.Measurement) (share float64) {
	const strong, quiet = 10, 1.8 // times the noise
	for _, r := range plane.Readings {
		if r.Detail > strong*r.Variance && r.Floor < quiet*r.Variance {
			share += 1 / float64(len(plane.Readings))
		}
	}
	if share == 0 || plane.Shape.Crowding() >= noise.Coarse {
		return 0
	}
	return share
}

// tailsOf returns the excess kurtosis of the cells that hold little but noise, or 0 if there
// are too few of them.
func tailsOf(readings []survey.Reading) float64 {
	const gaussian, mostDetail, leastShare = 3, 1.4, 0.1
	flat := slices.DeleteFunc(slices.Clone(readings), func(r survey.Reading) bool { return r.Detail > mostDetail*r.Variance || r.Valid < 1 })
	if float64(len(flat)) <= leastShare*float64(len(readings)) {
		return 0
	}
	return max(medianOf(flat, func(r survey.Reading) float64 { return r.Kurtosis })-gaussian, 0)
}

// areUnrelated reports whether the channels change independently from one cell to the next.
// Those of a colour picture mostly correlate by more than 0.7.
func areUnrelated(channels []survey.Measurement) bool {
	const related = 0.4
	means := make([]map[image.Point]float64, len(channels))
	for c, channel := range channels {
		means[c] = map[image.Point]float64{}
		for _, r := range channel.Readings {
			means[c][r.At] = r.Mean
		}
	}
	for c := 1; c < len(channels); c++ {
		var own, previous []float64
		for _, r := range channels[c].Readings {
			next := r.At.Add(image.Pt(survey.CellSide, 0))
			if mean, ok := means[c][next]; ok {
				own = append(own, mean-r.Mean)
				previous = append(previous, means[c-1][next]-means[c-1][r.At])
			}
		}
		if len(own) > 1 && math.Abs(stat.Correlation(own, previous, nil)) > related {
			return false
		}
	}
	return true
}
