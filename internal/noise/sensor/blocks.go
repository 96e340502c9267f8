package sensor

import (
	"image"
	"slices"

	"github.com/denoise/denoise/dct"
	"github.com/denoise/denoise/internal/picture/frame"
	"github.com/denoise/denoise/internal/picture/mosaic"
	"github.com/denoise/denoise/internal/picture/raster"
)

const (
	side = 8 // of a block, in cells
	area = side * side

	// mostBlocks bounds the cost. In a small picture they overlap, up to mostOverlap deep,
	// which finds the flat places between things.
	mostBlocks, mostOverlap = 6000, 4

	// farthest is the size of a sample from which it stands for no data. Most are about 1.
	farthest = 1e6

	// A coefficient of a block's DCT is coarse or fine by the sum of its two frequencies.
	// Below the coarse ones are the mean and the slope, which are no texture.
	firstCoarse, firstFine = 2, 8
	coarseCount, fineCount = 33, 28

	// The two greens lie half a cell apart, so they see the same only at the first coarse ones.
	lastShared, sharedCount = 4, 12
)

// A block is a small square of a mosaic.
type block struct {
	tiles [raster.Sites]tile
	// shared is the power that the two greens have in common, of which noise gives them none.
	shared float64
}

// A tile is the mean of some values, and the mean power of their coarse and their fine
// frequencies. White noise gives both powers its variance.
type tile struct{ mean, coarse, fine float64 }

func (b block) brightness() (sum float64) {
	for _, t := range b.tiles {
		sum += t.mean
	}
	return sum
}

// A sample is some blocks from all over a mosaic.
type sample struct {
	blocks  []block // those that show the noise in full
	overlap float64 // how many of them share each site
	blank   int     // the number of others, in which a site has just one value, below saturation
}

func sampleOf(p mosaic.Packed, saturation float64) sample {
	transform, _ := dct.New(side) // the size is within its range
	square := frame.New(frame.Layout{Width: side, Height: side, Channels: p.Channels})
	corners := frame.Scatter(p.Width, p.Height, side, min(mostOverlap*p.Width*p.Height/area, mostBlocks))
	s := sample{overlap: max(float64(len(corners)*area)/float64(p.Width*p.Height), 1)}
	isCut := func(plane frame.Plane) bool {
		most := slices.Max(plane.Pix)
		return p.Scale.Value(0, most) >= saturation || max(most, -slices.Min(plane.Pix)) > farthest
	}
	isBlank := func(plane frame.Plane) bool { return slices.Max(plane.Pix) == slices.Min(plane.Pix) }
	for _, at := range corners {
		if !p.Valid.HasAll(image.Rect(0, 0, side, side).Add(at)) {
			continue
		}
		p.ReadAt(square, at)
		switch {
		case slices.ContainsFunc(square.Planes, isCut):
		case slices.ContainsFunc(square.Planes, isBlank):
			s.blank++
		default:
			s.blocks = append(s.blocks, blockOf(square, transform, p.Scale))
		}
	}
	return s
}

// blockOf measures a square, on the 0-255 scale.
func blockOf(square frame.Frame, transform *dct.Transform, scale frame.Scale) (b block) {
	var coefficients [raster.Sites][area]float64
	for c, plane := range square.Planes {
		var values [area]float64
		for i, v := range plane.Pix {
			values[i] = (scale.Value(c, v) - scale.Black) / scale.Step()
		}
		transform.Forward(coefficients[c][:], values[:])
		b.tiles[c] = tileOf(coefficients[c])
	}
	for i := range area {
		if frequency := i/side + i%side; frequency >= firstCoarse && frequency <= lastShared {
			b.shared += coefficients[1][i] * coefficients[2][i] / sharedCount
		}
	}
	return b
}

func tileOf(coefficients [area]float64) (t tile) {
	t.mean = coefficients[0] / side
	for i, v := range coefficients {
		switch frequency := i/side + i%side; {
		case frequency >= firstFine:
			t.fine += v * v / fineCount
		case frequency >= firstCoarse:
			t.coarse += v * v / coarseCount
		}
	}
	return t
}
