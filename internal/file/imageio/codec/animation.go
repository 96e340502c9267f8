package codec

import (
	"image"
	"slices"

	"github.com/denoise/denoise/internal/picture/raster"
)

// Disposal says what becomes of a frame's area before the next is drawn.
type Disposal int

// The disposals.
const (
	Leave Disposal = iota
	Clear
	Restore
)

// Frame is one step of a GIF, APNG or WebP animation.
type Frame struct {
	Area     image.Rectangle
	HasAlpha bool
	Blend    bool // it is laid over the canvas, and does not replace its area
	Disposal Disposal
	// Decode returns the frame in the canvas's model and type.
	Decode func() (*raster.Image, error)
}

// Animation returns a File whose pages show a canvas after each of the frames.
// The canvas gets an alpha channel if any of it can be transparent.
func Animation(canvas raster.Layout, meta raster.Meta, frames []Frame) (*File, error) {
	if len(frames) == 0 {
		return nil, Damaged("it has no picture")
	}
	bounds := image.Rect(0, 0, canvas.Width, canvas.Height)
	transparent := frames[0].HasAlpha || frames[0].Area != bounds
	for i, f := range frames {
		if f.Area.Empty() || !f.Area.In(bounds) {
			return nil, Damaged("frame %d lies outside the picture", i+1)
		}
		if i > 0 {
			cleared := frames[i-1].Disposal == Clear || i == 1 && frames[0].Disposal == Restore
			transparent = transparent || f.HasAlpha && !f.Blend || cleared && (f.HasAlpha || !frames[i-1].Area.In(f.Area))
		}
	}
	if canvas.Extra, canvas.Alpha = 0, raster.NoAlpha; transparent {
		canvas.Extra, canvas.Alpha = 1, raster.Straight
	}
	if len(frames) > 1 {
		meta.Dropped = append(slices.Clip(meta.Dropped), "the timing of the animation; its frames become pages")
	}
	p := &player{layout: canvas, frames: frames}
	return &File{Pages: slices.Repeat([]raster.Layout{canvas}, len(frames)), Decode: func(page int) (m *raster.Image, err error) {
		if page < p.next {
			p.canvas, p.next = nil, 0
		}
		for p.next <= page {
			if m, err = p.step(); err != nil {
				return nil, err
			}
		}
		m.Meta = meta
		return m, nil
	}}, nil
}

type player struct {
	layout raster.Layout
	frames []Frame
	canvas *raster.Image // what frame next is drawn on
	next   int
}

// step returns the next page, in new memory.
func (p *player) step() (*raster.Image, error) {
	f := p.frames[p.next]
	m, err := f.Decode()
	if err != nil {
		return nil, err
	}
	if m.Width != f.Area.Dx() || m.Height != f.Area.Dy() {
		return nil, Damaged("a frame has two sizes")
	}
	if p.next++; len(p.frames) == 1 && m.Layout == p.layout {
		return m, nil
	}
	if p.canvas == nil {
		p.canvas = raster.New(p.layout)
	}
	page, size := p.canvas.Clone(), p.layout.PixelBytes()
	draw(page, m, f)
	switch f.Disposal {
	case Leave:
		copy(p.canvas.Pix, page.Pix)
	case Clear:
		for y := f.Area.Min.Y; y < f.Area.Max.Y; y++ {
			clear(p.canvas.Row(y)[f.Area.Min.X*size : f.Area.Max.X*size])
		}
	}
	return page, nil
}

// draw puts m, the picture of f, on the canvas.
func draw(canvas, m *raster.Image, f Frame) {
	colours := canvas.Model.Channels()
	_, opaque := canvas.Range()
	opacity := func(pixel []float64) float64 {
		if len(pixel) == colours {
			return 1
		}
		return pixel[colours] / opaque
	}
	above, below := make([]float64, m.Width*m.Channels()), make([]float64, m.Width*canvas.Channels())
	for y := range m.Height {
		m.Read(above, 0, y)
		canvas.Read(below, f.Area.Min.X, f.Area.Min.Y+y)
		for x := range m.Width {
			src, dst := above[x*m.Channels():][:m.Channels()], below[x*canvas.Channels():][:canvas.Channels()]
			alpha, through := opacity(src), 0.0
			if f.Blend {
				through = opacity(dst) * (1 - alpha)
			}
			for c := range colours {
				if through > 0 {
					src[c] = (src[c]*alpha + dst[c]*through) / (alpha + through)
				}
				dst[c] = src[c]
			}
			if len(dst) > colours {
				dst[colours] = (alpha + through) * opaque
			}
		}
		canvas.Write(below, f.Area.Min.X, f.Area.Min.Y+y)
	}
}
