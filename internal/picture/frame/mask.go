package frame

import (
	"image"
	"slices"

	"github.com/denoise/denoise/internal/compute/pool"
)

const wordBits = 64

// A Mask says which pixels are valid. The others are holes: they keep their
// values, and affect no other pixel. In a nil *Mask every pixel is valid.
type Mask struct {
	rowWords int
	holes    []uint64
}

// NewMask returns a mask without holes for a frame of the given size.
func NewMask(width, height int) *Mask {
	words := pool.CeilDiv(width, wordBits)
	return &Mask{words, make([]uint64, words*height)}
}

// Clone returns a copy of m, or nil for nil.
func (m *Mask) Clone() *Mask {
	if m == nil {
		return nil
	}
	return &Mask{m.rowWords, slices.Clone(m.holes)}
}

// Exclude makes a pixel a hole. Calls for different rows may run at once.
func (m *Mask) Exclude(x, y int) { m.holes[y*m.rowWords+x/wordBits] |= 1 << (x % wordBits) }

// Has reports whether a pixel of the frame is valid.
func (m *Mask) Has(x, y int) bool {
	return m == nil || m.holes[y*m.rowWords+int(uint(x)/wordBits)]>>(uint(x)%wordBits)&1 == 0
}

// HasAll reports whether every pixel of a part of the frame is valid.
func (m *Mask) HasAll(r image.Rectangle) bool {
	for y := r.Min.Y; m != nil && y < r.Max.Y; y++ {
		for x := r.Min.X; x < r.Max.X; x++ {
			if !m.Has(x, y) {
				return false
			}
		}
	}
	return true
}

// Runs yields the start and the end of each run of valid pixels in row y,
// between the columns left and right.
func (m *Mask) Runs(y, left, right int) func(yield func(from, to int) bool) {
	return func(yield func(from, to int) bool) {
		if m == nil {
			yield(left, right)
			return
		}
		for x := left; x < right; x++ {
			from := x
			for x < right && m.Has(x, y) {
				x++
			}
			if x > from && !yield(from, x) {
				return
			}
		}
	}
}
