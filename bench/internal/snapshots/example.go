package main

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/denoise/denoise/internal/engine/pipeline"
	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/filter/network"
	"github.com/denoise/denoise/internal/picture/page"
	"github.com/denoise/denoise/internal/picture/raster"
	sim "github.com/denoise/denoise/internal/simulator"
	"github.com/denoise/denoise/internal/simulator/cases"
	"github.com/denoise/denoise/internal/simulator/scene"
)

const (
	// perUnit is the steps of a stored number in 1.
	perUnit = 512

	// bestShare of the examples go through the passes of best, which take much longer.
	bestShare = 0.25

	// tablesShare of the JPEGs keep their tables. The rest have become another format.
	tablesShare = 0.55

	// mostDraws is how many cases in a row may be of no use before something must be wrong.
	mostDraws = 100
)

// example draws cases until the camera network would run on one, and returns its record.
func example(ctx context.Context, rng *rand.Rand, draw drawer, photographs scene.Photographs) ([]int16, error) {
	for range mostDraws {
		lesson, err := lessonOf(ctx, rng, draw(rng, photographs))
		if err != nil {
			return nil, err
		}
		if lesson != nil {
			return recordOf(lesson), nil
		}
	}
	return nil, errors.New("the camera network runs on no case")
}

// lessonOf takes one shot of a case through the pipeline.
func lessonOf(ctx context.Context, rng *rand.Rand, c cases.Case) (*network.Lesson, error) {
	shot, truth := c.Shoot(c.Scene, rng.Uint64()), c.Truth(c.Scene)
	if !sim.Chance(rng, tablesShare) {
		shot.Stored = raster.Storage{}
	}
	sampleType := raster.Float32
	if c.Bytes {
		sampleType = raster.Uint8
		truth.Map(toRange)
	}
	picture := page.New(shot.Page(sampleType))
	if len(picture.Channels) != len(shot.Planes) { // the codec has left no colour
		return nil, nil
	}
	o := pipeline.Defaults()
	o.Workers = 1
	if sim.Chance(rng, bestShare) {
		o.Preset = preset.Best
	}
	return pipeline.Lesson(ctx, picture, truth.Frame(picture.Layout), o)
}

// recordOf returns a lesson as the output has it. The worth of an error at a pixel is the unit
// there, over the error of the whole estimate. So every example counts alike, as in a mean PSNR.
func recordOf(l *network.Lesson) []int16 {
	const leastError = 0.1 // in typical units; an estimate that is better than this needs no help
	var squaredErrors, squaredUnits float64
	for i, unit := range l.Units.Pix {
		squaredUnits += float64(unit * unit)
		for _, corrections := range l.Corrections[:l.Planes] {
			e := float64(unit * corrections.Pix[i])
			squaredErrors += e * e / float64(l.Planes)
		}
	}
	typical := math.Sqrt((squaredErrors + leastError*leastError*squaredUnits) / float64(len(l.Units.Pix)))
	planes := slices.Concat(l.Features[:], l.Corrections[:])
	record := make([]int16, 0, len(l.Conditions)+1+(len(planes)+1)*len(l.Units.Pix))
	for _, v := range l.Conditions {
		record = append(record, stored(v))
	}
	record = append(record, stored(float32(l.Planes)))
	for i, unit := range l.Units.Pix {
		for _, p := range planes {
			record = append(record, stored(p.Pix[i]))
		}
		record = append(record, stored(unit/float32(typical)))
	}
	return record
}

// stored rounds a number, and bounds it. One that is no number becomes 0.
func stored(v float32) int16 {
	if v != v {
		return 0
	}
	return int16(math.RoundToEven(float64(min(max(v*perUnit, math.MinInt16), math.MaxInt16))))
}
