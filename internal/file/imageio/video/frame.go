package video

import (
	"encoding/binary"
	"io"

	"github.com/denoise/denoise/internal/picture/raster"
)

// A Frame is one picture of a video.
type Frame struct {
	Planes []*raster.Image // as Header.Planes lists them
	Alpha  []byte          // the samples of Header.Plane, or nil
	Time   int64           // when it is shown, in its file's ticks; in YUV4MPEG2, its number from 0
	Tags   string          // of its own YUV4MPEG2 header, with the space before them
}

// WriteSamples writes the planes one after another, and then alpha.
func (f Frame) WriteSamples(w io.Writer) error {
	for _, plane := range f.Planes {
		if _, err := w.Write(plane.Pix); err != nil {
			return err
		}
	}
	if f.Alpha == nil {
		return nil
	}
	_, err := w.Write(f.Alpha)
	return err
}

// What a frame has beside its planes travels in the private blocks of its first page, in this order.
const (
	blockAlpha = iota
	blockTime
	blockTags
)

// Pages returns the layouts of the parts, and a function that gives the parts of each
// frame from next in turn. It must be called with 0, 1, 2 and so on.
func (h Header) Pages(next func() (Frame, error)) (layouts []raster.Layout, decode func(page int) (*raster.Image, error)) {
	parts := h.Parts()
	for _, part := range parts {
		layouts = append(layouts, part.Layout)
	}
	var f Frame
	return layouts, func(page int) (_ *raster.Image, err error) {
		if i := page % len(parts); i > 0 {
			return parts[i].From(f.Planes[parts[i].Plane]), nil
		}
		if f, err = next(); err != nil {
			return nil, err
		}
		m := parts[0].From(f.Planes[0])
		m.Meta.Private = []raster.Block{
			blockAlpha: {Data: f.Alpha},
			blockTime:  {Data: binary.LittleEndian.AppendUint64(nil, uint64(f.Time))},
			blockTags:  {Data: []byte(f.Tags)},
		}
		return m, nil
	}
}

// Joiner is the inverse of Pages. It returns a function that takes the pages in turn, whose samples
// now have so many bits, and gives each whole frame to write.
func (h Header) Joiner(bits int, write func(Frame) error) func(raster.View) error {
	count := len(h.Parts())
	var pages []raster.View
	return func(v raster.View) error {
		pages = append(pages, v)
		if len(pages) < count {
			return nil
		}
		blocks := pages[0].Meta.Private
		f := Frame{
			Planes: h.Join(pages),
			Alpha:  h.alphaAt(bits, blocks[blockAlpha].Data),
			Time:   int64(binary.LittleEndian.Uint64(blocks[blockTime].Data)),
			Tags:   string(blocks[blockTags].Data),
		}
		pages = nil
		return write(f)
	}
}

// alphaAt stretches the samples of alpha to so many bits.
func (h Header) alphaAt(bits int, samples []byte) []byte {
	if samples == nil || bits == h.Bits {
		return samples
	}
	alpha := &raster.Image{Layout: h.Plane(), Pix: samples}
	h.Bits = bits
	return alpha.View().As(h.Plane()).Image().Pix
}
