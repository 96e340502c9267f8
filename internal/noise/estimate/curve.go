package estimate

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/noise/survey"
)

const (
	// A curve has a knot for each bin of cells of like brightness. There are at most so many
	// bins, of at least so many cells.
	mostBins, leastInBin = 24, 4
	// Each bin lends the samples of its flattest cells, at most so many.
	flatInBin = 16

	// Anscombe's share of a photon keeps the transform from growing too steep
	// where photons are few, or speckle is strong.
	anscombe = 3.0 / 8

	// Small bright objects fill no cell, but follow the same law. So a rising law's curve
	// goes on for this many knots, each twice as far from the first as the last.
	lawKnots = 8
)

// A bin is the flattest of some cells of like brightness.
type bin struct {
	brightness float64
	blocks     [][]float64 // their samples
}

// curve turns the response's law into a Curve that is fit to stabilise the samples of a gray
// survey, whose noise has the given share of the response's variance. The curve is relative
// to a typical variance.
func (r response) curve(s *survey.Survey, typical, share float64) noise.Curve {
	bins := binsOf(s, r.Readings)
	floor := anscombe * share * r.law.quantum(r.law.variance(bins[len(bins)/2].brightness))
	relative := func(variance float64) float64 { return max((variance+floor)/typical, leastRelative) }
	least, most := bins[0].brightness, bins[len(bins)-1].brightness
	var curve noise.Curve
	for _, b := range bins {
		curve = append(curve, noise.Knot{Value: b.brightness, Variance: relative(r.law.variance(b.brightness))})
		for _, block := range b.blocks {
			least, most = min(least, slices.Min(block)), max(most, slices.Max(block))
		}
	}

	// A knot beyond each end stops the slope of the bias there.
	first, last := curve[0], curve[len(curve)-1]
	bare := 0 // knots before those of the bins
	if least < first.Value {
		curve, bare = slices.Insert(curve, 0, noise.Knot{Value: least, Variance: first.Variance}), 1
	}
	goesOn := r.law.rises() && last.Value > least
	if goesOn {
		at := last.Value
		for range lawKnots {
			at += at - least
			curve = append(curve, noise.Knot{Value: at, Variance: relative(r.law.variance(at))})
		}
	} else if most > last.Value {
		curve = append(curve, noise.Knot{Value: most, Variance: last.Variance})
	}

	stabiliser := curve.Stabiliser(0)
	for i, b := range bins {
		curve[bare+i].Bias = b.bias(stabiliser, share*r.law.variance(b.brightness))
	}
	// The bias is in proportion to the slope of the variance: it stays as it is for photons,
	// and grows with speckle.
	end := curve[bare+len(bins)-1]
	for i := bare + len(bins); goesOn && i < len(curve) && r.law.slope(end.Value) > 0; i++ {
		curve[i].Bias = end.Bias * r.law.slope(curve[i].Value) / r.law.slope(end.Value)
	}
	return curve
}

// binsOf sorts cells into bins of rising brightness. A bin ends when it has its share of the
// cells, or of their range, so that both a crowded ground and a few bright cells get knots.
func binsOf(s *survey.Survey, readings []survey.Reading) (bins []bin) {
	readings = slices.Clone(readings)
	slices.SortStableFunc(readings, func(a, b survey.Reading) int { return cmp.Compare(a.Mean, b.Mean) })
	mostCells := 2 * len(readings) / mostBins
	widest := 2 * (readings[len(readings)-1].Mean - readings[0].Mean) / mostBins
	for len(readings) > 0 {
		n := min(leastInBin, len(readings))
		for n < min(mostCells, len(readings)) && readings[n].Mean-readings[0].Mean < widest {
			n++
		}
		if len(readings)-n < leastInBin {
			n = len(readings)
		}
		b := binOf(s, readings[:n])
		if len(bins) == 0 || b.brightness > bins[len(bins)-1].brightness {
			bins = append(bins, b)
		}
		readings = readings[n:]
	}
	return bins
}

// binOf reorders the readings.
func binOf(s *survey.Survey, readings []survey.Reading) (b bin) {
	for _, r := range readings {
		b.brightness += r.Mean / float64(len(readings))
	}
	slices.SortStableFunc(readings, func(a, b survey.Reading) int { return cmp.Compare(a.Detail/a.Variance, b.Detail/b.Variance) })
	for _, r := range readings[:min((len(readings)+1)/2, flatInBin)] {
		for _, block := range s.Samples(r.Cell, 0) {
			if len(block) > 1 {
				b.blocks = append(b.blocks, block)
			}
		}
	}
	return b
}

// bias returns by how much the mean of a block exceeds its mean on the
// stabilised scale, brought back. Measuring it needs no assumption about the
// distribution of the noise. It grows with a block's variance, of which only
// the given amount is noise.
func (b bin) bias(s *noise.Stabiliser, noiseVariance float64) float64 {
	var bias, variance float64
	for _, block := range b.blocks {
		var stabilised float64
		for _, v := range block {
			stabilised += s.Forward(v) / float64(len(block))
		}
		mean, v := stat.MeanVariance(block, nil)
		bias += (mean - s.Inverse(stabilised)) / float64(len(b.blocks))
		variance += v / float64(len(b.blocks))
	}
	return bias * noiseVariance / max(variance, noiseVariance)
}
