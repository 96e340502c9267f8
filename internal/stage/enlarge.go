package stage

import "github.com/denoise/denoise/internal/frame"

// enlargeRow interpolates a plane that was halved so often at row y of the pixels.
// The line has room for a row of it, and for its ends once more.
func enlargeRow(line []float32, reduced frame.Plane, y, halvings int) {
	next, share := between(y, halvings)
	above, below := reduced.Row(max(next-1, 0)), reduced.Row(min(next, reduced.Rect.Max.Y-1))
	for x, v := range above {
		line[x+1] = v + share*(below[x]-v)
	}
	line[0], line[len(line)-1] = line[1], line[len(line)-2]
}

// enlarged interpolates such a line at column x of the pixels.
func enlarged(line []float32, x, halvings int) float32 {
	next, share := between(x, halvings)
	return line[next] + share*(line[next+1]-line[next])
}

// between returns the first reduced sample whose centre lies past that of a pixel,
// and its share in the interpolation with the one before.
func between(pixel, halvings int) (next int, share float32) {
	side := 1 << halvings
	at := pixel + side/2
	return at >> halvings, (float32(at&(side-1)) + 0.5) / float32(side)
}
