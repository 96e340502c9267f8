package estimate

import (
	"image"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/denoise/denoise/internal/compute/pool"
	"github.com/denoise/denoise/internal/noise"
)

// An expectation is what a model without Levels expects of a block anywhere.
type expectation struct {
	whitener    whitener
	planes      []planeNoise
	law         bool // the noise follows a law of brightness
	independent bool // there are several channels, each with noise of its own
}

// octaves are the bands of frequency in which a place is compared with the expectation.
var octaves = [...]*weighting{&lows, &mids, &highs}

// A localPower is the power of one block of one plane, by half and octave, over
// what is expected.
type localPower [2][len(octaves)]float32

// A localGrid holds the localPower of blocks on a regular grid.
type localGrid struct {
	step          int // pixels from block to block
	columns, rows int
	planes        [][]localPower
	valid         []bool
	agreement     []float32 // of the orientations in luma
}

const (
	// gridBlocks bounds the blocks of a grid, and so its time and memory.
	gridBlocks = 1 << 16
	// gridOffset keeps the grid off a JPEG's own blocks, which look cleaner than they are.
	gridOffset = 3
)

// measureGrid reads the whole picture.
func (e *estimator) measureGrid(x expectation) *localGrid {
	p, n := e.picture, len(x.planes)
	g := &localGrid{step: side * int(math.Ceil(math.Sqrt(float64(p.Width)*float64(p.Height)/area/gridBlocks)))}
	g.columns, g.rows = pool.CeilDiv(p.Width, g.step), pool.CeilDiv(p.Height, g.step)
	g.valid, g.agreement = make([]bool, g.columns*g.rows), make([]float32, g.columns*g.rows)
	var weights [][len(octaves)]weighting
	for _, plane := range x.planes {
		g.planes, weights = append(g.planes, make([]localPower, len(g.valid))), append(weights, relativeOctaves(plane.measured, e.floor))
	}
	e.eachRow(g.rows, func(y int) {
		r, read, white := newReader(p, side), make([]block, n), make([]block, n)
		for column := range g.columns {
			i, at := y*g.columns+column, image.Pt(min(column*g.step+gridOffset, p.Width-side), min(y*g.step+gridOffset, p.Height-side))
			if g.valid[i] = r.read(read, at); !g.valid[i] {
				continue
			}
			var sum block
			for c := range read {
				floats.Add(sum[:], read[c][:])
				read[c].transform()
			}
			g.agreement[i] = float32(orientationOf(&sum).agreement(e.leaning))
			x.whitener.apply(white, read)
			for c := range white {
				for o := range octaves {
					for h := range 2 {
						g.planes[c][i][h][o] = float32(min(weights[c][o].power(&white[c], h), wildVariance))
					}
				}
			}
		}
	})
	return g
}

// relativeOctaves returns the octaves, weighted so that noise with the given spectrum
// has power 1 in each.
func relativeOctaves(s noise.Spectrum, floor float64) (relative [len(octaves)]weighting) {
	variances := s.DCT(side)
	for o, ws := range octaves {
		for h := range ws {
			var expected float64
			for _, w := range ws[h] {
				expected += w.w * max(variances[w.k], floor)
			}
			relative[o][h] = slices.Clone(ws[h])
			for i := range ws[h] {
				relative[o][h][i].w /= expected
			}
		}
	}
	return relative
}

// A shape is what the levels need to know of a spectrum.
type shape struct {
	shares [len(octaves)]float64 // of its variance in each octave
	coarse bool
}

func shapeOf(spectrum noise.Spectrum) (s shape) {
	variances := spectrum.DCT(side)
	for o, ws := range octaves {
		for _, w := range slices.Concat(ws[0], ws[1]) {
			s.shares[o] += variances[w.k]
		}
	}
	floats.Scale(1/floats.Sum(s.shares[:]), s.shares[:])
	s.coarse = !spectrum.IsWhite()
	return s
}

// within appends to ids the valid blocks in a rectangle of the grid.
func (g *localGrid) within(ids []int, r image.Rectangle) []int {
	r = r.Intersect(image.Rect(0, 0, g.columns, g.rows))
	for y := r.Min.Y; y < r.Max.Y; y++ {
		for i := y*g.columns + r.Min.X; i < y*g.columns+r.Max.X; i++ {
			if g.valid[i] {
				ids = append(ids, i)
			}
		}
	}
	return ids
}
