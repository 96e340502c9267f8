package repair

import (
	"math"
	"slices"

	"github.com/denoise/denoise/internal/picture/frame"
)

const (
	reach  = 2
	side   = 2*reach + 1
	centre = side * side / 2

	// leastNeighbours is how many of the 8 must be valid: a corner has 3.
	leastNeighbours = 3

	// backgroundShare of a window lies below what a speck is measured from. The
	// rest is room for a line or a star, but not for the far side of an edge.
	backgroundShare = 0.64

	// joinedShare of a peak's height joins a pixel to it. A smoothly drawn line
	// gives its next pixel a half or more.
	joinedShare = 0.4

	// shoulderShare of a peak's height in the four nearest pixels shows that it came
	// through a lens. So does faintShoulder, if it is also shoulderMargin times the
	// roughness. A star 1.2 pixels wide at half its height has about a tenth.
	shoulderShare, faintShoulder, shoulderMargin = 0.12, 0.04, 1
)

// The steps in a window to the 8 pixels around one. The first 4 are the nearest.
var around = [...]int{-side, -1, 1, side, -side - 1, -side + 1, side - 1, side + 1}

// missing stands for a pixel that is a hole, or outside the picture.
var missing = float32(math.NaN())

// A window holds the samples around a pixel, row by row.
type window [side * side]float32

func (w *window) load(f frame.Frame, c, x, y int) {
	p := f.Planes[c]
	for i := range w {
		u, v := x+i%side-reach, y+i/side-reach
		if w[i] = missing; u >= 0 && u < f.Width && v >= 0 && v < f.Height && f.Valid.Has(u, v) {
			w[i] = p.Pix[(v-p.Rect.Min.Y)*p.Stride+u]
		}
	}
}

// minus returns the differences to another window.
func (w window) minus(other *window) window {
	for i := range w {
		w[i] -= other[i]
	}
	return w
}

func isSample(v float32) bool { return !math.IsNaN(float64(v)) }

// neighbours appends the samples at the given steps from the centre.
func (w *window) neighbours(list []float32, steps []int) []float32 {
	for _, step := range steps {
		if v := w[centre+step]; isSample(v) {
			list = append(list, v)
		}
	}
	return list
}

// guess returns what the centre's neighbours suggest for it: the mean of their middle half.
func (w *window) guess() float32 {
	near := w.neighbours(make([]float32, 0, len(around)), around[:])
	slices.Sort(near)
	near = near[(len(near)+1)/4 : len(near)-(len(near)+1)/4]
	var sum float32
	for _, v := range near {
		sum += v - near[0]
	}
	if len(near) == 0 {
		return w[centre]
	}
	return near[0] + sum/float32(len(near))
}

// roughness returns the median difference between adjacent samples but the centre. It
// is about sigma for white noise, and neither an edge nor a few specks raise it.
func (w *window) roughness() float32 {
	steps := make([]float32, 0, 2*len(w))
	for i, v := range w {
		for _, next := range [...]int{i + 1, i + side} {
			if next >= len(w) || next == i+1 && next%side == 0 || i == centre || next == centre {
				continue
			}
			if step := w[next] - v; isSample(step) {
				steps = append(steps, max(step, -step))
			}
		}
	}
	return median(steps)
}

// isPeak reports whether the centre, alone or with one neighbour, stands out in the
// direction of sign by more than margin times the roughness, or times least.
func (w window) isPeak(sign, margin, least float32) bool {
	others := make([]float32, 0, len(w))
	for i := range w {
		if w[i] *= sign; i != centre && isSample(w[i]) {
			others = append(others, w[i])
		}
	}
	near := w.neighbours(make([]float32, 0, len(around)), around[:])
	if len(near) < leastNeighbours {
		return false
	}
	base := quantile(others, backgroundShare)
	height := w[centre] - base
	if !(height > margin*least) || !w.isAlone(base+joinedShare*height) {
		return false
	}
	roughness, shoulder := w.roughness(), median(w.neighbours(near[:0], around[:4]))-base
	return height > margin*roughness && shoulder < min(shoulderShare*height, max(faintShoulder*height, shoulderMargin*roughness))
}

// isAlone reports whether at most one sample above level is joined to the centre,
// directly or through that one.
func (w *window) isAlone(level float32) bool {
	joined := 0
	for _, step := range around {
		if !(w[centre+step] > level) {
			continue
		}
		joined++
		for _, further := range around {
			if step+further != 0 && w[centre+step+further] > level {
				return false
			}
		}
	}
	return joined <= 1
}
