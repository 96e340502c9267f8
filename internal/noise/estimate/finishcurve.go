package estimate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/denoise/denoise/internal/noise"
)

const (
	// Each bin lends the samples of this many of its flattest blocks.
	blocksABin = 40

	// Anscombe's share of a photon keeps the transform from growing too steep
	// where photons are few, or speckle is strong.
	anscombe = 3.0 / 8

	// Small bright objects fill no block, but follow the same law. So a law's curve
	// goes on for this many knots, each twice as far from the first as the last.
	lawKnots = 8
)

// finishCurve turns response c into a Curve that is fit to stabilise samples. At
// the mean of the responses a sample has the given variance.
func (e *estimator) finishCurve(d dependence, c int, sampleVariance float64) noise.Curve {
	r, relative := d.responses[c], d.whitener.curves[c]
	samples := e.samplesOf(r.bins, c, len(d.responses) < len(e.channels))
	curve := slices.Clone(relative)
	for i := range curve {
		curve[i].Variance += anscombe * r.law.quantum(r.curve[len(r.curve)/2].Variance) / d.variance
	}
	first, last := curve[0], curve[len(curve)-1]

	// A knot beyond each end stops the slope of the bias there.
	least, most := first.Value, last.Value
	for _, bin := range samples {
		for i := range bin {
			least, most = min(least, slices.Min(bin[i][:])), max(most, slices.Max(bin[i][:]))
		}
	}
	bare := 0 // knots before those of the bins
	if least < first.Value {
		curve, bare = slices.Insert(curve, 0, noise.Knot{Value: least, Variance: first.Variance}), 1
	}
	if at := last.Value; r.law.holds() && at > least {
		for range lawKnots {
			at += at - least
			curve = append(curve, noise.Knot{Value: at, Variance: last.Variance + (r.law.variance(at)-r.law.variance(last.Value))/d.variance})
		}
	} else if most > last.Value {
		curve = append(curve, noise.Knot{Value: most, Variance: last.Variance})
	}

	s := curve.Stabiliser(0)
	for i, bin := range samples {
		curve[bare+i].Bias = measureBias(s, bin, sampleVariance*relative[i].Variance)
	}
	// Under a law the bias stays as it is for photons, and grows with multiplied noise.
	for i, end := bare+len(samples), curve[bare+len(samples)-1]; r.law.holds() && i < len(curve); i++ {
		curve[i].Bias = end.Bias * math.Pow(curve[i].Variance/end.Variance, (r.law.power-1)/2)
	}
	return curve
}

// samplesOf returns for each bin some of its flattest blocks, untransformed: those
// of channel c, or of the mean of the channels.
func (e *estimator) samplesOf(bins []bin, c int, mean bool) [][]block {
	samples, read, r := make([][]block, len(bins)), make([]block, len(e.channels)), newReader(e.picture, side)
	for i, b := range bins {
		ids := b.flat[0]
		for j := 0; j < len(ids); j += 1 + len(ids)/blocksABin {
			r.read(read, e.at[ids[j]])
			for k := 0; mean && k < area; k++ {
				read[c][k] = (read[0][k] + read[1][k] + read[2][k]) / 3
			}
			samples[i] = append(samples[i], read[c])
		}
	}
	return samples
}

// measureBias returns by how much the mean of a block exceeds its mean on the
// stabilised scale, brought back. Measuring it needs no assumption about the
// distribution of the noise. It grows with a block's variance, of which only
// the given amount is noise.
func measureBias(s *noise.Stabiliser, blocks []block, noiseVariance float64) float64 {
	var bias, variance float64
	for i := range blocks {
		var stabilised float64
		for _, v := range &blocks[i] {
			stabilised += s.Forward(v) / area
		}
		mean, v := stat.MeanVariance(blocks[i][:], nil)
		bias += (mean - s.Inverse(stabilised)) / float64(len(blocks))
		variance += v / float64(len(blocks))
	}
	return bias * noiseVariance / math.Max(variance, noiseVariance)
}
