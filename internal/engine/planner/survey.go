package planner

import (
	"image"
	"slices"

	"github.com/denoise/denoise/internal/compute/pool"
	"github.com/denoise/denoise/internal/picture/frame"
)

const (
	surveySide = 4  // of a block
	surveyGrid = 40 // blocks along each axis, at most

	// outlying is the share of the values at either end that the spread leaves out.
	outlying = 0.005
)

// A survey holds the values of the valid pixels of small blocks from all over a picture.
type survey struct {
	blocks [][]float64 // the values of one channel in one block
	firsts [][]float64 // for each channel, the first value of each block
}

func surveyOf(p *frame.Picture) survey {
	s := survey{firsts: make([][]float64, len(p.Channels))}
	columns := min(surveyGrid, pool.CeilDiv(p.Width, surveySide))
	rows := min(surveyGrid, pool.CeilDiv(p.Height, surveySide))
	block := frame.New(frame.Layout{Width: min(surveySide, p.Width), Height: min(surveySide, p.Height), Channels: p.Channels})
	values := make([]float64, 0, columns*rows*block.Width*block.Height*len(p.Channels))
	for i := range columns * rows {
		at := image.Point{
			X: (p.Width - block.Width) * (2*(i%columns) + 1) / (2 * columns),
			Y: (p.Height - block.Height) * (2*(i/columns) + 1) / (2 * rows),
		}
		p.ReadAt(block, at)
		for c, plane := range block.Planes {
			first := len(values)
			for k, v := range plane.Pix {
				if p.Valid == nil || p.Valid.Has(at.X+k%block.Width, at.Y+k/block.Width) {
					values = append(values, p.Scale.Value(c, v))
				}
			}
			if len(values) > first {
				s.blocks = append(s.blocks, values[first:])
				s.firsts[c] = append(s.firsts[c], values[first])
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

// contrastGain returns the factor that brings a picture with this spread of
// values to that of the pictures that the parameters were tuned on. It is 1 for
// a given sigma in an ordinary picture, and matters for 12 bits in a 16-bit file or
// for floats. With estimated noise it is free of units.
func contrastGain(spread float64, estimated bool) float64 {
	const least, typical, most = 128, 210, 768
	switch {
	case spread == 0:
		return 1
	case estimated:
		return typical / spread
	}
	return min(max(spread, least), most) / spread
}
