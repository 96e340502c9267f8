package survey

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/denoise/denoise/internal/compute/kernel"
	"github.com/denoise/denoise/internal/noise"
)

// Power is measured by the Fourier transform of a square under Hann's window. Unlike the DCT,
// that tells a slant from its mirror image, and a strong pattern leaks little into other
// frequencies. The frequencies are pooled into bands, which are finest near 0.
const (
	window  = 16
	nyquist = window / 2

	// Along each axis the frequencies fall into so many classes, by classOf.
	classes = 6

	// Bands counts the pairs of classes. Off the axes each comes twice, for its two slants.
	// Band 0 holds the frequency 0 alone.
	Bands = classes*classes + (classes-1)*(classes-1)
)

var classOf = [nyquist + 1]int{0, 1, 2, 3, 3, 4, 4, 5, 5}

// bandOf returns the band of a pair of classes. A rising one has frequencies of unlike sign.
func bandOf(x, y int, rising bool) int {
	if rising && x > 0 && y > 0 {
		return classes*classes + (y-1)*(classes-1) + x - 1
	}
	return y*classes + x
}

// A frequency is one of the transform's, with neither coordinate negative. It stands for
// itself with every choice of signs.
type frequency struct {
	x, y  int
	bands [2]int  // of like signs, and of unlike
	count float32 // of the transform's frequencies that it adds to each of those bands
}

var frequencies, bandSizes = func() (all []frequency, sizes [Bands]float32) {
	signs := func(k int) float32 {
		if k == 0 || k == nyquist {
			return 1
		}
		return 2
	}
	for y := 0; y <= nyquist; y++ {
		for x := 0; x <= nyquist; x++ {
			f := frequency{x: x, y: y, count: signs(x) * signs(y) / 2}
			f.bands = [2]int{bandOf(classOf[x], classOf[y], false), bandOf(classOf[x], classOf[y], true)}
			sizes[f.bands[0]] += f.count
			sizes[f.bands[1]] += f.count
			all = append(all, f)
		}
	}
	return all, sizes
}()

// hann is the window along one axis. Its squares sum to 1.
var hann = func() (w [window]float64) {
	for i := range w {
		w[i] = math.Pow(math.Sin(math.Pi*(float64(i)+0.5)/window), 2) / math.Sqrt(3.0/8*window)
	}
	return w
}()

// waves has the windowed cosine of each frequency about the centre in its first rows, and then
// the sine of each. The cosine of the highest and the sine of 0 vanish, and are left out.
var waves, wavesTransposed = func() (rows, columns kernel.Matrix) {
	data, transposed := make([]float32, window*window), make([]float32, window*window)
	for row := range window {
		for i, weight := range hann {
			turn := 2 * math.Pi * (float64(i) - (window-1)/2.0) / window
			wave := math.Cos(turn * float64(row))
			if row >= nyquist {
				wave = math.Sin(turn * float64(row-nyquist+1))
			}
			data[row*window+i] = float32(weight * wave)
			transposed[i*window+row] = float32(weight * wave)
		}
	}
	return kernel.NewMatrix(data, window, window, window), kernel.NewMatrix(transposed, window, window, window)
}()

// A transform holds the products of a square with the waves. A last row and column of zeros
// stand for the waves that vanish.
type transform struct {
	half     [window * window]float32
	products [(window + 1) * productStride]float32
}

const productStride = window + kernel.Pivot

// of transforms the square that starts a plane.
func (t *transform) of(plane []float32, stride int) {
	square := kernel.NewMatrix(plane, window, window, stride)
	half := kernel.NewMatrix(t.half[:], window, window, window)
	products := kernel.NewMatrix(t.products[:], window, window, productStride)
	kernel.Mul(kernel.Set, &half, &waves, &square)
	kernel.Mul(kernel.Set, &products, &half, &wavesTransposed)
}

// centre takes off the square's mean. The window spreads that to frequency 1, at half its size.
func (t *transform) centre() {
	mean := t.products[0]
	t.products[0] = 0
	t.products[1] -= mean / 2
	t.products[productStride] -= mean / 2
	t.products[productStride+1] -= mean / 4
}

// The rows of waves for each frequency.
var (
	cosineRow = [nyquist + 1]int{0, 1, 2, 3, 4, 5, 6, 7, window}
	sineRow   = [nyquist + 1]int{window, 8, 9, 10, 11, 12, 13, 14, 15}
)

// powers sets the mean power of each band. White noise has its variance in all of them.
func (t *transform) powers(bands *[Bands]float32) {
	clear(bands[:])
	for y := range nyquist + 1 {
		cosines := (*[productStride]float32)(t.products[cosineRow[y]*productStride:])
		sines := (*[productStride]float32)(t.products[sineRow[y]*productStride:])
		row := (*[nyquist + 1]frequency)(frequencies[y*(nyquist+1):])
		for x := range row {
			f, cosine, sine := &row[x], cosineRow[x], sineRow[x]
			cc, cs, sc, ss := cosines[cosine], cosines[sine], sines[cosine], sines[sine]
			bands[f.bands[0]] += f.count * ((cc-ss)*(cc-ss) + (cs+sc)*(cs+sc))
			bands[f.bands[1]] += f.count * ((cc+ss)*(cc+ss) + (cs-sc)*(cs-sc))
		}
	}
	kernel.Divide(bands[:], bands[:], bandSizes[:])
}

// blotches are the radii of the grains that stand for noise too coarse for the bands.
var blotches = [...]float64{2.2, 3.2, 4.6}

// shapeCount is the number of shapes of which the network makes a spectrum.
const shapeCount = Bands + len(blotches)

// shapes returns the spectrum of each band, and then of each size of blotch. Those of the
// bands add up to white noise of variance 1. Each is blurred as the window blurs what it
// measures, which keeps it positive between the transform's frequencies.
var shapes = sync.OnceValue(func() (all []noise.Spectrum) {
	var fading [window]float64 // the window's autocorrelation
	for lag := range fading {
		fading[lag] = floats.Dot(hann[lag:], hann[:window-lag])
	}
	var cosines [window]float64
	for i := range cosines {
		cosines[i] = math.Cos(2 * math.Pi * float64(i) / window)
	}
	for band := range Bands {
		own := slices.DeleteFunc(slices.Clone(frequencies), func(f frequency) bool { return !slices.Contains(f.bands[:], band) })
		all = append(all, noise.NewSpectrum(window-1, func(x, y int) (sum float64) {
			for _, f := range own {
				for slant, sign := range [2]int{1, -1} {
					if f.bands[slant] == band {
						sum += float64(f.count) * cosines[(f.x*x+sign*f.y*y)&(window-1)]
					}
				}
			}
			return sum * fading[max(x, -x)] * fading[y] / (window * window)
		}))
	}
	for _, radius := range blotches {
		all = append(all, noise.Grain(1.0/(window*window), radius, radius))
	}
	return all
})
