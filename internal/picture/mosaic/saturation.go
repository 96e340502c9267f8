package mosaic

import (
	"image"
	"math"

	"github.com/denoise/denoise/internal/picture/frame"
	"github.com/denoise/denoise/internal/picture/raster"
)

const (
	// leastPile is how many sites must share the highest value for that to be a ceiling.
	// Noise alone seldom gives it to more than two.
	leastPile = 8

	// leastSteps is the span of whole values that a sensor has at least. In fewer, as in
	// counts of photons, many sites may share the highest by chance.
	leastSteps = 100
)

// Saturation returns the value from which the sites of a mosaic are saturated, or infinity.
// Where the file does not tell, it is a highest value that many sites share, as 4095 is when
// 12 bits are stored in 16.
func Saturation(p *frame.Picture, m raster.Mosaic) float64 {
	if m.White != 0 {
		return m.White
	}
	least, most, pile := extremes(p, activeArea(p, m))
	isFine := !p.Scale.Integer || float64(most-least)*p.Scale.Unit >= leastSteps
	switch {
	case pile >= leastPile && isFine:
		return p.Scale.Value(0, most)
	case p.Scale.Integer:
		return p.Scale.White
	}
	return math.Inf(1)
}

// extremes returns the range of the valid samples in r, and how many are at its top.
func extremes(p *frame.Picture, r image.Rectangle) (least, most float32, pile int) {
	least, most = math.MaxFloat32, -math.MaxFloat32
	row := frame.New(frame.Layout{Width: r.Dx(), Height: 1, Channels: p.Channels})
	for y := r.Min.Y; y < r.Max.Y; y++ {
		p.ReadAt(row, image.Pt(r.Min.X, y))
		for from, to := range p.Valid.Runs(y, r.Min.X, r.Max.X) {
			for _, v := range row.Planes[0].Pix[from-r.Min.X : to-r.Min.X] {
				if v < least {
					least = v
				}
				if v > most {
					most, pile = v, 0
				}
				if v == most {
					pile++
				}
			}
		}
	}
	return least, most, pile
}
