package pipeline

import (
	"bytes"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/engine/schedule"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/noise/estimate"
	"github.com/denoise/denoise/internal/picture/page"
	"github.com/denoise/denoise/internal/picture/raster"
	"github.com/denoise/denoise/internal/simulator"
	"github.com/denoise/denoise/internal/simulator/scene"
)

// hills returns a picture of slopes and steps whose values on the 0-255 scale
// are multiplied by scale and raised by pedestal.
func hills(l raster.Layout, scale, pedestal float64) *raster.Image {
	return simulator.Paint(l, func(x, y, c int) float64 {
		return pedestal + scale*(20+170*float64(x)/float64(l.Width)+8*math.Sin(float64(y)/25+float64(c))+30*float64((x/50+y/70)%2))
	})
}

// errorOf returns the mean squared difference of a and b, after passing the
// difference at each pixel through f and averaging over bin x bin pixels.
func errorOf(a, b *raster.Image, bin int, f func(d []float64) float64) (mse float64) {
	n, cols := a.Channels(), a.Width/bin
	rowA, rowB, sums := make([]float64, a.Width*n), make([]float64, a.Width*n), make([]float64, cols*(a.Height/bin))
	for y := range a.Height / bin * bin {
		a.Read(rowA, 0, y)
		b.Read(rowB, 0, y)
		for i, v := range rowB {
			rowA[i] -= v
		}
		for x := range cols * bin {
			sums[y/bin*cols+x/bin] += f(rowA[x*n:][:n]) / float64(bin*bin)
		}
	}
	for _, v := range sums {
		mse += v * v / float64(len(sums))
	}
	return mse
}

func firstChannel(d []float64) float64 { return d[0] }

func blindly(t *testing.T, m *raster.Image, change func(*Options)) (*raster.Image, Report) {
	t.Helper()
	o := Defaults()
	if change != nil {
		change(&o)
	}
	return run(t, m, o)
}

func spoiled(clean *raster.Image, r simulator.Recipe) *raster.Image {
	m := clean.Clone()
	r.Add(m)
	return m
}

func gainOver(noisy, out, clean *raster.Image) float64 {
	return 10 * math.Log10(errorOf(noisy, clean, 1, firstChannel)/errorOf(out, clean, 1, firstChannel))
}

func TestBlindBeatsTheBestWhiteGuess(t *testing.T) {
	clean := hills(raster.Layout{Width: 150, Height: 140}, 1, 0)
	for name, r := range map[string]simulator.Recipe{"photon": {Photons: 200}, "grain": {Sigma: 10, Grain: 0.8}} {
		noisy := spoiled(clean, r)
		for _, which := range preset.Names {
			for _, penalty := range preset.Penalties {
				if penalty != preset.Phi && which != preset.Paper {
					continue
				}
				// The network is left out, as it is trusted less on noise that is not plain.
				method := func(o *Options) { o.Preset, o.Penalty, o.Classic = which, penalty, true }
				blind, _ := blindly(t, noisy, method)
				white, _ := blindly(t, noisy, func(o *Options) {
					method(o)
					o.Sigma = Sigma{Value: math.Sqrt(errorOf(noisy, clean, 1, firstChannel))}
				})
				if got, floor := gainOver(noisy, blind, clean), gainOver(noisy, white, clean); got < max(floor, 4) {
					t.Errorf("%s, %s, %s: gained %.2f dB, and with the true sigma as white noise %.2f", name, which, penalty, got, floor)
				}
			}
		}
	}
}

func TestBlindWorksAtAnyScale(t *testing.T) {
	var want float64
	for i, c := range []struct {
		typ             raster.Type
		scale, pedestal float64
	}{{raster.Float32, 1, 0}, {raster.Uint16, 1.0 / 16, 8}, {raster.Int16, 1.0 / 16, 100}, {raster.Float32, 1e-9, 0}, {raster.Float64, 1e9, 1e15}} {
		l := raster.Layout{Width: 150, Height: 140, Type: raster.Float64}
		source := spoiled(hills(l, 1, 0), simulator.Recipe{Photons: 200})
		l.Type = c.typ
		clean, noisy := hills(l, c.scale, c.pedestal), raster.New(l)
		lo, hi := l.Range()
		row := make([]float64, l.Width)
		for y := range l.Height {
			source.Read(row, 0, y)
			for x, v := range row {
				row[x] = lo + (c.pedestal/255+c.scale*v)*(hi-lo)
			}
			noisy.Write(row, 0, y)
		}
		out, _ := blindly(t, noisy, nil)
		got := gainOver(noisy, out, clean)
		if i == 0 {
			want = got
		}
		if !(got > 10 && got > want-1) {
			t.Errorf("%+v: gained %.2f dB, and on the plain scale %.2f", c, got, want)
		}
	}
}

func TestCoarseScaleRemovesBlotchesWithAnyWorkers(t *testing.T) {
	clean := hills(raster.Layout{Width: 101, Height: 3*schedule.BandRows + 43, Model: raster.RGB}, 1, 0)
	noisy := spoiled(clean, simulator.Recipe{Sigma: 8, Grain: 1.2})
	one, _ := blindly(t, noisy, func(o *Options) { o.Workers = 1 })
	three, _ := blindly(t, noisy, func(o *Options) { o.Workers = 3 })
	if !bytes.Equal(one.Pix, three.Pix) {
		t.Error("the result depends on the number of workers")
	}
	without := preset.TunedCorrelated
	without.Coarse = 0
	fine, _ := blindly(t, noisy, func(o *Options) { o.Overrides.Correlated = &without })
	redBlue := func(d []float64) float64 { return d[0] - d[2] }
	if got, limit := errorOf(one, clean, 8, redBlue), 0.8*errorOf(fine, clean, 8, redBlue); got > limit {
		t.Errorf("blotches of variance %.3g are left, want under %.3g", got, limit)
	}
}

// With nothing to shrink, stabilising and the coarse scale must undo themselves.
func TestBlindStepsAreInvertible(t *testing.T) {
	curve := noise.Curve{{Value: 10, Variance: 0.2}, {Value: 100, Variance: 2}, {Value: 200, Variance: 0.7}}
	grain := noise.Grain(9, 1, 1)
	l := raster.Layout{Width: 37, Height: 22, Model: raster.RGB, Extra: 1, Alpha: raster.Straight, Type: raster.Uint16}
	noisy := spoiled(hills(l, 1, 0), simulator.Recipe{Sigma: 5})
	for _, curves := range [][]noise.Curve{{curve}, {curve, curve, curve}} {
		o := withModel(noise.Model{Spectra: []noise.Spectrum{grain, grain, grain}, Curves: curves})
		o.Preset, o.Lambda = preset.Paper, new(float64)
		out, _ := run(t, noisy, o)
		if !bytes.Equal(out.Pix, noisy.Pix) {
			t.Errorf("with %d curves, the image changed", len(curves))
		}
	}
}

func TestUnknownNoiseChangesNothing(t *testing.T) {
	for want, m := range map[string]*raster.Image{
		"too small": spoiled(hills(raster.Layout{Width: 12, Height: 12}, 1, 0), simulator.Recipe{Sigma: 9}),
		"too flat":  hills(raster.Layout{Width: 96, Height: 96}, 0, 50),
	} {
		if out, report := blindly(t, m, nil); !strings.Contains(report.Noise.Doubt, want) || !bytes.Equal(out.Pix, m.Pix) {
			t.Errorf("an image that is %s has the doubt %q, or was changed", want, report.Noise.Doubt)
		}
	}
}

func TestFarSigmaIsFound(t *testing.T) {
	deep := spoiled(hills(raster.Layout{Width: 96, Height: 96, Type: raster.Uint16}, 1.0/16, 0), simulator.Recipe{Sigma: 40.0 / 257})
	for sigma, want := range map[Sigma]float64{{Value: 40}: 40, {Value: 0.2, DN: true}: 40, {Value: 40, DN: true}: 0, {Value: 120, DN: true}: 0} {
		_, report := blindly(t, deep, func(o *Options) { o.Preset, o.Sigma, o.CheckSigma = preset.Fast, sigma, true })
		if math.Abs(257*report.Found-want) > want/10 {
			t.Errorf("%+v: found %g, want %g", sigma, 257*report.Found, want)
		}
	}
}

func TestFewPhotonsKeepTheirLight(t *testing.T) {
	noisy := spoiled(hills(raster.Layout{Width: 150, Height: 140, Type: raster.Float32}, 1, 0), simulator.Recipe{Photons: 6})
	out, _ := blindly(t, noisy, nil)
	if kept := floats.Sum(samples(out)) / floats.Sum(samples(noisy)); math.Abs(kept-1) > 0.015 {
		t.Errorf("%.3f of the light is left", kept)
	}
}

func TestNetworkHelpsOnSharedNoiseAndSinglePhotons(t *testing.T) {
	chart := simulator.Paint(raster.Layout{Width: 192, Height: 128, Model: raster.RGB, Type: raster.Float32}, func(x, y, c int) float64 {
		return float64(10 + (x/64*2+y/64+1)*(c+2)*37%170)
	})
	cells := simulator.Paint(raster.Layout{Width: 256, Height: 256, Type: raster.Float32}, func(x, y, _ int) float64 {
		return 10 + 240*max(0, math.Sin(float64(x)/12)*math.Sin(float64(y)/10))
	})
	for clean, r := range map[*raster.Image]simulator.Recipe{chart: {Looks: 16, Shared: true}, cells: {Photons: 0.8}} {
		noisy := spoiled(clean, r)
		classic, _ := blindly(t, noisy, func(o *Options) { o.Classic = true })
		learned, _ := blindly(t, noisy, nil)
		if with, without := gainOver(noisy, learned, clean), gainOver(noisy, classic, clean); with < without {
			t.Errorf("%+v: %.2f dB gained, and %.2f without the network", r, with, without)
		}
	}
}

// A channel must not suffer from a far brighter one beside it, whether they show the same or not.
func TestChannelsOfUnlikeScale(t *testing.T) {
	const side = 160
	pebbles := func(seed uint64) []float64 { return scene.Pebbles(rand.New(rand.NewPCG(seed, 1)), side).Planes[1] }
	for name, c := range map[string]struct {
		seeds [3]uint64
		most  float64 // of the error that the channel has by itself
	}{"related": {[3]uint64{1, 1, 1}, 0.9}, "unrelated": {[3]uint64{1, 2, 3}, 1.01}} {
		clean := simulator.Picture{Width: side, Height: side, Planes: [][]float64{pebbles(c.seeds[0]), pebbles(c.seeds[1]), pebbles(c.seeds[2])}}
		noisy := simulator.Chain{simulator.Noise{Sigma: 12}.Link()}.Shoot(clean, 1)
		floats.Scale(100, noisy.Planes[0])
		together, _ := blindly(t, noisy.Page(raster.Float32), nil)
		alone, _ := blindly(t, noisy.Channels(1, 2).Page(raster.Float32), nil)
		beside := floats.Distance(simulator.Of(together).Planes[1], clean.Planes[1], 2)
		if ratio := beside / floats.Distance(simulator.Of(alone).Planes[0], clean.Planes[1], 2); ratio > c.most {
			t.Errorf("%s: the error is %.2f times that of the channel alone", name, ratio)
		}
	}
}

func TestClassicChecksASigmaWithoutTheNetwork(t *testing.T) {
	noisy := spoiled(hills(raster.Layout{Width: 96, Height: 96}, 1, 0), simulator.Recipe{Sigma: 8})
	_, report := blindly(t, noisy, func(o *Options) { o.Sigma, o.CheckSigma, o.Classic = Sigma{Value: 80}, true, true })
	if rough := estimate.Rough(page.New(noisy)); report.Found != rough || math.Abs(rough-8) > 2 { // it counts the slopes too
		t.Errorf("found %g, and the rough figure is %g", report.Found, rough)
	}
}

func TestTheNetworkHelpsWhereOnlyChromaIsCoarse(t *testing.T) {
	clean := balloon(t, raster.Layout{Model: raster.RGB})
	chain := simulator.Chain{simulator.Noise{Sigma: 12}.Link(), simulator.JPEG{Quality: 96, Subsampling: [2]int{2, 1}}.Link()}
	noisy := chain.Shoot(simulator.Of(clean), 1).Page(raster.Uint8)
	classic, _ := blindly(t, noisy, func(o *Options) { o.Classic = true })
	learned, _ := blindly(t, noisy, nil)
	if gain := psnr(t, clean, learned) - psnr(t, clean, classic); gain < 0.1 { // the weights for correlated noise lose here
		t.Errorf("it adds %.2f dB", gain)
	}
}
