package main

import (
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/filter/network"
)

func TestRecordsAreInUnitsOfTheNoiseAndTheirEstimatesCleaner(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	record, err := example(photons(r, filaments(r).plus(1, plain([3]float64{90, 90, 90}))[:1]), preset.Fast)
	if err != nil {
		t.Fatal(err)
	}
	conditions := len(network.Conditions{}.Vector())
	pictures := slices.Collect(slices.Chunk(record[conditions:], 3*area))
	errorOf := func(picture []float32) (mean, deviation float64) {
		errors := make([]float64, area)
		for i := range errors {
			errors[i] = float64(picture[i] - pictures[2][i])
		}
		return stat.MeanStdDev(errors, nil)
	}
	bias, before := errorOf(pictures[0])
	_, after := errorOf(pictures[1])
	if len(pictures) != 3 || math.Abs(bias) > 0.015 || math.Abs(before-1) > 0.25 || after > before/2 {
		t.Errorf("%d pictures; noise of mean %.3f and sigma %.2f, of which %.2f is left", len(pictures), bias, before, after)
	}
}

func TestSnapshotsHaveCorrelatedNoiseNearWhatIsTold(t *testing.T) {
	photograph := image.NewRGBA(image.Rect(0, 0, side, side))
	for i := range photograph.Pix {
		photograph.Pix[i] = uint8(i / (4 * side))
	}
	s, err := snapshot(rand.New(rand.NewPCG(2, 2)), []*image.RGBA{photograph})
	if err != nil {
		t.Fatal(err)
	}
	luma := s.noisy.plus(-1, s.clean).opponent()[0]
	neighbours, told := stat.Correlation(luma[1:], luma[:area-1], nil), math.Sqrt(s.spectra[0].Variance())
	if neighbours < 0.2 || s.spectra[0].IsWhite() || math.Abs(math.Log(told/rms(luma))) > 1 {
		t.Errorf("neighbours correlate by %.2f and sigma is %.2f, but the spectrum is %v", neighbours, rms(luma), s.spectra[0])
	}
}
