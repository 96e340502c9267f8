package main

import (
	"fmt"
	"image"
	"math"

	"golang.org/x/image/draw"

	"github.com/denoise/denoise/internal/picture/raster"
	"github.com/denoise/denoise/internal/tools/sketch"
)

// train is the network's training photographs. A row ends with the size to which
// the photograph is reduced, and its terms. The commit alone pins the file.
var train = set{
	manifest: "images/train.tsv",
	dir:      "images/train",
	suffix:   ".png",
	prepare:  reduce,
	check:    checkSize,
}

// lanczos is the Lanczos filter with three lobes.
var lanczos = draw.Kernel{Support: 3, At: func(t float64) float64 {
	if t == 0 {
		return 1
	}
	t *= math.Pi
	return 3 * math.Sin(t) * math.Sin(t/3) / (t * t)
}}

func sizeOf(e entry) (size image.Point, err error) {
	const largest = 1 << 13
	if _, err := fmt.Sscanf(e.details[0], "%dx%d", &size.X, &size.Y); err != nil || !size.In(image.Rect(1, 1, largest, largest)) {
		return size, fmt.Errorf("%q is not a size such as 640x480", e.details[0])
	}
	return size, nil
}

func checkSize(e entry, file []byte) error {
	m, err := decode(file)
	if err != nil {
		return err
	}
	size, err := sizeOf(e)
	if err == nil && size != image.Pt(m.Width, m.Height) {
		return fmt.Errorf("the size is %dx%d, but the manifest says %s", m.Width, m.Height, e.details[0])
	}
	return err
}

// reduce returns a photograph as an 8-bit RGB PNG file, at the size that the manifest gives.
func reduce(e entry, file []byte) ([]byte, error) {
	size, err := sizeOf(e)
	if err != nil {
		return nil, err
	}
	m, err := decode(file)
	if err != nil {
		return nil, err
	}
	whole, small := sketch.RGBA(m), image.NewRGBA(image.Rectangle{Max: size})
	lanczos.Scale(small, small.Rect, whole, whole.Rect, draw.Src, nil)
	out := raster.New(raster.Layout{Width: size.X, Height: size.Y, Model: raster.RGB})
	for i := range size.X * size.Y {
		copy(out.Pix[3*i:], small.Pix[4*i:][:3])
	}
	return encodePNG(out)
}
