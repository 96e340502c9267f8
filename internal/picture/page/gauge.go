package page

import (
	"math"
	"sync"

	"github.com/denoise/denoise/internal/compute/pool"
	"github.com/denoise/denoise/internal/picture/raster"
)

const (
	// gaugedRows is how many rows tell enough about rounding.
	gaugedRows = 64

	// coarseShare is the share of the result's contrast, and of the noise removed, from
	// which rounding errors matter. They are about 0.3 of a step, so this is a
	// result with a standard deviation under 3 steps; a photograph has tens.
	coarseShare = 0.1

	// ditheredShare replaces coarseShare for the noise removed when errors do not
	// band: they then matter only if they put much of it back.
	ditheredShare = 0.5

	// lightShare is the share of the light that rounding may add or take.
	lightShare = 0.02
)

// A gauge measures what rounding does to a result, in steps of the output.
type gauge struct {
	black    float64
	stride   int // between the rows that it watches; 0 if the output is not rounded
	channels int
	sums     []sums     // for each such row and channel, so that the order of rows does not matter
	mu       sync.Mutex // for those who add from several goroutines
}

// sums are over values: of the result above black, its rounding error, and its change.
type sums struct{ n, light, light2, err, err2, change2 float64 }

func newGauge(l raster.Layout) *gauge {
	if l.Type.IsFloat() {
		return &gauge{}
	}
	black, _ := l.Range()
	return &gauge{black: black, stride: pool.CeilDiv(l.Height, gaugedRows), channels: l.Channels(), sums: make([]sums, gaugedRows*l.Channels())}
}

func (g *gauge) watches(y int) bool { return g != nil && g.stride > 0 && y%g.stride == 0 }

// add takes in one value of channel c in a row that the gauge watches.
func (g *gauge) add(y, c int, input, result, rounded float64) {
	light, err, change := result-g.black, rounded-result, result-input
	if math.Abs(change) <= math.MaxFloat32 {
		g.sums[y/g.stride*g.channels+c].add(sums{1, light, light * light, err, err * err, change * change})
	}
}

func (s *sums) add(t sums) {
	*s = sums{s.n + t.n, s.light + t.light, s.light2 + t.light2, s.err + t.err, s.err2 + t.err2, s.change2 + t.change2}
}

// isCoarse reports whether rounding took much of the contrast or of the light.
func (g *gauge) isCoarse(dithered bool) bool {
	var all sums
	var contrast, scatter float64 // the squares of the result and of its errors, about each channel's mean
	for c := range g.channels {
		var s sums
		for i := c; i < len(g.sums); i += g.channels {
			s.add(g.sums[i])
		}
		if s.n > 0 {
			contrast += max(s.light2-s.light*s.light/s.n, 0)
			scatter += s.err2 - s.err*s.err/s.n
			all.add(s)
		}
	}
	share := coarseShare
	if dithered {
		share = ditheredShare
	}
	const negligible = 1e-4 // a mean square error that only arithmetic leaves
	return math.Abs(all.err) > lightShare*all.light ||
		scatter > max(coarseShare*coarseShare*contrast, share*share*all.change2, negligible*all.n)
}
