package main

import (
	"slices"
	"testing"
)

func TestRecordsHoldUnitNoiseAndABetterEstimate(t *testing.T) {
	const values = side * side // of a mosaic
	for number := range 4 {
		r := newRecord(t.Context(), number, nil)
		if r.err != nil || len(r.values) != 3*values {
			t.Fatalf("record %d has %d values: %v", number, len(r.values), r.err)
		}
		var noise, left, bias float32
		for i, truth := range r.values[2*values:] {
			noisy, estimate := r.values[i]-truth, r.values[values+i]-truth
			noise += noisy * noisy / values
			left += estimate * estimate / values
			bias += noisy / values
		}
		if noise < 0.5 || noise > 1.5 || left > 0.9*noise || bias*bias > 0.01 {
			t.Errorf("record %d has the variance %.2f, the bias %.2f, and %.2f in its estimate", number, noise, bias, left)
		}
		if number == 0 && !slices.Equal(r.values, newRecord(t.Context(), number, nil).values) {
			t.Error("the same number gives another record")
		}
	}
}
