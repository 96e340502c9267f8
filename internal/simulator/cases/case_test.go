package cases

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	sim "github.com/denoise/denoise/internal/simulator"
	"github.com/denoise/denoise/internal/simulator/scene"

	"github.com/denoise/denoise/internal/picture/raster"
)

func TestCasesAreSoundAndFollowTheirSeeds(t *testing.T) {
	const side = 33
	photographs := scene.Photographs{scene.Pebbles(rand.New(rand.NewPCG(1, 1)), 70).Page(raster.Uint8)}
	for seed := range uint64(300) {
		shoot := func() (Case, sim.Picture) {
			rng := rand.New(rand.NewPCG(seed, 1))
			c := Draw(rng, Any(rng), side, photographs)
			return c, c.Shoot(c.Scene, seed)
		}
		c, shot := shoot()
		if _, again := shoot(); !reflect.DeepEqual(shot, again) {
			t.Errorf("%s, %v: the same seed gives another picture", c.Kind.Name, c.Story)
		}
		if truth := c.Truth(c.Scene); shot.Width != side || truth.Height != side || len(shot.Planes) != len(truth.Planes) {
			t.Errorf("%s, %v: the shot or the truth has another shape", c.Kind.Name, c.Story)
		}
		isWrong := func(v float64) bool {
			return !(math.Abs(v) < 1e9) || c.Bytes && (v != math.Round(v) || v < 0 || v > sim.White)
		}
		if values := slices.Concat(shot.Planes...); slices.ContainsFunc(values, isWrong) {
			t.Errorf("%s, %v: has the value %g", c.Kind.Name, c.Story, values[slices.IndexFunc(values, isWrong)])
		}
	}
}

func TestEveryKindGrowsWithItsSeverity(t *testing.T) {
	clean := scene.Pebbles(rand.New(rand.NewPCG(1, 1)), 64)
	for _, kind := range Kinds[1:] {
		errorAt := func(severity float64) (sum float64) {
			chain := kind.Chain(rand.New(rand.NewPCG(2, 2)), severity, clean)
			for _, v := range slices.Concat(chain.Shoot(clean, 1).Add(-1, chain.Truth(clean)).Planes...) {
				sum += v * v
			}
			return sum
		}
		if faint, heavy := errorAt(0.1), errorAt(0.9); !(faint > 0 && heavy > 1.2*faint) {
			t.Errorf("%s: the squared error goes from %g to %g", kind.Name, faint, heavy)
		}
	}
}
