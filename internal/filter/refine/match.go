package refine

import (
	"image"
	"math"

	"github.com/denoise/denoise/internal/compute/kernel"
)

const (
	indexMask = 1<<kernel.IndexBits - 1

	// lastResort ranks a candidate after every finite distance.
	lastResort = 0x7f800000
)

// matcher finds the patches that are most like a reference.
type matcher struct {
	Options
	keys    []int32 // of every candidate in the search area
	nearest []int32 // those of them below some limit
	limit   int32   // the last group's, as the first guess at the next

	stride    int
	positions []int32 // of each candidate from the search area's corner, at that stride
}

func newMatcher(o Options) *matcher {
	n := o.Width * o.Height
	return &matcher{Options: o, keys: make([]int32, n), nearest: make([]int32, n), positions: make([]int32, n)}
}

// match returns the offsets in guide of the Group patches nearest to the one at
// ref, itself among them. Patches that do not start inside are mirror images,
// whose noise is not their own, and are taken only if there are too few others.
func (m *matcher) match(guide []float32, stride int, ref image.Point, inside image.Rectangle) []int32 {
	area := image.Rect(0, 0, m.Width, m.Height).Add(ref.Sub(image.Pt(m.Width/2, m.Height/2)))
	corner := area.Min.Y*stride + area.Min.X
	kernel.Distances(m.keys, guide[ref.Y*stride+ref.X:], guide[corner:], stride, m.Size, m.Width, m.Height)
	if !area.In(inside) {
		for y, i := area.Min.Y, 0; y < area.Max.Y; y++ {
			for x := area.Min.X; x < area.Max.X; x, i = x+1, i+1 {
				if !image.Pt(x, y).In(inside) {
					m.keys[i] = lastResort | int32(i)
				}
			}
		}
	}
	self := m.Height/2*m.Width + m.Width/2
	m.keys[self] = int32(self) - 1<<kernel.IndexBits

	if stride != m.stride {
		m.stride = stride
		for i := range m.positions {
			m.positions[i] = int32(i/m.Width*stride + i%m.Width)
		}
	}
	best := m.smallest()
	for i, key := range best {
		best[i] = int32(corner) + m.positions[key&indexMask]
	}
	return best
}

// smallest returns the Group smallest keys, in the order of their indices. Keys
// are distinct, so some limit has just that many below it. The search for it
// counts with vectors, and goes on among fewer keys once it has a limit close by.
func (m *matcher) smallest() []int32 {
	keys := m.keys
	lo, hi := int64(-1), int64(math.MaxInt32) // too few and enough keys are below these
	limit, leap := int64(m.limit), int64(1<<22)
	for {
		n := kernel.CountBelow(keys, int32(limit))
		if n == m.Group {
			m.limit = int32(limit)
			return m.below(keys, int32(limit))[:n]
		}
		if n < m.Group {
			lo, limit = limit, min(limit+leap, (limit+hi+1)/2)
		} else {
			if 3*n < len(keys) {
				keys = m.below(keys, int32(limit))
			}
			hi, limit = limit, max(limit-leap, (lo+limit)/2)
		}
		leap = min(2*leap, math.MaxInt32)
	}
}

// below moves the keys below limit to nearest, and pads them to whole vectors.
func (m *matcher) below(keys []int32, limit int32) []int32 {
	n := kernel.KeepBelow(m.nearest, keys, limit)
	for ; n%16 != 0; n++ {
		m.nearest[n] = math.MaxInt32
	}
	return m.nearest[:n]
}
