package y4m

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/imageio/video"
	"github.com/denoise/denoise/internal/picture/raster"
)

const (
	frameMark = "FRAME"

	// longestLine bounds the header of the stream and of a frame. ffmpeg's have under 100 bytes.
	longestLine = 4096
)

// A reader reads the frames of a stream in order.
type reader struct {
	video.Header
	r      *bufio.Reader
	frames int64 // read so far
}

// newReader reads the header of a stream. It refuses frames of more than maxPixels pixels.
func newReader(r io.Reader, maxPixels int64) (*reader, error) {
	stream := &reader{r: bufio.NewReaderSize(r, longestLine)}
	line, err := stream.line(Signature)
	if err != nil {
		return nil, codec.Classify(err)
	}
	stream.Header, err = parseHeader(line)
	if err != nil {
		return nil, err
	}
	return stream, codec.CheckFrame(stream.Header, maxPixels)
}

// line returns what follows the mark in the next line, or io.EOF if nothing is left.
func (r *reader) line(mark string) (string, error) {
	line, err := r.r.ReadSlice('\n')
	switch n := min(len(line), len(mark)); {
	case string(line[:n]) != mark[:n]:
		return "", codec.Damaged("it does not start with %s", strings.TrimSpace(mark))
	case errors.Is(err, bufio.ErrBufferFull):
		return "", codec.Damaged("its header has no end")
	case err == io.EOF && len(line) > 0:
		return "", io.ErrUnexpectedEOF
	case err != nil:
		return "", err
	}
	return string(line[len(mark) : len(line)-1]), nil
}

// next reads a frame into new memory. It returns io.EOF after the last, and any other
// error gives the frame's number, from 1.
func (r *reader) next() (f video.Frame, err error) {
	if f.Tags, err = r.line(frameMark); err == io.EOF {
		return f, err
	}
	for _, l := range r.Planes() {
		if err == nil {
			m := &raster.Image{Layout: l}
			m.Pix, err = r.samples(l.RowBytes() * l.Height)
			f.Planes = append(f.Planes, m)
		}
	}
	if r.Alpha && err == nil {
		f.Alpha, err = r.samples(r.Plane().RowBytes() * r.Height)
	}
	f.Time = r.frames
	r.frames++
	if err != nil {
		return video.Frame{}, fmt.Errorf("frame %d: %w", r.frames, codec.Classify(err))
	}
	return f, nil
}

// samples reads n bytes. Until a frame has borne the header out, memory follows what comes.
func (r *reader) samples(n int) ([]byte, error) {
	if r.frames > 0 {
		b := make([]byte, n)
		_, err := io.ReadFull(r.r, b)
		return b, err
	}
	b, err := io.ReadAll(io.LimitReader(r.r, int64(n)))
	if err == nil && len(b) < n {
		err = io.ErrUnexpectedEOF
	}
	return b, err
}
