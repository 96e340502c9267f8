package imageio

import (
	"bufio"
	"cmp"
	"fmt"
	"io"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/picture/raster"
)

// DefaultQuality is the JPEG quality when none is given.
const DefaultQuality = 95

// EncodeOptions say how to write a file.
type EncodeOptions struct {
	Format  Format       // for Convert, 0 stands for the Output of the input's format
	Quality int          // of JPEG, 1 to 100; 0 stands for DefaultQuality
	Workers int          // goroutines that may compress; the bytes do not depend on it
	Depth   raster.Depth // for Convert, the depth to which process brings each page
	History string       // what process does, for the HISTORY card of FITS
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
	return write(w, r, layouts, opts, func(page int) (*raster.Image, error) {
		m, err := processed(page)
		if err == nil && opts.Depth != "" {
			redescribe(m, r.Pages[page], opts.Depth)
		}
		return m, err
	})
}

// Encode writes m as a file of one page.
func Encode(w io.Writer, m *raster.Image, opts EncodeOptions) error {
	return write(w, &Reader{file: new(codec.File)}, []raster.Layout{m.Layout}, opts, func(int) (*raster.Image, error) { return m, nil })
}

// write encodes the pages that produce makes from those of source.
func write(w io.Writer, source *Reader, pages []raster.Layout, opts EncodeOptions, produce func(page int) (*raster.Image, error)) error {
	t, ok := targets[opts.Format]
	if !ok {
		return fmt.Errorf("%v cannot be written", opts.Format)
	}
	if opts.Quality < 0 || opts.Quality > 100 {
		return fmt.Errorf("quality %d is not from 1 to 100", opts.Quality)
	}
	f := &fitter{target: t, format: opts.Format, source: source.Format, warn: opts.Warn, said: map[string]bool{}}
	if err := f.check(pages); err != nil {
		return err
	}
	buffered := bufio.NewWriterSize(w, 1<<16)
	newEncoder := t.encoder
	if source.Format == opts.Format && source.file.Rewrite != nil {
		newEncoder = source.file.Rewrite
	} else {
		for _, what := range source.file.Attached {
			f.drop(what)
		}
	}
	fitted := make([]raster.Layout, len(pages))
	for i, l := range pages {
		fitted[i] = t.layout(l)
	}
	e := newEncoder(buffered, fitted, codec.Options{
		Quality: cmp.Or(opts.Quality, DefaultQuality), Workers: max(opts.Workers, 1), Depth: opts.Depth, History: opts.History,
		Drop: f.drop, Warn: func(text string) { f.warnf("%s", text) },
	})
	defer e.Release()
	for page := range pages {
		m, err := produce(page)
		if err != nil {
			return err
		}
		if err := e.Page(f.fit(m)); err != nil {
			return err
		}
		f.reportDropped()
	}
	return buffered.Flush()
}
