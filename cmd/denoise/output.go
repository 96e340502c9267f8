package main

import (
	"errors"
	"io"
	"runtime"

	"github.com/urfave/cli/v2"
	"golang.org/x/term"

	"github.com/denoise/denoise/internal/imageio"
	"github.com/denoise/denoise/internal/imageio/raster"
	"github.com/denoise/denoise/internal/outfile"
)

// writeOutput has write fill the output at path, which appears whole or not at
// all; "-" is standard output. It finds an output that cannot be made before it
// calls write, so the work belongs inside write.
func writeOutput(path string, write func(io.Writer) error) error {
	name := displayName(path, "standard output")
	file, err := outfile.Create(path)
	if err != nil {
		return fileError{name, err}
	}
	defer file.Discard()
	if err := write(output{file, name}); err != nil {
		return err
	}
	return inFile(name, file.Commit())
}

// An output is a writer whose errors name it.
type output struct {
	file *outfile.File
	name string
}

func (o output) Write(p []byte) (int, error) {
	n, err := o.file.Write(p)
	return n, inFile(o.name, err)
}

// printText writes a report to standard output.
func printText(text string) error {
	return writeOutput("-", func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	})
}

// fileOptions gathers the flags on reading and writing images.
type fileOptions struct {
	format    imageio.Format // 0 if not given
	quality   int            // 0 if not given
	maxPixels int64

	// depth is that to which convert's pageFunc brings each page. Its start may set it.
	depth raster.Depth

	// share, if set, gives convert's encoder fewer CPUs than all.
	share func() int
}

// flags returns -format, -quality and -max-pixels.
func (f *fileOptions) flags() []cli.Flag {
	format := storeFlag(&f.format, "format", "the output format `F`: png, jpeg, tiff, webp, bmp, pgm, ppm, pnm, pam or pfm", imageio.ParseFormat)
	return inGroup(groupFiles,
		withChoices(withDefault(format, "OUT's extension, or the input's format on standard output"), imageio.WritableNames()...),
		withDefault(intFlag(&f.quality, "quality", 1, 100, "the JPEG quality `Q`, from 1 to 100"), "95"),
		maxPixelsFlag(&f.maxPixels))
}

// formatFor returns the format in which to write out, or 0 for that of in.
func (f *fileOptions) formatFor(in, out string) (imageio.Format, error) {
	format, err := f.namedFormat(out)
	if err != nil && !outfile.IsStream(out) && (imageio.LooksLikeImage(out) || outfile.Resolve(in) != outfile.Resolve(out)) {
		return 0, usagef("%s: %w, as the extension or with -format", out, err)
	}
	if f.quality != 0 && format != 0 && format != imageio.JPEG {
		stderr.Warnf("%s: -quality has no effect on %v", displayName(out, "standard output"), format)
	}
	return format, nil
}

// namedFormat returns the format of -format, or else of out's extension.
func (f *fileOptions) namedFormat(out string) (imageio.Format, error) {
	if f.format != 0 {
		return f.format, nil
	}
	return imageio.FormatOf(out)
}

// writeImage is writeOutput for an image, which it keeps off a terminal. It
// gives write the options to pass to imageio; format is formatFor's.
func (f *fileOptions) writeImage(path string, format imageio.Format, write func(io.Writer, imageio.EncodeOptions) error) error {
	return writeOutput(path, func(w io.Writer) error {
		out := w.(output)
		if term.IsTerminal(int(out.file.Fd())) {
			return usageError{fileError{out.name, errors.New("is a terminal; name a file, or pipe the image on")}}
		}
		warn := func(text string) { stderr.Warnf("%s: %s", out.name, text) }
		return write(out, imageio.EncodeOptions{Format: format, Quality: f.quality, Workers: runtime.GOMAXPROCS(0), Warn: warn})
	})
}

// A pageFunc edits the samples of one page, counted from 0, in place.
type pageFunc = func(page int, m *raster.Image) error

// convert copies the image at in to out, in formatFor's format. Once the
// headers are read it calls start, and passes each page through the result.
func (f *fileOptions) convert(in, out string, format imageio.Format, start func(*input) (pageFunc, error)) error {
	return f.writeImage(out, format, func(w io.Writer, opts imageio.EncodeOptions) error {
		src, err := openInput(in, f.maxPixels)
		if err != nil {
			return err
		}
		defer src.close() // before the commit, since Windows cannot replace an open file
		process, err := start(src)
		if err != nil {
			return inFile(src.name, err)
		}
		opts.Depth = f.depth
		if f.share != nil {
			opts.Workers = f.share()
		}
		return inFile(src.name, imageio.Convert(w, src.Reader, opts, process))
	})
}
