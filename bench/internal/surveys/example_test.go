package main

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"
	"testing"

	"github.com/denoise/denoise/internal/noise/survey"
	"github.com/denoise/denoise/internal/simulator"
	"github.com/denoise/denoise/internal/simulator/cases"
)

// In white noise, the truth of most cells is near the picture's typical power, which is its unit.
func TestRecordsHoldTheNoiseInTheirUnit(t *testing.T) {
	const side = 3
	var ratios []float64
	for seed := range uint64(150) {
		var r struct {
			Features [side * side][survey.Features]int8
			Kind     float32
			Cells    [side * side]struct {
				Counts            float32
				Variances, Floors [2 * survey.Colours]float32
			}
			Spectra [survey.Colours][survey.Readings]float32
		}
		record := example(seed, side, nil)
		if n, err := binary.Decode(record, binary.LittleEndian, &r); err != nil || n != len(record) {
			t.Fatalf("seed %d: read %d of %d bytes: %v", seed, n, len(record), err)
		}
		if seed == 0 && !bytes.Equal(record, example(seed, side, nil)) {
			t.Error("the same seed gives another record")
		}
		for _, c := range r.Cells {
			if c.Counts == 1 && cases.Kinds[int(r.Kind)].Name == "white" {
				ratios = append(ratios, float64(c.Variances[0]))
			}
		}
	}
	slices.Sort(ratios)
	if upper := ratios[3*len(ratios)/4]; math.Abs(upper-1) > 0.3 {
		t.Errorf("the upper quartile of %d variances is %.2f", len(ratios), upper)
	}
}

func TestAClipGivesWholeRecords(t *testing.T) {
	if err := simulator.FFmpeg.Find(); err != nil {
		t.Skip(err)
	}
	const side, planes = 4, lumaExamples + 3
	records, err := clipExamples(1, side, nil)
	if want := planes * len(example(1, side, nil)); err != nil || len(records) != want {
		t.Errorf("%d bytes, want %d; error %v", len(records), want, err)
	}
}
