package refine

import (
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/denoise/denoise/dct"
	"github.com/denoise/denoise/internal/compute/kernel"
	"github.com/denoise/denoise/patches"
)

// fillGroup draws a guide of low rank and the given contrast, and adds unit noise
// for the noisy patches. It returns both as matrices.
func fillGroup(r *rand.Rand, g *group, contrast float64) (guide, noisy *mat.Dense) {
	random := func(rows, cols int) *mat.Dense {
		m := mat.NewDense(rows, cols, nil)
		m.Apply(func(int, int, float64) float64 { return r.NormFloat64() }, m)
		return m
	}
	guide, noisy = new(mat.Dense), random(g.count, g.pixels)
	guide.Mul(random(g.count, 5), random(5, g.pixels))
	guide.Scale(contrast, guide)
	noisy.Add(noisy, guide)
	for i := range g.count {
		for j := range g.pixels {
			g.guide[i*g.width+j], g.estimate[i*g.width+j] = float32(guide.At(i, j)), float32(noisy.At(i, j))
		}
	}
	return guide, noisy
}

func identity(n int, scale float64) *mat.DiagDense {
	return mat.NewDiagDense(n, slices.Repeat([]float64{scale}, n))
}

// centring returns I - 11ᵀ/n.
func centring(n int) *mat.Dense {
	m := mat.NewDense(n, n, slices.Repeat([]float64{-1 / float64(n)}, n*n))
	m.Add(m, identity(n, 1))
	return m
}

func (g *group) distance(want mat.Matrix) (largest float64) {
	for i := range g.count {
		for j := range g.pixels {
			largest = max(largest, math.Abs(float64(g.estimate[i*g.width+j])-want.At(i, j)))
		}
	}
	return largest
}

var shapes = []Options{{Size: 4, Group: 8}, {Size: 5, Group: 24}, {Size: 6, Group: 56}, {Size: 8, Group: 32}, {Size: 9, Group: 64}}

func TestRidgeAgainstFloat64(t *testing.T) {
	for path := range kernel.EachPath {
		for _, o := range shapes {
			o.Noise = 1.3
			g := newGroup(o)
			guide, noisy := fillGroup(rand.New(rand.NewPCG(1, 1)), g, 0.5)
			g.ridge()

			a, c := o.Noise*float64(g.pixels), centring(g.count)
			var gram, theta, want mat.Dense
			gram.Product(c, guide, guide.T(), c)
			gram.Add(&gram, identity(g.count, a))
			if err := theta.Solve(&gram, c); err != nil {
				t.Fatal(err)
			}
			theta.Scale(-a, &theta)
			theta.Add(&theta, identity(g.count, 1))
			want.Mul(&theta, noisy)
			if d := g.distance(&want); !(d < 2e-3) {
				t.Errorf("%s, %d patches of %d: off by %g", path, o.Group, o.Size, d)
			}
			for i, w := range g.weights {
				if row := theta.RowView(i); !(math.Abs(float64(w)*mat.Dot(row, row)-1) < 0.01) {
					t.Fatalf("%s, %d patches of %d: weight %d is %g, want %g", path, o.Group, o.Size, i, w, 1/mat.Dot(row, row))
				}
			}
		}
	}
}

// filtered returns the estimates and the weights of a group whose guide has the given contrast,
// all of it in one eigenvalue.
func filtered(o Options, contrast float64, s shortcuts) (estimates, weights []float32) {
	g, r := newGroup(o), rand.New(rand.NewPCG(8, 8))
	g.shortcuts = s
	fillGroup(r, g, 0)
	amplitude := float32(math.Sqrt(contrast / float64(g.count)))
	for i := range g.count {
		for j := range g.pixels {
			g.guide[i*g.width+j] = float32(j%3) + amplitude*float32(1-i%2*2)
		}
	}
	g.ridge()
	g.shrinkMean(nil)
	return g.estimate[:g.count*g.width], g.weights
}

func TestShortcuts(t *testing.T) {
	limits := shortcuts{flat: 1, faint: 10}
	near := func(a, b float32) bool { return math.Abs(float64(a-b)) < 2e-3*(1+math.Abs(float64(b))) }
	for path := range kernel.EachPath {
		for _, o := range shapes {
			o.Noise = 1
			// Each contrast gives what the exact filter does at another, or at the same.
			for contrast, like := range map[float64]float64{0: 0, 0.9: 0, 1.1: 1.1, 9: 9, 11: 11} {
				got, gotWeights := filtered(o, contrast, limits)
				want, wantWeights := filtered(o, like, shortcuts{})
				if !slices.EqualFunc(got, want, near) || !slices.EqualFunc(gotWeights, wantWeights, near) {
					t.Errorf("%s, %d patches of %d: contrast %g is not filtered as %g", path, o.Group, o.Size, contrast, like)
				}
			}
		}
	}
}

func TestOnlyAFaintGroupIsInvertedRoughly(t *testing.T) {
	estimates := func(faint float32) []float32 {
		g := newGroup(Options{Size: 8, Group: 24, Noise: 1})
		g.shortcuts.faint = faint
		fillGroup(rand.New(rand.NewPCG(11, 11)), g, 0.2) // a contrast of about 5
		g.ridge()
		return g.estimate
	}
	near := func(a, b float32) bool { return math.Abs(float64(a-b)) < 0.01 }
	if exact := estimates(0); !slices.Equal(estimates(1), exact) || slices.EqualFunc(estimates(25), exact, near) {
		t.Error("the limit does not decide between the rough and the exact inverse")
	}
}

func TestRoughInverseAgainstFloat64(t *testing.T) {
	const rows, n = 5, 40
	r, x := rand.New(rand.NewPCG(9, 9)), mat.NewDense(rows, n, nil)
	values := make([]float32, rows*n)
	for i := range values {
		values[i] = float32(r.NormFloat64() / 4)
		x.Set(i/n, i%n, float64(values[i]))
	}
	var want mat.Dense
	want.Mul(x.T(), x)
	want.Scale(1/(1+math.Pow(mat.Norm(&want, 2), 2)/mat.Trace(&want)), &want)
	want.Sub(&want, identity(n, 1))
	for path := range kernel.EachPath {
		s := newSystem(values, rows, n)
		s.gram()
		s.invertRoughly()
		for i, got := range s.a {
			if !(math.Abs(float64(got)-want.At(i/n, i%n)) < 1e-5) {
				t.Fatalf("%s: element %d is %g, want %g", path, i, got, want.At(i/n, i%n))
			}
		}
	}
}

func TestWienerAgainstFloat64(t *testing.T) {
	for path := range kernel.EachPath {
		for i, o := range shapes {
			o.Noise, o.Wiener = 1, true
			g, r := newGroup(o), rand.New(rand.NewPCG(2, 2))
			guide, noisy := fillGroup(r, g, 0.5)

			var variance []float32
			spectrum := identity(g.pixels, 1)
			for f := range g.pixels * (i % 2) {
				variance = append(variance, 0.5+2*r.Float32())
				spectrum.SetDiag(f, float64(variance[f]))
			}
			g.wiener(covariance(variance, o.Size))

			basis, c := mat.NewDense(o.Size, o.Size, dct.Basis(o.Size)), centring(g.count)
			var atoms, noise, cov, filter, want mat.Dense
			atoms.Kronecker(basis, basis)
			noise.Product(atoms.T(), spectrum, &atoms)
			cov.Product(guide.T(), c, guide)
			cov.Scale(1/float64(g.count), &cov)
			cov.Add(&cov, &noise)
			if err := filter.Solve(&cov, &noise); err != nil {
				t.Fatal(err)
			}
			want.Product(c, noisy, &filter)
			want.Sub(noisy, &want)
			if d := g.distance(&want); !(d < 5e-3) {
				t.Errorf("%s, %d patches of %d: off by %g", path, o.Group, o.Size, d)
			}
		}
	}
}

// At any contrast, from identical patches up, the estimate is no further from
// the truth than the noisy patches are.
func TestFiltersAreStable(t *testing.T) {
	for path := range kernel.EachPath {
		for _, o := range shapes {
			for _, o.Wiener = range []bool{false, true} {
				for _, contrast := range []float64{0, 1e-20, 1, 10, 30, 100, 300, 1e3, 1e4, 1e6} {
					o.Noise = 1
					g := newGroup(o)
					guide, _ := fillGroup(rand.New(rand.NewPCG(3, 3)), g, contrast)
					squares := func() (sum float64) {
						for i := range g.count * g.pixels {
							sum += math.Pow(float64(g.estimate[i/g.pixels*g.width+i%g.pixels])-guide.At(i/g.pixels, i%g.pixels), 2)
						}
						return sum
					}
					before := squares()
					if o.Wiener {
						g.wiener(nil)
					} else {
						g.ridge()
					}
					if after := squares(); !(after < 1.01*before) || !(slices.Min(g.weights) > 0 && slices.Max(g.weights) <= float32(g.count)) {
						t.Errorf("%s, %d patches of %d, Wiener %t, contrast %g: error %g became %g", path, o.Group, o.Size, o.Wiener, contrast, before, after)
					}
				}
			}
		}
	}
}

func TestMeanNoiseAgainstFloat64(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 7))
	for path := range kernel.EachPath {
		for e := 4; e <= 16; e++ {
			transform, err := dct.New(e)
			if err != nil {
				t.Fatal(err)
			}
			m, variance := newMeanPatch(e, aligned(padded(e*e)+kernel.Slack), aligned(padded(e*e)+kernel.Slack)), make([]float32, e*e)
			guide, want := make([]float64, e*e), make([]float64, e*e)
			for i := range guide {
				m.guide[i], m.noisy[i], variance[i] = float32(r.NormFloat64()), float32(r.NormFloat64()), 1+r.Float32()
				guide[i], want[i] = float64(m.guide[i]), float64(m.noisy[i])
			}
			transform.Forward(guide, guide)
			transform.Forward(want, want)
			for i, x := range guide {
				v := meanNoise * float64(variance[i]) / 4
				want[i] *= v / (x*x + v)
			}
			want[0] = 0
			transform.Inverse(want, want)
			for i, got := range m.noise(variance, 0.25) {
				if i < e*e && !(math.Abs(float64(got)-want[i]) < 1e-4) || i >= e*e && got != 0 {
					t.Fatalf("%s, e=%d: pixel %d is %g", path, e, i, got)
				}
			}
		}
	}
}

func TestSmallestAgainstSort(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 4))
	for path := range kernel.EachPath {
		for _, group := range []int{8, 48, 256} {
			m := newMatcher(Options{Group: group, Width: 16, Height: 16})
			for range 200 {
				scale := math.Pow(10, float64(r.IntN(70)-40)) * float64(r.IntN(8))
				for i := range m.keys {
					m.keys[i] = int32(math.Float32bits(float32(scale*r.Float64())))&^indexMask | int32(i)
				}
				m.keys[r.IntN(len(m.keys))] = -5
				want := slices.Sorted(slices.Values(m.keys))[:group]
				if got := slices.Sorted(slices.Values(m.smallest())); !slices.Equal(got, want) {
					t.Fatalf("%s, scale %g:\n got %v\nwant %v", path, scale, got, want)
				}
			}
		}
	}
}

func TestMatchFindsRepeatsInsideTheImage(t *testing.T) {
	const stride = 48
	r, guide := rand.New(rand.NewPCG(5, 5)), make([]float32, stride*stride)
	var cell [5][5]float32
	for i := range 25 {
		cell[i/5][i%5] = r.Float32()
	}
	for i := range guide {
		guide[i] = cell[i/stride%5][i%stride%5]
	}
	m := newMatcher(Options{Size: 6, Group: 8, Width: 32, Height: 16})
	ref, inside := image.Pt(20, 12), image.Rect(16, 10, 40, 40)
	offsets := m.match(guide, stride, ref, inside)
	for _, at := range offsets {
		if p := image.Pt(int(at)%stride, int(at)/stride); !p.In(inside) || (p.X-ref.X)%5 != 0 || (p.Y-ref.Y)%5 != 0 {
			t.Errorf("matched %v", p)
		}
	}
	if len(offsets) != 8 || !slices.Contains(offsets, int32(ref.Y*stride+ref.X)) {
		t.Errorf("the group %v lacks its reference, or is not 8", offsets)
	}
}

// run refines a whole image, in the given number of rows at a time.
func run(t *testing.T, o Options, noisy, guide patches.Plane, rows int) []float32 {
	t.Helper()
	pass, err := New(o)
	if err != nil {
		t.Fatal(err)
	}
	bounds := noisy.Rect
	sum, total := patches.NewPlane(bounds), patches.NewPlane(bounds)
	for y := 0; y < bounds.Dy(); y += rows {
		band := image.Rect(0, y-pass.Margin(), bounds.Dx(), y+rows+pass.Margin())
		part := func(p patches.Plane) []patches.Plane { return []patches.Plane{p.Sub(band)} }
		if err := pass.Add(t.Context(), Planes{part(noisy), part(guide), part(sum), total.Sub(band)}, bounds, y, y+rows); err != nil {
			t.Fatal(err)
		}
	}
	for i := range sum.Pix {
		sum.Pix[i] /= total.Pix[i]
	}
	return sum.Pix
}

func TestPassOnAnySize(t *testing.T) {
	r := rand.New(rand.NewPCG(6, 6))
	o := Options{Size: 7, Group: 24, Step: 6, Width: 16, Height: 16, Noise: 1, Repulsion: 0.2, Taper: 1}
	for _, size := range []image.Point{{1, 1}, {1, 60}, {60, 2}, {7, 7}, {8, 31}, {210, 130}} {
		truth, noisy := patches.NewPlane(image.Rectangle{Max: size}), patches.NewPlane(image.Rectangle{Max: size})
		for i := range truth.Pix {
			truth.Pix[i] = float32(i % size.X / 9 % 2 * 6)
			noisy.Pix[i] = truth.Pix[i] + float32(r.NormFloat64())
		}
		o.Workers = 1
		want := run(t, o, noisy, truth, size.Y)
		var before, after float64
		for i, v := range truth.Pix {
			before += math.Pow(float64(noisy.Pix[i]-v), 2)
			after += math.Pow(float64(want[i]-v), 2)
		}
		if limit := max(0.1, 1.001/float64(min(size.X, size.Y))); !(after < limit*before) {
			t.Errorf("%v: error %g became %g", size, before, after)
		}
		o.Workers = 5
		if !slices.Equal(run(t, o, noisy, truth, size.Y), want) {
			t.Errorf("%v: 5 workers differ from 1", size)
		}
		if !slices.EqualFunc(run(t, o, noisy, truth, 13), want, func(a, b float32) bool { return math.Abs(float64(a-b)) < 1e-4 }) {
			t.Errorf("%v: bands differ from the whole", size)
		}
	}
}

func TestOptionsThatLeaveLessNoise(t *testing.T) {
	r, bounds := rand.New(rand.NewPCG(10, 10)), image.Rect(0, 0, 40, 40)
	noisy, guide := patches.NewPlane(bounds), patches.NewPlane(bounds)
	for i := range noisy.Pix {
		noisy.Pix[i] = float32(r.NormFloat64())
		guide.Pix[i] = 0.12 * noisy.Pix[i] // a contrast of about 0.3, which is flat
	}
	left := func(o Options) (squares float32) {
		o.Size, o.Group, o.Step, o.Width, o.Height, o.Noise = 8, 24, 8, 16, 16, 1
		for _, v := range run(t, o, noisy, guide, bounds.Dy()) {
			squares += v * v
		}
		return squares
	}
	if quick, exact := left(Options{}), left(Options{Exact: true}); !(quick < 0.9*exact) {
		t.Errorf("shortcuts leave %g of the noise, and the exact filter %g", quick, exact)
	}
	if shared, plain := left(Options{Overlap: 5}), left(Options{}); !(shared < 0.9*plain) {
		t.Errorf("%g of the noise is left if it is taken to be shared, and else %g", shared, plain)
	}
}

func TestNewRefuses(t *testing.T) {
	for i, change := range []func(*Options){
		func(o *Options) { o.Size = 17 }, func(o *Options) { o.Step = 9 }, func(o *Options) { o.Width = 24 },
		func(o *Options) { o.Group = 12 }, func(o *Options) { o.Noise = 0 }, func(o *Options) { o.Width, o.Height = 80, 80 },
		func(o *Options) { o.Wiener, o.Variance = true, [][]float32{{1}} },
	} {
		o := Options{Size: 8, Group: 16, Step: 8, Width: 16, Height: 16, Noise: 1}
		change(&o)
		if _, err := New(o); err == nil {
			t.Errorf("change %d was accepted", i)
		}
	}
}
