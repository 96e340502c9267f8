package noise

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// finishCurve turns the response of channel c, or of the mean of the channels,
// into a Curve that is fit to stabilise samples. The response has the mean
// variance, at which a pixel has pixelVariance.
func (e *estimator) finishCurve(r response, c int, luma bool, variance, pixelVariance float64) Curve {
	// Each bin lends the pixels of some of its flattest blocks.
	const blocksABin = 40
	pixels := make([][]block, len(r.bins))
	lowest, highest := r.curve[0].Value, r.curve[len(r.curve)-1].Value
	read := make([]block, len(e.planes))
	for i, b := range r.bins {
		ids := b.flat[0]
		for j := 0; j < len(ids); j += 1 + len(ids)/blocksABin {
			e.read(read, e.at[ids[j]], side)
			own := &read[c]
			for k := 0; luma && k < area; k++ {
				own[k] = (read[0][k] + read[1][k] + read[2][k]) / 3
			}
			pixels[i] = append(pixels[i], *own)
			lowest, highest = min(lowest, slices.Min(own[:])), max(highest, slices.Max(own[:]))
		}
	}

	// Anscombe's 3/8 of a photon keeps the transform from growing too steep
	// where photons are few.
	curve := slices.Clone(r.curve)
	for i := range curve {
		curve[i].Variance = (curve[i].Variance + 3.0/8*square(r.slope)) / variance
	}
	first, last := curve[0], curve[len(curve)-1]
	bare := 0 // knots before those of the bins
	if lowest < first.Value {
		curve, bare = slices.Insert(curve, 0, Knot{Value: lowest, Variance: first.Variance}), 1
	}
	if r.slope > 0 {
		// Small bright objects fill no block, but follow the same law.
		highest += 4 * (highest - lowest)
	}
	if highest > last.Value {
		curve = append(curve, Knot{Value: highest, Variance: last.Variance + (highest-last.Value)*r.slope/variance})
	}

	s := curve.Stabiliser(0)
	for i, blocks := range pixels {
		curve[bare+i].Bias = measureBias(s, blocks, pixelVariance*r.curve[i].Variance/variance)
	}
	return curve
}

// measureBias returns by how much the mean of a block exceeds its mean on the
// stabilised scale, brought back. Measuring it needs no assumption about the
// distribution of the noise. It grows with a block's variance, of which only
// the given amount is noise.
func measureBias(s *Stabiliser, blocks []block, noiseVariance float64) float64 {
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
