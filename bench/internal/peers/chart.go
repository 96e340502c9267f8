package main

import (
	"fmt"
	"image/color"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	vgdraw "gonum.org/v1/plot/vg/draw"
)

// A series is the results whose program and settings start alike.
type series struct {
	legend, prefix string
	colour         color.RGBA
	shape          vgdraw.GlyphDrawer
}

var allSeries = []series{
	{"denoise presets", "denoise -preset", color.RGBA{0, 94, 184, 255}, vgdraw.CircleGlyph{}},
	{"denoise, published method", "denoise -penalty", color.RGBA{0, 135, 110, 255}, vgdraw.PyramidGlyph{}},
	{"ffmpeg", "ffmpeg", color.RGBA{200, 80, 0, 255}, vgdraw.BoxGlyph{}},
}

// draw plots PSNR against CPU time, in the format of path's extension.
func draw(results []result, path string) error {
	plot.DefaultFont = font.Font{Typeface: "Liberation", Variant: "Sans"}
	plotter.DefaultFont = plot.DefaultFont
	p := plot.New()
	p.Title.Text = fmt.Sprintf("Quality against time at sigma %d (up and left is better)", sigma)
	p.X.Label.Text, p.Y.Label.Text = "CPU seconds on one core", "PSNR, dB"
	p.X.Scale, p.X.Tick.Marker = plot.LogScale{}, plot.TickerFunc(logTicks)
	p.Y.Tick.Marker = plot.TickerFunc(halfTicks)
	p.Title.Padding, p.Legend.Padding, p.Legend.Top, p.Legend.Left = 8, 4, true, true
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{230}, color.Gray{230}
	p.Add(grid)
	for _, s := range allSeries {
		if err := s.add(p, results); err != nil {
			return err
		}
	}
	room := (p.Y.Max - p.Y.Min) / 12
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = p.X.Min/1.4, p.X.Max*2, p.Y.Min-room, p.Y.Max+room
	return p.Save(8*vg.Inch, 4.5*vg.Inch, path)
}

func (s series) add(p *plot.Plot, results []result) error {
	var points plotter.XYLabels
	for _, r := range results {
		if strings.HasPrefix(r.program+" "+r.settings, s.prefix) {
			points.XYs = append(points.XYs, r.point())
			points.Labels = append(points.Labels, "   "+r.name+"   ") // clear of the mark on either side
		}
	}
	marks, err := plotter.NewScatter(points)
	if err != nil {
		return err
	}
	marks.GlyphStyle = vgdraw.GlyphStyle{Color: s.colour, Radius: 4, Shape: s.shape}
	labels, err := plotter.NewLabels(points)
	if err != nil {
		return err
	}
	for i, at := range points.XYs {
		style := &labels.TextStyle[i]
		style.Color, style.YAlign = s.colour, vgdraw.YCenter
		noRight := slices.ContainsFunc(results, func(r result) bool { return inTheWay(r.point(), at) })
		noLeft := slices.ContainsFunc(results, func(r result) bool { return inTheWay(at, r.point()) })
		if noRight && noLeft {
			style.XAlign, style.YAlign = -0.25, 0.6 // above
		} else if noRight {
			style.XAlign = vgdraw.XRight
		}
	}
	p.Add(marks, labels)
	p.Legend.Add(s.legend, marks)
	return nil
}

// point keeps clear of a time of 0, which a coarse clock may show and which has
// no logarithm.
func (r result) point() plotter.XY { return plotter.XY{X: max(r.seconds(), 1e-3), Y: float64(r.psnr)} }

// inTheWay reports whether other lies where a label to the right of at would.
func inTheWay(other, at plotter.XY) bool {
	return other.X > at.X && other.X < 2.5*at.X && math.Abs(other.Y-at.Y) < 0.1
}

// halfTicks marks every half decibel.
func halfTicks(lo, hi float64) (ticks []plot.Tick) {
	for v := math.Ceil(2*lo) / 2; v <= hi; v += 0.5 {
		ticks = append(ticks, plot.Tick{Value: v, Label: fmt.Sprintf("%.1f", v)})
	}
	return ticks
}

// logTicks marks 1, 2 and 5 times each power of ten.
func logTicks(lo, hi float64) (ticks []plot.Tick) {
	for power := int(math.Floor(math.Log10(lo))); math.Pow10(power) <= hi; power++ {
		for _, digit := range []float64{1, 2, 5} {
			if v := digit * math.Pow10(power); lo <= v && v <= hi {
				ticks = append(ticks, plot.Tick{Value: v, Label: fmt.Sprintf("%.4g", v)})
			}
		}
	}
	return ticks
}
