package main

import (
	"bytes"
	"errors"
	"os"
	"reflect"
	"slices"
	"testing"

	"github.com/denoise/denoise/bench/internal/generated"
	"github.com/denoise/denoise/internal/engine/preset"
)

func TestClimbFindsThePeakWithinItsAxes(t *testing.T) {
	axes := []axis{{-9, 0, 9}, {0, 0, 4}}
	got, _, err := climb(axes, point{0, 0}, unitMoves(2), 0, func(p point) (float64, error) {
		return -float64((p[0]+3)*(p[0]+3) + (p[1]-7)*(p[1]-7)), nil
	})
	if err != nil || !slices.Equal(got, point{-3, 4}) {
		t.Errorf("got %v, %v; want [-3 4]", got, err)
	}
	broken := errors.New("broken")
	if _, _, err := climb(axes, point{0, 0}, unitMoves(2), 0, func(p point) (float64, error) {
		if p[0] == 2 {
			return 0, broken
		}
		return float64(p[0]), nil
	}); err != broken {
		t.Errorf("got error %v, want %v", err, broken)
	}
}

// The committed table is in the form that this command writes, and has a knot
// for each sigma that it tunes.
func TestTableIsGenerated(t *testing.T) {
	table := map[preset.Method][]preset.Knot{}
	for _, r := range rows {
		table[r.Method] = r.Knots()
		if !slices.EqualFunc(r.Knots(), r.sigmas, func(k preset.Knot, s float64) bool { return k.Sigma == s }) {
			t.Errorf("%s does not have the knots %v", r.name(), r.sigmas)
		}
	}
	checkGenerated(t, presetsFile, reflect.ValueOf(table))
}

func TestPassesAndCalibrationAreGenerated(t *testing.T) {
	table := map[preset.Name][]preset.Knot{}
	for _, row := range framesRows {
		for _, sigma := range framesSigmas {
			table[row.Name] = append(table[row.Name], preset.Knot{Sigma: sigma, Steps: row.Passes(sigma)})
		}
	}
	checkGenerated(t, framesFile, reflect.ValueOf(table))
	checkGenerated(t, calibrationFile, reflect.ValueOf(preset.PhotonTrust))
}

func checkGenerated(t *testing.T, f generated.File, value reflect.Value) {
	got, err := f.Source(value)
	if err != nil {
		t.Fatal(err)
	}
	want, err := os.ReadFile("../../../" + f.Path)
	if err != nil {
		t.Fatal(err)
	}
	if !bytes.Equal(got, bytes.ReplaceAll(want, []byte("\r"), nil)) {
		t.Errorf("%s was edited by hand: run %s", f.Path, f.Command)
	}
}
