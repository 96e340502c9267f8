package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"runtime/debug"

	"github.com/urfave/cli/v2"

	"github.com/denoise/denoise/internal/file/imageio"
	"github.com/denoise/denoise/internal/file/imageio/y4m"
	"github.com/denoise/denoise/internal/file/infile"
	"github.com/denoise/denoise/internal/picture/raster"
)

// Go lets garbage grow to the size of the live heap, which would double the
// memory that a large page takes. Samples hold no pointers, so collecting more
// often costs little.
const (
	largePage   = 8 << 20 // samples
	largePageGC = 15      // percent of the live heap
)

// An input is an image file whose headers have been read.
type input struct {
	*imageio.Reader             // nil for video
	video           *y4m.Reader // nil for an image
	name            string      // for messages
	file            *infile.File
}

// maxPixelsFlag sets p to the default limit and returns the flag that changes it.
func maxPixelsFlag(p *int64) *cli.GenericFlag {
	*p = imageio.DefaultMaxPixels
	f := intFlag(p, "max-pixels", 1, math.MaxInt64, "refuse files of more than `N` pixels, summed over pages; in video, in one frame")
	f.Category = groupFiles
	return withDefault(f, "500 million")
}

// openInput is openAny for an image.
func openInput(path string, maxPixels int64) (*input, error) {
	in, err := openAny(path, maxPixels)
	if err == nil && in.video != nil {
		in.close()
		return nil, fileError{in.name, imageio.ErrVideo}
	}
	return in, err
}

// openAny opens the image or video in a file, a pipe, a device or, for "-", standard
// input. Its errors name the input.
func openAny(path string, maxPixels int64) (*input, error) {
	name := displayName(path, "standard input")
	file, err := infile.OpenStream(path, y4m.Signature, func(r io.ReaderAt, size int64) error { return imageio.Vet(r, size, maxPixels) })
	if errors.Is(err, infile.ErrTerminal) {
		return nil, usageError{fileError{name, err}}
	} else if err != nil {
		return nil, fileError{name, err}
	}
	in := &input{name: name, file: file}
	if file.Stream != nil {
		in.video, err = y4m.NewReader(file.Stream, maxPixels)
	} else if in.Reader, err = imageio.Open(file, file.Size(), maxPixels); err == imageio.ErrVideo {
		in.video, err = y4m.NewReader(file, maxPixels)
	}
	if err != nil {
		file.Close()
		return nil, fileError{name, err}
	}
	if in.video == nil {
		expectSamples(in.pageSamples())
	}
	return in, nil
}

// expectSamples prepares the collector for so many samples in memory.
func expectSamples(n int64) {
	if n >= largePage && os.Getenv("GOGC") == "" {
		debug.SetGCPercent(largePageGC)
	}
}

// videoFraction returns the share of a video that so many frames are, or 0 for a pipe.
func (in *input) videoFraction(frames int) float64 {
	if in.file.Stream != nil {
		return 0
	}
	return min(float64(frames)*float64(in.video.FrameBytes())/float64(in.file.Size()), 1)
}

// pageSamples returns the number of samples in the largest page.
func (in *input) pageSamples() int64 {
	var most int64
	for _, l := range in.Pages {
		most = max(most, int64(l.Width)*int64(l.Height)*int64(l.Channels()))
	}
	return most
}

func (in *input) close() { in.file.Close() }

// readImage decodes an input that must have one page. Its errors name the input.
func readImage(path string, maxPixels int64) (*raster.Image, error) {
	in, err := openInput(path, maxPixels)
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
// already names a file.
func inFile(name string, err error) error {
	if err == nil || errors.As(err, new(fileError)) {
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
