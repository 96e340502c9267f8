package imageio

import (
	"bufio"
	"cmp"
	"fmt"
	"io"

	"github.com/denoise/denoise/internal/imageio/codec"
	"github.com/denoise/denoise/internal/imageio/raster"
	"github.com/denoise/denoise/internal/imageio/tiff"
)

// DefaultQuality is the JPEG quality when none is given.
const DefaultQuality = 95

// EncodeOptions say how to write a file.
type EncodeOptions struct {
	Format  Format       // for Convert, 0 stands for the Output of the input's format
	Quality int          // of JPEG, 1 to 100; 0 stands for DefaultQuality
	Workers int          // goroutines that may compress; the bytes do not depend on it
	Depth   raster.Depth // for Convert, the depth to which process brings each page
	Warn    func(string) // hears once of each thing that the output loses; may be nil
}

// Convert copies the pages of r to w, one at a time and without seeking. Each
// is passed to process, if that is not nil, which edits its samples in place
// and in stored orientation; an error from it is returned as it is. What the
// format cannot take at all is refused before the first page is decoded.
func Convert(w io.Writer, r *Reader, opts EncodeOptions, process func(page int, m *raster.Image) error) error {
	return ConvertFrom(w, r, opts, func(page int) (*raster.Image, error) {
		m, err := r.Decode(page)
		if err == nil && process != nil {
			err = process(page, m)
		}
		return m, err
	})
}

// ConvertFrom is Convert for a caller that decodes and processes the pages itself, in
// any order. It asks for them in the file's.
func ConvertFrom(w io.Writer, r *Reader, opts EncodeOptions, processed func(page int) (*raster.Image, error)) error {
	opts.Format = cmp.Or(opts.Format, r.Format.Output())
	var layouts []raster.Layout
	for _, l := range r.Pages {
		layouts = append(layouts, opts.Depth.Of(l))
	}
	if r.isOnePicture() && len(layouts) > 1 && !targets[opts.Format].has(pages) {
		if layouts = layouts[:1]; opts.Warn != nil {
			opts.Warn(fmt.Sprintf("dropped what %v cannot hold: the preview pages", opts.Format))
		}
	}
	return write(w, r.Format, layouts, opts, func(page int) (*raster.Image, error) {
		m, err := processed(page)
		if err == nil && opts.Depth != "" {
			redescribe(m, r.Pages[page], opts.Depth)
		}
		return m, err
	})
}

// Encode writes m as a file of one page.
func Encode(w io.Writer, m *raster.Image, opts EncodeOptions) error {
	return write(w, 0, []raster.Layout{m.Layout}, opts, func(int) (*raster.Image, error) { return m, nil })
}

func write(w io.Writer, source Format, pages []raster.Layout, opts EncodeOptions, produce func(page int) (*raster.Image, error)) error {
	t, ok := targets[opts.Format]
	if !ok {
		return fmt.Errorf("%v cannot be written", opts.Format)
	}
	if opts.Quality < 0 || opts.Quality > 100 {
		return fmt.Errorf("quality %d is not from 1 to 100", opts.Quality)
	}
	f := &fitter{target: t, format: opts.Format, source: source, warn: opts.Warn, said: map[string]bool{}}
	if err := f.check(pages); err != nil {
		return err
	}
	buffered := bufio.NewWriterSize(w, 1<<16)
	settings := codec.Options{Quality: cmp.Or(opts.Quality, DefaultQuality), Workers: max(opts.Workers, 1), Drop: f.drop}
	encode, finish := func(v raster.View) error { return t.encode(buffered, v, settings) }, func() error { return nil }
	if opts.Format == TIFF {
		fitted := make([]raster.Layout, len(pages))
		for i, l := range pages {
			fitted[i] = t.layout(l)
		}
		e := tiff.NewEncoder(buffered, fitted, settings)
		encode, finish = e.Page, e.Close
	}
	for page := range pages {
		m, err := produce(page)
		if err != nil {
			return err
		}
		if err := encode(f.fit(m)); err != nil {
			return err
		}
		f.reportDropped()
	}
	if err := finish(); err != nil {
		return err
	}
	return buffered.Flush()
}
