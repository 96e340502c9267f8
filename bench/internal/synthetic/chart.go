package main

import (
	"bytes"
	"fmt"
	"image/color"
	"math"
	"os"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
)

// Non-convex methods are orange and convex ones blue; path penalties are dark.
var methodColours = map[string]color.RGBA{
	"l0":    {0xf5, 0xc0, 0x80, 0xff},
	"phi":   {0xd5, 0x5e, 0x00, 0xff},
	"l1":    {0xb8, 0xdc, 0xf2, 0xff},
	"pairs": {0x64, 0xac, 0xdc, 0xff},
	"psi":   {0x00, 0x5a, 0x9c, 0xff},
}

// drawChart writes a PNG with a row for each noise level and a column for each graph.
func drawChart(path string, results []result) error {
	graphs := graphNames(results)
	panels, top := make([][]*plot.Plot, len(noiseLevels)), 0.0
	for row, sigma := range noiseLevels {
		for column, graph := range graphs {
			p, err := drawPanel(results, graph, sigma, row == 0 && column == len(graphs)-1)
			if err != nil {
				return err
			}
			if column == 0 {
				p.Y.Label.Text = "error / oracle's error"
			}
			panels[row], top = append(panels[row], p), max(top, p.Y.Max)
		}
	}
	for _, p := range slices.Concat(panels...) {
		p.Y.Max = math.Ceil(top)
	}
	image := vgimg.New(vg.Length(len(graphs))*4*vg.Inch, vg.Length(len(noiseLevels))*2.4*vg.Inch)
	const pad = 8
	tiles := draw.Tiles{Rows: len(noiseLevels), Cols: len(graphs), PadX: 2 * pad, PadY: 2 * pad,
		PadTop: pad, PadBottom: pad, PadLeft: pad, PadRight: pad}
	for row, canvases := range plot.Align(panels, tiles, draw.New(image)) {
		for column, canvas := range canvases {
			panels[row][column].Draw(canvas)
		}
	}
	var png bytes.Buffer
	if _, err := (vgimg.PngCanvas{Canvas: image}).WriteTo(&png); err != nil {
		return err
	}
	return os.WriteFile(path, png.Bytes(), 0o666)
}

// drawPanel draws a bar for the mean, and a line for one standard deviation, of
// each method in each scenario.
func drawPanel(results []result, graph string, sigma float64, legend bool) (*plot.Plot, error) {
	const width, step = 11, 0.15 // of a bar: in points, and on the axis
	p := plot.New()
	p.Title.Text, p.Legend.Top = fmt.Sprintf("%s, sigma %g", graph, sigma), true
	for m, method := range methods {
		offset := step * (float64(m) - float64(len(methods)-1)/2)
		means := make(plotter.Values, len(scenarios))
		var spread struct {
			plotter.XYs
			plotter.YErrors
		}
		for i, scenario := range scenarios {
			values := ratios(results, setting{graph, scenario, sigma}, method)
			if len(values) > 0 {
				means[i] = stat.Mean(values, nil)
			}
			if len(values) > 1 {
				deviation := stat.StdDev(values, nil)
				spread.XYs = append(spread.XYs, plotter.XY{X: float64(i) + offset, Y: means[i]})
				spread.YErrors = append(spread.YErrors, struct{ Low, High float64 }{min(deviation, means[i]), deviation})
			}
		}
		bars, err := plotter.NewBarChart(means, width)
		if err != nil {
			return nil, err
		}
		bars.XMin, bars.Color, bars.LineStyle.Width = offset, methodColours[method], 0
		lines, err := plotter.NewYErrorBars(spread)
		if err != nil {
			return nil, err
		}
		lines.CapWidth = 3
		if p.Add(bars, lines); legend {
			p.Legend.Add(method, bars)
		}
	}
	oracle := plotter.NewFunction(func(float64) float64 { return 1 })
	oracle.Dashes = []vg.Length{2, 2}
	p.Add(oracle)
	p.NominalX(scenarios...)
	p.X.Min, p.X.Max, p.Y.Min = -0.5, float64(len(scenarios))-0.5, 0
	return p, nil
}
