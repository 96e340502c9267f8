package y4m

import (
	"context"
	"io"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/imageio/video"
	"github.com/denoise/denoise/internal/picture/raster"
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
	file := &codec.File{Video: &r.Header}
	file.Pages, file.Decode = r.Pages(r.next)
	return file, nil
}

// NewEncoder is a codec.NewEncoder for the pages of a video. It writes the header at once.
func NewEncoder(_ context.Context, w io.Writer, _ []raster.Layout, opts codec.Options) (codec.Encoder, error) {
	header := *opts.Video
	bits, err := header.BitsAt(opts.Depth)
	if err != nil {
		return nil, err
	}
	dropsAlpha := header.Alpha && !holdsAlpha(header.Sampling, bits)
	if dropsAlpha {
		opts.Drop("the alpha channel (transparency)")
	}
	line, err := headerLine(header, bits, opts.Warn)
	if err != nil {
		return nil, err
	}
	_, err = io.WriteString(w, line)
	return codec.PageEncoder(header.Joiner(bits, func(f video.Frame) error {
		if dropsAlpha {
			f.Alpha = nil
		}
		if _, err := io.WriteString(w, frameMark+f.Tags+"\n"); err != nil {
			return err
		}
		return f.WriteSamples(w)
	})), err
}
