package inpaint

import (
	"context"
	"fmt"
	"image"

	"github.com/denoise/denoise/internal/engine/pipeline"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/picture/page"
	"github.com/denoise/denoise/internal/picture/raster"
)

// A Mask marks the pixels that are missing in every page of a sequence.
type Mask struct {
	holes holes
	cores []image.Rectangle
}

// NewMask marks the pixels of mask that are neither zero nor transparent.
func NewMask(mask *raster.Image) *Mask { return withCores(findHoles(mask)) }

func withCores(h holes) *Mask {
	cores, _ := h.cores(h.bounds)
	return &Mask{h, cores}
}

// IsEmpty reports whether no pixel is missing.
func (m *Mask) IsEmpty() bool { return len(m.cores) == 0 }

// Fits returns an error unless the mask has the given size.
func (m *Mask) Fits(width, height int) error {
	return checkSize(m.holes.bounds.Size(), image.Pt(width, height))
}

func checkSize(mask, m image.Point) error {
	if mask != m {
		return fmt.Errorf("the mask is %dx%d, but the image is %dx%d; give a mask of the same size", mask.X, mask.Y, m.X, m.Y)
	}
	return nil
}

// Mapped returns the mask of a plane of another size. to gives the sample of that plane
// to which a pixel belongs; one outside it is left out.
func (m *Mask) Mapped(width, height int, to func(x, y int) image.Point) *Mask {
	h := holes{image.Rect(0, 0, width, height), make([]byte, width*height)}
	m.holes.runs(m.holes.bounds, true, func(x, y, n int) {
		for i := range n {
			if at := to(x+i, y); at.In(h.bounds) {
				h.missing[at.Y*width+at.X] = 1
			}
		}
	})
	return withCores(h)
}

// Page returns a page for a pipeline.Sequence with these options, whose missing pixels are
// filled in as by Fill before it meets its neighbours. A nil Mask fills nothing.
func (m *Mask) Page(ctx context.Context, values *raster.Image, o pipeline.Options) (pipeline.Page, error) {
	p := pipeline.Page{Image: values}
	if m == nil {
		return p, nil
	}
	if err := m.Fits(values.Width, values.Height); err != nil || m.IsEmpty() {
		return p, err
	}
	p.Known = m.holes.mask()
	p.Fill = func(part page.Part, model *noise.Model) error {
		black, white := values.Range()
		f := filler{m: part.Values, data: part.Channels, holes: m.holes, options: o, tuning: tuned, sigma: model.Sigma() * (white - black) / 255 * part.Gain}
		return f.fillAll(ctx, m.cores, func(float64) {})
	}
	p.Dilution = tuned.Dilution * m.holes.mingling()
	return p, nil
}
