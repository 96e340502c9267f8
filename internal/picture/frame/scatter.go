package frame

import (
	"image"
	"math"
	"math/rand/v2"
)

// jpegBlock is the side of the blocks of JPEG, which look cleaner than they are.
const jpegBlock = 8

// Scatter returns about limit corners of n x n squares, spread evenly over an
// image but on no regular grid, which a pattern in the image might share.
func Scatter(width, height, n, limit int) []image.Point {
	w, h := width-n+1, height-n+1
	if w < 1 || h < 1 {
		return nil
	}
	step := max(math.Sqrt(float64(w)*float64(h)/float64(limit)), 2)
	rows := min(max(int(float64(h)/step), 1), limit)
	columns := min(max(int(float64(w)/step), 1), limit/rows)
	rng := rand.New(rand.NewPCG(1, 2))
	pick := func(cell, cells, length int) int {
		from, to := int(int64(cell)*int64(length)/int64(cells)), int(int64(cell+1)*int64(length)/int64(cells))
		p := from + rng.IntN(min(to-from, max(int(step)/2, 2)))
		if p%jpegBlock < 2 && p+2 < length {
			p += 2
		}
		return p
	}
	at := make([]image.Point, 0, rows*columns)
	for i := range rows * columns {
		at = append(at, image.Pt(pick(i%columns, columns, w), pick(i/columns, rows, h)))
	}
	return at
}
