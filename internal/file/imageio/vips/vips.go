// Package vips has the installed program of that name decode and encode pixels. They travel in
// its own uncompressed format, which holds every depth. Headers and metadata are left to the
// callers, since vips passes on only a part of them.
package vips

import (
	"context"
	"io"
	"slices"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/program"
	"github.com/denoise/denoise/internal/picture/raster"
)

var vips = program.Program{Name: "vips", Install: "install libvips-tools (Debian, Ubuntu), vips-tools (Fedora) or vips (Homebrew)"}

// The only names that vips sees. It would take brackets in others for options.
const (
	codedName  = "coded"
	nativeName = "pixels.v"
)

// threads is fixed because some encoders give other bytes for another number.
const threads = "--vips-concurrency=4"

// Find returns an error that says what to install, unless vips is there.
func Find() error { return vips.Find() }

// Load decodes the file that fill writes. The loader is named, as in "jxlload", so that the file
// cannot pick another. The result has the layout l, which the file's headers promise, and
// the ICC profile that vips found.
func Load(ctx context.Context, loader string, fill func(io.Writer) error, l raster.Layout, options ...string) (*raster.Image, error) {
	var m *raster.Image
	// By default vips would paint over what it cannot decode.
	args := slices.Concat([]string{loader, codedName, nativeName, "--fail-on=error", "--access=sequential"}, options)
	err := convert(ctx, args, fill, func(r io.Reader) (err error) {
		m, err = readNative(r, l)
		return err
	})
	if err != nil && ctx.Err() == nil {
		return nil, codec.Refusal(err.Error()) // the file need not be at fault
	}
	return m, err
}

// Save returns the file that a saver, such as "jxlsave", makes of the pixels and the ICC profile
// of v. That is gray or RGB with at most straight alpha, in 8 or 16 bits, or RGB in 32-bit floats.
func Save(ctx context.Context, saver string, v raster.View, options ...string) (file []byte, err error) {
	args := slices.Concat([]string{saver, nativeName, codedName}, options)
	fill := func(w io.Writer) error { return writeNative(w, v) }
	err = convert(ctx, args, fill, func(r io.Reader) (err error) {
		file, err = io.ReadAll(r)
		return err
	})
	return file, err
}

// convert runs vips with args, which start with an operation, its input and its output.
func convert(ctx context.Context, args []string, fill func(io.Writer) error, read func(io.Reader) error) error {
	input, output := args[1], args[2]
	folder, err := program.NewFolder()
	if err != nil {
		return err
	}
	defer folder.Close()
	if err := folder.Write(input, fill); err != nil {
		return err
	}
	if err := folder.Run(ctx, vips, append(args, threads)...); err != nil {
		return err
	}
	result, err := folder.Open(output)
	if err != nil {
		return ErrResult
	}
	defer result.Close()
	return read(result)
}
