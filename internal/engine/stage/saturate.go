package stage

import (
	"github.com/denoise/denoise/internal/engine/schedule"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/picture/frame"
)

// Distances below saturation, in standard deviations of the noise.
const (
	// Light that just saturates a site has its mean this far below, since half of its noise
	// is cut off. It is one over the root of 2π.
	justSaturated = 0.3989
	// From here on noise all but never reaches saturation.
	clearOfSaturation = 4
)

// A Saturation is where a sensor cuts its samples off.
type Saturation struct {
	White float32
	// Sigma returns the standard deviation of the noise at a brightness of channel c. If it is
	// nil, no site is taken to be saturated by noise.
	Sigma func(c int, sample float32) float32
}

// Saturate makes an estimate true to saturation. A saturated site keeps its value, unless it
// lies in an area just below white, where noise alone takes some sites there. Such an area
// gets back the light that was cut off; without that, it would lose its brightest colour.
func Saturate(input, estimate *schedule.Stage, s Saturation) schedule.Stage {
	return schedule.Stage{
		Name: schedule.SinkName, Inputs: []*schedule.Stage{input, estimate}, Output: input.Output, Reach: schedule.Reach{X: 1, Y: 1},
		Rows: func(job schedule.Job) {
			for c := range job.Out.Planes {
				for y := job.Top; y < job.Bottom; y++ {
					s.row(job, c, y)
				}
			}
		},
	}
}

func (s Saturation) row(job schedule.Job, c, y int) {
	out, estimate := job.Out.Planes[c].Row(y), job.In[1].Planes[c]
	copy(out, estimate.Row(y))
	near := s.White // the estimates below it lost nothing
	if s.Sigma != nil {
		near -= clearOfSaturation * s.Sigma(c, s.White)
	}
	for x, v := range job.In[0].Planes[c].Row(y) {
		switch {
		case v >= s.White && !s.isAmidNearWhite(estimate, c, x, y):
			out[x] = v
		case out[x] > near && s.Sigma != nil:
			sigma := s.Sigma(c, out[x])
			out[x] = s.White - sigma*beforeClipping((s.White-out[x])/sigma)
		}
	}
}

// isAmidNearWhite reports whether the light is just below white at a site, and at all but
// one of its neighbours. So it is neither at the core of a star nor at the rim of a lamp.
func (s Saturation) isAmidNearWhite(estimate frame.Plane, c, x, y int) bool {
	if s.Sigma == nil {
		return false
	}
	sigma := s.Sigma(c, s.White)
	isNear := func(x, y int) bool {
		r := estimate.Rect
		v := estimate.Row(min(max(y, r.Min.Y), r.Max.Y-1))[min(max(x, 0), r.Max.X-1)]
		return v < s.White-justSaturated*sigma && v > s.White-clearOfSaturation*sigma
	}
	others := 0
	for _, step := range [...][2]int{{-1, 0}, {1, 0}, {0, -1}, {0, 1}} {
		if !isNear(x+step[0], y+step[1]) {
			others++
		}
	}
	return isNear(x, y) && others <= 1
}

// beforeClipping takes how far the mean of clipped samples lies below saturation to how far
// their light does, both in standard deviations of the noise.
func beforeClipping(mean float32) float32 {
	if mean <= justSaturated {
		return 0
	}
	// Newton's method. The function is convex, and three rounds leave less than a thousandth.
	light := float64(mean)
	for range 3 {
		clippedMean, unclipped := noise.Rectified(light)
		light -= (clippedMean - float64(mean)) / unclipped
	}
	return float32(light)
}
