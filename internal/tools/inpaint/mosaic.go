package inpaint

import (
	"context"
	"image"

	"github.com/denoise/denoise/internal/engine/pipeline"
	"github.com/denoise/denoise/internal/picture/mosaic"
	"github.com/denoise/denoise/internal/picture/page"
	"github.com/denoise/denoise/internal/picture/raster"
)

// fillMosaic fills the holes of each site from that site alone, which is the given share of
// the work, and then denoises.
func (t Tuning) fillMosaic(ctx context.Context, m *raster.Image, told raster.Mosaic, h holes, share float64, o pipeline.Options) (pipeline.Report, error) {
	filling := partOf(o.Progress, 0, share)
	fill := func(part page.Part, sigma float64) error {
		p := part.Picture(nil)
		lattices := mosaic.Lattices(p, told)
		for i, lattice := range lattices {
			own := h.on(lattice)
			cores, _ := own.cores(own.bounds)
			f := filler{m: siteOf(part.Values, lattice), data: part.Channels, holes: own, options: o, tuning: t}
			f.sigma = sigma * p.Scale.Step() * part.Gain
			progress := partOf(filling, float64(i)/float64(len(lattices)), float64(i+1)/float64(len(lattices)))
			if err := f.fillAll(ctx, cores, progress); err != nil {
				return err
			}
			eachPixel(f.m, part.Values, lattice, func(ofSite, ofMosaic []byte) { copy(ofMosaic, ofSite) })
		}
		return nil
	}
	denoising := o
	denoising.Strength *= 1 - t.Dilution*h.mingling()
	denoising.Progress = partOf(o.Progress, share, 1)
	return pipeline.DenoiseMosaic(ctx, m, told, h.mask(), denoising, fill)
}

// on returns the holes of a lattice.
func (h holes) on(l mosaic.Lattice) holes {
	own := holes{image.Rect(0, 0, l.Width, l.Height), make([]byte, l.Width*l.Height)}
	for i := range own.missing {
		at := l.Pixel(i%l.Width, i/l.Width)
		own.missing[i] = h.missing[at.Y*h.bounds.Dx()+at.X]
	}
	return own
}

// siteOf returns a copy of a lattice of a mosaic, as a gray page.
func siteOf(m *raster.Image, l mosaic.Lattice) *raster.Image {
	layout := m.Layout
	layout.Width, layout.Height = l.Width, l.Height
	site := raster.New(layout)
	site.Meta.NoData = m.Meta.NoData
	eachPixel(site, m, l, func(ofSite, ofMosaic []byte) { copy(ofSite, ofMosaic) })
	return site
}

// eachPixel visits the bytes of each pixel of a site, with those of its place in the mosaic.
func eachPixel(site, m *raster.Image, l mosaic.Lattice, visit func(ofSite, ofMosaic []byte)) {
	size := m.PixelBytes()
	for y := range l.Height {
		ofSite, ofMosaic := site.Row(y), m.Row(l.Pixel(0, y).Y)
		for x := range l.Width {
			visit(ofSite[x*size:][:size], ofMosaic[l.Pixel(x, y).X*size:][:size])
		}
	}
}
