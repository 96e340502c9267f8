package compare

import (
	"image"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/denoise/denoise/internal/compute/kernel"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/picture/frame"
)

const (
	// The size of a block.
	side = 8
	area = side * side

	// About so many blocks are compared. Fewer than the least tell nothing.
	comparisons, leastComparisons = 80, 8

	// A block is matched by the four blocks around it, at matchShifts² shifts. It takes no
	// part itself, or the search would find noise like its own.
	matchShifts = 16
	matchSide   = 3*side + matchShifts // of the square that is read
	centre      = (matchSide - side) / 2

	// A block with less than this share of the expected variance lacks the noise, as a
	// black bar does.
	noiseless = 0.02

	// The noise is no stronger than the flattest blocks are, whatever a model says. Of blocks of
	// white noise, the share flatShare have less than flatVariance of its variance.
	flatShare, flatVariance = 0.25, 0.88
	// Blocks of grain vary more, and have this much there.
	grainyVariance = 0.7
)

// A comparison has the variances of a block, over the one that a model expects of its noise.
type comparison struct {
	own    float64
	change float64 // half that of its difference from where it is in the other frame
}

// A Verdict is what the differences between two frames say of their noise.
type Verdict struct {
	// Shared is the share of it that they have in common, from 0 to 1. A codec that copies blocks
	// makes such noise, and so do a sensor's fixed pattern and a frozen frame.
	Shared float64
	// Least is the variance of the rest, over that of the model, where the frames match best.
	// Above 1, it shows that a model of grain is too low.
	Least float64
}

// Judge holds the model of the earlier frame against the differences. The frames must not have been denoised.
//
// Whatever is common cancels in the difference of a block from its best match. Texture that
// fails to cancel makes the share too low, but the filters fail to match it too.
func (c Change) Judge(m *noise.Model) Verdict {
	if c.Cut || !(m.Sigma() > 0) {
		return Verdict{}
	}
	var owns, changes []float64
	for _, b := range c.compareBlocks(m) {
		owns = append(owns, b.own)
		changes = append(changes, b.change)
	}
	if len(owns) < leastComparisons {
		return Verdict{}
	}
	noise := min(quantileOf(owns, flatShare)/flatVariance, 1)
	return Verdict{
		Shared: max(1-quantileOf(changes, 0.5)/noise, 0),
		Least:  quantileOf(changes, flatShare) / grainyVariance,
	}
}

// compareBlocks compares blocks from all over the earlier frame.
func (c Change) compareBlocks(m *noise.Model) (blocks []comparison) {
	p := c.before
	layout := frame.Layout{Width: matchSide, Height: matchSide, Channels: p.Channels}
	before, after := frame.New(layout), frame.New(layout)
	square := image.Rect(0, 0, matchSide, matchSide)
	middle := image.Rect(0, 0, side, side).Add(image.Pt(centre, centre))
	detail := detailShare(m)
	for _, at := range frame.Scatter(p.Width, p.Height, matchSide, comparisons) {
		later := at.Sub(c.shift)
		if !square.Add(later).In(image.Rect(0, 0, p.Width, p.Height)) {
			continue
		}
		readScaled(before, p, at, p.Scale.Origin)
		readScaled(after, c.after, later, p.Scale.Origin)
		matched := middle.Add(bestShift(before, after))
		if !p.Valid.HasAll(middle.Add(at)) || !c.after.Valid.HasAll(matched.Add(later)) {
			continue
		}

		var b comparison
		var brightness []float64
		for i := range p.Channels {
			own, other := blockOf(before.Planes[i], middle.Min), blockOf(after.Planes[i], matched.Min)
			mean, variance := stat.MeanVariance(own[:], nil)
			brightness = append(brightness, mean+(p.Scale.Origin[i]-p.Scale.Black)/p.Scale.Step())
			floats.Sub(own[:], other[:])
			b.own += variance
			b.change += stat.Variance(own[:], nil) / 2
		}
		expected := float64(len(p.Channels)) * detail * m.VarianceAt(brightness, middle.Min.Add(at))
		b.own /= expected
		b.change /= expected
		if b.own > noiseless && b.own+b.change < math.MaxFloat32 {
			blocks = append(blocks, b)
		}
	}
	return blocks
}

// detailShare returns the share of the noise's variance that shows within a block.
func detailShare(m *noise.Model) float64 {
	var detail, all float64
	for _, s := range m.Spectra {
		detail += s.Detail()
		all += s.Variance()
	}
	return detail / all
}

// readScaled reads a part of a picture on the 0-255 scale, about the given origin of each channel.
func readScaled(to frame.Frame, p *frame.Picture, at image.Point, origin []float64) {
	p.ReadAt(to, at)
	unit := float32(p.Scale.Unit / p.Scale.Step())
	for c, plane := range to.Planes {
		zero := float32((p.Scale.Origin[c] - origin[c]) / p.Scale.Step())
		for i, v := range plane.Pix {
			plane.Pix[i] = zero + unit*v
		}
	}
}

// bestShift returns where the blocks around the middle one of a square are in another.
func bestShift(from, to frame.Frame) image.Point {
	const half = matchShifts / 2
	c := len(from.Planes) / 2 // green, if there is one
	var keys [matchShifts * matchShifts]int32
	var costs [len(keys)]float64
	for _, flank := range [...]int{-side, side, -side * matchSide, side * matchSide} {
		block := centre*matchSide + centre + flank
		corner := block - half*matchSide - half
		kernel.Distances(keys[:], from.Planes[c].Pix[block:], to.Planes[c].Pix[corner:], matchSide, side, matchShifts, matchShifts)
		for i, key := range keys {
			costs[i] += float64(math.Float32frombits(uint32(key)))
		}
	}
	best := floats.MinIdx(costs[:])
	return image.Pt(best%matchShifts-half, best/matchShifts-half)
}

// blockOf returns the samples of the block with the given corner in a square.
func blockOf(square frame.Plane, corner image.Point) (block [area]float64) {
	for i := range block {
		block[i] = float64(square.Pix[(corner.Y+i/side)*matchSide+corner.X+i%side])
	}
	return block
}
