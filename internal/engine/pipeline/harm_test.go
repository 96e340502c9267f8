package pipeline

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/picture/raster"
	"github.com/denoise/denoise/internal/simulator"
	"github.com/denoise/denoise/internal/simulator/cases"
	"github.com/denoise/denoise/internal/simulator/scene"
)

var (
	harmCases       = flag.Int("harm.cases", len(cases.Kinds)*len(harmPresets), "the number of random cases of TestNeverWorseThanTheInput")
	harmFirst       = flag.Int("harm.first", 0, "the seed of the first")
	harmPhotographs = flag.String("harm.photographs", "", "a folder of clean photographs to take scenes from, beside the drawn ones")

	// harmPresets take turns. The default has two.
	harmPresets = []preset.Name{preset.Balanced, preset.Fast, preset.Best, preset.Paper, preset.Balanced}

	photographs = sync.OnceValues(func() (scene.Photographs, error) {
		if *harmPhotographs == "" {
			return nil, nil
		}
		return scene.LoadPhotographs(*harmPhotographs)
	})
)

const (
	// harmless is the loss in dB that counts as none: about what rounding the result costs.
	harmless = 0.05
	// A picture without noise can only lose. It must stay so near itself, in dB.
	leastFidelity = 40
)

// A harmCase is a simulated picture as a page.
type harmCase struct {
	name   string
	preset preset.Name
	clean  bool
	noisy  *raster.Image
	truth  simulator.Picture
	// A page of floats holds offset + scale times the simulator's values.
	scale, offset float64
}

// randomCase draws from the whole simulator, on a stream that training does not use. Seeds in
// a row go through every kind of noise with every preset.
func randomCase(t *testing.T, seed int) harmCase {
	all, err := photographs()
	if err != nil {
		t.Fatal(err)
	}
	rng := rand.New(rand.NewPCG(uint64(seed), 11))
	side := 64 + rng.IntN(130)
	drawn := cases.Draw(rng, cases.Kinds[seed%len(cases.Kinds)], side, all)
	shot := drawn.Shoot(drawn.Scene, uint64(seed))
	c := harmCase{preset: harmPresets[seed%len(harmPresets)], clean: drawn.Kind.Name == "none", truth: drawn.Truth(drawn.Scene), scale: 1}
	if drawn.Bytes {
		c.truth.Map(func(v float64) float64 { return min(max(v, 0), simulator.White) })
		c.noisy = shot.Page(raster.Uint8)
		if shot.Stored == (raster.Storage{}) {
			c.noisy = shot.Page([]raster.Type{raster.Uint8, raster.Uint16, raster.Int16}[rng.IntN(3)])
		}
	} else {
		c.scale = math.Pow(10, 20*rng.Float64()-10)
		c.offset = 30 * c.scale
		c.noisy = rescaled(shot.Page(raster.Float32), c.scale, c.offset)
	}
	c.name = fmt.Sprintf("seed %d: %s at %.2f; %s; %v %v, side %d, %s",
		seed, drawn.Kind.Name, drawn.Severity, strings.Join(drawn.Story, ", "), c.noisy.Type, c.noisy.Model, side, c.preset)
	return c
}

// psnr returns that of a page against the case's truth.
func (c harmCase) psnr(m *raster.Image) float64 {
	p := simulator.Of(m).Map(func(v float64) float64 { return (v - simulator.White*c.offset) / c.scale })
	errors := slices.Concat(p.Add(-1, c.truth).Planes...)
	return 10 * math.Log10(simulator.White*simulator.White*float64(len(errors))/floats.Dot(errors, errors))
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
		c := randomCase(t, seed)
		out, report := blindly(t, c.noisy, func(o *Options) { o.Preset = c.preset })
		before, after := c.psnr(c.noisy), c.psnr(out)
		t.Logf("%s: %.2f to %.2f dB; %s", c.name, before, after, report.Noise.Headline())
		if after < before-harmless && !(c.clean && after > leastFidelity) {
			t.Errorf("%s: fell from %.2f to %.2f dB, with %s", c.name, before, after, report.Noise.Headline())
		}
		if c.noisy.Type.IsFloat() {
			checkRangeAndLight(t, c.name, samples(c.noisy), samples(out))
		}
	}
}

func checkRangeAndLight(t *testing.T, name string, before, after []float64) {
	least, most := slices.Min(before), slices.Max(before)
	if slack := 1e-5 * (most - least); slices.Min(after) < least-slack || slices.Max(after) > most+slack {
		t.Errorf("%s: values from %g to %g became %g to %g", name, least, most, slices.Min(after), slices.Max(after))
	}
	if light := (stat.Mean(after, nil) - least) / (stat.Mean(before, nil) - least); math.Abs(light-1) > 0.02 {
		t.Errorf("%s: %.3f of the light is left", name, light)
	}
}

func TestUnitsChangeNothing(t *testing.T) {
	for seed := 1; seed < 14; seed++ {
		c := randomCase(t, seed)
		l := c.noisy.Layout
		l.Type = raster.Float64
		noisy := rescaled(c.noisy.View().As(l).Image(), 1/c.scale, 0)
		want, _ := blindly(t, noisy, nil)
		got, _ := blindly(t, rescaled(noisy, 3e-7, -1e-3), nil)
		if off := psnr(t, noisy, want) - psnr(t, rescaled(got, 1/3e-7, 1e-3/3e-7), want); off > -25 {
			t.Errorf("%s: in other units the result differs by %.1f dB of what was removed", c.name, off)
		}
	}
}
