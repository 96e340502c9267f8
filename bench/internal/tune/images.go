package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/denoise/denoise/internal/engine/pipeline"
	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/file/imageio"
	"github.com/denoise/denoise/internal/picture/page"
	"github.com/denoise/denoise/internal/picture/raster"
	"github.com/denoise/denoise/internal/simulator"
	"github.com/denoise/denoise/internal/tools/quality"
	"github.com/denoise/denoise/internal/tools/scorecard"
)

// Colour photographs are cut down, so that the six weigh in CPU time about as
// much as the three classic images.
const photoSide = 192

// images are clean gray pictures with float samples, whose noise is not clipped.
type images []*raster.Image

// loadImages reads the file of dir that starts with each prefix.
func loadImages(dir string, prefixes []string) (images, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	var set images
	for _, prefix := range prefixes {
		i := slices.IndexFunc(entries, func(e os.DirEntry) bool { return strings.HasPrefix(e.Name(), prefix) })
		if i < 0 {
			return nil, fmt.Errorf("%s has no image %s", dir, prefix)
		}
		m, err := imageio.ReadFile(filepath.Join(dir, entries[i].Name()))
		if err != nil {
			return nil, err
		}
		side := max(m.Width, m.Height)
		if m.Model != raster.Gray {
			side = photoSide
		}
		set = append(set, middle(m, side))
	}
	return set, nil
}

// middle returns the central side×side pixels of m, of its green if it has colour.
func middle(m *raster.Image, side int) *raster.Image {
	width, height, channel := min(m.Width, side), min(m.Height, side), m.Model.Channels()/2
	out := raster.New(raster.Layout{Width: width, Height: height, Type: raster.Float32})
	lo, hi := m.Range()
	row := make([]float64, width*m.Channels())
	for y := range height {
		m.Read(row, (m.Width-width)/2, (m.Height-height)/2+y)
		for x := range width {
			row[x] = (row[x*m.Channels()+channel] - lo) / (hi - lo)
		}
		out.Write(row[:width], 0, y)
	}
	return out
}

// psnr returns the mean PSNR of the denoised images.
func (set images) psnr(method preset.Method, sigma float64, steps preset.Steps) (float64, error) {
	o := pipeline.Defaults()
	o.Method, o.Sigma = method, pipeline.Sigma{Value: sigma}
	o.Overrides.Steps = steps
	var sum float64
	for i, clean := range set {
		m := clean.Clone()
		simulator.AddWhite(m, sigma, uint64(i+1))
		if _, err := pipeline.Denoise(context.Background(), page.New(m), o); err != nil {
			return 0, err
		}
		psnr, err := clippedPSNR(clean, m)
		if err != nil {
			return 0, err
		}
		sum += psnr
	}
	return sum / float64(len(set)), nil
}

// clippedPSNR clips m to the range of clean, and compares the two.
func clippedPSNR(clean, m *raster.Image) (float64, error) {
	scorecard.Clip(m)
	mse, err := quality.MSE(clean, m)
	return float64(quality.PSNR(mse)), err
}
