package stage

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/denoise/denoise/internal/engine/schedule"
	"github.com/denoise/denoise/internal/engine/schedule/scheduletest"
	"github.com/denoise/denoise/internal/picture/frame"
	"github.com/denoise/denoise/patches"
)

// randomFrame has one channel of noise.
func randomFrame(width, height int, seed uint64) frame.Frame {
	rng := rand.New(rand.NewPCG(seed, 1))
	l := frame.Layout{Width: width, Height: height, Channels: oneChannel.Channels}
	return scheduletest.Paint(l, func(_, _, _ int) float32 { return float32(rng.NormFloat64()) })
}

func TestEnlargerInterpolatesBetweenCentres(t *testing.T) {
	const rows = 3
	for halvings := 2; halvings <= 4; halvings++ {
		for _, width := range []int{1, 7, 16, 45} {
			side := 1 << halvings
			reduced := randomFrame((width+side-1)/side, rows, 1).Planes[0]
			// A sample's weight falls from 1 at its centre to 0 at the next.
			weight := func(pixel, sample, samples int) float64 {
				at := min(max((float64(pixel)+0.5)/float64(side)-0.5, 0), float64(samples-1))
				return max(1-math.Abs(at-float64(sample)), 0)
			}
			columns, row := reduced.Rect.Dx(), make([]float32, width)
			e := newEnlarger(columns, halvings)
			for y := range rows * side {
				e.row(row, reduced, y)
				for x, got := range row {
					var want float64
					for i, v := range reduced.Pix {
						want += float64(v) * weight(x, i%columns, columns) * weight(y, i/columns, rows)
					}
					if math.Abs(float64(got)-want) > 1e-5 {
						t.Fatalf("%d halvings, %d wide: pixel %d, %d is %g, want %g", halvings, width, x, y, got, want)
					}
				}
			}
		}
	}
}

func TestCellMeansAllowForANarrowCell(t *testing.T) {
	var means [3]float32
	cellMeans(means[:], []float32{1, 2, 3, 6, 0, 0, 0, 24, 5, 7}, 4, 3)
	if means != [3]float32{1, 2, 2} {
		t.Errorf("the means are %v", means)
	}
}

func TestColumnTallyAgainstEachSample(t *testing.T) {
	const width, rows, first = 2*cellSide + 5, 4, 3
	before, after := randomFrame(width, rows, 1).Planes[0], randomFrame(width, rows, 2).Planes[0]
	claim := func(_ int, v float32) float32 { return 1 + v*v }
	columns := newColumnTally(width)
	columns.reset()
	var want [3][tallies]float32
	for i := range want {
		want[i][tallyLeast], want[i][tallyMost] = math.MaxFloat32, -math.MaxFloat32
	}
	for y := range rows {
		columns.add(first, before.Row(y)[first:], after.Row(y)[first:], 0, claim)
		for x := first; x < width; x++ {
			cell, in, out := &want[x/cellSide], before.Row(y)[x], after.Row(y)[x]
			cell[tallyLost] += in - out
			cell[tallyShare] += claim(0, out)
			cell[tallyLight] += in
			cell[tallyPixels]++
			cell[tallyLeast], cell[tallyMost] = min(cell[tallyLeast], in), max(cell[tallyMost], in)
		}
	}
	cells := frame.New(frame.Layout{Width: len(want), Height: 1, Channels: make([]frame.Channel, tallies)})
	columns.toCells(cells.Planes, 0, true)
	for tally, plane := range cells.Planes {
		for cell, got := range plane.Pix {
			if math.Abs(float64(got-want[cell][tally])) > 1e-3 {
				t.Errorf("tally %d of cell %d is %g, want %g", tally, cell, got, want[cell][tally])
			}
		}
	}
}

func TestRelightAddsTheLightOfTheVariance(t *testing.T) {
	const removed, share = 3, 0.5
	value := func(x int) float64 { return float64(x - 10) }
	estimate := scheduletest.Paint(oneChannel, func(x, _, _ int) float32 { return float32(value(x)) })
	list := schedule.NewList(oneChannel.Channels)
	noisy := list.Add(eachRow("", list[0], func(to, from [][]float32) {
		for x, v := range from[0] {
			to[0][x] = v + removed*float32(1-x%2*2)
		}
	}))
	scale := frame.Scale{White: 255, Unit: 1, Origin: []float64{0}}
	list.Add(Relight(list[0], list.Add(RemovedVariance(noisy, list[0])), scale, share))
	want := func(x, _ int) float64 {
		above := max(value(x), 0)
		return value(x) + share*halfCurvature*removed*removed*above/math.Pow(above+toe, 2)
	}
	if off := rms(scheduletest.Whole(t, list, estimate)[0], want); off > 1e-4 {
		t.Errorf("off by %g", off)
	}
}

func TestExcessAgainstEachCoefficient(t *testing.T) {
	const side, lanes = excessPatch, patches.Lanes
	u := randomFrame(side*lanes, side, 3).Planes[0]
	clear(u.Pix[:lanes])
	got := append([]float32(nil), u.Pix...)
	new(excess).Prox(got)
	for i, v := range u.Pix {
		row, column := i/lanes/side, i/lanes%side
		var power, count float64
		for y := max(row-1, 0); y < min(row+2, side); y++ {
			for x := max(column-1, 0); x < min(column+2, side); x++ {
				power += math.Pow(float64(u.Row(y)[x*lanes+i%lanes]), 2)
				count++
			}
		}
		if want := float64(v) * max(1-count/power, 0); math.Abs(float64(got[i])-want) > 1e-5 {
			t.Fatalf("value %d is %g, want %g", i, got[i], want)
		}
	}
}
