package patches

import (
	"context"
	"errors"
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/denoise/denoise/dct"
	"github.com/denoise/denoise/internal/compute/kernel"
	"github.com/denoise/denoise/internal/compute/taper"
	"github.com/denoise/denoise/pathprox"
)

// lowPass halves the coefficients of low frequency but DC, and zeroes the
// others. Being linear, it has no threshold for rounding to tip.
type lowPass struct{ e int }

func (s lowPass) factor(j int) float64 {
	switch {
	case j == 0:
		return 1
	case j/s.e+2*(j%s.e) < s.e:
		return 0.5
	}
	return 0
}

func (s lowPass) Prox(u []float32) {
	for i := range u {
		f := float32(s.factor(i / Lanes))
		u[i] = f * (u[i] + 1e-20) // one that is kept is never exactly 0
	}
}

func randomPlane(r *rand.Rand, bounds image.Rectangle) Plane {
	p := NewPlane(bounds)
	for i := range p.Pix {
		p.Pix[i] = float32(r.NormFloat64() + 4*math.Sin(float64(i%p.Stride+i/p.Stride)/5))
	}
	return p
}

// obvious is Apply with lowPass, one patch at a time, on the whole plane. All
// patches keep the same coefficients, so they weigh alike.
func obvious(t *testing.T, src Plane, o Options) []float64 {
	e, width, height := o.Size, src.Rect.Dx(), src.Rect.Dy()
	transform, err := dct.New(e)
	if err != nil {
		t.Fatal(err)
	}
	window, patch := taper.Kaiser(e, o.Taper), make([]float64, e*e)
	sum, total := make([]float64, width*height), make([]float64, width*height)
	for y := 0; y == 0 || y-o.Stride+e < height; y += o.Stride {
		for x := 0; x == 0 || x-o.Stride+e < width; x += o.Stride {
			for j := range patch {
				patch[j] = float64(src.Pix[taper.Mirror(y+j/e, 0, height)*width+taper.Mirror(x+j%e, 0, width)])
			}
			transform.Forward(patch, patch)
			for j := range patch {
				patch[j] *= lowPass{e}.factor(j)
			}
			transform.Inverse(patch, patch)
			for j, v := range patch {
				if y+j/e < height && x+j%e < width {
					at, w := (y+j/e)*width+x+j%e, float64(window[j/e]*window[j%e])
					sum[at] += w * v
					total[at] += w
				}
			}
		}
	}
	for i := range sum {
		sum[i] /= total[i]
	}
	return sum
}

func apply(t testing.TB, o Options, src Plane) Plane {
	t.Helper()
	f, err := New(o)
	if err != nil {
		t.Fatal(err)
	}
	dst := NewPlane(src.Rect)
	if err := f.Apply(t.Context(), dst, src, src.Rect); err != nil {
		t.Fatal(err)
	}
	return dst
}

func batches(t testing.TB, p pathprox.Penalty, e int, lambda float64) func() Shrinker {
	return func() Shrinker {
		b, err := pathprox.NewBatch(p, e, lambda)
		if err != nil {
			t.Fatal(err)
		}
		return b
	}
}

func TestAgainstObviousTwin(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	sizes := []image.Point{{1, 1}, {1, 50}, {50, 2}, {7, 7}, {33, 17}, {40, 45}, {1100, 12}, {12, 600}}
	for i := range 48 {
		e, size := []int{4, 5, 8, 10, 13, 32}[r.IntN(6)], sizes[i%len(sizes)]
		o := Options{Size: e, Stride: 1 + r.IntN(e)*r.IntN(2), Taper: float64(r.IntN(3)), Weighted: i%2 == 0, Workers: 3}
		if e == 32 {
			o.Stride = max(o.Stride, 7)
		}
		o.NewShrinker = func() Shrinker { return lowPass{e} }
		for range e * e * r.IntN(2) {
			o.Variance = append(o.Variance, 0.5+r.Float32())
		}
		src := randomPlane(r, image.Rectangle{Max: size}.Add(image.Pt(r.IntN(9)-4, r.IntN(9)-4)))
		want := obvious(t, src, o)
		for path := range kernel.EachPath {
			for j, v := range apply(t, o, src).Pix {
				if !(math.Abs(float64(v)-want[j]) < 1e-4) {
					t.Fatalf("%s, %v, e=%d, stride %d: pixel %d is %g, want %g", path, size, e, o.Stride, j, v, want[j])
				}
			}
		}
	}
}

// keepInLane keeps DC everywhere, and in lane 1 three more coefficients, too
// small to show.
type keepInLane struct{}

func (keepInLane) Prox(u []float32) {
	clear(u[Lanes:])
	u[Lanes+1], u[2*Lanes+1], u[5*Lanes+1] = 1e-9, 1e-9, 1e-9
}

func TestWeightsAreInverseToTheNoiseKept(t *testing.T) {
	src := NewPlane(image.Rect(0, 0, 5, 4)) // two patches, of means 0 and 1
	for y := range 4 {
		src.Row(y)[4] = 4
	}
	variance := slices.Repeat([]float32{2}, 16)
	variance[5] = 8
	o := Options{Size: 4, Weighted: true, Variance: variance, NewShrinker: func() Shrinker { return keepInLane{} }}
	want := (1.0 / 14) / (1.0/2 + 1.0/14)
	if got := apply(t, o, src).Row(1)[2]; math.Abs(float64(got)-want) > 1e-6 {
		t.Errorf("got %g, want %g", got, want)
	}
}

func TestSameBitsForAnyWorkersAndBands(t *testing.T) {
	src := randomPlane(rand.New(rand.NewPCG(2, 2)), image.Rect(0, 0, 530, 101))
	for _, stride := range []int{1, 3} {
		o := Options{Size: 7, Stride: stride, Weighted: true, Taper: 2, Workers: 1, NewShrinker: batches(t, pathprox.Phi, 7, 1.5)}
		want := apply(t, o, src)
		o.Workers = 7
		if !slices.Equal(apply(t, o, src).Pix, want.Pix) {
			t.Errorf("stride %d: 7 workers differ from 1", stride)
		}
		f, err := New(o)
		if err != nil {
			t.Fatal(err)
		}
		got := NewPlane(src.Rect)
		for y := 0; y < 101; y += 11 {
			band := image.Rect(0, y, 530, y+11)
			if err := f.Apply(t.Context(), got.Sub(band), src.Sub(band.Inset(-f.Margin())), src.Rect); err != nil {
				t.Fatal(err)
			}
		}
		if !slices.Equal(got.Pix, want.Pix) {
			t.Errorf("stride %d: bands differ from the whole", stride)
		}
	}
}

func TestAllocationsDoNotFollowThePatches(t *testing.T) {
	src := randomPlane(rand.New(rand.NewPCG(3, 3)), image.Rect(0, 0, 100, 100))
	f, err := New(Options{Size: 8, Workers: 1, NewShrinker: batches(t, pathprox.Phi, 8, 2)})
	if err != nil {
		t.Fatal(err)
	}
	dst := NewPlane(src.Rect)
	if n := testing.AllocsPerRun(2, func() { err = f.Apply(t.Context(), dst, src, src.Rect) }); n > 10 || err != nil {
		t.Errorf("%g allocations, error %v", n, err)
	}
}

type shrinkFunc func()

func (f shrinkFunc) Prox([]float32) { f() }

func TestCancelStopsWithinATile(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	calls := 0
	f, err := New(Options{Size: 8, Workers: 1, NewShrinker: func() Shrinker { return shrinkFunc(func() { calls++; cancel() }) }})
	if err != nil {
		t.Fatal(err)
	}
	r := image.Rect(0, 0, 100, 100)
	if err := f.Apply(ctx, NewPlane(r), NewPlane(r), r); !errors.Is(err, context.Canceled) || calls != 1 {
		t.Errorf("%d calls, error %v", calls, err)
	}
}

func TestRefusals(t *testing.T) {
	shrinker := func() Shrinker { return lowPass{8} }
	for i, o := range []Options{
		{Size: 3, NewShrinker: shrinker}, {Size: 33, NewShrinker: shrinker}, {Size: 8},
		{Size: 8, Stride: 9, NewShrinker: shrinker}, {Size: 8, Taper: math.NaN(), NewShrinker: shrinker},
		{Size: 8, Variance: []float32{1}, NewShrinker: shrinker}, {Size: 8, Variance: make([]float32, 64), NewShrinker: shrinker},
	} {
		if _, err := New(o); err == nil {
			t.Errorf("options %d were accepted", i)
		}
	}
	f, err := New(Options{Size: 8, NewShrinker: shrinker})
	if err != nil {
		t.Fatal(err)
	}
	bounds, top := image.Rect(0, 0, 40, 40), image.Rect(0, 0, 40, 20)
	for name, planes := range map[string][2]Plane{
		"no margin":   {NewPlane(top), NewPlane(top)},
		"outside":     {NewPlane(bounds.Inset(-1)), NewPlane(bounds)},
		"few samples": {NewPlane(bounds), {Pix: make([]float32, 9), Stride: 40, Rect: bounds}},
	} {
		if f.Apply(t.Context(), planes[0], planes[1], bounds) == nil {
			t.Errorf("%s: accepted", name)
		}
	}
}
