package quality

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/denoise/denoise/internal/picture/raster"
)

// The constants of Wang, Bovik, Sheikh and Simoncelli (2004).
const (
	windowSize  = 11
	windowSigma = 1.5
	c1          = (0.01 * 255) * (0.01 * 255)
	c2          = (0.03 * 255) * (0.03 * 255)
)

// SSIM returns the mean structural similarity over all channels and all 11x11
// Gaussian windows that lie inside the images. The window is cut down to fit a
// smaller image.
func SSIM(reference, m *raster.Image) (float64, error) {
	n := channels(reference, m)
	across, down := gaussian(min(windowSize, m.Width)), gaussian(min(windowSize, m.Height))
	length := (m.Width - len(across) + 1) * n

	// The window is separable: each row is filtered across as it arrives, and
	// a ring of the last rows is filtered down.
	ring := make([]moments, len(down))
	for i := range ring {
		ring[i] = newMoments(length)
	}
	row, window := newMoments(m.Width*n), newMoments(length)
	sum, rows := 0.0, 0
	err := eachRow(reference, m, func(a, b []float64) {
		for i, u := range a {
			v := b[i]
			row[0][i], row[1][i], row[2][i], row[3][i] = u, v, u*u+v*v, (u-v)*(u-v)
		}
		ring[rows%len(ring)].blend(across, func(k int) (moments, int) { return row, k * n })
		if rows++; rows >= len(ring) {
			window.blend(down, func(k int) (moments, int) { return ring[(rows+k)%len(ring)], 0 })
			sum += window.similarity()
		}
	})
	return sum / float64(length*(m.Height-len(down)+1)), err
}

// moments holds, along a row, local means of a, b, a²+b² and (a-b)².
type moments [4][]float64

func newMoments(length int) (m moments) {
	for i := range m {
		m[i] = make([]float64, length)
	}
	return m
}

// blend sets m to the weighted sum of terms, each read from its offset on.
func (m moments) blend(weights []float64, term func(k int) (src moments, offset int)) {
	for i, dst := range m {
		clear(dst)
		for k, w := range weights {
			src, offset := term(k)
			floats.AddScaled(dst, w, src[i][offset:offset+len(dst)])
		}
	}
}

// similarity sums SSIM along the row. Both of its factors are written as one
// less a ratio, which gives exactly 1 for equal images.
func (m moments) similarity() (sum float64) {
	for i, a := range m[0] {
		b := m[1][i]
		shift, power := (a-b)*(a-b), a*a+b*b
		sum += (1 - shift/(power+c1)) * (1 - (m[3][i]-shift)/(max(m[2][i]-power, 0)+c2))
	}
	return sum
}

// gaussian returns n weights, centred and with sum 1.
func gaussian(n int) []float64 {
	weights := make([]float64, n)
	for i := range weights {
		d := (float64(i) - float64(n-1)/2) / windowSigma
		weights[i] = math.Exp(-d * d / 2)
	}
	floats.Scale(1/floats.Sum(weights), weights)
	return weights
}
