package stage

import "github.com/denoise/denoise/internal/picture/frame"

// enlarge sets dst to row y of the pixels, by interpolating a plane that was halved so
// often. The line has room for a row of that plane, and for its ends once more.
func enlarge(dst, line []float32, reduced frame.Plane, y, halvings int) {
	next, share := between(y, halvings)
	above, below := reduced.Row(max(next-1, 0)), reduced.Row(min(next, reduced.Rect.Max.Y-1))
	for x, v := range above {
		line[x+1] = v + share*(below[x]-v)
	}
	line[0], line[len(line)-1] = line[1], line[len(line)-2]
	side := 1 << halvings
	for next, x := 0, 0; x < len(dst); next++ {
		_, share := between(x, halvings)
		slope := (line[next+1] - line[next]) / float32(side)
		run, first := dst[x:min(next*side+side/2, len(dst))], line[next]+share*(line[next+1]-line[next])
		for i := range run {
			run[i] = first + slope*float32(i)
		}
		x += len(run)
	}
}

// between returns the first reduced sample whose centre lies past that of a pixel,
// and its share in the interpolation with the one before.
func between(pixel, halvings int) (next int, share float32) {
	side := 1 << halvings
	at := pixel + side/2
	return at >> halvings, (float32(at&(side-1)) + 0.5) / float32(side)
}
