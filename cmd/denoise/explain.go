package main

import (
	"errors"
	"image"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/denoise/denoise/internal/engine/pipeline"
	"github.com/denoise/denoise/internal/file/imageio"
	"github.com/denoise/denoise/internal/file/outfile"
	"github.com/denoise/denoise/internal/picture/raster"
	"github.com/denoise/denoise/internal/tools/explain"
)

type explainFlags struct {
	method *method
	files  fileOptions
	at     *image.Point // nil for the centre
	page   int
}

func explainCommand() *cli.Command {
	f := explainFlags{method: newMethod(), page: 1}
	at := funcFlag("at", "show the patch around the pixel `X,Y`. Both count from 0 at the top left, as a viewer shows the image", f.parseAt)
	return &cli.Command{
		Name:      "explain",
		Usage:     "draw a sheet that shows what the method does to an image",
		ArgsUsage: "IN OUT.png",
		Description: `  denoise explain photo.jpg sheet.png
  denoise explain -sigma 25 -penalty phi -at 100,100 noisy.png sheet.png

The sheet has the input, the result, what was removed, a map of how many paths each patch needed, and the
frequency grid of one patch with its paths. Of a large image it shows the part around that patch, pixel for pixel.`,
		Flags: slices.Concat(
			inGroup("Sheet", withDefault(at, "the centre"), intFlag(&f.page, "page", 1, math.MaxInt32, "show page `N` of a stack")),
			f.method.flags("depth", "dither"), f.files.flags()),
		Action: f.run,
	}
}

func (f *explainFlags) parseAt(s string) error {
	left, right, _ := strings.Cut(s, ",")
	x, errX := parseInt(strings.TrimSpace(left), 0, math.MaxInt32)
	y, errY := parseInt(strings.TrimSpace(right), 0, math.MaxInt32)
	if errX != nil || errY != nil {
		return errors.New("want two whole numbers from 0 up, such as 100,80")
	}
	f.at = &image.Point{X: x, Y: y}
	return nil
}

func (f *explainFlags) run(c *cli.Context) error {
	args, err := operands(c, "IN", "OUT")
	if err != nil {
		return err
	}
	in, out := args[0], args[1]
	if in != "-" && !outfile.IsStream(out) && outfile.Resolve(in) == outfile.Resolve(out) {
		return usagef("%s: the sheet would replace the image; name another OUT", out)
	}
	options, err := f.method.options(c)
	if err != nil {
		return err
	}
	format, err := f.files.formatFor("", out)
	if err != nil {
		return err
	}
	if format == "" {
		format = imageio.PNG
	}
	return f.files.writeImage(out, format, func(w io.Writer, encoding imageio.EncodeOptions) error {
		sheet, err := f.sheet(c, in, options)
		if err != nil {
			return err
		}
		return imageio.Encode(w, sheet, encoding)
	})
}

func (f *explainFlags) sheet(c *cli.Context, path string, o pipeline.Options) (*raster.Image, error) {
	in, err := openImage(c.Context, path, f.files.maxPixels)
	if err != nil {
		return nil, err
	}
	defer in.close()
	m, err := in.page(f.page)
	if err != nil {
		return nil, err
	}
	m = m.Oriented(raster.Upright)
	at := image.Pt(m.Width/2, m.Height/2)
	if f.at != nil {
		at = *f.at
	}
	if at.X >= m.Width || at.Y >= m.Height {
		return nil, usagef("-at %d,%d is outside %s, whose last pixel is %d,%d", at.X, at.Y, in.name, m.Width-1, m.Height-1)
	}
	bar := stderr.NewBar()
	defer stderr.ClearBar()
	o.Progress = func(done float64) { bar.Set(done, "") }
	sheet, report, err := explain.Sheet(c.Context, m, at, in.optionsFor(m, o))
	if err != nil {
		return nil, inFile(in.name, err)
	}
	log := fileLog{in: in}
	log.add(f.page-1, remarksOn(report, o, storedLayout(m)), 0)
	return sheet, nil
}
