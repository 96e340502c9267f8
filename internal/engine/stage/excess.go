package stage

import (
	"github.com/denoise/denoise/internal/compute/kernel"
	"github.com/denoise/denoise/internal/engine/schedule"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/patches"
)

const (
	// CheckName is the name under which the stages that check a result are timed.
	CheckName = "check"

	// What was removed is examined in patches of the estimator's size, which
	// overlap by half.
	excessPatch, excessStride = 8, 4
)

// Excess returns the part of what was removed that cannot have been noise: at each
// place and frequency, its power beyond that of the channel's spectrum.
func Excess(removed *schedule.Stage, spectra []noise.Spectrum, workers int) (schedule.Stage, error) {
	var filters []*patches.Filter
	for c, channel := range removed.Output {
		filter, err := patches.New(patches.Options{
			Size: excessPatch, Stride: excessStride, Taper: 2, Workers: workers,
			Variance: variances(spectra[c], excessPatch), Level: levelOf(channel),
			NewShrinker: func() patches.Shrinker { return new(excess) },
		})
		if err != nil {
			return schedule.Stage{}, err
		}
		filters = append(filters, filter)
	}
	return filtering(CheckName, removed, filters), nil
}

// excess keeps of each coefficient the share of its neighbourhood's power that
// lies above 1. A neighbourhood is the 3x3 frequencies around it.
type excess struct {
	squares, power [(excessPatch + 2) * excessRow]float32
}

// excessRow is a row of a batch, with a spare coefficient of zeros at each end.
const excessRow = (excessPatch + 2) * patches.Lanes

func (e *excess) Prox(u []float32) {
	const lanes, row = patches.Lanes, excessPatch * patches.Lanes
	clear(u[:lanes]) // DC is the business of Conserve
	for i := range excessPatch {
		squares := e.squares[(i+1)*excessRow+lanes:][:row]
		for j, v := range u[i*row:][:row] {
			squares[j] = v * v
		}
	}
	inner := e.power[lanes : len(e.power)-lanes]
	copy(inner, e.squares[lanes:])
	kernel.Blend(inner, e.squares[:], 1, 1)
	kernel.Blend(inner, e.squares[2*lanes:], 1, 1)
	for i := range excessPatch {
		var sums [row]float32
		copy(sums[:], e.power[i*excessRow+lanes:])
		kernel.Blend(sums[:], e.power[(i+1)*excessRow+lanes:], 1, 1)
		kernel.Blend(sums[:], e.power[(i+2)*excessRow+lanes:], 1, 1)
		for j := range excessPatch {
			neighbours := float32(around(i) * around(j))
			v := (*[lanes]float32)(u[i*row+j*lanes:])
			for l, sum := range (*[lanes]float32)(sums[j*lanes:]) {
				if sum > neighbours {
					v[l] *= 1 - neighbours/sum
				} else {
					v[l] = 0
				}
			}
		}
	}
}

// around returns how many frequencies along one axis lie within 1 of frequency i.
func around(i int) int { return min(i+1, excessPatch-1) - max(i-1, 0) + 1 }
