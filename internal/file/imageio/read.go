package imageio

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"runtime/debug"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/imageio/ffmpeg"
	"github.com/denoise/denoise/internal/file/imageio/fits"
	"github.com/denoise/denoise/internal/file/imageio/video"
	"github.com/denoise/denoise/internal/picture/raster"
)

// DefaultMaxPixels is the limit of ReadFile, and the default of -max-pixels.
const DefaultMaxPixels = 500_000_000

// widestPixel is the most bytes that count as one pixel against the limit: RGBA in 64-bit floats.
const widestPixel = 32

// From this size of a page on, Decode hands back what the page before and the
// decoder have left behind. The collector would let that pile up to as much
// again, and one run of it costs nothing beside the work on such a page.
const largePageBytes = 1 << 23

// ErrVideo is the error for video where an image is needed.
var ErrVideo = errors.New("it is video, and an image is needed here; take frames from it with `ffmpeg -i IN frame%05d.png`")

// Reader is a source of pages: a file whose headers have been read. One goroutine may
// decode its pages while another gives them to a Writer.
//
// The pages of video are the parts of its first frame, then those of the second, and so on.
// They are decoded in order, and only io.EOF tells how many there are.
type Reader struct {
	Format Format
	Pages  []raster.Layout // at least one, each as stored, before any turn for display; for video, of one frame
	Video  *video.Header   // nil for images

	row  row
	file *codec.File
}

// Open is OpenInput for the size bytes of r, where an image is needed.
func Open(r io.ReaderAt, size, maxPixels int64) (*Reader, error) {
	file := io.NewSectionReader(r, 0, size)
	if isClip(file) {
		return nil, ErrVideo
	}
	reader, err := OpenInput(context.Background(), codec.Input{File: file, MaxPixels: maxPixels})
	if err == nil && reader.Video != nil {
		reader.Close()
		return nil, ErrVideo
	}
	return reader, err
}

// OpenInput recognises an input by its content and reads its headers. It needs the File,
// or a Stream that IsStreamed. A MaxPixels of 0 stands for DefaultMaxPixels. The input
// and the context must last until Close. Errors do not name the file.
func OpenInput(ctx context.Context, in codec.Input) (_ *Reader, err error) {
	defer guard(&err)
	in.MaxPixels = cmp.Or(in.MaxPixels, DefaultMaxPixels)
	if in.Warn == nil {
		in.Warn = func(string) {}
	}
	if in.Stream == nil {
		in.Stream = bufio.NewReader(io.NewSectionReader(in.File, 0, in.File.Size()))
	}
	format, err := recognise(in)
	if err != nil {
		return nil, err
	}
	file, err := format.open(ctx, in)
	if file == nil {
		return nil, explain(err)
	}
	r := &Reader{Format: format.name, Pages: file.Pages, Video: file.Video, row: format, file: file}
	// The pages that a damaged file announces may give the better message.
	err = cmp.Or(r.checkPixels(in.MaxPixels), explain(err), r.checkBytes(in.MaxPixels))
	if err != nil {
		r.Close()
		return nil, err
	}
	return r, nil
}

func (r *Reader) checkPixels(limit int64) error {
	if pixels := codec.Pixels(r.Pages); pixels > limit && r.Video == nil {
		return fmt.Errorf("its %d pixels are over the limit of %d; raise it with -max-pixels", pixels, limit)
	}
	return nil
}

// checkBytes refuses a page that is within the limit on pixels only because they are so wide.
func (r *Reader) checkBytes(limit int64) error {
	for _, l := range r.Pages {
		pixels := int64(l.Width) * int64(l.Height)
		if float64(pixels)*float64(l.PixelBytes()) > float64(limit)*widestPixel {
			return fmt.Errorf("its %d pixels of %d channels are over the limit; raise it with -max-pixels", pixels, l.Channels())
		}
	}
	return nil
}

// Close ends any outside program that decodes the file. It leaves the input open.
func (r *Reader) Close() {
	if r.file.Close != nil {
		r.file.Close()
	}
}

// Vet is for a stream of which only the start has come. It returns the
// error of OpenInput if the rest cannot change that.
func Vet(ctx context.Context, start *io.SectionReader, maxPixels int64) error {
	if isClip(start) { // its index may come last
		return ffmpeg.Find()
	}
	r, err := OpenInput(ctx, codec.Input{File: start, MaxPixels: maxPixels})
	if err == nil {
		r.Close()
	}
	if errors.Is(err, codec.ErrDamaged) || errors.Is(err, codec.ErrUnsupported) || errors.Is(err, fits.ErrNoImage) {
		return nil
	}
	return err
}

// isOnePicture reports whether any pages after the first are only previews.
func (r *Reader) isOnePicture() bool { return len(r.Pages)-r.file.Previews == 1 }

// Decode reads one page, counted from 0, into new memory. Frames of an
// animation are quickest in order.
func (r *Reader) Decode(page int) (m *raster.Image, err error) {
	defer guard(&err)
	if r.Video == nil && r.Pages[page].RowBytes()*r.Pages[page].Height >= largePageBytes {
		debug.FreeOSMemory()
		defer debug.FreeOSMemory()
	}
	m, err = r.file.Decode(page)
	switch {
	case err == nil:
		m.Meta.Light = r.row.light
		return m, nil
	case r.Video != nil:
		return nil, err
	case len(r.Pages) > 1:
		return nil, fmt.Errorf("page %d: %w", page+1, explain(err))
	}
	return nil, explain(err)
}

// ReadFile decodes a file of one page within DefaultMaxPixels; it may be a pipe.
// Its errors name the file.
func ReadFile(path string) (*raster.Image, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	m, err := readOnlyPage(f)
	if err != nil && !errors.As(err, new(*fs.PathError)) {
		err = &fs.PathError{Op: "read", Path: path, Err: err}
	}
	return m, err
}

func readOnlyPage(f *os.File) (*raster.Image, error) {
	info, err := f.Stat()
	if err != nil {
		return nil, err
	}
	content, size := io.ReaderAt(f), info.Size()
	if !info.Mode().IsRegular() {
		b, err := io.ReadAll(f)
		if err != nil {
			return nil, err
		}
		content, size = bytes.NewReader(b), int64(len(b))
	}
	r, err := Open(content, size, DefaultMaxPixels)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	if !r.isOnePicture() {
		return nil, fmt.Errorf("it has %d pages, and a single picture is needed here", len(r.Pages))
	}
	return r.Decode(0)
}

// explain classifies a decoder's error and adds the way out, if there is one.
func explain(err error) error {
	err = codec.Classify(err)
	if errors.Is(err, codec.ErrUnsupported) {
		return fmt.Errorf("%w; convert it to PNG or plain TIFF first, for example with ImageMagick", err)
	}
	return err
}

// guard turns a decoder's panic into an error, so that one file cannot end a batch.
func guard(err *error) {
	if cause := recover(); cause != nil {
		*err = codec.Damaged("the decoder gave up: %v", cause)
	}
}
