package survey

import (
	"image"
	"math"
	"slices"

	"github.com/denoise/denoise/internal/compute/kernel"
	"github.com/denoise/denoise/internal/compute/pool"
)

// Colours is the number of channels that the network takes together. A gray picture has
// zeros for the features of the other two.
const Colours = 3

// Where the features lie. Each block has the bands of each opponent plane, and then its
// share of valid pixels. The cell has the bands at half the resolution, the texture of each
// opponent plane and of each channel, and then what is listed here.
const (
	textureFeatures = len(quantiles) + 5
	lightFeatures   = 4
	rankFeatures    = 6

	atTextures     = Colours * Bands
	atCorrelations = atTextures + 2*Colours*textureFeatures
	atLights       = atCorrelations + Colours
	atRanks        = atLights + Colours*lightFeatures
	atPicture      = atRanks + rankFeatures // whether it is gray, and its contrast

	// BlockFeatures and CellFeatures count those of a block, and those that a cell has itself.
	BlockFeatures = Colours*Bands + 1
	CellFeatures  = atPicture + 2

	// Features counts all that a cell has: its own, and then those of each block.
	Features = CellFeatures + len(blockCorners)*BlockFeatures
)

// A logarithm of a power becomes a feature by this factor, and is cut off at these bounds,
// relative to the picture's typical power.
const (
	perLog            = 0.5
	leastLog, mostLog = -15, 15
)

// A Description is what the network is told of a survey of a gray or a three-channel picture.
type Description struct {
	Features []float32 // for each cell in turn
	Cells    []CellDescription
	Unit     float64 // the picture's typical power, in squared samples; 0 if all is blank
}

// A CellDescription has the plain facts of a cell, in samples.
type CellDescription struct {
	Blank  bool             // it has one colour, and so neither noise nor features
	Means  [Colours]float32 // of each channel
	Detail [Colours]float32 // of each channel: its variance about the means of its blocks

	planeDetail [Colours]float32 // the same of each opponent plane

	// spikiness is the log of how much more power the sharpest of luma's finest detail has than the median.
	spikiness float32
	// kurtosis is that of the relief of luma.
	kurtosis float32
	// finest is the logarithm of the median power of the finest detail, in each opponent plane
	// and in each channel.
	finest [2 * Colours]float32
}

// Describe returns the features of every cell.
func (s *Survey) Describe() *Description {
	d := &Description{Features: make([]float32, len(s.Cells)*Features), Cells: make([]CellDescription, len(s.Cells))}
	ranges := s.ranges()
	firsts := s.firstCells()
	describers := make([]describer, pool.Size(s.workers))
	s.each(len(s.areas), func(worker, i int) {
		r := &describers[worker]
		r.start(&s.areas[i], ranges)
		for k := firsts[i]; k < firsts[i+1]; k++ {
			d.Cells[k] = r.describe(d.of(k), s.Cells[k].corner)
		}
	})
	d.relate(s.Channels(), ranges)
	return d
}

func (d *Description) of(cell int) []float32 { return d.Features[cell*Features:][:Features] }

// firstCells returns the index of the first cell of each area, and then the number of cells.
func (s *Survey) firstCells() []int {
	firsts := make([]int, len(s.areas)+1)
	for _, c := range s.Cells {
		firsts[c.area+1]++
	}
	for i := range s.areas {
		firsts[i+1] += firsts[i]
	}
	return firsts
}

// A span is the least and the largest sample of a channel. Clipped samples pile up there.
type span struct{ least, most float32 }

func (s *Survey) ranges() []span {
	ranges := make([]span, s.Channels())
	for c := range ranges {
		// By the columns of the areas. Holes hold means of valid samples, if their area has any.
		least, most := slices.Repeat([]float32{farthest}, widestArea), slices.Repeat([]float32{-farthest}, widestArea)
		for _, a := range s.areas {
			if a.holes != nil && !slices.Contains(a.holes, false) {
				continue
			}
			for row := range slices.Chunk(a.planes[c], a.stride) {
				kernel.Widen(least[:a.stride], most, row)
			}
		}
		ranges[c] = span{slices.Min(least), slices.Max(most)}
	}
	return ranges
}

// A describer writes the features of the cells of one area. It leaves the logarithms among
// them in samples, for Description.relate.
type describer struct {
	*area
	ranges   []span
	opponent [][]float32
	halved   [][]float32 // the opponent planes at half the resolution

	transform transform
	workspace workspace
	textures  [2 * Colours]texture
}

// start turns to another area.
func (r *describer) start(a *area, ranges []span) {
	n, size := len(a.planes), len(a.planes[0])
	r.area, r.ranges = a, ranges
	if r.opponent == nil || len(r.opponent[0]) != size {
		r.opponent, r.halved = newPlanes(n, size), newPlanes(n, size/4)
	}
	toOpponent(r.opponent, a.planes)
	for c, plane := range r.opponent {
		for y := range size / a.stride / 2 {
			upper, lower := plane[2*y*a.stride:], plane[(2*y+1)*a.stride:]
			row := r.halved[c][y*a.stride/2:][:a.stride/2]
			for x := range row {
				row[x] = (upper[2*x] + upper[2*x+1] + lower[2*x] + lower[2*x+1]) / 2 // white noise keeps its power
			}
		}
	}
}

func (r *describer) describe(features []float32, corner image.Point) (c CellDescription) {
	first := r.index(corner)
	c.Blank = true
	for i, channel := range r.planes {
		own := &r.textures[Colours+i]
		own.measure(&r.workspace, channel, first, r.stride)
		c.Means[i], c.Detail[i] = own.mean, own.detail
		c.Blank = c.Blank && own.detail < tiny
	}
	if c.Blank {
		return c
	}
	for i, plane := range r.opponent {
		if len(r.planes) == 1 {
			r.textures[i] = r.textures[Colours]
		} else {
			r.textures[i].measure(&r.workspace, plane, first, r.stride)
		}
		c.planeDetail[i] = r.textures[i].detail
		for _, k := range [...]int{i, Colours + i} {
			r.textures[k].write(features[atTextures+k*textureFeatures:])
			c.finest[k] = r.textures[k].finest[median]
		}
		r.writeClipping(features[atLights+i*lightFeatures:], i, first)

		halfCorner := corner.Div(2).Sub(image.Pt(window/4, window/4))
		r.writeBands(features[i*Bands:], r.halved[i][halfCorner.Y*r.stride/2+halfCorner.X:], r.stride/2)
		for b, offset := range blockCorners {
			windowCorner := corner.Add(offset).Sub(image.Pt(window/4, window/4))
			r.writeBands(blockOf(features, b)[i*Bands:], plane[r.index(windowCorner):], r.stride)
		}
	}
	c.spikiness = r.textures[0].finest[len(quantiles)-1] - r.textures[0].finest[median]
	c.kurtosis = r.textures[0].kurtosis
	for i := 0; len(r.planes) == Colours && i < Colours; i++ {
		features[atCorrelations+i] = 2 * r.textures[i].correlation(&r.workspace, &r.textures[(i+1)%Colours])
	}
	for b, offset := range blockCorners {
		blockOf(features, b)[BlockFeatures-1] = 3 * float32(1-r.validShare(corner.Add(offset), blockSide))
	}
	return c
}

func blockOf(features []float32, b int) []float32 {
	return features[CellFeatures+b*BlockFeatures:][:BlockFeatures]
}

func (r *describer) writeBands(features, square []float32, stride int) {
	bands := (*[Bands]float32)(features)
	r.transform.of(square, stride)
	r.transform.centre()
	r.transform.powers(bands)
	kernel.Log(bands[:], bands[:], tiny)
}

// textureLogs is how many of a texture's features are logarithms of powers. They come first.
const textureLogs = len(quantiles) + 1

func (t *texture) write(features []float32) {
	const gaussianKurtosis = 3
	copy(features, t.finest[:])
	copy(features[len(quantiles):], []float32{
		log(t.detail),
		float32(math.Asinh(2 * float64(t.skew))),
		log(t.kurtosis / gaussianKurtosis),
		4 * t.rise,
		t.blockiness,
	})
}

// writeClipping writes how many of a cell's samples lie at either end of their channel's range.
func (r *describer) writeClipping(features []float32, channel, first int) {
	var atLeast, atMost float64
	ends := r.ranges[channel]
	for y := range CellSide {
		for _, v := range r.planes[channel][first+y*r.stride:][:CellSide] {
			switch v {
			case ends.least:
				atLeast++
			case ends.most:
				atMost++
			}
		}
	}
	features[0] = 3 * float32(math.Sqrt(atLeast)) / CellSide
	features[1] = 3 * float32(math.Sqrt(atMost)) / CellSide
}
