// Package codec holds what the packages of the single formats share: the shape
// of a decoder and an encoder, their errors, and the handling of packed samples.
package codec

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/denoise/denoise/internal/file/imageio/video"
	"github.com/denoise/denoise/internal/picture/raster"
)

// An Input is the bytes of a file, and the limit on its size.
type Input struct {
	File      *io.SectionReader // nil for a pipe that is read as it comes
	Stream    *bufio.Reader     // the same bytes, from the first on
	MaxPixels int64             // summed over pages; in video, of one frame, which the Opener checks
	// Path is an absolute name by which another program can open File, or "" if there is none.
	Path string
	// Warn hears of what is amiss in a file that is read all the same.
	Warn func(text string)
}

// An Opener reads a file's headers. With an error, it may still return the pages that it
// found. The context lasts until the File is closed, so an outside program can run under it.
type Opener func(context.Context, Input) (*File, error)

// File is a file whose headers have been read.
type File struct {
	Pages []raster.Layout
	// Video is set for video. Pages then has the parts of one frame, and Decode goes
	// through those of every frame, in order, until it returns io.EOF.
	Video *video.Header
	// Previews counts the pages at the end that are only smaller copies of others.
	Previews int
	// Starts lists the pages that show another scene than the page before, if the format tells.
	Starts []int
	// Decode reads one page and its metadata into new memory.
	Decode func(page int) (*raster.Image, error)
	// Close, if set, frees what Decode needs, such as an outside program.
	Close func()

	// Rewrite, if set, returns an encoder of the file's own format, or of any container for a clip,
	// that keeps what the file has beside its pages. Attached names that, for the other formats' warning.
	Rewrite  NewEncoder
	Attached []string
}

// An Encoder writes the pages that it was made for, in order.
type Encoder interface {
	Page(raster.View) error
	// Close completes the file and frees what the encoder holds. If the file has been
	// given up, the encoder's context is cancelled first.
	Close() error
}

// A PageEncoder is an Encoder that has nothing to complete.
type PageEncoder func(raster.View) error

// Page writes the next page.
func (e PageEncoder) Page(v raster.View) error { return e(v) }

// Close does nothing.
func (PageEncoder) Close() error { return nil }

// NewEncoder returns an Encoder for exactly these pages or, in video, for any number of frames of them.
type NewEncoder func(ctx context.Context, w io.Writer, pages []raster.Layout, opts Options) (Encoder, error)

// Announced returns the File of a header after which reading failed. That its
// pages are too large may be the better message, and ends a pipe early.
func Announced(pages ...raster.Layout) *File { return &File{Pages: pages} }

// Pixels returns the number of pixels in all the pages.
func Pixels(pages []raster.Layout) int64 {
	var sum int64
	for _, l := range pages {
		sum += min(int64(l.Width)*int64(l.Height), math.MaxInt64-sum)
	}
	return sum
}

// MaxPages bounds the list of pages that a single number can ask for.
const MaxPages = 1 << 22

// Copy writes the n bytes that r has at offset to w.
func Copy(w io.Writer, r *io.SectionReader, offset, n int64) error {
	_, err := io.CopyN(w, io.NewSectionReader(r, offset, n), n)
	if err == io.EOF {
		return ErrTruncated
	}
	return err
}

// OnePage returns a File with a single page.
func OnePage(l raster.Layout, decode func() (*raster.Image, error)) *File {
	return &File{Pages: []raster.Layout{l}, Decode: func(int) (*raster.Image, error) { return decode() }}
}

// Options are an encoder's settings.
type Options struct {
	Quality int               // of a lossy format, 1 to 100
	Workers int               // goroutines that may compress, at least 1
	Drop    func(what string) // hears of metadata that does not fit
	Warn    func(text string) // hears of anything else that the user should know
	Depth   raster.Depth      // to which the pages of a rewritten file were brought
	History string            // what was done to the pages, for a format that records it
	Video   *video.Header     // of the source; nil for images

	// For an outside program that writes the file:
	Format    string   // the name of the format
	Arguments []string // the user's, in place of ours
	Path      string   // an absolute name by which it can fill the output itself, or ""
}

// An OutputError is a failure for which the input is not to blame.
type OutputError struct{ Err error }

func (e OutputError) Error() string { return e.Err.Error() }
func (e OutputError) Unwrap() error { return e.Err }

// The kinds of failure. A file that is damaged is at fault; one that is
// unsupported is valid, and another program may convert it.
var (
	ErrDamaged     = errors.New("damaged file")
	ErrUnsupported = errors.New("not supported")
	ErrTruncated   = Damaged("it is cut short")
)

// ErrRaw refuses the sensor data of a camera in its maker's own format.
var ErrRaw error = Refusal("camera raw files such as CR2, CR3, NEF and ARW are not read; " +
	"convert it to DNG first, with `dnglab convert IN out.dng` or Adobe DNG Converter")

// RefuseMosaic refuses a colour filter that is not Bayer's. Its name comes with an article.
func RefuseMosaic(name string) error {
	return Refusal("it has " + name + " colour filter, and only Bayer's is denoised; " +
		"develop or debayer it into a 16-bit TIFF first, for example with darktable")
}

// A Refusal is an error for a valid file, which names its own way out.
type Refusal string

func (r Refusal) Error() string { return string(r) }

// Damaged returns an ErrDamaged with its cause.
func Damaged(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrDamaged, fmt.Sprintf(format, args...))
}

// Unsupported returns an ErrUnsupported that names a feature.
func Unsupported(format string, args ...any) error {
	return fmt.Errorf("%s is %w", fmt.Sprintf(format, args...), ErrUnsupported)
}

// Classify turns the error of a read or of a decompressor into one of ours.
func Classify(err error) error {
	var system interface{ Timeout() bool } // errors of the operating system are not the file's fault
	switch {
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return ErrTruncated
	case errors.Is(err, context.Canceled):
		return err
	case err == nil, errors.Is(err, ErrDamaged), errors.Is(err, ErrUnsupported), errors.As(err, new(Refusal)), errors.As(err, &system):
		return err
	}
	return Damaged("%v", err)
}

// Within reports whether r has n bytes at offset.
func Within(r *io.SectionReader, offset, n int64) bool {
	return offset >= 0 && n >= 0 && offset <= r.Size() && n <= r.Size()-offset
}

// Bytes reads n bytes at offset, and allocates them only if r has them.
func Bytes(r *io.SectionReader, offset, n int64) ([]byte, error) {
	if !Within(r, offset, n) {
		return nil, ErrTruncated
	}
	b := make([]byte, n)
	if got, err := r.ReadAt(b, offset); got < len(b) {
		return nil, err
	}
	return b, nil
}

// MaxSide bounds a width or height, so that a count of pixels fits an int64.
const MaxSide = 1<<31 - 1

// CheckSize refuses a width and height that no picture has.
func CheckSize(width, height int) error {
	if width < 1 || height < 1 || width > MaxSide || height > MaxSide {
		return Damaged("its size is %dx%d", width, height)
	}
	return nil
}

// CheckFrame refuses video whose frames have more than maxPixels pixels.
func CheckFrame(h video.Header, maxPixels int64) error {
	if pixels := int64(h.Width) * int64(h.Height); pixels > maxPixels {
		return Refusal(fmt.Sprintf("the %d pixels of a frame are over the limit of %d; raise it with -max-pixels", pixels, maxPixels))
	}
	return nil
}

// Bounds on the bytes that one byte of compressed data yields.
const (
	MaxDeflateRatio = 1032
	MaxLZWRatio     = 4096
)

// Trailer is what a warning calls unknown bytes at the end of a file.
const Trailer = "the data after the end of the picture"
