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
	// varyingRatio is the same for how it varies, which is only a part of it.
	varyingRatio = 2
	// steadyRatio is the same for its median, against what chance leaves in a mean of the
	// squares. It is about seven standard errors.
	steadyRatio = 8

	// leak is the share of a square's span by which an edge may part the sites, even in a
	// drawing whose greens happen to agree exactly.
	leak = 0.005

	// typicalShare of the squares have less than the typical size of a difference. It is above
	// a half, since the colours may show in only a part of a picture.
	typicalShare = 0.75

	// leastValues is how many unlike values a square of a mosaic has. A dither has fewer.
	leastValues = 9

	// A halftone that has noise keeps all but a strayShare of its values within an endShare of
	// its range from black or white.
	endShare, strayShare = 0.2, 0.02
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
	asRGGB := squaresOf(p)
	if len(asRGGB) < leastSquares {
		return ""
	}
	var asGRBG readings
	for _, s := range asRGGB {
		asGRBG = append(asGRBG, colours{red: s.green1, green1: s.red, green2: s.blue, blue: s.green2, span: s.span})
	}
	switch {
	case asRGGB.areOfAMosaic():
		return raster.RGGB
	case asGRBG.areOfAMosaic():
		return raster.GRBG
	}
	return ""
}

// squaresOf returns the colours of squares from all over a picture, as RGGB names them.
func squaresOf(p *frame.Picture) (squares readings) {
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
		if slices.Min(weights[:]) < leastWeight || !hasManyValues(samples) || hasTwoTones(samples) || isClipped(samples, p.Scale) {
			continue
		}
		for site := range sums {
			sums[site] /= weights[site]
		}
		squares = append(squares, colours{sums[0], sums[1], sums[2], sums[3], float64(slices.Max(samples) - slices.Min(samples))})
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

func hasTwoTones(samples []float32) bool {
	least, most := slices.Min(samples), slices.Max(samples)
	margin := endShare * (most - least)
	return shareOf(samples, func(v float32) bool { return v > least+margin && v < most-margin }) < strayShare
}

// isClipped reports whether white cuts off enough of the samples to change the sites' ratios.
func isClipped(samples []float32, scale frame.Scale) bool {
	white := float32(scale.Sample(0, scale.White))
	return scale.Integer && shareOf(samples, func(v float32) bool { return v >= white }) > strayShare
}

func shareOf(samples []float32, counts func(float32) bool) float64 {
	n := 0
	for _, v := range samples {
		if counts(v) {
			n++
		}
	}
	return float64(n) / float64(len(samples))
}

// colours are the means of the sites of a square, as a pattern would name them.
type colours struct {
	red, green1, green2, blue float64
	span                      float64 // of all its samples
}

func (c colours) green() float64 { return (c.green1 + c.green2) / 2 }

// The two axes of hue. Greenness is 0 for stripes along both axes, however they are mixed, and
// warmth is 0 for a chessboard.
func (c colours) greenness() float64 { return c.green() - (c.red+c.blue)/2 }
func (c colours) warmth() float64    { return c.red - c.blue }

// readings are the colours of many squares.
type readings []colours

func (r readings) each(f func(colours) float64) (values []float64) {
	for _, c := range r {
		values = append(values, f(c))
	}
	return values
}

func (r readings) quantile(share float64, f func(colours) float64) float64 {
	values := r.each(f)
	slices.Sort(values)
	return values[int(share*float64(len(values)))]
}

func (r readings) median(f func(colours) float64) float64 { return r.quantile(0.5, f) }

// typical returns the typical size of a difference.
func (r readings) typical(f func(colours) float64) float64 {
	return r.quantile(typicalShare, func(c colours) float64 { return math.Abs(f(c)) })
}

// variation is typical for the part of a difference that brightness does not explain.
func (r readings) variation(f func(colours) float64) float64 {
	offset, slope := stat.LinearRegression(r.each(colours.green), r.each(f), nil, false)
	return r.typical(func(c colours) float64 { return f(c) - offset - slope*c.green() })
}

// areOfAMosaic reports whether the sites are those that their names say.
func (r readings) areOfAMosaic() bool {
	chance := r.typical(func(c colours) float64 { return max(math.Abs(c.green1-c.green2), leak*c.span) })
	isPlain := func(f func(colours) float64) bool { return r.typical(f) > plainRatio*chance }

	// A sensor is most sensitive to green, so under most light that is the brightest. Red and
	// blue may then be near each other, but over many squares they differ.
	if r.median(func(c colours) float64 { return c.green() - max(c.red, c.blue) }) > chance {
		overAll := chance / math.Sqrt(float64(len(r)))
		isWarmOrCold := math.Abs(r.median(colours.warmth)) > steadyRatio*overAll
		return isPlain(colours.greenness) && (isWarmOrCold || isPlain(colours.warmth))
	}

	// If not, it is at least not the darkest, as the gaps of a halftone are. And the hue differs
	// from place to place, whereas a grid laid over a gray picture follows its brightness.
	return r.median(func(c colours) float64 { return c.green() - min(c.red, c.blue) }) > 0 &&
		isPlain(func(c colours) float64 { return c.red - c.green() }) &&
		isPlain(func(c colours) float64 { return c.blue - c.green() }) &&
		r.variation(colours.greenness) > varyingRatio*chance &&
		r.variation(colours.warmth) > varyingRatio*chance
}
