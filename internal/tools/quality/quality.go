// Package quality measures how close an image is to a reference: mean squared
// error, PSNR and SSIM.
//
// Samples are put on the 0-255 scale first, so the two images may differ in
// depth, and a gray image may be compared with an RGB one. Alpha and other
// extra channels are ignored. Memory grows with the width only.
package quality

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"

	"github.com/denoise/denoise/internal/picture/raster"
)

// DB is a ratio in decibels.
type DB float64

// MarshalJSON writes null for an infinite ratio, which JSON has no number for.
func (d DB) MarshalJSON() ([]byte, error) {
	if !finite(float64(d)) {
		return []byte("null"), nil
	}
	return json.Marshal(float64(d))
}

// PSNR returns the peak signal-to-noise ratio of a mean squared error on the
// 0-255 scale. It is +Inf for an error of 0.
func PSNR(mse float64) DB { return DB(10 * math.Log10(255*255/mse)) }

// MSE returns the mean squared difference over all colour samples.
func MSE(reference, m *raster.Image) (float64, error) {
	sum, count := 0.0, 0
	err := eachRow(reference, m, func(a, b []float64) {
		for i, v := range a {
			sum += (v - b[i]) * (v - b[i])
		}
		count += len(a)
	})
	return sum / float64(count), err
}

// eachRow calls visit with the colour samples of each row of both images,
// interleaved and on the 0-255 scale. A sample that is NaN or infinite in both
// is passed as 0, so that it counts as a match.
func eachRow(reference, m *raster.Image, visit func(a, b []float64)) error {
	if reference.Width != m.Width || reference.Height != m.Height {
		return fmt.Errorf("the sizes differ: %dx%d and %dx%d", reference.Width, reference.Height, m.Width, m.Height)
	}
	if (reference.Model == raster.CMYK) != (m.Model == raster.CMYK) {
		return errors.New("only one of the images is CMYK; convert both to the same colour model")
	}
	n := channels(reference, m)
	readA, readB := rowReader(reference, n), rowReader(m, n)
	for y := range m.Height {
		a, b := readA(y), readB(y)
		for i := range a {
			switch finiteA, finiteB := finite(a[i]), finite(b[i]); {
			case finiteA != finiteB:
				return fmt.Errorf("pixel %d,%d is NaN or infinite in only one of the images", i/n, y)
			case !finiteA:
				a[i], b[i] = 0, 0
			}
		}
		visit(a, b)
	}
	return nil
}

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

// channels returns the number of channels in which two images are compared.
func channels(a, b *raster.Image) int { return max(a.Model.Channels(), b.Model.Channels()) }

// rowReader returns a function that reads a row of m as n channels, repeating
// gray as needed. Each call reuses the same slice.
func rowReader(m *raster.Image, n int) func(y int) []float64 {
	stored, row := make([]float64, m.Width*m.Channels()), make([]float64, m.Width*n)
	step, last := m.Channels(), m.Model.Channels()-1
	lo, hi := m.Range()
	return func(y int) []float64 {
		m.Read(stored, 0, y)
		for x := range m.Width {
			for c := range n {
				row[x*n+c] = (stored[x*step+min(c, last)] - lo) * 255 / (hi - lo)
			}
		}
		return row
	}
}
