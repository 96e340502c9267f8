package kernel

// Winograd's F(4×4, 3×3) (Lavin and Gray, 2016) makes a tile of 4×4 outputs of a
// 3×3 convolution with 36 products for each pair of channels, in place of 144.
//
// In one dimension, a convolution is a product of polynomials, and one of degree
// 5 is known from its values at six points: 0, ±1, ±2 and infinity. So the 6
// inputs and the 3 weights are each taken to those points, multiplied there, and
// the products taken to the 4 outputs. Done down and across, that gives 36 points,
// and at each of them the sum over the input channels is a matrix product.
const (
	TileSide   = 4
	tileReads  = TileSide + 2
	TilePoints = tileReads * tileReads
)

// WinogradFilters returns the filter at each point, for the convolution whose
// weight from input i at (x, y) to output j is weights[((y*3+x)*inputs+i)*len(biases)+j].
func WinogradFilters(weights, biases []float32) (filters [TilePoints]Filter) {
	toPoints := [tileReads][3]float32{
		{1. / 4, 0, 0}, {-1. / 6, -1. / 6, -1. / 6}, {-1. / 6, 1. / 6, -1. / 6},
		{1. / 24, 1. / 12, 1. / 6}, {1. / 24, -1. / 12, 1. / 6}, {0, 0, 1},
	}
	// The product at (1, 1) reaches every output unscaled, so it carries the biases.
	const unscaled = tileReads + 1
	sum, none := make([]float32, len(weights)/9), make([]float32, len(biases))
	for p := range filters {
		clear(sum)
		for k := range 9 {
			Blend(sum, weights[k*len(sum):], 1, toPoints[p/tileReads][k/3]*toPoints[p%tileReads][k%3])
		}
		if p == unscaled {
			filters[p] = NewFilter(sum, biases)
		} else {
			filters[p] = NewFilter(sum, none)
		}
	}
	return filters
}

// Tiles are Count tiles side by side in a map whose pixels have Channels values
// each, a multiple of Panel, and whose rows are Stride apart.
type Tiles struct {
	Values                  []float32
	Count, Channels, Stride int
}

// check panics unless the tiles, of side×side pixels, and their points are in bounds.
func (t Tiles) check(side int, points []float32, pointStride int) {
	require(multiple(t.Channels, Panel) && small((t.Count-1)|t.Channels|t.Stride|pointStride) &&
		(TilePoints-1)*pointStride+t.Count*t.Channels <= len(points) &&
		(side-1)*t.Stride+((t.Count-1)*TileSide+side)*t.Channels <= len(t.Values), "kernel: tiles out of range")
}

// ToPoints transforms the 6×6 pixels that each tile reads; src starts at the
// first of those. Channel c of tile t at point p goes to
// points[p*pointStride+t*src.Channels+c].
func ToPoints(points []float32, pointStride int, src Tiles) {
	src.check(tileReads, points, pointStride)
	active.toPoints(points, src.Values, pointStride, src.Stride, src.Channels, src.Count)
}

func toPointsGo(points, src []float32, pointStride, stride, channels, count int) {
	var half [TilePoints]float32
	for t := range count {
		for c := range channels {
			for x := range tileReads {
				inputsToPoints(half[x:], tileReads, src[(t*TileSide+x)*channels+c:], stride)
			}
			for y := range tileReads {
				inputsToPoints(points[y*tileReads*pointStride+t*channels+c:], pointStride, half[y*tileReads:], 1)
			}
		}
	}
}

func inputsToPoints(dst []float32, dstStep int, src []float32, step int) {
	d0, d1, d2, d3, d4, d5 := src[0], src[step], src[2*step], src[3*step], src[4*step], src[5*step]
	even1, odd1, even2, odd2 := d4-4*d2, d3-4*d1, d4-d2, d3-d1
	dst[0], dst[5*dstStep] = even2+4*(d0-d2), d5-d3-4*odd2
	dst[dstStep], dst[2*dstStep] = even1+odd1, even1-odd1
	dst[3*dstStep], dst[4*dstStep] = even2+2*odd2, even2-2*odd2
}

// Finish says what FromPoints does with a convolution's result.
type Finish int

// The result replaces the destination, does so with 0 for negative values, or is added.
const (
	Store Finish = iota
	Rectify
	Accumulate
)

// FromPoints takes the products at the points, laid out as by ToPoints, to the
// 4×4 pixels of each tile.
func FromPoints(finish Finish, dst Tiles, points []float32, pointStride int) {
	require(uint(finish) <= uint(Accumulate), "kernel: no such finish")
	dst.check(TileSide, points, pointStride)
	active.fromPoints(int(finish), dst.Values, points, pointStride, dst.Stride, dst.Channels, dst.Count)
}

func fromPointsGo(finish int, dst, points []float32, pointStride, stride, channels, count int) {
	var half [TileSide * tileReads]float32
	var line [TileSide]float32
	for t := range count {
		for c := range channels {
			for x := range tileReads {
				pointsToOutputs(half[x:], tileReads, points[x*pointStride+t*channels+c:], tileReads*pointStride)
			}
			for y := range TileSide {
				pointsToOutputs(line[:], 1, half[y*tileReads:], 1)
				for x, v := range line {
					out := &dst[y*stride+(t*TileSide+x)*channels+c]
					switch Finish(finish) {
					case Store:
						*out = v
					case Rectify:
						*out = max(v, 0)
					default:
						*out += v
					}
				}
			}
		}
	}
}

func pointsToOutputs(dst []float32, dstStep int, src []float32, step int) {
	even1, odd1 := src[step]+src[2*step], src[step]-src[2*step]
	even2, odd2 := src[3*step]+src[4*step], src[3*step]-src[4*step]
	dst[0], dst[dstStep] = src[0]+even1+even2, odd1+2*odd2
	dst[2*dstStep], dst[3*dstStep] = even1+4*even2, odd1+8*odd2+src[5*step]
}
