package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/denoise/denoise/internal/file/imageio/dng/dngtest"
)

// mosaicFile returns a small RGGB mosaic in the format that an extension names. In a .fits
// that is the order of the stored rows, and no card says so.
func mosaicFile(extension string, sigma float64) []byte {
	const side, fitsBlock = 96, 2880
	shot := dngtest.Mosaic(side, side, sigma)
	var b []byte
	switch extension {
	case ".pgm":
		b = fmt.Appendf(b, "P5 %d %d %d\n", side, side, dngtest.White)
	case ".fits":
		for _, card := range []string{"SIMPLE  = T", "BITPIX  = 16", "NAXIS   = 2", fmt.Sprint("NAXIS1  = ", side), fmt.Sprint("NAXIS2  = ", side), "END"} {
			b = fmt.Appendf(b, "%-80s", card)
		}
		b = fmt.Appendf(nil, "%-*s", fitsBlock, b)
	default:
		return shot.File().Bytes()
	}
	for _, v := range shot.Samples {
		b = append(b, byte(v>>8), byte(v))
	}
	return b
}

func cmdMosaic(ts *testscript.TestScript, _ bool, args []string) {
	sigma, err := strconv.ParseFloat(args[1], 64)
	ts.Check(err)
	path := ts.MkAbs(args[0])
	ts.Check(os.MkdirAll(filepath.Dir(path), 0o777))
	ts.Check(os.WriteFile(path, mosaicFile(filepath.Ext(path), sigma), 0o666))
}

func TestCountsAreThoseOfTheRawFile(t *testing.T) {
	needCommand(t)
	const sigma = 40 // in 12 bits, which the page has moved up by four
	dir := t.TempDir()
	check(t, os.WriteFile(filepath.Join(dir, "clean.dng"), mosaicFile(".dng", 0), 0o666))
	check(t, os.WriteFile(filepath.Join(dir, "noisy.dng"), mosaicFile(".dng", sigma), 0o666))
	report := func(args ...string) (r struct {
		MSE     float64
		SigmaDN float64 `json:"sigma_dn"`
	}) {
		cmd := exec.Command("denoise", args...)
		cmd.Dir = dir
		out, err := cmd.Output()
		if check(t, err); len(out) > 0 {
			check(t, json.Unmarshal(out, &r))
		}
		return r
	}
	report("addnoise", "-sigma", fmt.Sprint(sigma, "dn"), "clean.dng", "added.dng")
	added := math.Sqrt(report("compare", "-json", "clean.dng", "added.dng").MSE) * dngtest.White / 255
	found := report("estimate", "-json", "noisy.dng").SigmaDN
	if math.Abs(added/sigma-1) > 0.05 || math.Abs(found/sigma-1) > 0.25 {
		t.Errorf("a sigma of %.1f is added and one of %.1f is found, want %d", added, found, sigma)
	}
}
