package refine

import (
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/denoise/denoise/patches"
)

// grit returns texture without any likeness from place to place, at two scales.
func grit(x, y int) float32 {
	hash := func(x, y int) float32 { return float32(rand.New(rand.NewPCG(uint64(x), uint64(y))).NormFloat64()) }
	return 3*hash(x, y) + 3*hash(x>>3+1000, y>>3)
}

// gritFrames returns frames of grit that has moved by the shifts, with noise, in units of their
// own. Each guide is the truth.
func gritFrames(side int, shifts []image.Point, into []Conversion) (span []Frame) {
	rng, r := rand.New(rand.NewPCG(1, 2)), image.Rect(0, 0, side, side)
	for t, shift := range shifts {
		noisy, guide, coarse := patches.NewPlane(r), patches.NewPlane(r), patches.NewPlane(image.Rect(0, 0, side/Binning, side/Binning))
		for i := range guide.Pix {
			x, y := i%side, i/side
			guide.Pix[i] = (grit(x-shift.X, y-shift.Y) - into[t].Offset) / into[t].Gain
			noisy.Pix[i] = guide.Pix[i] + float32(rng.NormFloat64())/into[t].Gain
			coarse.Row(y / Binning)[x/Binning] += guide.Pix[i] / (Binning * Binning)
		}
		span = append(span, Frame{
			Noisy: []patches.Plane{noisy}, Guide: []patches.Plane{guide}, Coarse: coarse,
			Sum: []patches.Plane{patches.NewPlane(r)}, Total: patches.NewPlane(r), Into: into[t : t+1],
		})
	}
	return span
}

var (
	shaken     = []image.Point{{-19, 6}, {9, -14}, {}, {23, 3}, {2, 12}}
	otherUnits = []Conversion{{1.25, -40}, {0.8, 7}, {1, 0}, {1, 30}, {1.1, 0}}
)

func TestTileShiftsFindShakenFrames(t *testing.T) {
	if got := tileShifts(gritFrames(160, shaken, otherUnits), 2, image.Rect(40, 40, 120, 120)); !slices.Equal(got, shaken) {
		t.Errorf("shifts %v, want %v", got, shaken)
	}
}

// Grit matches only itself in other frames. Four copies leave a quarter of the noise.
func TestAcrossAveragesWhatMoved(t *testing.T) {
	const side = 160
	var first []float32
	for _, workers := range []int{1, 3} {
		span := gritFrames(side, shaken, otherUnits)
		pass, err := NewAcross(Options{Size: 7, Group: 16, Step: 5, Width: 16, Height: 8, Noise: 1, Taper: 1, Workers: workers}, Manner{}, len(span))
		if err == nil {
			err = pass.Add(t.Context(), span, 2)
		}
		if err != nil {
			t.Fatal(err)
		}
		for i, f := range span {
			var squares, n float64
			for y := 40; y < side-40; y++ {
				for x := 40; x < side-40; x++ {
					d := f.Into[0].Gain * (f.Sum[0].Row(y)[x]/f.Total.Row(y)[x] - f.Guide[0].Row(y)[x])
					squares, n = squares+float64(d*d), n+1
				}
			}
			if left := squares / n; math.IsNaN(left) || left > 0.4 {
				t.Errorf("frame %d keeps %.2f of its noise", i, left)
			}
		}
		if first == nil {
			first = span[1].Sum[0].Pix
		} else if !slices.Equal(first, span[1].Sum[0].Pix) {
			t.Error("the sums depend on the workers")
		}
	}
}

func TestGapsAreFilledAndNothingElse(t *testing.T) {
	const side = 160
	shifts := []image.Point{{}, {20, 0}, {40, 0}}
	span := gritFrames(side, shifts, slices.Repeat([]Conversion{{Gain: 1}}, len(shifts)))
	pass, err := NewAcross(Options{Size: 8, Group: 8, Step: 8, Width: 16, Height: 8, Noise: 1, Taper: 1}, Manner{Hasty: true}, len(span))
	if err == nil {
		err = pass.Add(t.Context(), span, 0)
	}
	total := span[1].Total
	before := slices.Clone(total.Pix)
	if err == nil {
		err = pass.FillGaps(t.Context(), span, 1)
	}
	if err != nil {
		t.Fatal(err)
	}
	if !slices.Contains(before, 0) || slices.Contains(total.Pix, 0) {
		t.Errorf("there were gaps: %t; there are gaps: %t", slices.Contains(before, 0), slices.Contains(total.Pix, 0))
	}
	if middle := side/2*side + side/2; total.Pix[middle] != before[middle] {
		t.Error("a part without gaps got more groups")
	}
}
