package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"runtime/debug"

	"github.com/urfave/cli/v2"

	"github.com/denoise/denoise/internal/file/imageio"
	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/infile"
	"github.com/denoise/denoise/internal/picture/raster"
)

// Go lets garbage grow to the size of the live heap, which would double the
// memory that a large page takes. Samples hold no pointers, so collecting more
// often costs little.
const (
	largePage   = 8 << 20 // samples
	largePageGC = 7       // percent of the live heap
)

// An input is a source of pages, be they those of an image, a stack or a video.
type input struct {
	*imageio.Reader
	name string // for messages
	file *infile.File
}

// maxPixelsFlag sets p to the default limit and returns the flag that changes it.
func maxPixelsFlag(p *int64) *cli.GenericFlag {
	*p = imageio.DefaultMaxPixels
	f := intFlag(p, "max-pixels", 1, math.MaxInt64, "refuse files of more than `N` pixels, summed over pages; in video, in one frame")
	f.Category = groupFiles
	return withDefault(f, "500 million")
}

// openInput opens the image or video in a file, a pipe, a device or, for "-", standard
// input. Its errors name the input.
func openInput(ctx context.Context, path string, maxPixels int64) (*input, error) {
	name := displayName(path, "standard input")
	vet := func(start *io.SectionReader) error { return imageio.Vet(ctx, start, maxPixels) }
	file, err := infile.Open(path, imageio.IsStreamed, vet)
	if errors.Is(err, infile.ErrTerminal) {
		return nil, usageError{fileError{name, err}}
	}
	if err != nil {
		return nil, fileError{name, err}
	}
	reader, err := imageio.OpenInput(ctx, codec.Input{
		File:      file.SectionReader,
		Stream:    file.Stream,
		Path:      file.Path,
		MaxPixels: maxPixels,
		Warn:      func(text string) { stderr.Warnf("%s: %s", name, text) },
	})
	if err != nil {
		file.Close()
		return nil, fileError{name, err}
	}
	in := &input{reader, name, file}
	expectSamples(in.pageSamples())
	return in, nil
}

// openImage is openInput where video will not do.
func openImage(ctx context.Context, path string, maxPixels int64) (*input, error) {
	in, err := openInput(ctx, path, maxPixels)
	if err == nil && in.Video != nil {
		in.close()
		return nil, fileError{in.name, imageio.ErrVideo}
	}
	return in, err
}

// expectSamples prepares the collector for so many samples in memory.
func expectSamples(n int64) {
	if n >= largePage && os.Getenv("GOGC") == "" {
		debug.SetGCPercent(largePageGC)
	}
}

// decodeUnlessDone is Decode that stops waiting once the context is done, since a pipe may
// stay silent for ever. The input is then of no more use.
func (in *input) decodeUnlessDone(ctx context.Context, page int) (*raster.Image, error) {
	var m *raster.Image
	decoded := make(chan error, 1)
	go func() {
		var err error
		m, err = in.Decode(page)
		decoded <- err
	}()
	select {
	case err := <-decoded:
		return m, err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// pageSamples returns the number of samples in the largest page.
func (in *input) pageSamples() int64 {
	var most int64
	for _, l := range in.Pages {
		most = max(most, int64(l.Width)*int64(l.Height)*int64(l.Channels()))
	}
	return most
}

func (in *input) close() {
	in.Reader.Close()
	in.file.Close()
}

// readImage decodes an input that must have one page. Its errors name the input.
func readImage(ctx context.Context, path string, maxPixels int64) (*raster.Image, error) {
	in, err := openImage(ctx, path, maxPixels)
	if err != nil {
		return nil, err
	}
	defer in.close()
	if len(in.Pages) > 1 {
		return nil, fileError{in.name, fmt.Errorf("has %d pages, and a single picture is needed here", len(in.Pages))}
	}
	m, err := in.Decode(0)
	return m, inFile(in.name, err)
}

// A fileError is a failure with the name of the input or output at fault.
type fileError struct {
	name string
	err  error
}

func (e fileError) Error() string { return e.name + ": " + e.err.Error() }
func (e fileError) Unwrap() error { return e.err }

// inFile blames err, if there is one, on the file called name, unless it
// already names a file or name is empty.
func inFile(name string, err error) error {
	if err == nil || name == "" || errors.As(err, new(fileError)) {
		return err
	}
	return fileError{name, err}
}

// displayName returns path, or stream if path is "-".
func displayName(path, stream string) string {
	if path == "-" {
		return stream
	}
	return path
}

// page decodes the page that -page names, counted from 1.
func (in *input) page(n int) (*raster.Image, error) {
	if n > len(in.Pages) {
		return nil, fileError{in.name, fmt.Errorf("has no page %d; give -page from 1 to %d", n, len(in.Pages))}
	}
	m, err := in.Decode(n - 1)
	return m, inFile(in.name, err)
}
