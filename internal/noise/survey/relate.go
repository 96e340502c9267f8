package survey

import (
	"math"
	"slices"

	"github.com/denoise/denoise/internal/compute/kernel"
)

// relate takes the units out of the features, and adds those that say how bright a cell is
// among the others.
func (d *Description) relate(channels int, ranges []span) {
	var powers, brightnesses []float32
	means := make([][]float32, channels)
	for i, c := range d.Cells {
		if c.Blank {
			continue
		}
		powers = append(powers, typicalPower(d.of(i)))
		brightnesses = append(brightnesses, c.brightness())
		for k := range means {
			means[k] = append(means[k], c.Means[k])
		}
	}
	if powers == nil {
		return
	}
	slices.Sort(powers)
	slices.Sort(brightnesses)
	unit := powers[len(powers)/2]
	d.Unit = math.Exp(float64(unit))
	relative := func(logPower float32) float32 { return perLog * bounded(logPower-unit) }

	// The cells' range is widened by the typical detail, or a plain picture would have none.
	slack := float32(math.Sqrt(d.Unit))
	var contrast float32
	lights := make([]span, channels)
	for k := range lights {
		lights[k] = span{slices.Min(means[k]) - slack, slices.Max(means[k]) + slack}
		contrast = max(contrast, lights[k].most-lights[k].least)
	}

	for i, c := range d.Cells {
		if c.Blank {
			continue
		}
		features := d.of(i)
		for k := range channels {
			relateBands(features[k*Bands:][:Bands], unit)
			for b := range blockCorners {
				relateBands(blockOf(features, b)[k*Bands:][:Bands], unit)
			}
			for _, t := range [...]int{k, Colours + k} {
				logs := features[atTextures+t*textureFeatures:][:textureLogs]
				for j, v := range logs {
					logs[j] = relative(v)
				}
			}
			light := features[atLights+k*lightFeatures:]
			aboveLeast := c.Means[k] - ranges[k].least
			light[2] = relative(log(aboveLeast*aboveLeast)) - 2
			light[3] = 3*(c.Means[k]-lights[k].least)/(lights[k].most-lights[k].least) - 1.5
		}
		rank, _ := slices.BinarySearch(brightnesses, c.brightness())
		writeRank(features[atRanks:][:rankFeatures], (float32(rank)+0.5)/float32(len(brightnesses)))
		if channels == 1 {
			features[atPicture] = 1
		}
		features[atPicture+1] = relative(log(contrast*contrast)) - 2
	}
}

func (c CellDescription) brightness() float32 { return c.Means[0] + c.Means[1] + c.Means[2] }

func bounded(logRatio float32) float32 {
	switch {
	case logRatio < leastLog:
		return leastLog
	case logRatio > mostLog:
		return mostLog
	}
	return logRatio
}

// typicalPower returns the mean logarithm of the bands of luma in a cell's busiest block.
// Unlike their sum, that stays near the noise under a lattice or a slope.
func typicalPower(features []float32) float32 {
	most := float32(math.Inf(-1))
	for b := range blockCorners {
		most = max(most, kernel.Sum(blockOf(features, b)[1:Bands])/(Bands-1))
	}
	return most
}

// relateBands puts the mean of the logarithms in band 0, which is empty, and leaves in the
// others how they differ from that.
func relateBands(logs []float32, unit float32) {
	others := logs[1:]
	kernel.Ramp(others, others, perLog, -perLog*unit, perLog*leastLog, perLog*mostLog)
	logs[0] = kernel.Sum(others) / (Bands - 1)
	kernel.Ramp(others, others, 1, -logs[0], -kernel.Unbounded, kernel.Unbounded)
}

// writeRank spreads a rank from 0 to 1 over the two features nearest to it, so that cells of
// like brightness find each other easily.
func writeRank(features []float32, rank float32) {
	at := rank * (rankFeatures - 1)
	below := min(int(at), rankFeatures-2)
	features[below+1] = 2 * (at - float32(below))
	features[below] = 2 - features[below+1]
}
