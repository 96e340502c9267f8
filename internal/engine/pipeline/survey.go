package pipeline

import (
	"image"
	"math"
	"slices"

	"github.com/denoise/denoise/internal/compute/pool"
	"github.com/denoise/denoise/internal/picture/frame"
)

const (
	surveySide = 4  // of a block
	surveyGrid = 40 // blocks along each axis, at most

	// outlying is the share of the values at either end that the spread leaves out.
	outlying = 0.005

	// farthest is the distance from the origin, in units of the noise, beyond
	// which float32 no longer resolves the noise. Such a sample, a no-data
	// marker perhaps, would drown its neighbours in rounding errors.
	farthest = 1e6
)

// A survey holds the values of the valid pixels of small blocks from all over a picture.
type survey struct {
	blocks [][]float64 // the values of one channel in one block
	firsts [][]float64 // for each channel, the first value of each block
}

func surveyOf(p *frame.Picture) survey {
	s := survey{firsts: make([][]float64, len(p.Channels))}
	columns, rows := min(surveyGrid, pool.CeilDiv(p.Width, surveySide)), min(surveyGrid, pool.CeilDiv(p.Height, surveySide))
	block := frame.New(frame.Layout{Width: min(surveySide, p.Width), Height: min(surveySide, p.Height), Channels: p.Channels})
	values := make([]float64, 0, columns*rows*block.Width*block.Height*len(p.Channels))
	for i := range columns * rows {
		at := image.Pt((p.Width-block.Width)*(2*(i%columns)+1)/(2*columns), (p.Height-block.Height)*(2*(i/columns)+1)/(2*rows))
		p.ReadAt(block, at)
		for c, plane := range block.Planes {
			first := len(values)
			for k, v := range plane.Pix {
				if p.Valid == nil || p.Valid.Has(at.X+k%block.Width, at.Y+k/block.Width) {
					values = append(values, p.Scale.Value(c, v))
				}
			}
			if len(values) > first {
				s.blocks, s.firsts[c] = append(s.blocks, values[first:]), append(s.firsts[c], values[first])
			}
		}
	}
	return s
}

// spread returns the range of nearly all values of the channel that has most.
func (s survey) spread() (spread float64) {
	for _, values := range s.firsts {
		if n := float64(len(values)); n > 0 {
			slices.Sort(values)
			spread = max(spread, values[int((1-outlying)*n)]-values[int(outlying*n)])
		}
	}
	return spread
}

// withoutFarPixels returns the picture with holes where it is too far from its
// origin for noise of the given sigma.
func withoutFarPixels(p *frame.Picture, sigma float64) *frame.Picture {
	if p.Scale.Integer && farthest*sigma >= 255 {
		return p
	}
	near, limit := *p, farthest*sigma*p.Scale.Step()/p.Scale.Unit
	near.Valid = p.Valid.Clone()
	row := frame.New(frame.Layout{Width: p.Width, Height: 1, Channels: p.Channels})
	for y := range p.Height {
		p.ReadAt(row, image.Pt(0, y))
		for _, plane := range row.Planes {
			for x, v := range plane.Pix {
				if math.Abs(float64(v)) <= limit {
					continue
				}
				if near.Valid == nil {
					near.Valid = frame.NewMask(p.Width, p.Height)
				}
				near.Valid.Exclude(x, y)
			}
		}
	}
	return &near
}
