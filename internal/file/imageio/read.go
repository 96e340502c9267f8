package imageio

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"runtime/debug"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/imageio/fits"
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

// Reader is an image file whose headers have been read. It is for one goroutine.
type Reader struct {
	Format Format
	Pages  []raster.Layout // at least one, each as stored, before any turn for display

	file *codec.File
}

// Open recognises the size bytes of r by their content and reads their headers.
// It refuses more than maxPixels pixels, summed over pages; 0 stands for
// DefaultMaxPixels. r must stay open while pages are decoded. Errors do not name the file.
func Open(r io.ReaderAt, size, maxPixels int64) (_ *Reader, err error) {
	defer guard(&err)
	section := io.NewSectionReader(r, 0, size)
	format, open, err := recognise(section)
	if err != nil {
		return nil, err
	}
	file, err := open(section)
	reader := &Reader{Format: format, file: file}
	if file != nil {
		reader.Pages = file.Pages
	}
	if maxPixels == 0 {
		maxPixels = DefaultMaxPixels
	}
	if pixels := reader.Pixels(); pixels > maxPixels {
		return nil, fmt.Errorf("its %d pixels are over the limit of %d; raise it with -max-pixels", pixels, maxPixels)
	}
	if err != nil {
		return nil, explain(err)
	}
	for _, l := range reader.Pages {
		if pixels := int64(l.Width) * int64(l.Height); float64(pixels)*float64(l.PixelBytes()) > float64(maxPixels)*widestPixel {
			return nil, fmt.Errorf("its %d pixels of %d channels are over the limit; raise it with -max-pixels", pixels, l.Channels())
		}
	}
	return reader, nil
}

// Vet is for a stream of which only the first size bytes have come. It returns the
// error of Open if the rest cannot change that.
func Vet(r io.ReaderAt, size, maxPixels int64) error {
	_, err := Open(r, size, maxPixels)
	if errors.Is(err, codec.ErrDamaged) || errors.Is(err, codec.ErrUnsupported) || errors.Is(err, fits.ErrNoImage) {
		return nil
	}
	return err
}

// Pixels returns the number of pixels in all pages.
func (r *Reader) Pixels() int64 {
	var sum int64
	for _, l := range r.Pages {
		sum += min(int64(l.Width)*int64(l.Height), math.MaxInt64-sum)
	}
	return sum
}

// isOnePicture reports whether any pages after the first are only previews.
func (r *Reader) isOnePicture() bool { return len(r.Pages)-r.file.Previews == 1 }

// Decode reads one page, counted from 0, into new memory. Frames of an
// animation are quickest in order.
func (r *Reader) Decode(page int) (m *raster.Image, err error) {
	defer guard(&err)
	if l := r.Pages[page]; l.RowBytes()*l.Height >= largePageBytes {
		debug.FreeOSMemory()
		defer debug.FreeOSMemory()
	}
	if m, err = r.file.Decode(page); err != nil {
		if err = explain(err); len(r.Pages) > 1 {
			err = fmt.Errorf("page %d: %w", page+1, err)
		}
		return nil, err
	}
	return m, nil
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
	if !r.isOnePicture() {
		return nil, fmt.Errorf("it has %d pages, and a single picture is needed here", len(r.Pages))
	}
	return r.Decode(0)
}

// explain classifies a decoder's error and adds the way out, if there is one.
func explain(err error) error {
	if err = codec.Classify(err); errors.Is(err, codec.ErrUnsupported) {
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
