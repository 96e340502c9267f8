package simulator

import (
	"bytes"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/denoise/denoise/internal/picture/raster"
)

// paint returns an image whose every channel is f(x, y) on the 0-255 scale.
func paint(l raster.Layout, f func(x, y int) float64) *raster.Image {
	return Paint(l, func(x, y, _ int) float64 { return f(x, y) })
}

func flat(v float64) func(x, y int) float64 { return func(int, int) float64 { return v } }

// channel returns one channel of m on the 0-255 scale.
func channel(m *raster.Image, c int) []float64 {
	lo, hi := m.Range()
	var out []float64
	row := make([]float64, m.Width*m.Channels())
	for y := range m.Height {
		m.Read(row, 0, y)
		for x := range m.Width {
			out = append(out, (row[x*m.Channels()+c]-lo)*255/(hi-lo))
		}
	}
	return out
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.4g, want %.4g within %.2g", what, got, want, tolerance)
	}
}

func TestRecipeMoments(t *testing.T) {
	for name, c := range map[string]struct {
		recipe           Recipe
		sigma, neighbour float64
	}{
		"white":  {Recipe{Sigma: 10}, 10, 0},
		"photon": {Recipe{Photons: 255}, 10, 0},
		"both":   {Recipe{Sigma: 10, Photons: 255}, math.Sqrt(200), 0},
		"grain":  {Recipe{Sigma: 10, Grain: 1}, 10, math.Exp(-0.25)},
	} {
		for _, typ := range []raster.Type{raster.Uint8, raster.Int16, raster.Float32} {
			m := paint(raster.Layout{Width: 200, Height: 200, Type: typ}, flat(100))
			c.recipe.Add(m)
			v := channel(m, 0)
			mean, sigma := stat.MeanStdDev(v, nil)
			near(t, name+": mean", mean, 100, 0.6)
			near(t, name+": sigma", sigma, c.sigma, 0.3)
			near(t, name+": correlation along x", stat.Correlation(v[1:], v[:len(v)-1], nil), c.neighbour, 0.03)
			near(t, name+": correlation along y", stat.Correlation(v[200:], v[:len(v)-200], nil), c.neighbour, 0.03)
		}
	}
}

func TestAddWhiteIsSeededAndSparesAlpha(t *testing.T) {
	clean := paint(raster.Layout{Width: 30, Height: 20, Model: raster.RGB, Extra: 1, Alpha: raster.Straight}, flat(100))
	a, b, other := clean.Clone(), clean.Clone(), clean.Clone()
	AddWhite(a, 10, 1)
	AddWhite(b, 10, 1)
	AddWhite(other, 10, 2)
	if !bytes.Equal(a.Pix, b.Pix) || bytes.Equal(a.Pix, other.Pix) {
		t.Error("the noise does not follow the seed")
	}
	near(t, "sigma of alpha", stat.StdDev(channel(a, 3), nil), 0, 0)
	near(t, "correlation of red and green", stat.Correlation(channel(a, 0), channel(a, 1), nil), 0, 0.15)
}

func TestSpeckleSharingVignetteAndDefects(t *testing.T) {
	l := raster.Layout{Width: 300, Height: 200, Model: raster.RGB, Type: raster.Float32}
	spoiled := func(r Recipe) (red, green []float64) {
		m := paint(l, flat(100))
		r.Add(m)
		return channel(m, 0), channel(m, 1)
	}
	for _, shared := range []bool{false, true} {
		red, green := spoiled(Recipe{Looks: 4, Sigma: 5, Shared: shared})
		mean, variance := stat.MeanVariance(red, nil)
		near(t, "mean of speckle", mean, 100, 1)
		near(t, "variance of speckle", variance, 100*100/4+25, 100)
		near(t, "correlation of channels", stat.Correlation(red, green, nil), map[bool]float64{true: 1}[shared], 0.02)
	}

	red, _ := spoiled(Recipe{Sigma: 2, Vignette: 5})
	near(t, "sigma at the centre", stat.StdDev(red[100*l.Width+130:][:40], nil), 2.3, 0.6)
	near(t, "sigma in a corner", stat.StdDev(slices.Concat(red[:15], red[l.Width:][:15], red[len(red)-15:]), nil), 9.5, 2.5)

	red, _ = spoiled(Recipe{Rows: 3})
	near(t, "sigma of rows", stat.StdDev(red, nil), 3, 0.5)
	near(t, "sigma along a row", stat.StdDev(red[:l.Width], nil), 0, 1e-4)
	red, _ = spoiled(Recipe{Columns: 3})
	near(t, "sigma of columns", stat.StdDev(red[:l.Width], nil), 3, 0.5)
	near(t, "step along a column", red[l.Width+7]-red[7], 0, 1e-4)
	red, _ = spoiled(Recipe{Impulses: 0.1})
	near(t, "mean with impulses", stat.Mean(red, nil), 0.9*100+0.1*127.5, 0.5)
	near(t, "brightest impulse", slices.Max(red), 255, 0)
}
