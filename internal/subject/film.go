package subject

import (
	"math"
	"math/rand/v2"

	"github.com/denoise/denoise/internal/compute/taper"
	"github.com/denoise/denoise/internal/picture/raster"
)

// Film returns square frames of a camera that pans, shakes, turns and zooms over a gray
// picture, while a disc cut from another passes in front. Their samples are of the
// first picture's type.
func Film(ground, figure *raster.Image, side, frames int, seed uint64) (clip []*raster.Image) {
	rng := rand.New(rand.NewPCG(seed, 13))
	panX, panY, turn, zoom := between(rng, -2, 2), between(rng, -1, 1), between(rng, -0.004, 0.004), between(rng, 0.99, 1.01)
	walkX, walkY := between(rng, -3, 3), between(rng, -2, 2)
	const shake = 0.3 // pixels
	half := float64(side) / 2
	for i := range frames {
		t := float64(i) - float64(frames)/2
		atX, atY, scale := panX*t+shake*rng.NormFloat64(), panY*t+shake*rng.NormFloat64(), math.Pow(zoom, t)
		sin, cos := math.Sincos(turn * t)
		m := raster.New(raster.Layout{Width: side, Height: side, Type: ground.Type})
		row := make([]float64, side)
		for y := range side {
			for x := range row {
				u, v := float64(x)-half, float64(y)-half
				discX, discY := u-walkX*t, v-walkY*t
				cover := min(max(half/2-math.Hypot(discX, discY), 0), 1)
				row[x] = (1-cover)*cubic(ground, atX+scale*(cos*u-sin*v), atY+scale*(sin*u+cos*v)) + cover*cubic(figure, discX, discY)
			}
			m.Write(row, 0, y)
		}
		clip = append(clip, m)
	}
	return clip
}

// cubic interpolates a gray picture at a place from its centre, by Catmull and Rom's spline.
func cubic(m *raster.Image, x, y float64) (sum float64) {
	weight := func(d float64) float64 {
		if d = math.Abs(d); d < 1 {
			return (1.5*d-2.5)*d*d + 1
		}
		return ((2.5-0.5*d)*d-4)*d + 2
	}
	x, y = x+float64(m.Width/2), y+float64(m.Height/2)
	var value [1]float64
	for k := range 16 {
		i, j := int(math.Floor(x))-1+k%4, int(math.Floor(y))-1+k/4
		m.Read(value[:], taper.Mirror(i, 0, m.Width), taper.Mirror(j, 0, m.Height))
		sum += weight(x-float64(i)) * weight(y-float64(j)) * value[0]
	}
	return sum
}
