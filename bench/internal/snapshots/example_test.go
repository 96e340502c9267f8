package main

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/denoise/denoise/internal/filter/network"
	"github.com/denoise/denoise/internal/picture/raster"
	"github.com/denoise/denoise/internal/simulator/scene"
)

func TestARecordHasResidualsOfOneUnitAndAnErrorWorthOne(t *testing.T) {
	const told, corrections = 8, 3
	const perPixel = network.CameraInputs + corrections + 1
	photographs := scene.Photographs{scene.Chart(rand.New(rand.NewPCG(1, 1)), 2*side).Page(raster.Uint8)}
	for name, kind := range kinds {
		rng := rand.New(rand.NewPCG(1, 1))
		record, err := example(t.Context(), rng, kind(rng), photographs)
		if err != nil || len(record) != told+1+perPixel*side*side {
			t.Fatalf("a record of %d numbers, error %v", len(record), err)
		}
		planes := int(record[told] / perUnit)
		var residual, loss float64
		for pixel := range slices.Chunk(record[told+1:], perPixel) {
			share := 1 / float64(planes*side*side)
			worth := float64(pixel[perPixel-1]) / perUnit
			for i := range planes {
				residual += share * math.Pow(float64(pixel[i])/perUnit, 2)
				loss += share * math.Pow(worth*float64(pixel[network.CameraInputs+i])/perUnit, 2)
			}
		}
		if math.Abs(residual-1) > 0.25 || loss < 0.3 || loss > 1 {
			t.Errorf("%s: the residual has a mean square of %.2f, and the estimate a loss of %.2f", name, residual, loss)
		}
	}
}
