package pipeline

import (
	"math"

	"github.com/denoise/denoise/internal/imageio/raster"
)

const (
	// farthest is the distance from the origin, in units of the noise, beyond
	// which float32 no longer resolves the noise. Such a sample, a no-data
	// marker perhaps, would drown its neighbours in rounding errors.
	farthest = 1e6

	// fillReach is how far into a hole the picture around it is mirrored.
	fillReach = 12
)

// holes marks the pixels that take no part: transparent, not finite or out of
// reach. A nil *holes marks none.
type holes struct {
	width, height int
	bits          []uint64
}

// visible reports whether a pixel of m shows, and is finite.
func visible(m *raster.Image, pixel []float64) bool {
	colours := m.Model.Channels()
	if m.Alpha != raster.NoAlpha && !(pixel[colours] > 0) {
		return false
	}
	for _, v := range pixel[:colours] {
		if !(math.Abs(v) <= math.MaxFloat64) {
			return false
		}
	}
	return true
}

func findHoles(m *raster.Image, origin []float64, sigma float64) *holes {
	limit := farthest * sigma
	if lo, hi := m.Range(); !m.Type.IsFloat() && m.Alpha == raster.NoAlpha && hi-lo <= limit {
		return nil
	}
	var h *holes
	n := m.Channels()
	row := make([]float64, m.Width*n)
	for y := range m.Height {
		m.Read(row, 0, y)
		for x := range m.Width {
			pixel := row[x*n:][:n]
			usable := visible(m, pixel)
			for c, o := range origin {
				usable = usable && math.Abs(pixel[c]-o) <= limit
			}
			if usable {
				continue
			}
			if h == nil {
				h = &holes{m.Width, m.Height, make([]uint64, (m.Width*m.Height+63)/64)}
			}
			i := y*m.Width + x
			h.bits[i/64] |= 1 << (i % 64)
		}
	}
	return h
}

func (h *holes) has(x, y int) bool {
	if h == nil {
		return false
	}
	i := uint(y*h.width + x)
	return h.bits[i/64]>>(i%64)&1 != 0
}

func (h *holes) usable(x, y int) bool {
	return x >= 0 && y >= 0 && x < h.width && y < h.height && !h.has(x, y)
}

// fill puts into the holes of row y the mirror image of the nearest pixels of
// m, noise and all, so that a patch sees no edge there. Deep inside it puts the
// background.
func (h *holes) fill(row []float64, y int, m *raster.Image, background []float64) {
	if h == nil {
		return
	}
	n := m.Channels()
	for x := range h.width {
		if !h.has(x, y) {
			continue
		}
		if fromX, fromY, ok := h.donor(x, y); ok {
			m.Read(row[x*n:][:n], fromX, fromY)
		} else {
			copy(row[x*n:], background)
		}
	}
}

func (h *holes) donor(x, y int) (fromX, fromY int, ok bool) {
	for d := 1; d <= fillReach; d++ {
		for _, step := range [...][2]int{{-1, 0}, {1, 0}, {0, -1}, {0, 1}} {
			if !h.usable(x+d*step[0], y+d*step[1]) {
				continue
			}
			if far := 2*d - 1; h.usable(x+far*step[0], y+far*step[1]) {
				d = far
			}
			return x + d*step[0], y + d*step[1], true
		}
	}
	return 0, 0, false
}

// restore copies the holes of row y from the bytes of old to those of row.
func (h *holes) restore(row, old []byte, y int) {
	if h == nil {
		return
	}
	size := len(row) / h.width
	for x := range h.width {
		if h.has(x, y) {
			copy(row[x*size:][:size], old[x*size:])
		}
	}
}
