package patches

import (
	"image"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/denoise/denoise/internal/compute/kernel"
	"github.com/denoise/denoise/pathprox"
)

// bandFilter returns a function that has one Filter fill the rows of dst from top up to bottom.
func bandFilter(t *testing.T, o Options) func(dst, src Plane, top, bottom int) {
	f, err := New(o)
	if err != nil {
		t.Fatal(err)
	}
	return func(dst, src Plane, top, bottom int) {
		band := image.Rect(src.Rect.Min.X, top, src.Rect.Max.X, bottom)
		if err := f.Apply(t.Context(), dst.Sub(band), src.Sub(band.Inset(-f.Margin())), src.Rect); err != nil {
			t.Fatal(err)
		}
	}
}

func TestBandsFilterNoPatchTwice(t *testing.T) {
	r, bounds := rand.New(rand.NewPCG(4, 4)), image.Rect(0, 0, 40, 90)
	for _, stride := range []int{1, 3} {
		calls := 0
		band := bandFilter(t, Options{Size: 8, Stride: stride, Workers: 1, NewShrinker: func() Shrinker { return shrinkFunc(func() { calls++ }) }})
		var planes []Plane
		for range maxSeams {
			planes = append(planes, randomPlane(r, bounds))
			band(NewPlane(bounds), planes[0], 0, 90)
		}
		atOnce := calls
		calls = 0
		for top := 0; top < 90; top += 15 {
			for _, src := range planes {
				band(NewPlane(bounds), src, top, top+15)
			}
		}
		if calls != atOnce {
			t.Errorf("stride %d: %d batches in bands, and %d at once", stride, calls, atOnce)
		}
	}
}

// Planes take turns in any order, with bands of any height. There may be more of them than seams.
func TestSeamsGiveTheSameBits(t *testing.T) {
	for path := range kernel.EachPath {
		r := rand.New(rand.NewPCG(5, 5))
		for round := range 8 {
			e, bounds := 4+r.IntN(7), image.Rect(-3, 2, []int{30, 30, 30, 530}[round%4], 40+r.IntN(80))
			o := Options{Size: e, Stride: 1 + r.IntN(e), Weighted: round%2 == 0, Workers: 1 + r.IntN(4), NewShrinker: batches(t, pathprox.L1, e, 1)}
			var src, got []Plane
			for range 1 + r.IntN(maxSeams+2) {
				src, got = append(src, randomPlane(r, bounds)), append(got, NewPlane(bounds))
			}
			band := bandFilter(t, o)
			for top, height := bounds.Min.Y, 0; top < bounds.Max.Y; top += height {
				height = 1 + r.IntN([]int{e, 80}[r.IntN(2)])
				for _, i := range r.Perm(len(src)) {
					band(got[i], src[i], top, top+height)
				}
			}
			for i := range src {
				if !slices.Equal(got[i].Pix, apply(t, o, src[i]).Pix) {
					t.Fatalf("%s, round %d: the bands of plane %d differ from the whole", path, round, i)
				}
			}
		}
	}
}

func TestASeamIsNotTakenOnceItsSamplesChange(t *testing.T) {
	const edge, size = 20, 8
	o := Options{Size: size, NewShrinker: func() Shrinker { return lowPass{size} }}
	for _, changed := range []int{edge - size + 1, edge + size - 2} { // the furthest rows of patches that cross it
		src := randomPlane(rand.New(rand.NewPCG(6, 6)), image.Rect(0, 0, 20, 2*edge))
		got, band := NewPlane(src.Rect), bandFilter(t, o)
		band(got, src, 0, edge)
		src.Row(changed)[19] += 100
		band(got, src, edge, 2*edge)
		if want := apply(t, o, src); !slices.Equal(got.Pix[edge*20:], want.Pix[edge*20:]) {
			t.Errorf("the change in row %d was missed", changed)
		}
	}
}
