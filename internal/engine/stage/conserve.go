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
			for c := range input.Output {
				for top := job.Top; top < job.Bottom; top += cellSide {
					tallyRow(job, c, top, claim)
				}
			}
		},
	}
}

func tallyRow(job schedule.Job, c, top int, claim Claim) {
	var cells [tallies][]float32
	for i := range cells {
		cells[i] = job.Out.Planes[tallies*c+i].Row(top >> cellHalvings)
		clear(cells[i])
	}
	for cell := range cells[0] {
		cells[tallyLeast][cell], cells[tallyMost][cell] = math.MaxFloat32, -math.MaxFloat32
	}
	for y := top; y < min(top+cellSide, job.Bottom); y++ {
		before, after := job.In[0].Planes[c].Row(y), job.In[1].Planes[c].Row(y)
		for from, to := range job.Out.Valid.Runs(y, 0, len(before)) {
			for ; from < to; from = from | (cellSide - 1) + 1 {
				cell, end := from>>cellHalvings, min(from|(cellSide-1)+1, to)
				tallyRun(&cells, cell, before[from:end], after[from:end])
				if claim == nil {
					cells[tallyShare][cell] = cells[tallyPixels][cell]
					continue
				}
				for _, v := range after[from:end] {
					cells[tallyShare][cell] += claim(c, v)
				}
			}
		}
	}
}

// tallyRun adds samples of one cell. It compares, since min and max are slow on floats.
func tallyRun(cells *[tallies][]float32, cell int, before, after []float32) {
	var lost, light float32
	least, most := cells[tallyLeast][cell], cells[tallyMost][cell]
	for x, v := range before {
		if lost, light = lost+(v-after[x]), light+v; v < least {
			least = v
		}
		if v > most {
			most = v
		}
	}
	cells[tallyLost][cell] += lost
	cells[tallyLight][cell] += light
	cells[tallyPixels][cell] += float32(len(before))
	cells[tallyLeast][cell], cells[tallyMost][cell] = least, most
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
		for i := max(x-lightReach, 0); i < min(x+lightReach+1, r.Max.X); i++ {
			across, down := max(i-x, x-i), max(j-y, y-j)
			weight := float32((lightReach + 1 - across) * (lightReach + 1 - down))
			lost, share = lost+weight*in[tallyLost].Row(j)[i], share+weight*in[tallyShare].Row(j)[i]
			light, pixels = light+weight*in[tallyLight].Row(j)[i], pixels+weight*in[tallyPixels].Row(j)[i]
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
			line := make([]float32, cells.Bounds(0).Dx()+2)
			for c, p := range job.Out.Planes {
				for y := job.Top; y < job.Bottom; y++ {
					out, in := p.Row(y), job.In[0].Planes[c].Row(y)
					enlarge(out, line, cells.Planes[tallies*c+tallyLost], y, cellHalvings)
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
