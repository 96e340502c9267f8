package page

import (
	"math"

	"github.com/denoise/denoise/internal/picture/frame"
	"github.com/denoise/denoise/internal/picture/raster"
)

const (
	// largestSample stands for any value that is too far from the origin for float32.
	largestSample = 1e30

	// chunkValues is how many values are converted at a time, on the stack.
	chunkValues = 384

	// outlierRatio is how much larger than its successor a sample must be for its
	// rounding error to matter there.
	outlierRatio = 256
)

// A store converts between a page and planes. It has one plane for each data channel,
// or one for all three of a gray page.
type store struct {
	*raster.Image
	data     []int // the channels that the planes stand for
	scale    frame.Scale
	rounding *gauge // if set, is told what Write rounds
}

// chunk returns room for as many whole pixels as fit in space, or for one.
func (s *store) chunk(space []float64) []float64 {
	if n := s.Channels(); n > len(space) {
		return make([]float64, n)
	}
	return space[:len(space)/s.Channels()*s.Channels()]
}

func (s *store) Read(dst []frame.Plane) {
	if s.hasPlainBytes() {
		s.readBytes(dst)
		return
	}
	var space [chunkValues]float64
	chunk, n, r, perUnit := s.chunk(space[:]), s.Channels(), dst[0].Rect, 1/s.scale.Unit
	for y := r.Min.Y; y < r.Max.Y; y++ {
		for x := 0; x < r.Dx(); x += len(chunk) / n {
			pixels := min(len(chunk)/n, r.Dx()-x)
			s.Image.Read(chunk[:pixels*n], r.Min.X+x, y)
			for c, p := range dst {
				origin, in, out := s.scale.Origin[c], chunk[s.data[c]:], p.Row(y)[x:][:pixels]
				for i := range out {
					out[i] = sample((in[i*n] - origin) * perUnit)
				}
			}
		}
	}
}

func sample(x float64) float32 {
	switch {
	case x > largestSample:
		return largestSample
	case x < -largestSample:
		return -largestSample
	}
	return float32(x)
}

// Write adds to each value what its sample has changed by.
func (s *store) Write(src []frame.Plane, valid *frame.Mask) {
	var space [chunkValues]float64
	chunk, n, r := s.chunk(space[:]), s.Channels(), src[0].Rect
	for y := r.Min.Y; y < r.Max.Y; y++ {
		for from, to := range valid.Runs(y, r.Min.X, r.Max.X) {
			if s.hasPlainBytes() && !s.rounding.watches(y) {
				s.writeBytes(src, y, from, to)
				continue
			}
			for x := from; x < to; x += len(chunk) / n {
				values := chunk[:min(len(chunk), (to-x)*n)]
				s.Image.Read(values, x, y)
				for i, c := range s.data {
					plane := min(i, len(src)-1)
					s.update(values, c, s.scale.Origin[plane], src[plane].Row(y)[x-r.Min.X:][:len(values)/n])
				}
				s.Meta.NoData.Pixel.Avoid(values, s.data, s.Layout)
				if s.rounding.watches(y) {
					s.gauge(values, x, y)
				}
				s.Image.Write(values, x, y)
			}
		}
	}
}

// gauge tells the rounding of values that are about to replace those from pixel x on.
func (s *store) gauge(values []float64, x, y int) {
	var space [chunkValues]float64
	before := s.chunk(space[:])[:len(values)]
	s.Image.Read(before, x, y)
	s.rounding.mu.Lock()
	defer s.rounding.mu.Unlock()
	for _, c := range s.data {
		for i := c; i < len(values); i += s.Channels() {
			v := min(max(values[i], s.scale.Black), s.scale.White)
			s.rounding.add(y, c, before[i], v, math.Floor(v+0.5))
		}
	}
}

// update brings channel c of interleaved values to the given samples.
func (s *store) update(values []float64, c int, origin float64, samples []float32) {
	n, unit, perUnit := s.Channels(), s.scale.Unit, 1/s.scale.Unit
	for i, after := range samples {
		v := &values[i*n+c]
		before := float64(sample((*v - origin) * perUnit))
		if math.Abs(before) > outlierRatio*(math.Abs(float64(after))+1) {
			*v, before = origin, 0
		}
		*v += (float64(after) - before) * unit
	}
	if colours := s.Model.Channels(); s.Alpha == raster.Premultiplied && s.scale.Integer && c < colours {
		for i := 0; i < len(values); i += n {
			values[i+c] = min(values[i+c], values[i+colours])
		}
	}
	for i := c; s.Meta.NoData.Set && i < len(values); i += n {
		values[i] = s.Meta.NoData.Avoid(values[i], s.Layout)
	}
}
