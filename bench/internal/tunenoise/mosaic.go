package main

import (
	"image"

	"github.com/denoise/denoise/internal/picture/frame"
)

// tileSide is the side of a tile of a mosaic: room for a group pass's search.
const tileSide = 64

// A mosaic joins square tiles from all over a picture into one that is quicker to
// denoise, and much like the whole. The channels are not subsampled.
type mosaic struct {
	xs, ys []int // the picture's coordinate for each of the mosaic's
}

// newMosaic returns a mosaic of at most so many tiles along each axis. Along an axis
// that is no longer than they are, it takes all of the picture.
func newMosaic(l frame.Layout, tiles int) mosaic {
	along := func(length int) []int {
		at := make([]int, min(length, tiles*tileSide))
		for i := range at {
			at[i] = i + (length-len(at))*(2*(i/tileSide)+1)/(2*tiles)
		}
		return at
	}
	return mosaic{along(l.Width), along(l.Height)}
}

// Frame returns the mosaic of a picture.
func (m mosaic) Frame(p *frame.Picture) frame.Frame {
	f := frame.New(frame.Layout{Width: len(m.xs), Height: len(m.ys), Channels: p.Channels})
	for y := 0; y < f.Height; y += tileSide {
		for x := 0; x < f.Width; x += tileSide {
			tile := frame.Frame{Planes: make([]frame.Plane, len(f.Planes))}
			for c, plane := range f.Planes {
				tile.Planes[c] = plane.Sub(image.Rect(x, y, x+tileSide, y+tileSide))
			}
			p.ReadAt(tile, image.Pt(m.xs[x], m.ys[y]))
		}
	}
	if p.Valid != nil {
		f.Valid = frame.NewMask(f.Width, f.Height)
		for i := range f.Width * f.Height {
			if x, y := i%f.Width, i/f.Width; !p.Valid.Has(m.xs[x], m.ys[y]) {
				f.Valid.Exclude(x, y)
			}
		}
	}
	return f
}

// Maps returns the mosaic of each of a picture's maps.
func (m mosaic) Maps(whole []*frame.Map) (parts []*frame.Map) {
	const cell = tileSide / 4
	for _, levels := range whole {
		part := frame.NewMap(len(m.xs), len(m.ys), cell)
		for i := range part.Levels {
			x, y := min(i%part.Columns*cell+cell/2, len(m.xs)-1), min(i/part.Columns*cell+cell/2, len(m.ys)-1)
			part.Levels[i] = levels.At(m.xs[x], m.ys[y])
		}
		parts = append(parts, part)
	}
	return parts
}
