// Package mosaic presents a picture that saw one colour at each pixel, through a Bayer
// filter, as planes of one colour each. It also recognises such a picture by its pixels.
package mosaic

import (
	"image"
	"slices"

	"github.com/denoise/denoise/internal/compute/pool"
	"github.com/denoise/denoise/internal/picture/frame"
	"github.com/denoise/denoise/internal/picture/raster"
	"github.com/denoise/denoise/patches"
)

// A Packed mosaic has a pixel for each cell of 2x2 sites, and a channel for each site of a
// cell, row by row. The cells lie so that the two middle channels are green. Which of the
// others is red makes no difference to anything that follows.
type Packed struct {
	*frame.Picture
	// Told is what is known of the mosaic, with all that goes by site in the channels' order.
	Told raster.Mosaic
}

// Pack returns the active area of a picture of one channel, whose values it shares.
func Pack(p *frame.Picture, m raster.Mosaic) Packed {
	s := cells{mosaic: p, active: activeArea(p, m), spare: make(chan []float32, pool.Size(0))}
	s.corner = s.active.Min
	if m.Pattern[siteAt(s.corner)] == 'G' {
		s.corner.X--
	}

	told := raster.Mosaic{White: m.White}
	for c := range raster.Sites {
		site := siteAt(s.pixel(0, 0, c))
		told.Pattern += m.Pattern[site : site+1]
		told.Black[c] = m.Black[site]
		told.Noise[c] = m.Noise[site]
	}

	packed := *p
	packed.Width = pool.CeilDiv(s.active.Max.X-s.corner.X, 2)
	packed.Height = pool.CeilDiv(s.active.Dy(), 2)
	packed.Channels = slices.Repeat([]frame.Channel{{Role: frame.Other}}, raster.Sites)
	packed.Scale.Origin = slices.Repeat(p.Scale.Origin, raster.Sites)
	packed.Valid = s.valid(packed.Width, packed.Height)
	packed.Light = raster.Linear
	packed.Quantisation = nil
	packed.Store = s
	return Packed{&packed, told}
}

func activeArea(p *frame.Picture, m raster.Mosaic) image.Rectangle {
	if m.Active.Empty() {
		return p.Bounds(0)
	}
	return m.Active.Intersect(p.Bounds(0))
}

// siteAt returns the place of a pixel in a pattern.
func siteAt(pixel image.Point) int { return pixel.Y&1*2 + pixel.X&1 }

// read returns a rectangle of a picture of one channel.
func read(p *frame.Picture, r image.Rectangle) frame.Plane {
	plane := patches.NewPlane(r)
	if !r.Empty() {
		p.Store.Read([]frame.Plane{plane})
	}
	return plane
}

// cells is the store of a Packed mosaic. A cell at a border or at a hole may lack some of
// its sites. Those read as a neighbour of their colour, and are not written.
type cells struct {
	mosaic *frame.Picture
	active image.Rectangle
	corner image.Point // the first pixel of the first cell; it may lie left of the active area

	// spare has room that was used before. As garbage it would add much to a large picture's memory.
	spare chan []float32
}

// pixel returns where channel c of a cell lies in the mosaic.
func (s cells) pixel(x, y, c int) image.Point {
	return s.corner.Add(image.Pt(2*x+c%2, 2*y+c/2))
}

func (s cells) has(pixel image.Point) bool {
	return pixel.In(s.active) && s.mosaic.Valid.Has(pixel.X, pixel.Y)
}

// valid returns the mask in which a cell is a hole if it has no site at all.
func (s cells) valid(width, height int) *frame.Mask {
	if s.mosaic.Valid == nil {
		return nil
	}
	mask := frame.NewMask(width, height)
	for y := range height {
		for x := range width {
			if s.isHole(x, y) {
				mask.Exclude(x, y)
			}
		}
	}
	return mask
}

func (s cells) isHole(x, y int) bool {
	for c := range raster.Sites {
		if s.has(s.pixel(x, y, c)) {
			return false
		}
	}
	return true
}

// under returns the pixels of the mosaic that a rectangle of cells covers. Release them afterwards.
func (s cells) under(r image.Rectangle) frame.Plane {
	r = image.Rectangle{r.Min.Mul(2), r.Max.Mul(2)}.Add(s.corner).Intersect(s.active)
	var room []float32
	select {
	case room = <-s.spare:
	default:
	}
	size := r.Dx() * r.Dy()
	plane := frame.Plane{Pix: slices.Grow(room, size)[:size], Stride: r.Dx(), Rect: r}
	s.mosaic.Store.Read([]frame.Plane{plane})
	return plane
}

func (s cells) release(pixels frame.Plane) {
	select {
	case s.spare <- pixels.Pix[:0]:
	default:
	}
}

func (s cells) Read(dst []frame.Plane) {
	r := dst[0].Rect
	pixels := s.under(r)
	defer s.release(pixels)
	for c, plane := range dst {
		for y := r.Min.Y; y < r.Max.Y; y++ {
			at := s.pixel(r.Min.X, y, c)
			row := plane.Row(y)
			for i := range row {
				switch {
				case s.has(at):
					row[i] = pixels.Pix[offset(pixels, at)]
				case s.isHole(r.Min.X+i, y):
					row[i] = 0
				default:
					row[i] = s.standIn(at)
				}
				at.X += 2
			}
		}
	}
}

func offset(p frame.Plane, at image.Point) int {
	return (at.Y-p.Rect.Min.Y)*p.Stride + at.X - p.Rect.Min.X
}

// standIn returns a sample of the colour that a missing pixel would have, from nearby.
// Without one it returns 0, the picture's median.
func (s cells) standIn(missing image.Point) float32 {
	// The second neighbour comes first, since two like samples side by side look like detail.
	for _, distance := range [...]int{4, 2} {
		for _, step := range [...]image.Point{{-1, 0}, {1, 0}, {0, -1}, {0, 1}, {-1, -1}, {1, -1}} {
			if at := missing.Add(step.Mul(distance)); s.has(at) {
				return read(s.mosaic, image.Rect(at.X, at.Y, at.X+1, at.Y+1)).Pix[0]
			}
		}
	}
	return 0
}

func (s cells) Write(src []frame.Plane, valid *frame.Mask) {
	r := src[0].Rect
	pixels := s.under(r)
	defer s.release(pixels)
	for c, plane := range src {
		for y := r.Min.Y; y < r.Max.Y; y++ {
			at := s.pixel(r.Min.X, y, c)
			for i, v := range plane.Row(y) {
				if at.In(s.active) && valid.Has(r.Min.X+i, y) {
					pixels.Pix[offset(pixels, at)] = v
				}
				at.X += 2
			}
		}
	}
	s.mosaic.Store.Write([]frame.Plane{pixels}, s.mosaic.Valid)
}
