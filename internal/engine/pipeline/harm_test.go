package pipeline

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/picture/raster"
	"github.com/denoise/denoise/internal/simulator"
	"github.com/denoise/denoise/internal/simulator/cases"
	"github.com/denoise/denoise/internal/simulator/scene"
)

var (
	pairings = len(scene.Painters) * len(cases.Kinds)

	harmCases = flag.Int("harm.cases", pairings, "the number of random cases of TestNeverWorseThanTheInput")
	harmFirst = flag.Int("harm.first", 0, "the seed of the first")
)

// harmless is the loss in dB that counts as none: about what rounding the result costs.
const harmless = 0.05

// randomCase returns a scene under noise. Seeds in a row go through the pairings.
func randomCase(seed int) (name string, clean, noisy *raster.Image) {
	rng := rand.New(rand.NewPCG(uint64(seed), 11))
	painter, kind := scene.Painters[seed%len(scene.Painters)], cases.Kinds[seed/len(scene.Painters)%len(cases.Kinds)]
	side, severity := 64+rng.IntN(130), rng.Float64()
	l := raster.Layout{Width: side, Height: side, Model: raster.Model(rng.IntN(2))}
	l.Type = []raster.Type{raster.Uint8, raster.Uint16, raster.Int16, raster.Float32}[rng.IntN(4)]
	clean = painter.Paint(rng, side).Channels(0, l.Channels()).Page(l.Type)
	shot := kind.Chain(rng, severity).Shoot(simulator.Of(clean), uint64(seed))
	if shot.Stored != (raster.Storage{}) {
		l.Type = raster.Uint8 // as the file has it
	}
	noisy = shot.Page(l.Type)
	clean = clean.View().As(noisy.Layout).Image()
	if noisy.Type.IsFloat() {
		scale := math.Pow(10, 20*rng.Float64()-10)
		clean, noisy = rescaled(clean, scale, 30*scale), rescaled(noisy, scale, 30*scale)
	}
	return fmt.Sprintf("seed %d: %s, %s at %.2f, %v %v, side %d", seed, painter.Name, kind.Name, severity, noisy.Type, l.Model, side), clean, noisy
}

func rescaled(m *raster.Image, scale, offset float64) *raster.Image {
	values := samples(m)
	return mapped(m.Layout, func(i int) float64 { return offset + scale*values[i] })
}

func TestNeverWorseThanTheInput(t *testing.T) {
	for seed := *harmFirst; seed < *harmFirst+*harmCases; seed++ {
		if testing.Short() && seed%7 != 0 {
			continue
		}
		name, clean, noisy := randomCase(seed)
		which := []preset.Name{preset.Balanced, preset.Fast}[(seed+seed/len(scene.Painters)+seed/pairings)%2]
		name += ", " + string(which)
		out, report := blindly(t, noisy, func(o *Options) { o.Preset = which })
		gain := psnr(t, clean, out) - psnr(t, clean, noisy)
		t.Logf("%s: %.2f dB; %s", name, gain, report.Noise.Headline())
		if gain < -harmless {
			t.Errorf("%s: lost %.2f dB, with %s", name, -gain, report.Noise.Headline())
		}
		if before, after := samples(noisy), samples(out); noisy.Type.IsFloat() {
			least, most := slices.Min(before), slices.Max(before)
			if slack := 1e-5 * (most - least); slices.Min(after) < least-slack || slices.Max(after) > most+slack {
				t.Errorf("%s: values from %g to %g became %g to %g", name, least, most, slices.Min(after), slices.Max(after))
			}
			if light := (stat.Mean(after, nil) - least) / (stat.Mean(before, nil) - least); math.Abs(light-1) > 0.02 {
				t.Errorf("%s: %.3f of the light is left", name, light)
			}
		}
	}
}

func TestUnitsChangeNothing(t *testing.T) {
	for seed := 0; seed < 54; seed += 5 {
		name, _, noisy := randomCase(seed)
		l := noisy.Layout
		l.Type = raster.Float64
		noisy = noisy.View().As(l).Image()
		noisy.Meta = raster.Meta{}
		want, _ := blindly(t, noisy, nil)
		got, _ := blindly(t, rescaled(noisy, 3e-7, -1e-3), nil)
		if off := psnr(t, noisy, want) - psnr(t, rescaled(got, 1/3e-7, 1e-3/3e-7), want); off > -25 {
			t.Errorf("%s: in other units the result differs by %.1f dB of what was removed", name, off)
		}
	}
}
