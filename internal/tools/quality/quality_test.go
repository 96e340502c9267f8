package quality

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/denoise/denoise/internal/picture/raster"
)

// paint returns an image whose samples come from a function on the 0-255 scale.
func paint(l raster.Layout, value func(x, y, c int) float64) *raster.Image {
	m, pixel := raster.New(l), make([]float64, l.Channels())
	lo, hi := l.Range()
	for y := range l.Height {
		for x := range l.Width {
			for c := range pixel {
				pixel[c] = lo + value(x, y, c)*(hi-lo)/255
			}
			m.Write(pixel, x, y)
		}
	}
	return m
}

func ramp(x, y, _ int) float64 { return float64(40 + (7*x+3*y)%150) }

// slowSSIM is the published formula, window by window, for 8-bit images.
func slowSSIM(a, b *raster.Image) float64 {
	w, h, n := min(11, a.Width), min(11, a.Height), a.Channels()
	sum, count := 0.0, 0.0
	for c := range n {
		for top := range a.Height - h + 1 {
			for left := range a.Width - w + 1 {
				mean := func(f func(u, v float64) float64) float64 {
					var total, weights float64
					for y := range h {
						for x := range w {
							dx, dy := float64(2*x-w+1)/2, float64(2*y-h+1)/2
							weight, i := math.Exp(-(dx*dx+dy*dy)/4.5), (left+x)*n+c
							total += weight * f(float64(a.Row(top + y)[i]), float64(b.Row(top + y)[i]))
							weights += weight
						}
					}
					return total / weights
				}
				ma := mean(func(u, _ float64) float64 { return u })
				mb := mean(func(_, v float64) float64 { return v })
				va := mean(func(u, _ float64) float64 { return (u - ma) * (u - ma) })
				vb := mean(func(_, v float64) float64 { return (v - mb) * (v - mb) })
				cov := mean(func(u, v float64) float64 { return (u - ma) * (v - mb) })
				sum += (2*ma*mb + 6.5025) * (2*cov + 58.5225) / ((ma*ma + mb*mb + 6.5025) * (va + vb + 58.5225))
				count++
			}
		}
	}
	return sum / count
}

func TestSSIMMatchesSlowTwin(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 40 {
		l := raster.Layout{Width: 1 + random.IntN(24), Height: 1 + random.IntN(24), Model: raster.Model(random.IntN(3))}
		a := paint(l, ramp)
		b := paint(l, func(x, y, c int) float64 { return ramp(x, y, c) + 9 + 20*random.NormFloat64() })
		got, err := SSIM(a, b)
		if want := slowSSIM(a, b); err != nil || !(math.Abs(got-want) < 1e-10) {
			t.Errorf("%+v: SSIM = %v, %v; want %v", l, got, err, want)
		}
	}
}

func TestLayoutsShareOneScale(t *testing.T) {
	reference := paint(raster.Layout{Width: 13, Height: 12}, ramp)
	for _, l := range []raster.Layout{
		{Type: raster.Uint16},
		{Type: raster.Uint16, Max: 1020},
		{Type: raster.Int16},
		{Type: raster.Float64},
		{Model: raster.RGB, Extra: 1, Alpha: raster.Straight},
	} {
		l.Width, l.Height = 13, 12
		m := paint(l, func(x, y, c int) float64 {
			if c == 3 {
				return 0
			}
			return ramp(x, y, c) + 5
		})
		mse, err := MSE(reference, m)
		if got := float64(PSNR(mse)); err != nil || !(math.Abs(got-34.1514) < 1e-4) {
			t.Errorf("%+v: PSNR = %v, %v; want 34.1514", l, got, err)
		}
	}
}

func withNaN() *raster.Image {
	m := paint(raster.Layout{Width: 20, Height: 15, Type: raster.Float32}, ramp)
	m.Write([]float64{math.NaN()}, 3, 4)
	return m
}

func TestIdenticalImages(t *testing.T) {
	var s Score
	if err := s.Add(withNaN(), withNaN()); err != nil {
		t.Fatal(err)
	}
	if got, err := json.Marshal(s); string(got) != `{"psnr":null,"ssim":1,"mse":0}` {
		t.Errorf("the score is %s, %v", got, err)
	}
}

func TestPagesWeighByTheirPixels(t *testing.T) {
	var s Score
	for width, offset := range map[int]float64{10: 4, 30: 0} {
		l := raster.Layout{Width: width, Height: 5}
		if err := s.Add(paint(l, ramp), paint(l, func(x, y, c int) float64 { return ramp(x, y, c) + offset })); err != nil {
			t.Fatal(err)
		}
	}
	if s.MSE != 4 {
		t.Errorf("MSE = %v, want 16/4", s.MSE)
	}
}

func TestMismatches(t *testing.T) {
	for want, l := range map[string]raster.Layout{
		"20x15 and 15x20": {Width: 15, Height: 20},
		"CMYK":            {Width: 20, Height: 15, Model: raster.CMYK},
		"pixel 3,4":       {Width: 20, Height: 15},
	} {
		for _, measure := range []func(a, b *raster.Image) (float64, error){MSE, SSIM} {
			if _, err := measure(withNaN(), paint(l, ramp)); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("error %v lacks %q", err, want)
			}
		}
	}
}
