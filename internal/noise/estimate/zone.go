package estimate

import (
	"image"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// A picture may hold two kinds of noise: grainy tissue amid quiet air, say. One
// spectrum cannot serve both, and the flattest blocks know only the quieter kind. So
// the estimator looks for a zone that is much rougher than those, and yet behaves
// like noise alone.
const (
	// Zones are made of squares with about this many blocks.
	zoneBlocks = 36
	// In noise the two halves of a block are independent. A square is stationary if
	// their logs have less than this covariance.
	stationary = 0.04
	// A zone covers at least this share of the blocks.
	leastZone = 0.08
	// It is this many times rougher than the flattest blocks, and its spectrum this
	// many times steeper.
	zoneRatio = 4
	// As a whole, its growth, its skew and its coherence are below these.
	zoneGrowth, zoneSkew, zoneCoherence = 1.15, 0.15, 0.015
)

// keepNoisiestZone drops the blocks outside such a zone, if there is one.
func (e *estimator) keepNoisiestZone() {
	planes := newWhitener(len(e.channels), nil).planes(nil, e.channels)
	rough := totalRoughness(planes)
	flat, next := e.flattest(upTo(len(e.at)), planes)
	quiet := flat.average(func(id, h int) float64 { return rough[id][h] })
	var zone []int
	for _, ids := range e.squares() {
		if level, covariance := logMoments(ids, rough, e.floor); covariance < stationary && level > math.Log(zoneRatio*quiet) {
			zone = append(zone, ids...)
		}
	}
	if float64(len(zone)) < max(leastZone*float64(len(e.at)), 2*spectrumBlocks*e.overlap) {
		return
	}
	zoneFlat, zoneNext := e.flattest(zone, planes)
	outside, inside := e.readSpectrum(planes[0], flat, next), e.readSpectrum(planes[0], zoneFlat, zoneNext)
	steeper := inside.flat[2]/inside.flat[top] > zoneRatio*outside.flat[2]/outside.flat[top]
	// Filtered noise falls ever faster with frequency, and texture ever more slowly.
	filtered := inside.flat[1]/inside.flat[2] < inside.flat[2]/inside.flat[3]
	// Noise has chroma, where texture has little.
	coloured := len(planes) == 1 || zoneFlat.power(planes[1], &roughness) > zoneRatio*flat.power(planes[1], &roughness)
	plain := inside.growth(2) < zoneGrowth && math.Abs(inside.skew) < zoneSkew && e.coherence(0, choice{zone, zone}) < zoneCoherence
	if steeper && filtered && coloured && plain {
		unwanted := slices.Repeat([]bool{true}, len(e.at))
		for _, id := range zone {
			unwanted[id] = false
		}
		e.drop(unwanted)
	}
}

// squares groups the blocks by place, and leaves out squares that have few.
func (e *estimator) squares() (groups [][]int) {
	p := e.picture
	edge := int(math.Sqrt(zoneBlocks * max(area, float64(p.Width)*float64(p.Height)/largeSurvey)))
	index := map[image.Point]int{}
	for id, at := range e.at {
		i, ok := index[at.Div(edge)]
		if !ok {
			i, groups = len(groups), append(groups, nil)
			index[at.Div(edge)] = i
		}
		groups[i] = append(groups[i], id)
	}
	return slices.DeleteFunc(groups, func(ids []int) bool { return 2*len(ids) < zoneBlocks })
}

// logMoments returns the mean log of the roughness of blocks, and its covariance
// between their halves.
func logMoments(ids []int, rough []halves, floor float64) (mean, covariance float64) {
	var logs [2][]float64
	for _, id := range ids {
		for h := range logs {
			logs[h] = append(logs[h], math.Log(rough[id][h]+floor))
		}
	}
	return (stat.Mean(logs[0], nil) + stat.Mean(logs[1], nil)) / 2, stat.Covariance(logs[0], logs[1], nil)
}
