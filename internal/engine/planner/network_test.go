package planner

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/engine/schedule/scheduletest"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/picture/frame"
)

const sceneSide = 128

var (
	gray = []frame.Channel{{Role: frame.Gray}}
	rgb  = []frame.Channel{{Role: frame.Red}, {Role: frame.Green}, {Role: frame.Blue}}
)

// An outcome is a scene, the same with noise of sigma 1, and what a preset
// makes of that without its network and with it. Each has all channels in a row.
type outcome struct {
	clean, noisy, classic, learned []float32
	grain                          float64
}

func denoised(t *testing.T, plan Plan, f frame.Frame) []float32 {
	t.Helper()
	list, err := plan.List(scheduletest.Picture(f), 0)
	if err != nil {
		t.Fatal(err)
	}
	return samples(scheduletest.Whole(t, list, f)[0])
}

func samples(f frame.Frame) (all []float32) {
	for _, p := range f.Planes {
		all = append(all, p.Pix...)
	}
	return all
}

// noisePlane returns Gaussian noise of sigma 1, blurred by so many pixels of grain.
func noisePlane(rng *rand.Rand, grain float64) func(x, y int) float32 {
	reach := int(math.Ceil(4 * grain))
	side := sceneSide + 2*reach
	white := make([]float64, side*side)
	for i := range white {
		white[i] = rng.NormFloat64()
	}
	taps := []float64{1}
	for i := 1; i <= reach; i++ {
		tap := math.Exp(-float64(i*i) / (2 * grain * grain))
		taps = slices.Concat([]float64{tap}, taps, []float64{tap})
	}
	var gain float64 // of the standard deviation, by the blur down and across
	for _, tap := range taps {
		gain += tap * tap
	}
	return func(x, y int) float32 {
		var sum float64
		for dy, down := range taps {
			for dx, across := range taps {
				sum += down * across * white[(y+dy)*side+x+dx]
			}
		}
		return float32(sum / gain)
	}
}

func tryNetwork(t *testing.T, name preset.Name, channels []frame.Channel, grain float64, scene func(x, y float64) float64) outcome {
	t.Helper()
	rng, l := rand.New(rand.NewPCG(1, 1)), frame.Layout{Width: sceneSide, Height: sceneSide, Channels: channels}
	var noises []func(x, y int) float32
	for range channels {
		noises = append(noises, noisePlane(rng, grain))
	}
	// Grain gathers the noise at the coarse scales, where the scene lies. To be as hard to
	// make out as under white noise, the scene is brighter by as much as the noise is there.
	brightness := max(1, 2*math.SqrtPi*grain)
	clean := func(x, y, _ int) float32 { return float32(brightness * scene(float64(x), float64(y))) }
	noisy := scheduletest.Paint(l, func(x, y, c int) float32 { return clean(x, y, c) + noises[c](x, y) })
	spectrum := noise.Grain(1, grain, grain)
	r := requestFor(name, noisy, &noise.Model{Spectra: slices.Repeat([]noise.Spectrum{spectrum}, len(channels))})
	r.Overrides.PhotonTrust = &preset.FullTrust
	r.Overrides.Correlated = &preset.Correlated{Coarse: preset.TunedCorrelated.Coarse} // the noise is taken as it is
	o := outcome{grain: grain, clean: samples(scheduletest.Paint(l, clean)), noisy: samples(noisy), learned: denoised(t, New(r), noisy)}
	r.Classic = true
	o.classic = denoised(t, New(r), noisy)
	if slices.Equal(o.classic, o.learned) {
		t.Fatal("the network did nothing")
	}
	return o
}

// eachNetwork tries a scene on each of the four networks, with the full trust that simulated noise gets.
func eachNetwork(t *testing.T, scene func(x, y float64) float64, check func(*testing.T, outcome)) {
	for name, c := range map[string]struct {
		preset   preset.Name
		channels []frame.Channel
		grain    float64
	}{
		"light": {preset.Balanced, gray, 0}, "gray": {preset.Best, gray, 0}, "colour": {preset.Balanced, rgb, 0},
		"camera in gray": {preset.Balanced, gray, 0.7}, "camera": {preset.Balanced, rgb, 0.7},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			check(t, tryNetwork(t, c.preset, c.channels, c.grain, scene))
		})
	}
}

func dot(a, b []float32) (sum float64) {
	for i, v := range a {
		sum += float64(v) * float64(b[i])
	}
	return sum
}

func mean(a []float32) float64 { return dot(a, slices.Repeat([]float32{1}, len(a))) / float64(len(a)) }

func (o outcome) rmsError(result []float32) float64 {
	return math.Sqrt((dot(result, result) - 2*dot(result, o.clean) + dot(o.clean, o.clean)) / float64(len(result)))
}

// stars has a spot of the given peak every 16 pixels.
func stars(peak float64) func(x, y float64) float64 {
	return func(x, y float64) float64 {
		dx, dy := math.Mod(1.03*x, 16)-8, math.Mod(0.98*y, 16)-8
		return peak * math.Exp(-(dx*dx+dy*dy)/3)
	}
}

// fibres has a wavy line of the given peak every 24 rows.
func fibres(peak float64) func(x, y float64) float64 {
	return func(x, y float64) float64 {
		d := math.Mod(y+9*math.Sin(x/15+y/40)+24, 24) - 12
		return peak * math.Exp(-d*d/2)
	}
}

func discs(x, y float64) float64 {
	return 3 * max(0, min(1, 9-math.Hypot(math.Mod(x, 29)-14, math.Mod(y, 23)-11)))
}

func TestNetworkLeavesPureNoiseFlat(t *testing.T) {
	eachNetwork(t, func(_, _ float64) float64 { return 0 }, func(t *testing.T, o outcome) {
		peak := func(v []float32) float32 { return max(slices.Max(v), -slices.Min(v)) }
		highest := peak(o.classic)
		if o.grain > 0 {
			// The highest grains have the shape of a faint star. A network that keeps those keeps
			// about as much of these as the filters do, and not always less.
			highest *= 1.1
		}
		if with, without := o.rmsError(o.learned), o.rmsError(o.classic); with > without || peak(o.learned) > highest {
			t.Errorf("%.3f of the noise is left, with a peak of %.2f; without the network, %.3f and %.2f", with, peak(o.learned), without, peak(o.classic))
		}
	})
}

func TestNetworkKeepsFaintThingsAndTheirLight(t *testing.T) {
	for name, scene := range map[string]func(x, y float64) float64{"stars": stars(3), "fibres": fibres(1.5)} {
		t.Run(name, func(t *testing.T) {
			eachNetwork(t, scene, func(t *testing.T, o outcome) {
				kept := func(result []float32) float64 { return dot(result, o.clean) / dot(o.clean, o.clean) }
				if with, without := kept(o.learned), kept(o.classic); with < without || with > 1.05 {
					t.Errorf("%.3f of their brightness is kept, and %.3f without the network", with, without)
				}
				if shift := mean(o.learned) - mean(o.noisy); math.Abs(shift) > 0.005 {
					t.Errorf("the mean has moved by %.4f sigma", shift)
				}
			})
		})
	}
}

func TestNetworkLowersTheErrorInAnyChannels(t *testing.T) {
	check := func(t *testing.T, o outcome) {
		if with, without := o.rmsError(o.learned), o.rmsError(o.classic); with > 0.97*without {
			t.Errorf("the error is %.3f, and %.3f without the network", with, without)
		}
	}
	eachNetwork(t, discs, check)
	check(t, tryNetwork(t, preset.Balanced, slices.Repeat([]frame.Channel{{Role: frame.Other}}, 4), 0, discs))
}

func TestNetworkBearsAnyContrast(t *testing.T) {
	eachNetwork(t, func(x, y float64) float64 { return 1000 * discs(x, y) }, func(t *testing.T, o outcome) {
		if with, without := o.rmsError(o.learned), o.rmsError(o.classic); with > 1.05*without {
			t.Errorf("the error is %.3f, and %.3f without the network", with, without)
		}
	})
}

func TestNetworkAppliesItsShare(t *testing.T) {
	f, r := busyCase(preset.Balanced, 40, 48)
	r.Noise.Curves = nil
	r.Overrides.PhotonTrust = &preset.FullTrust
	var results [][]float32
	for _, share := range []float64{0, 0.5, 1} {
		r.Overrides.Steps = append(r.Overrides.Steps.Classic(), preset.Network{Views: 1, Share: share})
		plan := New(r)
		plan.Bounds = nil
		results = append(results, denoised(t, plan, f))
	}
	// along returns the product of a result's change with the whole change.
	along := func(v []float32) float64 {
		return dot(v, results[2]) - dot(v, results[0]) - dot(results[0], results[2]) + dot(results[0], results[0])
	}
	if share := along(results[1]) / along(results[2]); !(math.Abs(share-0.5) < 0.05) {
		t.Errorf("half of the correction is %.2f of it", share)
	}
}

func TestOnlyPhotonNoiseIsCalibrated(t *testing.T) {
	_, r := busyCase(preset.Balanced, 40, 48)
	r.Overrides.PhotonTrust = &preset.Trust{Strength: 2}
	photons := New(r).Network.Strength
	r.Noise.Curves = nil
	if even := New(r).Network.Strength; photons != 2 || even != 1 {
		t.Errorf("the network assumes %g times photon noise, and %g times even noise", photons, even)
	}
}
