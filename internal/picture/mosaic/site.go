package mosaic

import (
	"image"

	"github.com/denoise/denoise/internal/compute/pool"
	"github.com/denoise/denoise/internal/picture/frame"
	"github.com/denoise/denoise/internal/picture/raster"
)

// A Lattice is the pixels of one site: every second one of every second row.
type Lattice struct {
	First         image.Point
	Width, Height int
}

// Lattices returns those of the active area of a picture. One that is a single pixel wide or
// high has fewer than four.
func Lattices(p *frame.Picture, m raster.Mosaic) (list []Lattice) {
	active := activeArea(p, m)
	for site := range raster.Sites {
		first := active.Min.Add(image.Pt(site%2, site/2))
		if first.In(active) {
			size := active.Max.Sub(first)
			list = append(list, Lattice{first, pool.CeilDiv(size.X, 2), pool.CeilDiv(size.Y, 2)})
		}
	}
	return list
}

// Pixel returns where a point of the lattice lies in the mosaic.
func (l Lattice) Pixel(x, y int) image.Point { return l.First.Add(image.Pt(2*x, 2*y)) }

// Of returns the lattice of a mosaic as a gray picture, which shares its values. The
// pixels from a value up are further holes.
func (l Lattice) Of(p *frame.Picture, holesFrom float64) *frame.Picture {
	s := site{l, p}
	gray := *p
	gray.Width, gray.Height = l.Width, l.Height
	gray.Store = s
	gray.Valid = frame.NewMask(l.Width, l.Height)
	limit := float32(p.Scale.Sample(0, holesFrom))
	for y := range l.Height {
		pixels := s.under(0, l.Width, y)
		for x := range l.Width {
			if at := l.Pixel(x, y); !p.Valid.Has(at.X, at.Y) || pixels.Pix[2*x] >= limit {
				gray.Valid.Exclude(x, y)
			}
		}
	}
	return &gray
}

// A site is the store of a lattice.
type site struct {
	Lattice
	mosaic *frame.Picture
}

// under returns the part of a row of the mosaic that holds the points from left up to right.
func (s site) under(left, right, y int) frame.Plane {
	last := s.Pixel(right-1, y)
	return read(s.mosaic, image.Rectangle{s.Pixel(left, y), last.Add(image.Pt(1, 1))})
}

func (s site) Read(dst []frame.Plane) {
	r := dst[0].Rect
	for y := r.Min.Y; y < r.Max.Y; y++ {
		pixels := s.under(r.Min.X, r.Max.X, y)
		row := dst[0].Row(y)
		for i := range row {
			row[i] = pixels.Pix[2*i]
		}
	}
}

func (s site) Write(src []frame.Plane, valid *frame.Mask) {
	r := src[0].Rect
	for y := r.Min.Y; y < r.Max.Y; y++ {
		pixels := s.under(r.Min.X, r.Max.X, y)
		for i, v := range src[0].Row(y) {
			if valid.Has(r.Min.X+i, y) {
				pixels.Pix[2*i] = v
			}
		}
		s.mosaic.Store.Write([]frame.Plane{pixels}, s.mosaic.Valid)
	}
}
