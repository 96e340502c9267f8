package main

import (
	"context"
	"math"

	"github.com/urfave/cli/v2"

	"github.com/denoise/denoise/internal/engine/pipeline"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/picture/raster"
)

func estimateCommand() *cli.Command {
	var maxPixels int64
	var options pipeline.Options
	page := 1
	return &cli.Command{
		Name:      "estimate",
		Usage:     "print the noise found in an image",
		ArgsUsage: "IN",
		Description: "Prints the noise model that -sigma auto uses: the level on a 0-255 scale, " +
			"its spectrum in each plane, and how it varies with brightness and place.\n\n" +
			"  denoise estimate photo.jpg\n" +
			"  denoise estimate -json -page 3 stack.tif",
		Flags: append(inGroup(groupFiles, intFlag(&page, "page", 1, math.MaxInt, "look at page `N` of a stack"), mosaicFlag(&options.Mosaic)),
			maxPixelsFlag(&maxPixels),
			&cli.BoolFlag{Name: "json", Category: groupGeneral, Usage: "print JSON"}),
		Action: func(c *cli.Context) error {
			args, err := operands(c, "IN")
			if err != nil {
				return err
			}
			report, err := estimatePage(c.Context, args[0], page, c.IsSet("page"), maxPixels, options)
			if err != nil {
				return err
			}
			if !c.Bool("json") {
				return printText(report.String())
			}
			return printJSON(report)
		},
	}
}

// A noiseReport is what estimate prints.
type noiseReport struct {
	*noise.Summary
	Mosaic raster.Pattern `json:"mosaic,omitempty"` // as -mosaic would name it
}

func (r *noiseReport) String() string {
	if r.Mosaic == "" {
		return r.Summary.String()
	}
	return "A Bayer mosaic, " + string(r.Mosaic) + ".\n" + r.Summary.String()
}

// estimatePage looks at page n, counted from 1. Unless the user chose it, it
// warns that there are others.
func estimatePage(ctx context.Context, path string, n int, chosen bool, maxPixels int64, o pipeline.Options) (*noiseReport, error) {
	in, err := openImage(ctx, path, maxPixels)
	if err != nil {
		return nil, err
	}
	defer in.close()
	if pages := len(in.Pages); pages > 1 && !chosen {
		stderr.Warnf("%s: this is the first of %d pages; -page selects another", in.name, pages)
	}
	m, err := in.page(n)
	if err != nil {
		return nil, err
	}
	in.warnOfIdleMosaic(o)
	summary, pattern := pipeline.EstimatePage(m, in.optionsFor(m, o))
	summary.SigmaDN /= fineness(m)
	summary.Map = upright(summary.Map, m.Meta.Orientation)
	return &noiseReport{summary, storedPattern(pattern, m)}, nil
}

// upright turns a map of a page as a viewer turns the page.
func upright(rows [][]float64, o raster.Orientation) [][]float64 {
	if len(rows) == 0 {
		return rows
	}
	m := raster.New(raster.Layout{Width: len(rows[0]), Height: len(rows), Type: raster.Float64})
	for y, row := range rows {
		m.Write(row, 0, y)
	}
	m.Meta.Orientation = o
	m = m.Oriented(raster.Upright)
	rows = make([][]float64, m.Height)
	for y := range rows {
		rows[y] = make([]float64, m.Width)
		m.Read(rows[y], 0, y)
	}
	return rows
}
