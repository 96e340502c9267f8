package imageio

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/picture/raster"
)

// DefaultQuality is the quality of a lossy format when none is given.
const DefaultQuality = 95

// bufferBytes is how much output is gathered for one write: what a pipe holds.
const bufferBytes = 1 << 16

// EncodeOptions say how to write a file.
type EncodeOptions struct {
	Format  Format       // the zero value stands for the Output of the source's
	Quality int          // of a lossy format, 1 to 100; 0 stands for DefaultQuality
	Workers int          // goroutines that may compress; the bytes do not depend on it
	Depth   raster.Depth // to which the pages of the source have been brought
	History string       // what has been done to them, for the HISTORY card of FITS
	Warn    func(string) // hears once of each thing that the output loses; may be nil

	// For a format that IsContainer:
	Arguments []string // for ffmpeg, in place of those that set the codec's quality
	Path      string   // an absolute name by which ffmpeg can fill the output itself, or ""
}

// A Writer takes the pages of a source in order, once their samples have been edited in
// stored orientation.
type Writer struct {
	source  *Reader
	depth   raster.Depth
	pages   int // that the output holds, unless it is video
	written int
	fitter  *fitter
	encoder codec.Encoder
}

// Write makes a file, without seeking, of the pages that fill gives to the Writer. What the
// format cannot take at all is refused before fill is called. An error from fill is returned as it is.
func Write(ctx context.Context, out io.Writer, source *Reader, opts EncodeOptions, fill func(*Writer) error) error {
	format := cmp.Or(opts.Format, source.Format.Output())
	f := &fitter{row: format.row(), source: source.row, warn: opts.Warn, said: map[string]bool{}}
	if f.encoder == nil || f.has(frames) != (source.Video != nil) {
		return fmt.Errorf("%v cannot be written", format)
	}
	if err := CheckRaw(source.Format, format); err != nil {
		return err
	}
	if opts.Quality < 0 || opts.Quality > 100 {
		return fmt.Errorf("quality %d is not from 1 to 100", opts.Quality)
	}
	kept := source.Pages
	if source.isOnePicture() && len(kept) > 1 && !f.has(pages) {
		kept = kept[:1]
		f.warnf("dropped what %v cannot hold: the preview pages", format)
	}
	if err := f.check(kept); err != nil {
		return err
	}
	var layouts []raster.Layout
	for _, l := range kept {
		layouts = append(layouts, f.layout(opts.Depth.Of(l)))
	}

	newEncoder := f.encoder
	sameKind := source.Format == format || source.row.has(clips) && f.has(clips)
	if sameKind && source.file.Rewrite != nil {
		newEncoder = source.file.Rewrite
	} else {
		for _, what := range source.file.Attached {
			f.drop(what)
		}
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	buffered := bufio.NewWriterSize(out, bufferBytes)
	if source.Video == nil { // each frame of video goes out as soon as it is done
		out = buffered
	}
	encoder, err := newEncoder(ctx, out, layouts, codec.Options{
		Quality: cmp.Or(opts.Quality, DefaultQuality),
		Workers: max(opts.Workers, 1),
		Depth:   opts.Depth,
		History: opts.History,
		Video:   source.Video,
		Drop:    f.drop,
		Warn:    func(text string) { f.warnf("%s", text) },

		Format:    string(format),
		Arguments: opts.Arguments,
		Path:      opts.Path,
	})
	if err != nil {
		return err
	}
	if err := fill(&Writer{source: source, depth: opts.Depth, pages: len(kept), fitter: f, encoder: encoder}); err != nil {
		cancel()
		_ = encoder.Close() // the file has failed already
		return err
	}
	if err := encoder.Close(); err != nil {
		return err
	}
	f.reportDropped()
	return buffered.Flush()
}

// Wants reports whether the output has a place for a page. It may have none for previews.
func (w *Writer) Wants(page int) bool { return page < w.pages || w.source.Video != nil }

// Page writes the next page.
func (w *Writer) Page(m *raster.Image) error {
	if w.source.Video != nil { // its parts are no pictures, so the encoder fits the whole frame
		w.fitter.reportDropped()
		return w.encoder.Page(m.View())
	}
	if w.depth != "" {
		redescribe(m, w.source.Pages[w.written], w.depth)
	}
	w.written++
	if err := w.encoder.Page(w.fitter.fit(m)); err != nil {
		return err
	}
	w.fitter.reportDropped()
	return nil
}

// Convert copies the pages of r to out, one at a time. Each is passed to edit, if that is not
// nil, which changes its samples in place; an error from it is returned as it is.
func Convert(ctx context.Context, out io.Writer, r *Reader, opts EncodeOptions, edit func(page int, m *raster.Image) error) error {
	return Write(ctx, out, r, opts, func(w *Writer) error {
		for page := 0; w.Wants(page); page++ {
			m, err := r.Decode(page)
			if err == io.EOF {
				break
			}
			if err == nil && edit != nil {
				err = edit(page, m)
			}
			if err == nil {
				err = w.Page(m)
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
}

// Encode writes m as a file of one page.
func Encode(out io.Writer, m *raster.Image, opts EncodeOptions) error {
	return Write(context.Background(), out, withoutFile(m.Layout), opts, func(w *Writer) error { return w.Page(m) })
}

// withoutFile returns the source of pages that were made in memory.
func withoutFile(pages ...raster.Layout) *Reader { return &Reader{Pages: pages, file: new(codec.File)} }
