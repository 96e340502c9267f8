package main

import (
	"errors"
	"fmt"
	"io"
	"runtime"

	"github.com/urfave/cli/v2"
	"golang.org/x/term"

	"github.com/denoise/denoise/internal/file/imageio"
	"github.com/denoise/denoise/internal/file/outfile"
	"github.com/denoise/denoise/internal/picture/raster"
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

	// history says what convert's pageFunc does, for a format that records it.
	history string

	// share, if set, gives convert's encoder fewer CPUs than all.
	share func() int
}

// flags returns -format, -quality and -max-pixels.
func (f *fileOptions) flags() []cli.Flag {
	format := storeFlag(&f.format, "format", "the output format `F`: png, jpeg, tiff, webp, bmp, pgm, ppm, pnm, pam, pfm, fits or y4m", imageio.ParseFormat)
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

// A pageFunc returns one page of the output, counted from 0. Pages are asked for in order.
type pageFunc = func(page int) (*raster.Image, error)

// edited returns the pages of in, each after edit has changed its samples in place.
func (in *input) edited(edit func(page int, m *raster.Image) error) pageFunc {
	return func(page int) (*raster.Image, error) {
		m, err := in.Decode(page)
		if err == nil {
			err = edit(page, m)
		}
		return m, err
	}
}

// convert copies the image at in to out, in formatFor's format. Once the headers are read
// it calls start, and writes the pages of the result. Video it leaves to video.
func (f *fileOptions) convert(in, out string, format imageio.Format, start func(*input) (pageFunc, error), video func(*input, io.Writer) error) error {
	return f.writeImage(out, format, func(w io.Writer, opts imageio.EncodeOptions) error {
		src, err := openAny(in, f.maxPixels)
		if err != nil {
			return err
		}
		defer src.close() // before the commit, since Windows cannot replace an open file
		if err := checkKind(src, format); err != nil {
			return err
		}
		if src.video != nil {
			return inFile(src.name, video(src, w))
		}
		pages, err := start(src)
		if err != nil {
			return inFile(src.name, err)
		}
		opts.Depth, opts.History = f.depth, f.history
		if f.share != nil {
			opts.Workers = f.share()
		}
		return inFile(src.name, imageio.ConvertFrom(w, src.Reader, opts, pages))
	})
}

// checkKind refuses to turn video into an image or back. YUV4MPEG2 does not say how its
// colours relate to RGB, and a guess would shift them in silence.
func checkKind(in *input, format imageio.Format) error {
	switch {
	case in.video != nil && format != 0 && format != imageio.Y4M:
		return fileError{in.name, fmt.Errorf("video is written only as Y4M, not %v; for images, add `| ffmpeg -i - frame%%05d.png` to `denoise IN -`", format)}
	case in.video == nil && format == imageio.Y4M:
		return fileError{in.name, errors.New("only video is written as Y4M; make it of images with `ffmpeg -i frame%05d.png -f yuv4mpegpipe - | denoise - OUT`")}
	}
	return nil
}
