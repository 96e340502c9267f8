package simulator

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/denoise/denoise/dct"
	"github.com/denoise/denoise/internal/picture/raster"
)

// White is the value of white. Black is 0, and values may lie beyond both.
const White = 255

// A Picture has a plane for each colour channel, row by row.
type Picture struct {
	Width, Height int
	Planes        [][]float64

	// Stored says how the picture was compressed, if that was the last link.
	Stored raster.Storage
}

// New returns a black picture.
func New(width, height, channels int) Picture {
	p := Picture{Width: width, Height: height, Planes: make([][]float64, channels)}
	for c := range p.Planes {
		p.Planes[c] = make([]float64, width*height)
	}
	return p
}

// Draw returns a picture whose channel c at (x, y) is f(x, y, c).
func Draw(width, height, channels int, f func(x, y, c int) float64) Picture {
	p := New(width, height, channels)
	for c := range p.Planes {
		for y := range height {
			row := p.Row(c, y)
			for x := range row {
				row[x] = f(x, y, c)
			}
		}
	}
	return p
}

// Row returns row y of channel c.
func (p Picture) Row(c, y int) []float64 { return p.Planes[c][y*p.Width:][:p.Width] }

// Clone returns a copy with planes of its own.
func (p Picture) Clone() Picture {
	p.Planes = slices.Clone(p.Planes)
	for c, plane := range p.Planes {
		p.Planes[c] = slices.Clone(plane)
	}
	return p
}

// Channels returns the channels from first up to end, which share p's planes.
func (p Picture) Channels(first, end int) Picture {
	p.Planes = p.Planes[first:end]
	return p
}

// Add adds factor times q to p, and returns p.
func (p Picture) Add(factor float64, q Picture) Picture {
	for c, plane := range p.Planes {
		floats.AddScaled(plane, factor, q.Planes[c])
	}
	return p
}

// Map replaces each value with f of it, and returns p.
func (p Picture) Map(f func(v float64) float64) Picture {
	for _, plane := range p.Planes {
		for i, v := range plane {
			plane[i] = f(v)
		}
	}
	return p
}

// Mixed returns a picture with a channel for each row of the matrix.
func (p Picture) Mixed(matrix [][]float64) Picture {
	out := New(p.Width, p.Height, len(matrix))
	for to, row := range matrix {
		for from, share := range row {
			floats.AddScaled(out.Planes[to], share, p.Planes[from])
		}
	}
	return out
}

// Opponent returns the orthonormal DCT across the channels: luma first, then chroma.
func (p Picture) Opponent() Picture {
	n := len(p.Planes)
	return p.Mixed(slices.Collect(slices.Chunk(dct.Basis(n), n)))
}

// Colours undoes Opponent.
func (p Picture) Colours() Picture {
	n := len(p.Planes)
	transposed := make([][]float64, n)
	for i, share := range dct.Basis(n) {
		transposed[i%n] = append(transposed[i%n], share)
	}
	return p.Mixed(transposed)
}
