package page

import (
	"math"

	"github.com/denoise/denoise/internal/picture/frame"
	"github.com/denoise/denoise/internal/picture/raster"
)

// Most pages have 8-bit samples, which float32 holds exactly. They are converted in one
// step, with the result of the general way.

func (s *store) hasPlainBytes() bool {
	return s.Type == raster.Uint8 && s.Max == 0 && s.Alpha != raster.Premultiplied && !s.Meta.NoData.Any()
}

func (s *store) readBytes(dst []frame.Plane) {
	n, r, perUnit := s.Channels(), dst[0].Rect, float32(1/s.scale.Unit)
	for y := r.Min.Y; y < r.Max.Y; y++ {
		for c, p := range dst {
			origin, in, out := int(s.scale.Origin[c]), s.Row(y)[r.Min.X*n+s.data[c]:], p.Row(y)
			if n == 1 { // as in video; this loop needs no check of its bounds
				for x, v := range in[:len(out)] {
					out[x] = float32(int(v)-origin) * perUnit
				}
				continue
			}
			for x := range out {
				out[x] = float32(int(in[x*n])-origin) * perUnit
			}
		}
	}
}

// writeBytes does the pixels of row y in the columns from left up to right.
func (s *store) writeBytes(src []frame.Plane, y, left, right int) {
	n, unit := s.Channels(), s.scale.Unit
	for i, c := range s.data {
		plane := min(i, len(src)-1)
		out, halfUp := s.Row(y)[left*n+c:], s.scale.Origin[plane]+0.5
		for x, sample := range src[plane].Row(y)[left-src[plane].Rect.Min.X:][:right-left] {
			if v := float64(sample)*unit + halfUp; v >= math.MaxUint8 {
				out[x*n] = math.MaxUint8
			} else if v > 0 {
				out[x*n] = byte(v)
			} else {
				out[x*n] = 0
			}
		}
	}
}
