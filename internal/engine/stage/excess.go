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
	squares [(excessPatch + 2) * excessRow]float32 // with a row of zeros above and below
	columns [excessRow + 2*patches.Lanes]float32   // their sums down, with a coefficient of zeros at each end
	power   [excessRow]float32
}

// excessRow is a row of a batch.
const excessRow = excessPatch * patches.Lanes

func (e *excess) Prox(u []float32) {
	const lanes, neighbours = patches.Lanes, 3
	clear(u[:lanes]) // DC is the business of Conserve
	kernel.Multiply(e.squares[excessRow:][:excessPatch*excessRow], u, u)
	for i := range excessPatch {
		clear(e.columns[:])
		clear(e.power[:])
		kernel.AddRuns(e.columns[lanes:][:excessRow], e.squares[i*excessRow:], neighbours, excessRow, 1)
		kernel.AddRuns(e.power[:], e.columns[:], neighbours, lanes, 1)
		kernel.KeepExcess(u[i*excessRow:][:excessRow], e.power[:], neighbourhoods[i*excessRow:])
	}
}

// neighbourhoods has the number of frequencies in that of each value of a batch.
var neighbourhoods = func() (sizes [excessPatch * excessRow]float32) {
	for i := range sizes {
		sizes[i] = float32(around(i/excessRow) * around(i%excessRow/patches.Lanes))
	}
	return sizes
}()

// around returns how many frequencies along one axis lie within 1 of frequency i.
func around(i int) int { return min(i+1, excessPatch-1) - max(i-1, 0) + 1 }
