package network

import (
	"bytes"
	"encoding/binary"
	"image"
	"math"
	"os"
	"testing"

	"github.com/denoise/denoise/internal/picture/raster"
	"github.com/denoise/denoise/patches"
)

// The vector is made by bench/train/raw.py, which counts from black.
func TestMosaicAgreesWithPyTorch(t *testing.T) {
	bounds := image.Rect(0, 0, 26, 19)
	file, err := os.ReadFile("testdata/mosaic.f32")
	if err != nil {
		t.Fatal(err)
	}
	vector := bytes.NewReader(file)
	black := [raster.Sites]float32{-3, 2, 5, -7}
	next := func(offsets [raster.Sites]float32) (planes []patches.Plane) {
		for _, offset := range offsets {
			plane := patches.NewPlane(bounds)
			if err := binary.Read(vector, binary.LittleEndian, plane.Pix); err != nil {
				t.Fatal(err)
			}
			for i := range plane.Pix {
				plane.Pix[i] += offset
			}
			planes = append(planes, plane)
		}
		return planes
	}
	noisy, estimate, want := next(black), next(black), next([raster.Sites]float32{})

	var out []patches.Plane
	for range raster.Sites {
		out = append(out, patches.NewPlane(bounds))
	}
	corrector := Mosaic{Black: black}
	if err := corrector.Correct(t.Context(), out, noisy, estimate, bounds.Dy()); err != nil {
		t.Fatal(err)
	}
	var worst, largest float64
	for c, plane := range want {
		for i, change := range plane.Pix {
			worst = max(worst, math.Abs(float64(out[c].Pix[i]-estimate[c].Pix[i]-change)))
			largest = max(largest, math.Abs(float64(change)))
		}
	}
	if worst > 2e-3 || largest < 0.5 {
		t.Errorf("the correction differs from PyTorch's by %g, and that reaches %g", worst, largest)
	}
}
