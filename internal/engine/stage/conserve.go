package stage

import (
	"math"
	"slices"

	"github.com/denoise/denoise/internal/compute/kernel"
	"github.com/denoise/denoise/internal/engine/schedule"
	"github.com/denoise/denoise/internal/picture/frame"
)

// A filter that is not linear shifts the mean of skewed noise, and so does
// stabilising. These stages give each neighbourhood its light back, and hold each
// sample within the range that the input has around it.
const (
	cellHalvings = 4
	cellSide     = 1 << cellHalvings

	// The light is summed over the cells this near. Over so many pixels no filter
	// takes much noise out of the mean, so that little comes back with the light.
	lightReach = 2
)

// The channels that Tally has for each channel of its inputs.
const (
	tallyLost  = iota // the input less the estimate, summed
	tallyShare        // the claims of the samples on that, summed
	tallyLight        // the input, summed
	tallyPixels
	tallyLeast
	tallyMost
	tallies
)

// A Claim says how much of the lost light a sample of channel c with this estimate
// takes, relative to others. It is positive. A nil Claim takes them alike.
type Claim func(c int, estimate float32) float32

// Tally compares the valid pixels of an estimate with its input, by cells.
func Tally(input, estimate *schedule.Stage, claim Claim) schedule.Stage {
	cell := frame.Channel{Role: frame.Other, Subsampling: frame.Subsampling{X: cellHalvings, Y: cellHalvings}}
	return schedule.Stage{
		Name: CheckName, Inputs: []*schedule.Stage{input, estimate}, Output: slices.Repeat([]frame.Channel{cell}, tallies*len(input.Output)),
		Reach: schedule.Reach{X: cellSide},
		Rows: func(job schedule.Job) {
			columns := newColumnTally(job.Out.Width)
			for c := range input.Output {
				for top := job.Top; top < job.Bottom; top += cellSide {
					columns.reset()
					for y := top; y < min(top+cellSide, job.Bottom); y++ {
						before, after := job.In[0].Planes[c].Row(y), job.In[1].Planes[c].Row(y)
						for from, to := range job.Out.Valid.Runs(y, 0, len(before)) {
							columns.add(from, before[from:to], after[from:to], c, claim)
						}
					}
					columns.toCells(job.Out.Planes[tallies*c:], top>>cellHalvings, claim != nil)
				}
			}
		},
	}
}

// A columnTally has the tallies of each column of pixels in a row of cells.
type columnTally struct {
	of   [tallies][]float32
	lost []float32 // in one row
}

func newColumnTally(width int) *columnTally {
	t := &columnTally{lost: make([]float32, width)}
	for i := range t.of {
		t.of[i] = make([]float32, width)
	}
	return t
}

func (t *columnTally) reset() {
	for _, columns := range t.of {
		clear(columns)
	}
	addConstant(t.of[tallyLeast], math.MaxFloat32)
	addConstant(t.of[tallyMost], -math.MaxFloat32)
}

func addConstant(row []float32, v float32) {
	kernel.Ramp(row, row, 1, v, -kernel.Unbounded, kernel.Unbounded)
}

// add takes in a run of samples of channel c, which starts in the given column.
func (t *columnTally) add(first int, before, after []float32, c int, claim Claim) {
	run := func(tally int) []float32 { return t.of[tally][first:][:len(before)] }
	kernel.Combine(t.lost[:len(before)], before, after, 1, -1)
	kernel.Blend(run(tallyLost), t.lost, 1, 1)
	kernel.Blend(run(tallyLight), before, 1, 1)
	kernel.Widen(run(tallyLeast), run(tallyMost), before)
	addConstant(run(tallyPixels), 1)
	if claim != nil {
		shares := run(tallyShare)
		for x, v := range after {
			shares[x] += claim(c, v)
		}
	}
}

// toCells sets row y of the tallies of the cells. Without claims, each pixel has a share of 1.
func (t *columnTally) toCells(cells []frame.Plane, y int, claimed bool) {
	for i, columns := range t.of {
		fold := kernel.Sum
		switch {
		case i == tallyLeast:
			fold = slices.Min[[]float32]
		case i == tallyMost:
			fold = slices.Max[[]float32]
		case i == tallyShare && !claimed:
			columns = t.of[tallyPixels]
		}
		row := cells[i].Row(y)
		for x := range row {
			row[x] = fold(columns[x*cellSide : min((x+1)*cellSide, len(columns))])
		}
	}
}

// An Allowance says how much channel c may lose and gain in each sample, where it has this mean.
type Allowance func(c int, mean float32) (loss, gain float32)

// Spread turns a tally into what each claim receives, and the range of the cells around.
func Spread(tally *schedule.Stage, allowance Allowance) schedule.Stage {
	const reach = lightReach * cellSide
	return schedule.Stage{
		Name: CheckName, Inputs: []*schedule.Stage{tally}, Output: tally.Output, Reach: schedule.Reach{X: reach + cellSide, Y: reach},
		Rows: func(job schedule.Job) {
			r := job.Out.Planes[0].Rect
			for first := 0; first < len(tally.Output); first += tallies {
				for i := range r.Dx() * r.Dy() {
					spreadCell(job.Out.Planes[first:], job.In[0].Planes[first:], i%r.Dx(), r.Min.Y+i/r.Dx(), first/tallies, allowance)
				}
			}
		},
	}
}

func spreadCell(out, in []frame.Plane, x, y, c int, allowance Allowance) {
	var lost, share, light, pixels float32
	least, most, r := in[tallyLeast].Row(y)[x], in[tallyMost].Row(y)[x], in[0].Rect
	for j := max(y-lightReach, r.Min.Y); j < min(y+lightReach+1, r.Max.Y); j++ {
		losts, shares, lights, counts := in[tallyLost].Row(j), in[tallyShare].Row(j), in[tallyLight].Row(j), in[tallyPixels].Row(j)
		for i := max(x-lightReach, 0); i < min(x+lightReach+1, r.Max.X); i++ {
			across, down := max(i-x, x-i), max(j-y, y-j)
			weight := float32((lightReach + 1 - across) * (lightReach + 1 - down))
			lost, share = lost+weight*losts[i], share+weight*shares[i]
			light, pixels = light+weight*lights[i], pixels+weight*counts[i]
			if max(across, down) == 1 {
				least, most = min(least, in[tallyLeast].Row(j)[i]), max(most, in[tallyMost].Row(j)[i])
			}
		}
	}
	if share > 0 {
		loss, gain := allowance(c, light/pixels)
		lost = (lost - max(min(lost, pixels*loss), -pixels*gain)) / share
	}
	for i, v := range [tallies]float32{tallyLost: lost, tallyShare: 1, tallyLeast: least, tallyMost: most} {
		out[i].Row(y)[x] = v
	}
}

// Conserve corrects an estimate by what Spread made of its tally.
func Conserve(estimate, spread *schedule.Stage, claim Claim) schedule.Stage {
	return schedule.Stage{
		Name: schedule.SinkName, Inputs: []*schedule.Stage{estimate, spread}, Output: estimate.Output,
		Reach: schedule.Reach{X: 2 * cellSide, Y: cellSide},
		Rows: func(job schedule.Job) {
			cells := job.In[1]
			enlarger := newEnlarger(cells.Bounds(0).Dx(), cellHalvings)
			for c, p := range job.Out.Planes {
				for y := job.Top; y < job.Bottom; y++ {
					out, in := p.Row(y), job.In[0].Planes[c].Row(y)
					enlarger.row(out, cells.Planes[tallies*c+tallyLost], y)
					for x := 0; claim != nil && x < len(out); x++ {
						out[x] *= claim(c, in[x])
					}
					kernel.Blend(out, in, 1, 1)
					most := cells.Planes[tallies*c+tallyMost].Row(y >> cellHalvings)
					for cell, least := range cells.Planes[tallies*c+tallyLeast].Row(y >> cellHalvings) {
						confine(out[cell*cellSide:min((cell+1)*cellSide, len(out))], least, most[cell])
					}
				}
			}
		},
	}
}

func confine(samples []float32, least, most float32) {
	for i, v := range samples {
		if v < least || v > most {
			samples[i] = max(min(v, most), least)
		}
	}
}
