package main

import (
	"encoding/binary"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/denoise/denoise/internal/noise/survey"
	"github.com/denoise/denoise/internal/picture/frame"
	"github.com/denoise/denoise/internal/picture/page"
	"github.com/denoise/denoise/internal/picture/raster"
	sim "github.com/denoise/denoise/internal/simulator"
	"github.com/denoise/denoise/internal/simulator/cases"
	"github.com/denoise/denoise/internal/simulator/scene"
)

const (
	// perUnit is the steps of a stored feature in 1.
	perUnit = 16

	// holedShare is the share of the examples that have holes.
	holedShare = 0.06
)

// example returns the record of a case.
func example(seed uint64, cells int, photographs scene.Photographs) []byte {
	side := cells * survey.CellSide
	rng := rand.New(rand.NewPCG(seed, uint64(side))) // the tests draw from other streams
	for {
		c := cases.Draw(rng, cases.Any(rng), side, photographs)
		shots := c.Shots(c.Scene, rng.Uint64(), 2)
		if r := recordOf(c.Kind, shots[0], shots[1], holes(rng, side)); r != nil {
			return r
		}
	}
}

// recordOf returns the record of a square shot, or nil if nothing can be learned from it. Its
// noise is its difference from another, so detail that a codec loses in both is no noise.
func recordOf(kind cases.Kind, shot, other sim.Picture, valid *frame.Mask) []byte {
	cells := shot.Width / survey.CellSide
	picture := page.Masked(shot.Page(raster.Float32), valid)
	s := survey.Take(picture, cells*cells, 1)
	description := s.Describe()
	if description.Unit == 0 {
		return nil
	}
	noise := survey.Take(difference(shot, other, picture), cells*cells, 1)
	if len(noise.Cells) < cells*cells {
		return nil // noise too strong to be read as such
	}
	index := slices.IndexFunc(cases.Kinds, func(k cases.Kind) bool { return k.Name == kind.Name })
	return record(index, cells, s, description, description.Teach(noise.Only(s.Cells)))
}

// holes draws a mask: mostly none, or scattered pixels, or scratches and larger gaps.
func holes(rng *rand.Rand, side int) *frame.Mask {
	if !sim.Chance(rng, holedShare) {
		return nil
	}
	field := sim.Clouds(rng, side, 1, sim.OneOf(rng, 1, 1, sim.LogUniform(rng, 2, 60))).Planes[0]
	sorted := slices.Sorted(slices.Values(field))
	limit := sorted[int(float64(len(field))*sim.OneOf(rng, sim.Uniform(rng, 0.1, 0.9), sim.LogUniform(rng, 0.01, 0.5)))]
	mask := frame.NewMask(side, side)
	for i, v := range field {
		if v < limit {
			mask.Exclude(i%side, i/side)
		}
	}
	return mask
}

// difference returns noise like that of either shot, in the samples of a picture.
func difference(a, b sim.Picture, like *frame.Picture) *frame.Picture {
	f := frame.New(like.Layout)
	gain := 1 / (math.Sqrt2 * sim.White * like.Scale.Unit)
	for c, plane := range f.Planes {
		for i := range plane.Pix {
			plane.Pix[i] = float32(gain * (a.Planes[c][i] - b.Planes[c][i]))
		}
	}
	return f.Picture(like.Scale)
}

// record lays the cells out in rows. Those that the survey lacks, and blank ones, are zeros.
func record(kind, cells int, s *survey.Survey, d *survey.Description, l survey.Lesson) []byte {
	const perCell = 1 + 4*survey.Colours
	features := make([]byte, cells*cells*survey.Features)
	answers := make([]float32, cells*cells*perCell)
	for i, c := range s.Cells {
		if d.Cells[i].Blank {
			continue
		}
		for k, v := range d.Features[i*survey.Features:][:survey.Features] {
			features[c.Place*survey.Features+k] = byte(min(max(int(v*perUnit+1024.5)-1024, math.MinInt8), math.MaxInt8))
		}
		copy(answers[c.Place*perCell:], slices.Concat([]float32{1}, l.Cells[i][:], l.Floors[i][:]))
	}
	numbers := slices.Concat([]float32{float32(kind)}, answers, l.Spectra[0][:], l.Spectra[1][:], l.Spectra[2][:])
	for _, v := range numbers {
		features = binary.LittleEndian.AppendUint32(features, math.Float32bits(v))
	}
	return features
}
