package mosaic

import (
	"image"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/denoise/denoise/internal/picture/frame"
	"github.com/denoise/denoise/internal/picture/raster"
)

const (
	// So many squares of this side are looked at, at most and at least.
	squareSide, mostSquares, leastSquares = 32, 144, 9

	// plainRatio is how many times the difference of the greens a difference must be to count.
	// In a picture without colours all differences between sites are of one size.
	plainRatio = 4

	// typicalShare of the squares have less than the typical size of a difference. It is above
	// a half, since the colours may show in only a part of a picture.
	typicalShare = 0.75

	// leastValues is how many unlike values a square of a mosaic has. A dither has fewer.
	leastValues = 9
)

// Recognise returns the pattern of a picture of one channel if its pixels plainly show a
// mosaic, and else "". They cannot tell red from blue, so it puts red in the first row.
//
// In a mosaic the two sites on one diagonal agree everywhere, and the other two differ from
// them and from each other. Scan lines, dithers and lattices have at most a part of that.
func Recognise(p *frame.Picture) raster.Pattern {
	if p.Quantisation != nil { // compression mixes the sites
		return ""
	}
	squares := squaresOf(p)
	if len(squares) < leastSquares {
		return ""
	}
	var asRGGB, asGRBG []colours
	for _, s := range squares {
		asRGGB = append(asRGGB, colours{red: s[0], green1: s[1], green2: s[2], blue: s[3]})
		asGRBG = append(asGRBG, colours{red: s[1], green1: s[0], green2: s[3], blue: s[2]})
	}
	switch {
	case areColours(asRGGB):
		return raster.RGGB
	case areColours(asGRBG):
		return raster.GRBG
	}
	return ""
}

// squaresOf returns the mean of each site in squares from all over a picture.
func squaresOf(p *frame.Picture) (squares [][raster.Sites]float64) {
	// Under this window a slope of brightness gives all sites the same mean.
	var window [squareSide]float64
	for i := range window {
		window[i] = 1 - math.Cos(2*math.Pi*(float64(i)+0.5)/squareSide)
	}
	const overlap = 2 // the window leaves little of a square's rim
	count := min(overlap*p.Width*p.Height/(squareSide*squareSide), mostSquares)
	square := frame.New(frame.Layout{Width: squareSide, Height: squareSide, Channels: p.Channels})
	for _, corner := range frame.Scatter(p.Width, p.Height, squareSide, max(count, 1)) {
		p.ReadAt(square, corner)
		samples := square.Planes[0].Pix
		var sums, weights [raster.Sites]float64
		for i, v := range samples {
			x, y := i%squareSide, i/squareSide
			if at := corner.Add(image.Pt(x, y)); p.Valid.Has(at.X, at.Y) {
				sums[siteAt(at)] += window[x] * window[y] * float64(v)
				weights[siteAt(at)] += window[x] * window[y]
			}
		}
		const leastWeight = 0.9 * squareSide * squareSide / raster.Sites // allows for a few holes
		if slices.Min(weights[:]) < leastWeight || !hasManyValues(samples) {
			continue
		}
		for site := range sums {
			sums[site] /= weights[site]
		}
		squares = append(squares, sums)
	}
	return squares
}

func hasManyValues(samples []float32) bool {
	seen := make([]float32, 0, leastValues)
	for _, v := range samples {
		if !slices.Contains(seen, v) {
			seen = append(seen, v)
		}
		if len(seen) == leastValues {
			return true
		}
	}
	return false
}

// colours are the means of the sites of a square, as a pattern would name them.
type colours struct{ red, green1, green2, blue float64 }

func (c colours) green() float64 { return (c.green1 + c.green2) / 2 }

// greenness is 0 for stripes along both axes, however they are mixed.
func (c colours) greenness() float64 { return c.green() - (c.red+c.blue)/2 }

// areColours reports whether the squares are those of a mosaic whose sites are so named.
func areColours(squares []colours) bool {
	each := func(f func(colours) float64) (values []float64) {
		for _, c := range squares {
			values = append(values, f(c))
		}
		return values
	}
	typical := func(f func(colours) float64) float64 {
		return quantile(each(func(c colours) float64 { return math.Abs(f(c)) }), typicalShare)
	}
	const rounding = 1e-4 // of float32, in samples, with room to spare
	chance := max(typical(func(c colours) float64 { return c.green1 - c.green2 }), rounding)
	isPlain := func(f func(colours) float64) bool { return typical(f) > plainRatio*chance }

	if !isPlain(func(c colours) float64 { return c.red - c.green() }) ||
		!isPlain(func(c colours) float64 { return c.blue - c.green() }) ||
		!isPlain(func(c colours) float64 { return c.red - c.blue }) {
		return false
	}

	// A sensor is most sensitive to green, so under most light that is the brightest.
	lead := quantile(each(func(c colours) float64 { return c.green() - max(c.red, c.blue) }), 0.5)
	if lead > chance {
		return true
	}
	// If not, it is at least not the darkest, as the gaps of a halftone are. And the hue differs
	// from place to place, whereas a grid laid over a gray picture follows its brightness.
	lag := quantile(each(func(c colours) float64 { return min(c.red, c.blue) - c.green() }), 0.5)
	offset, slope := stat.LinearRegression(each(colours.green), each(colours.greenness), nil, false)
	const varyingRatio = 2 // the hue is a part of the differences, and so held to less
	varies := typical(func(c colours) float64 { return c.greenness() - offset - slope*c.green() })
	return lag < 0 && varies > varyingRatio*chance
}

// quantile sorts values, and returns the one that a share of them lie below.
func quantile(values []float64, share float64) float64 {
	slices.Sort(values)
	return values[int(share*float64(len(values)))]
}
