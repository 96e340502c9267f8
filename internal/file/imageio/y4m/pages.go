package y4m

import (
	"context"
	"io"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/imageio/video"
	"github.com/denoise/denoise/internal/picture/raster"
)

// What a frame has beside its parts travels in the private blocks of its first page, with these IDs.
const (
	blockTags = iota
	blockAlpha
)

// Open is a codec.Opener.
func Open(_ context.Context, in codec.Input) (*codec.File, error) {
	r, err := newReader(in.Stream, in.MaxPixels)
	if err != nil {
		return nil, err
	}
	if in.File != nil {
		r.Length = in.File.Size() / (int64(len(frameMark+"\n")) + r.FrameBytes())
	}
	d := &decoder{reader: r, parts: r.Parts()}
	file := &codec.File{Video: &r.Header, Decode: d.page}
	for _, part := range d.parts {
		file.Pages = append(file.Pages, part.Layout)
	}
	return file, nil
}

// A decoder takes frames apart.
type decoder struct {
	reader *reader
	parts  []video.Part
	frame  frame // that of the last page
}

func (d *decoder) page(number int) (_ *raster.Image, err error) {
	if part := number % len(d.parts); part > 0 {
		return d.frame.take(d.parts[part]), nil
	}
	if d.frame, err = d.reader.next(); err != nil {
		return nil, err
	}
	m := d.frame.take(d.parts[0])
	m.Meta.Private = []raster.Block{{Format: Name, ID: blockTags, Data: []byte(d.frame.tags)}}
	if len(d.frame.planes) > video.ColourPlanes {
		alpha := d.frame.planes[video.ColourPlanes]
		m.Meta.Private = append(m.Meta.Private, raster.Block{Format: Name, ID: blockAlpha, Data: alpha.Pix})
	}
	return m, nil
}

// An encoder joins pages into frames.
type encoder struct {
	w       io.Writer
	header  video.Header
	waiting []raster.View // for the rest of their frame
}

// NewEncoder is a codec.NewEncoder for the pages of a video. It writes the header at once.
func NewEncoder(_ context.Context, w io.Writer, _ []raster.Layout, opts codec.Options) (codec.Encoder, error) {
	header := *opts.Video
	bits, err := header.BitsAt(opts.Depth)
	if err != nil {
		return nil, err
	}
	line, err := headerLine(header, bits, opts.Warn)
	if err != nil {
		return nil, err
	}
	_, err = io.WriteString(w, line)
	return &encoder{w: w, header: header}, err
}

func (e *encoder) Page(v raster.View) error {
	e.waiting = append(e.waiting, v)
	if len(e.waiting) < len(e.header.Parts()) {
		return nil
	}
	pages := e.waiting
	e.waiting = nil

	if _, err := io.WriteString(e.w, frameMark+string(block(pages[0], blockTags))+"\n"); err != nil {
		return err
	}
	for _, plane := range e.header.Join(pages) {
		if _, err := e.w.Write(plane.Pix); err != nil {
			return err
		}
	}
	if alpha := block(pages[0], blockAlpha); alpha != nil {
		_, err := e.w.Write(alpha)
		return err
	}
	return nil
}

func (e *encoder) Close() error { return nil }

// block returns the data of a page's private block, or nil.
func block(v raster.View, id int) []byte {
	for _, b := range v.Meta.Private {
		if b.ID == id {
			return b.Data
		}
	}
	return nil
}
