package main

import (
	"image"
	"image/color"
	"image/png"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/denoise/denoise"
)

func readPNG(t *testing.T, path string) image.Image {
	t.Helper()
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	m, err := png.Decode(file)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestRootPackageGivesTheCommandsPixels(t *testing.T) {
	needCommand(t)
	const in = "../../images/noisy.png"
	noisy, out := readPNG(t, in), filepath.Join(t.TempDir(), "out.png")
	for _, c := range []struct {
		options denoise.Options
		flags   []string
	}{
		{},
		{denoise.Options{Sigma: 20, Penalty: "l0"}, []string{"-sigma", "20", "-penalty", "l0"}},
		{denoise.Options{Preset: "fast", Strength: 0.8, Chroma: 1.5}, []string{"-preset", "fast", "-strength", "0.8", "-chroma", "1.5"}},
	} {
		if said, err := exec.Command("denoise", append(c.flags, in, out)...).CombinedOutput(); err != nil {
			t.Fatalf("%v: %v: %s", c.flags, err, said)
		}
		got, err := denoise.Image(t.Context(), noisy, c.options)
		if err != nil {
			t.Fatal(err)
		}
		want, r := readPNG(t, out), noisy.Bounds()
		for i := range r.Dx() * r.Dy() {
			x, y := i%r.Dx(), i/r.Dx()
			if a, b := color.NRGBAModel.Convert(got.At(x, y)), color.NRGBAModel.Convert(want.At(x, y)); a != b {
				t.Fatalf("%v: pixel %d,%d is %v, and the command gives %v", c.flags, x, y, a, b)
			}
		}
	}
}
