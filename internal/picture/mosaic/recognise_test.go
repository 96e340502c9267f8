package mosaic_test

import (
	"flag"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/denoise/denoise/internal/picture/mosaic"
	"github.com/denoise/denoise/internal/picture/page"
	"github.com/denoise/denoise/internal/picture/raster"
	sim "github.com/denoise/denoise/internal/simulator"
	"github.com/denoise/denoise/internal/simulator/cases"
	"github.com/denoise/denoise/internal/simulator/scene"
)

var (
	caseCount = flag.Int("recognise.cases", 120, "how many simulated pictures must be taken for no mosaic")
	folder    = flag.String("recognise.photographs", "", "a folder of PNG photographs to cut scenes from")
)

const side = 128

func anyScene(rng *rand.Rand) sim.Picture {
	return scene.Painters[rng.IntN(len(scene.Painters))].Paint(rng, side)
}

func gray(p sim.Picture) sim.Picture { return p.Channels(0, 1) }

func TestMosaicsAreRecognised(t *testing.T) {
	want := map[raster.Pattern]raster.Pattern{raster.RGGB: raster.RGGB, raster.BGGR: raster.RGGB, raster.GRBG: raster.GRBG, raster.GBRG: raster.GRBG}
	for name, sensitivity := range map[string][3]float64{"daylight": {0.4, 0.9, 0.6}, "a red lamp": {0.9, 0.5, 0.1}} {
		for i, pattern := range raster.Patterns {
			light := sim.Blur(0.8, 0.8).Of(scene.Pebbles(rand.New(rand.NewPCG(uint64(i), 1)), 2*side+i))
			sensor := sim.Raw{Pattern: pattern, Black: 256, White: 4095, Sensitivity: sensitivity, Gain: 20, ReadNoise: 30}
			if got := mosaic.Recognise(page.New(sensor.Shoot(light, 1))); got != want[pattern] {
				t.Errorf("%s under %s is taken for %q", pattern, name, got)
			}
		}
	}
}

func TestNoSimulatedPictureIsTakenForAMosaic(t *testing.T) {
	var photographs scene.Photographs
	if *folder != "" {
		var err error
		if photographs, err = scene.LoadPhotographs(*folder); err != nil {
			t.Fatal(err)
		}
	}
	for seed := range *caseCount {
		rng := rand.New(rand.NewPCG(uint64(seed), 5))
		c := cases.Draw(rng, cases.Kinds[seed%len(cases.Kinds)], 80+rng.IntN(side), photographs)
		shot := c.Shoot(c.Scene, uint64(seed))
		shot.Stored = raster.Storage{} // a JPEG's tables alone would settle it
		for channel := range shot.Planes {
			if got := mosaic.Recognise(page.New(shot.Channels(channel, channel+1).Page(raster.Float32))); got != "" {
				t.Errorf("seed %d, %s, %v: channel %d is taken for %s", seed, c.Kind.Name, c.Story, channel, got)
			}
		}
	}
}

func TestNoPatternOfTwoPixelsIsTakenForAMosaic(t *testing.T) {
	odd := func(i int) float64 { return float64(i % 2) }
	ordered := func(thresholds ...float64) func(v float64, x, y int) float64 {
		return func(v float64, x, y int) float64 {
			return sim.White * math.Floor(min(max(v/sim.White, 0), 0.99)+(thresholds[y%2*2+x%2]+0.5)/4)
		}
	}
	patterns := map[string]func(v float64, x, y int) float64{
		"scan lines":      func(v float64, _, y int) float64 { return v + 6*odd(y) },
		"dark lines":      func(v float64, _, y int) float64 { return v * (1 - 0.5*odd(y)) },
		"columns":         func(v float64, x, _ int) float64 { return v + 20*odd(x) },
		"both":            func(v float64, x, y int) float64 { return v + 20*odd(x) + 20*odd(y) },
		"a gauze":         func(v float64, x, y int) float64 { return v * (1 - 0.4*odd(x)) * (1 - 0.4*odd(y)) },
		"a grid":          func(v float64, x, y int) float64 { return v * (1 - 0.5*max(odd(x), odd(y))) },
		"dots":            func(v float64, x, y int) float64 { return v * (1 - 0.5*odd(x)*odd(y)) },
		"a chessboard":    func(v float64, x, y int) float64 { return v + 30*odd(x+y) },
		"a fine lattice":  func(v float64, x, y int) float64 { return v + 30*(math.Cos(3.1*float64(x))+math.Cos(3.1*float64(y))) },
		"a Bayer dither":  ordered(0, 2, 3, 1),
		"a line halftone": ordered(0, 1, 2, 3),
		"a dot halftone":  ordered(0, 3, 3, 1),
	}
	for seed := range uint64(24) {
		plain := gray(anyScene(rand.New(rand.NewPCG(seed, 6))))
		for name, pattern := range patterns {
			rng := rand.New(rand.NewPCG(seed, 8))
			p := sim.Draw(side, side, 1, func(x, y, _ int) float64 { return pattern(plain.Row(0, y)[x], x, y) })
			p = sim.Noise{Sigma: sim.OneOf(rng, 0, 2.0, 10)}.Link().Apply(p, rng)
			if got := mosaic.Recognise(page.New(p.Page(raster.Uint8))); got != "" {
				t.Errorf("%s, seed %d, is taken for %s", name, seed, got)
			}
		}
	}
}

func TestNoEnlargedPictureIsTakenForAMosaic(t *testing.T) {
	for seed := range uint64(20) {
		rng := rand.New(rand.NewPCG(seed, 7))
		small := sim.Noise{Sigma: 8}.Link().Apply(gray(anyScene(rng)), rng)
		shift := int(seed % 2)
		repeated := sim.Draw(side, side, 1, func(x, y, _ int) float64 { return small.Row(0, (y+shift)/2)[(x+shift)/2] })
		for _, p := range []sim.Picture{repeated, small.Resized(2*side, 2*side)} {
			if got := mosaic.Recognise(page.New(p.Page(raster.Uint8))); got != "" {
				t.Errorf("seed %d at %d pixels is taken for %s", seed, p.Width, got)
			}
		}
	}
}
