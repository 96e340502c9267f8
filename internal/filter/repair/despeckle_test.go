package repair

import (
	"bytes"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/denoise/denoise/internal/picture/page"
	"github.com/denoise/denoise/internal/picture/raster"
)

func despeckled(t *testing.T, m *raster.Image, workers int) (*raster.Image, int) {
	t.Helper()
	m = m.Clone()
	n, err := Despeckle(t.Context(), page.New(m), workers)
	if err != nil {
		t.Fatal(err)
	}
	return m, n
}

func TestSpecksAreFilledInAnyUnits(t *testing.T) {
	for _, unit := range []float64{1, 1e-9, 1e9} {
		clean := paint(raster.Layout{Model: raster.RGB, Type: raster.Float32}, 3*unit, func(x, y, c int) float64 { return unit * waves(x, y, c) })
		set(clean, 41, 40, 0, math.NaN())
		m := clean.Clone()
		// In a corner, beside a hole, a dead one, a pair, and a firefly beyond float32's precision.
		specks := [][4]int{{0, 0, 0, 250}, {40, 40, 1, 250}, {20, 60, 2, 0}, {70, 10, 0, 250}, {71, 10, 0, 250}, {60, 60, 1, 1 << 30}}
		for _, s := range specks {
			set(m, s[0], s[1], s[2], unit*float64(s[3]))
		}
		m, n := despeckled(t, m, 1)
		for _, s := range specks {
			if off := at(m, s[0], s[1], s[2])/unit - waves(s[0], s[1], s[2]); !(math.Abs(off) < 10) {
				t.Errorf("unit %g: the speck %v is off by %g", unit, s, off)
			}
		}
		if n > len(specks)+2 || !math.IsNaN(at(m, 41, 40, 0)) {
			t.Errorf("unit %g: %d pixels changed, and the hole is %g", unit, n, at(m, 41, 40, 0))
		}
	}
}

func TestSaltAndPepperGoes(t *testing.T) {
	for _, sigma := range []float64{0, 4} {
		for _, share := range []float64{0.02, 0.2} {
			clean, rng := paint(raster.Layout{}, sigma, waves), rand.New(rand.NewPCG(3, 4))
			m := clean.Clone()
			for i := range m.Pix {
				if rng.Float64() < share {
					m.Pix[i] = byte(255 * rng.IntN(2))
				}
			}
			one, _ := despeckled(t, m, 1)
			before, _ := distance(m, clean)
			if after, _ := distance(one, clean); after > before/10 {
				t.Errorf("sigma %g, share %g: the error goes from %.1f to %.1f", sigma, share, before, after)
			}
			if many, _ := despeckled(t, m, 3); !bytes.Equal(one.Pix, many.Pix) {
				t.Error("the workers matter")
			}
		}
	}
}

// Each is sought in clumps as far as its own density explains them.
func TestSaltAloneGoesAndPepperAlone(t *testing.T) {
	for _, value := range []byte{0, 255} {
		clean, rng := paint(raster.Layout{}, 4, waves), rand.New(rand.NewPCG(3, 4))
		m := clean.Clone()
		for i := range m.Pix {
			if rng.Float64() < 0.1 {
				m.Pix[i] = value
			}
		}
		before := bytes.Count(m.Pix, []byte{value})
		m, _ = despeckled(t, m, 1)
		if after := bytes.Count(m.Pix, []byte{value}); after > before/100 {
			t.Errorf("%d of %d specks of %d are left", after, before, value)
		}
	}
}

func TestDespeckleSparesTheScene(t *testing.T) {
	photons := func(mean, gain float64) func(x, y, c int) float64 {
		poisson := distuv.Poisson{Lambda: mean, Src: rand.NewPCG(5, 6)}
		return func(x, y, c int) float64 { return gain * poisson.Rand() }
	}
	for name, m := range map[string]*raster.Image{
		"stars": paint(floats, 1, func(x, y, c int) float64 {
			dx, dy := float64(x%12-6)+float64(y/12)/12, float64(y%12-6)
			return 100 + math.Pow(3, float64(x/12))*math.Exp(-(dx*dx+dy*dy)/(2*0.65*0.65))
		}),
		"lines with ends": paint(raster.Layout{}, 0, func(x, y, c int) float64 {
			if y > 10 && y < 40 && (x == 5 || x == y+10) || y == 60 && x > 30 {
				return 255
			}
			return 50 + 200*max(1-math.Abs(float64(y)-66-float64(x)/8), 0)
		}),
		"few photons":   paint(raster.Layout{Type: raster.Uint16}, 0, photons(0.2, 37)),
		"float photons": paint(floats, 0, photons(0.05, 1e-3)),
	} {
		if _, n := despeckled(t, m, 1); n != 0 {
			t.Errorf("%s: %d pixels changed", name, n)
		}
	}
}

func TestOtherChannelsShowASpeckInTexture(t *testing.T) {
	rng, shade := rand.New(rand.NewPCG(7, 8)), 0.0
	clean := paint(raster.Layout{Model: raster.RGB}, 1, func(x, y, c int) float64 {
		if x == 30 && y == 30 {
			shade = 30
		} else if c == 0 {
			shade = 60 * rng.Float64()
		}
		return shade + 20*float64(c+1)
	})
	m := clean.Clone()
	set(m, 30, 30, 1, at(m, 30, 30, 1)+90)
	m, _ = despeckled(t, m, 1)
	if off := at(m, 30, 30, 1) - at(clean, 30, 30, 1); math.Abs(off) > 5 {
		t.Errorf("the speck is off by %g", off)
	}
}
