package repair

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/denoise/denoise/internal/picture/page"
	"github.com/denoise/denoise/internal/picture/raster"
)

func destriped(t *testing.T, m *raster.Image, s Stripes) *raster.Image {
	t.Helper()
	m = m.Clone()
	if _, err := Destripe(t.Context(), page.New(m), s, 2); err != nil {
		t.Fatal(err)
	}
	return m
}

// building has edges from side to side, a slope, a broad bar and a pole of two thirds the height.
func building(x, y, c int) float64 {
	v := waves(x, y, c)/4 + float64(x)/3
	if x > 60 || x >= 10 && x < 14 || x == 30 && y < 2*height/3 {
		v += 80
	}
	if y > 50 {
		v += 60
	}
	return v
}

func TestStripesGoAndEdgesStay(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	random := make([]float64, 3*(width+height))
	for i := range random {
		random[i] = 5 * rng.NormFloat64()
	}
	for name, c := range map[string]struct {
		stripes Stripes
		offset  func(x, y, c int) float64
	}{
		"columns":      {Columns, func(x, y, c int) float64 { return random[3*x+c] }},
		"rows":         {Rows, func(x, y, c int) float64 { return random[3*y+c] }},
		"both":         {Both, func(x, y, c int) float64 { return random[3*x+c] + random[3*(width+y)+c] }},
		"odd and even": {Columns, func(x, y, c int) float64 { return float64(x%2*8 - 4) }},
		"one column":   {Columns, func(x, y, c int) float64 { return 40 * max(1-math.Abs(float64(x-45)), 0) }},
	} {
		for _, unit := range []float64{1, 1e-9} {
			l := raster.Layout{Model: raster.RGB, Type: raster.Float32}
			clean := paint(l, 2*unit, func(x, y, k int) float64 { return unit * building(x, y, k) })
			m := paint(l, 2*unit, func(x, y, k int) float64 { return unit * (building(x, y, k) + c.offset(x, y, k)) })
			set(m, 20, 20, 0, math.NaN())
			got := destriped(t, m, c.stripes)
			before, _ := distance(m, clean)
			after, _ := distance(got, clean)
			if _, added := distance(got, m); after > before/2 || math.Abs(added) > 1e-4*unit || !math.IsNaN(at(got, 20, 20, 0)) {
				t.Errorf("%s: the error goes from %.3g to %.3g, and the mean by %.3g", name, before, after, added)
			}
		}
	}
}

func TestDestripeSparesAPictureWithoutStripes(t *testing.T) {
	for _, sigma := range []float64{0, 2} {
		m := paint(floats, sigma, building)
		if change, _ := distance(destriped(t, m, Both), m); change > 0.2 {
			t.Errorf("sigma %g: changed by %.3g", sigma, change)
		}
	}
}

func TestFitSolvesTheNormalEquations(t *testing.T) {
	const n = 9
	rng := rand.New(rand.NewPCG(9, 10))
	steps, priors, doubts := make([]step, n-1), make([]float64, n), make([]float64, n-1)
	a, b := mat.NewDense(n, n, nil), mat.NewVecDense(n, nil)
	for i := range priors {
		priors[i] = rng.ExpFloat64()
		a.Set(i, i, 1/priors[i])
	}
	for i := range steps {
		steps[i].size, doubts[i] = rng.NormFloat64(), rng.ExpFloat64()
		difference := mat.NewVecDense(n, nil)
		difference.SetVec(i, -1)
		difference.SetVec(i+1, 1)
		a.RankOne(a, 1/doubts[i], difference, difference)
		b.AddScaledVec(b, steps[i].size/doubts[i], difference)
	}
	var want mat.VecDense
	if err := want.SolveVec(a, b); err != nil {
		t.Fatal(err)
	}
	got := make([]float64, n)
	if fit(got, steps, priors, doubts); !mat.EqualApprox(mat.NewVecDense(n, got), &want, 1e-9) {
		t.Errorf("got %v, want %v", got, want.RawVector().Data)
	}
}
