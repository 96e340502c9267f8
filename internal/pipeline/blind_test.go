package pipeline

import (
	"bytes"
	"math"
	"strings"
	"testing"

	"github.com/denoise/denoise/internal/imageio/raster"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/synth"
)

// hills returns a picture of slopes and steps whose values on the 0-255 scale
// are multiplied by scale and raised by pedestal.
func hills(l raster.Layout, scale, pedestal float64) *raster.Image {
	m, n := raster.New(l), l.Channels()
	lo, hi := l.Range()
	row := make([]float64, l.Width*n)
	for y := range l.Height {
		for i := range row {
			x, c := i/n, float64(i%n)
			v := 20 + 170*float64(x)/float64(l.Width) + 8*math.Sin(float64(y)/25+c) + 30*float64((x/50+y/70)%2)
			row[i] = lo + (pedestal+scale*v)*(hi-lo)/255
		}
		m.Write(row, 0, y)
	}
	return m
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
	o, out := Defaults(), m.Clone()
	if change != nil {
		change(&o)
	}
	report, err := Denoise(t.Context(), out, o)
	if err != nil {
		t.Fatal(err)
	}
	return out, report
}

func spoiled(clean *raster.Image, r synth.Recipe) *raster.Image {
	m := clean.Clone()
	r.Add(m)
	return m
}

func gainOver(noisy, out, clean *raster.Image) float64 {
	return 10 * math.Log10(errorOf(noisy, clean, 1, firstChannel)/errorOf(out, clean, 1, firstChannel))
}

func TestBlindBeatsTheBestWhiteGuess(t *testing.T) {
	clean := hills(raster.Layout{Width: 150, Height: 140}, 1, 0)
	for name, r := range map[string]synth.Recipe{"photon": {Photons: 200}, "grain": {Sigma: 10, Grain: 0.8}} {
		noisy := spoiled(clean, r)
		for _, preset := range Presets {
			for _, penalty := range Penalties {
				if penalty != Phi && preset != Paper {
					continue
				}
				method := func(o *Options) { o.Preset, o.Penalty = preset, penalty }
				blind, _ := blindly(t, noisy, method)
				white, _ := blindly(t, noisy, func(o *Options) {
					method(o)
					o.Sigma = Sigma{Value: math.Sqrt(errorOf(noisy, clean, 1, firstChannel))}
				})
				if got, floor := gainOver(noisy, blind, clean), gainOver(noisy, white, clean); got < max(floor, 4) {
					t.Errorf("%s, %s, %s: gained %.2f dB, and with the true sigma as white noise %.2f", name, preset, penalty, got, floor)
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
		source := spoiled(hills(l, 1, 0), synth.Recipe{Photons: 200})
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
	clean := hills(raster.Layout{Width: 101, Height: bandRows + 43, Model: raster.RGB}, 1, 0)
	noisy := spoiled(clean, synth.Recipe{Sigma: 8, Grain: 1.2})
	one, _ := blindly(t, noisy, func(o *Options) { o.Workers = 1 })
	three, _ := blindly(t, noisy, func(o *Options) { o.Workers = 3 })
	if !bytes.Equal(one.Pix, three.Pix) {
		t.Error("the result depends on the number of workers")
	}
	without := TunedCorrelated
	without.Coarse = 0
	fine, _ := blindly(t, noisy, func(o *Options) { o.Correlated = &without })
	redBlue := func(d []float64) float64 { return d[0] - d[2] }
	if got, limit := errorOf(one, clean, 8, redBlue), 0.8*errorOf(fine, clean, 8, redBlue); got > limit {
		t.Errorf("blotches of variance %.3g are left, want under %.3g", got, limit)
	}
}

// With nothing to shrink, stabilising and the coarse scale must undo themselves.
func TestBlindStepsAreInvertible(t *testing.T) {
	curve := noise.Curve{{Value: 10, Variance: 0.2}, {Value: 100, Variance: 2}, {Value: 200, Variance: 0.7}}
	grain := noise.Spectrum{{Variance: 9, GrainX: 1, GrainY: 1}}
	l := raster.Layout{Width: 37, Height: 22, Model: raster.RGB, Extra: 1, Alpha: raster.Straight, Type: raster.Uint16}
	noisy := spoiled(hills(l, 1, 0), synth.Recipe{Sigma: 5})
	for _, curves := range [][]noise.Curve{{curve}, {curve, curve, curve}} {
		out, _ := blindly(t, noisy, func(o *Options) {
			o.Preset, o.Lambda = Paper, new(float64)
			o.Noise = &noise.Model{Spectra: []noise.Spectrum{grain, grain, grain}, Curves: curves}
		})
		if !bytes.Equal(out.Pix, noisy.Pix) {
			t.Errorf("with %d curves, the image changed", len(curves))
		}
	}
}

func TestNoiseWarnings(t *testing.T) {
	deep := spoiled(hills(raster.Layout{Width: 96, Height: 96, Type: raster.Uint16}, 1.0/16, 0), synth.Recipe{Sigma: 40.0 / 257})
	given := func(s Sigma, check bool) func(*Options) {
		return func(o *Options) { o.Preset, o.Sigma, o.CheckSigma = Fast, s, check }
	}
	for _, c := range []struct {
		m      *raster.Image
		change func(*Options)
		want   string
	}{
		{spoiled(hills(raster.Layout{Width: 12, Height: 12}, 1, 0), synth.Recipe{Sigma: 9}), nil, "too small"},
		{hills(raster.Layout{Width: 96, Height: 96}, 0, 50), nil, "too flat"},
		{deep, given(Sigma{Value: 40}, true), "in the file's own values"},
		{deep, given(Sigma{Value: 0.2, DN: true}, true), "without dn"},
		{deep, given(Sigma{Value: 40}, false), ""},
		{deep, given(Sigma{Value: 40, DN: true}, true), ""},
		{deep, given(Sigma{Value: 120, DN: true}, true), ""},
		{deep, nil, ""},
	} {
		out, report := blindly(t, c.m, c.change)
		if got := strings.Join(report.Warnings, "\n"); !strings.Contains(got, c.want) || (got == "") != (c.want == "") {
			t.Errorf("warned %q, want %q", got, c.want)
		}
		if strings.HasPrefix(c.want, "too") && !bytes.Equal(out.Pix, c.m.Pix) {
			t.Errorf("an image that is %s was changed", c.want)
		}
	}
}
