// Package explain draws one labelled sheet that shows what denoising did to an
// image, and how the DCT stage saw one of its patches.
package explain

import (
	"context"
	"errors"
	"fmt"
	"image"

	"github.com/denoise/denoise/internal/engine/pipeline"
	"github.com/denoise/denoise/internal/picture/page"
	"github.com/denoise/denoise/internal/picture/raster"
)

// findings is all that a sheet shows.
type findings struct {
	options       pipeline.Options
	report        pipeline.Report
	bounds        image.Rectangle // of the image
	at            image.Point
	input, result picture     // the part of the image around at
	counts        *image.Gray // of the paths of patches spread evenly over that part
	sigmas        [][]float64 // of the estimated noise, over the whole image
	probe         *probe
	patch         patch
	final         []float64 // the patch's luma in the result
}

// Sheet denoises m in place and returns the sheet for the patch around at, a
// pixel of m. Of a large image it shows the part around that pixel.
func Sheet(ctx context.Context, m *raster.Image, at image.Point, o pipeline.Options) (*raster.Image, pipeline.Report, error) {
	f, err := examine(ctx, m, at, o)
	if err != nil {
		return nil, pipeline.Report{}, err
	}
	return f.draw(), f.report, nil
}

func examine(ctx context.Context, m *raster.Image, at image.Point, o pipeline.Options) (f *findings, err error) {
	bounds := image.Rect(0, 0, m.Width, m.Height)
	if !at.In(bounds) {
		return nil, fmt.Errorf("pixel %d,%d is outside the image, which is %dx%d", at.X, at.Y, m.Width, m.Height)
	}
	if o.MosaicOf(m, nil) != nil {
		return nil, errors.New("it is a Bayer mosaic, whose patches lie in several planes and cannot be drawn; explain a developed picture")
	}
	view := around(at, image.Pt(panelWidth, panelHeight), bounds)
	f = &findings{options: o, bounds: bounds, at: at, input: crop(m, view)}
	luma := readLuma(page.New(m), view)
	if f.report, err = pipeline.DenoisePage(ctx, m, o); err != nil {
		return nil, err
	}
	f.result = crop(m, view)
	if f.report.Noise != nil {
		f.sigmas = f.report.Noise.SigmaMap(page.New(m), mapParts)
	}
	if f.probe, err = newProbe(luma, o, f.report); err != nil {
		return nil, err
	}
	if f.patch, err = f.probe.patchAt(at); err != nil {
		return nil, err
	}
	f.final = make([]float64, len(f.patch.noisy))
	readLuma(page.New(m), f.patch.rect).cut(f.final, at, f.probe.edge)
	f.counts, err = f.probe.countPaths(ctx)
	return f, err
}

// around returns the rectangle of the given size that lies in bounds with its
// centre nearest to at. It is cut to bounds if they are smaller.
func around(at, size image.Point, bounds image.Rectangle) image.Rectangle {
	corner := at.Sub(size.Div(2))
	corner.X = max(min(corner.X, bounds.Max.X-size.X), bounds.Min.X)
	corner.Y = max(min(corner.Y, bounds.Max.Y-size.Y), bounds.Min.Y)
	return image.Rectangle{Min: corner, Max: corner.Add(size)}.Intersect(bounds)
}
