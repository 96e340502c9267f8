package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"strings"

	"github.com/urfave/cli/v2"
	"golang.org/x/term"

	"github.com/denoise/denoise/internal/file/imageio"
	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/outfile"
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
	format    imageio.Format // empty if not given
	quality   int            // 0 if not given
	encoder   []string       // nil if not given
	maxPixels int64
}

// flags returns -format, -quality, -encoder and -max-pixels.
func (f *fileOptions) flags() []cli.Flag {
	names := imageio.WritableNames()
	last := len(names) - 1
	usage := "the output format `F`: " + strings.Join(names[:last], ", ") + " or " + names[last]
	format := storeFlag(&f.format, "format", usage, imageio.ParseFormat)
	return inGroup(groupFiles,
		withChoices(withDefault(format, "OUT's extension, or the input's format on standard output"), names...),
		withDefault(intFlag(&f.quality, "quality", 1, 100, "the quality `Q` of JPEG, HEIC, AVIF and JPEG XL, from 1 to 100"), "95"),
		encoderFlag(&f.encoder),
		maxPixelsFlag(&f.maxPixels))
}

// formatFor returns the format in which to write out, or none for that of in.
func (f *fileOptions) formatFor(in, out string) (imageio.Format, error) {
	format, err := f.namedFormat(out)
	if err != nil && !outfile.IsStream(out) && (imageio.LooksLikeImage(out) || outfile.Resolve(in) != outfile.Resolve(out)) {
		return "", usagef("%s: %w, as the extension or with -format", out, err)
	}
	switch name := displayName(out, "standard output"); {
	case f.quality == 0 || format == "" || format.IsLossy():
	case format.IsContainer():
		stderr.Warnf("%s: -quality has no effect on %v; set that of video with -encoder, as in -encoder '-crf 20'", name, format)
	default:
		stderr.Warnf("%s: -quality has no effect on %v", name, format)
	}
	return format, f.checkEncoder(format)
}

// namedFormat returns the format of -format, or else of out's extension.
func (f *fileOptions) namedFormat(out string) (imageio.Format, error) {
	if f.format != "" {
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
		return write(out, imageio.EncodeOptions{
			Format:    format,
			Quality:   f.quality,
			Workers:   runtime.GOMAXPROCS(0),
			Warn:      warn,
			Arguments: f.encoder,
			Path:      out.file.Path(),
		})
	})
}

// convert opens in, and has write make out of it, in formatFor's format. An error that names
// no file is blamed on the input.
func (f *fileOptions) convert(ctx context.Context, in, out string, format imageio.Format, write func(*input, io.Writer, imageio.EncodeOptions) error) error {
	return f.writeImage(out, format, func(w io.Writer, encoding imageio.EncodeOptions) error {
		src, err := openInput(ctx, in, f.maxPixels)
		if err != nil {
			return err
		}
		defer src.close() // before the commit, since Windows cannot replace an open file
		encoding.Format, err = src.outputFormat(format)
		if err == nil {
			err = f.checkEncoder(encoding.Format)
		}
		if err == nil {
			err = write(src, w, encoding)
		}
		if errors.As(err, new(codec.OutputError)) {
			return inFile(displayName(out, "standard output"), err)
		}
		return inFile(src.name, err)
	})
}

// outputFormat returns the format that was named, or else the input's. It refuses to turn video
// into an image or back: video often does not say how its colours relate to RGB, and a guess would
// shift them in silence. Nor is a raw file developed.
func (in *input) outputFormat(named imageio.Format) (imageio.Format, error) {
	format := cmp.Or(named, in.Format.Output())
	switch {
	case in.Video != nil && !format.IsVideo():
		return "", fmt.Errorf("video is written only as video, not as %v; for images, write a .mkv and then run `ffmpeg -i OUT frame%%05d.png`", format)
	case in.Video == nil && format.IsVideo():
		return "", fmt.Errorf("only video is written as %v; make it of images with `ffmpeg -i frame%%05d.png -f yuv4mpegpipe - | denoise - OUT`", format)
	}
	return format, imageio.CheckRaw(in.Format, format)
}
