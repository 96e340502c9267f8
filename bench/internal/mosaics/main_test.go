package main

import (
	"slices"
	"testing"
)

func TestRecordsHoldUnitNoiseAndABetterEstimate(t *testing.T) {
	const values = side * side // of a mosaic
	for number := range uint64(4) {
		record, err := newRecord(number, nil)
		if err != nil || len(record) != 3*values {
			t.Fatalf("record %d has %d values: %v", number, len(record), err)
		}
		var noise, left, bias float32
		for i, truth := range record[2*values:] {
			noisy, estimate := record[i]-truth, record[values+i]-truth
			noise += noisy * noisy / values
			left += estimate * estimate / values
			bias += noisy / values
		}
		if noise < 0.5 || noise > 1.5 || left > 0.9*noise || bias*bias > 0.01 {
			t.Errorf("record %d has the variance %.2f, the bias %.2f, and %.2f in its estimate", number, noise, bias, left)
		}
		if again, _ := newRecord(number, nil); !slices.Equal(record, again) {
			t.Error("the same number gives another record")
		}
	}
}
