package pipeline

import (
	"bytes"
	"context"
	"errors"
	"image"
	"math"
	"slices"
	"testing"

	"github.com/denoise/denoise/internal/compute/kernel"
	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/engine/schedule"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/picture/page"
	"github.com/denoise/denoise/internal/picture/raster"
	"github.com/denoise/denoise/internal/simulator"
)

func given(name preset.Name, sigma float64) Options {
	o := Defaults()
	o.Preset, o.Sigma = name, Sigma{Value: sigma}
	return o
}

func denoised(t *testing.T, m *raster.Image, o Options) *raster.Image {
	t.Helper()
	out, _ := run(t, m, o)
	return out
}

// withModel returns the default options, with a model in the place of the estimate.
func withModel(model noise.Model) Options {
	o := Defaults()
	o.Noise = &model
	return o
}

func run(t *testing.T, m *raster.Image, o Options) (*raster.Image, Report) {
	t.Helper()
	out := m.Clone()
	report, err := Denoise(t.Context(), page.New(out), o)
	if err != nil {
		t.Fatal(err)
	}
	return out, report
}

func withNoise(clean *raster.Image, sigma float64) *raster.Image {
	m := clean.Clone()
	simulator.AddWhite(m, sigma, 1)
	return m
}

func samples(m *raster.Image) []float64 {
	n := m.Width * m.Channels()
	all := make([]float64, n*m.Height)
	for y := range m.Height {
		m.Read(all[y*n:][:n], 0, y)
	}
	return all
}

// mapped returns an image of layout l whose sample i is f(i).
func mapped(l raster.Layout, f func(i int) float64) *raster.Image {
	m, row := raster.New(l), make([]float64, l.Width*l.Channels())
	for y := range l.Height {
		for i := range row {
			row[i] = f(y*len(row) + i)
		}
		m.Write(row, 0, y)
	}
	return m
}

func largestDifference(a, b []float64) (largest float64) {
	for i := range a {
		largest = max(largest, math.Abs(a[i]-b[i]))
	}
	return largest
}

func TestEveryRecipeDenoisesAndKeepsFlatImages(t *testing.T) {
	clean := hills(raster.Layout{Width: 64, Height: 48, Model: raster.RGB}, 1, 0)
	noisy := withNoise(clean, 20)
	for _, name := range preset.Names {
		for _, penalty := range preset.Penalties {
			o := given(name, 20)
			o.Penalty = penalty
			if before, after := errorOf(noisy, clean, 1, firstChannel), errorOf(denoised(t, noisy, o), clean, 1, firstChannel); after > before/8 {
				t.Errorf("%s, %s: error %.0f became %.0f", name, penalty, before, after)
			}
			for level, size := range map[float64]image.Point{0: {7, 7}, 3: {33, 17}, 128: {1, 1}, 250: {40, 2}, 255: {1, 40}} {
				flat := mapped(raster.Layout{Width: size.X, Height: size.Y}, func(int) float64 { return level })
				if !bytes.Equal(denoised(t, flat, o).Pix, flat.Pix) {
					t.Errorf("%s, %s: a flat %v image of %g changed", name, penalty, size, level)
				}
			}
		}
	}
}

func TestSameBytesForAnyWorkers(t *testing.T) {
	noisy := withNoise(hills(raster.Layout{Width: 110, Height: 4*schedule.BandRows + 30, Type: raster.Float32}, 1, 0), 25)
	for _, name := range preset.Names {
		o := given(name, 25)
		o.Workers = 1
		want := denoised(t, noisy, o)
		if o.Workers = 5; !bytes.Equal(denoised(t, noisy, o).Pix, want.Pix) {
			t.Errorf("%s: 5 workers differ from 1", name)
		}
	}
}

func TestCPUPathsAgree(t *testing.T) {
	noisy := withNoise(hills(raster.Layout{Width: 70, Height: 50}, 1, 0), 15)
	for _, name := range preset.Names {
		var want *raster.Image
		for path := range kernel.EachPath {
			if got := denoised(t, noisy, given(name, 15)); want == nil {
				want = got
			} else if mse := errorOf(got, want, 1, firstChannel); mse > 0.1 {
				t.Errorf("%s on %s differs from plain Go by %g", name, path, mse)
			}
		}
	}
}

func TestPedestalAndScaleChangeNothingElse(t *testing.T) {
	l := raster.Layout{Width: 60, Height: 40, Type: raster.Float64}
	base := samples(withNoise(hills(l, 1, 0), 10))
	for _, name := range []preset.Name{preset.Paper, preset.Balanced} {
		moved := func(scale, pedestal float64) []float64 {
			o := given(name, 10*scale)
			o.Overrides.Steps = o.Steps(10)
			m := denoised(t, mapped(l, func(i int) float64 { return base[i]*scale + pedestal }), o)
			out := samples(m)
			for i := range out {
				out[i] = (out[i] - pedestal) / scale
			}
			return out
		}
		want := moved(1, 0)
		for _, c := range [][2]float64{{1, 1 << 26}, {1 << 40, 0}, {1.0 / (1 << 40), -1.0 / (1 << 30)}} {
			if d := largestDifference(moved(c[0], c[1]), want); !(d < 1.0/255) {
				t.Errorf("%s, scale %g, pedestal %g: off by %g", name, c[0], c[1], d)
			}
		}
	}
}

func TestTinySigmaDoesLittle(t *testing.T) {
	noisy := withNoise(hills(raster.Layout{Width: 40, Height: 30, Type: raster.Float32}, 1, 0), 10)
	for _, name := range preset.Names {
		for _, sigma := range []float64{0, 1e-200, 1e-9, 1e-3, 0.1} {
			if d := 255 * largestDifference(samples(denoised(t, noisy, given(name, sigma))), samples(noisy)); !(d <= 5*sigma+1e-4) {
				t.Errorf("%s, sigma %g: a sample moved by %g", name, sigma, d)
			}
		}
	}
}

func TestGrayAsRGBIsGray(t *testing.T) {
	l := raster.Layout{Width: 50, Height: 40}
	gray := withNoise(hills(l, 1, 0), 20)
	l.Model = raster.RGB
	triple := func(m *raster.Image) *raster.Image {
		return mapped(l, func(i int) float64 { return float64(m.Pix[i/3]) })
	}
	if o := given(preset.Paper, 20); !bytes.Equal(denoised(t, triple(gray), o).Pix, triple(denoised(t, gray, o)).Pix) {
		t.Error("the results differ")
	}
}

func TestHolesStayAndAffectNothing(t *testing.T) {
	l := raster.Layout{Width: 70, Height: 50, Extra: 1, Alpha: raster.Straight, Type: raster.Float32}
	clean := hills(l, 1, 0)
	truth, base := samples(clean), samples(withNoise(clean, 10))
	hole := func(i int) bool { return i/2%70 < 25 || i/2%211 == 0 }
	for _, name := range []preset.Name{preset.Paper, preset.Balanced} {
		var want []float64
		for _, pixel := range [][2]float64{{0, 0}, {1, 0}, {math.NaN(), 1}, {math.Inf(-1), 1}, {-3e38, 1}, {1e12, 1}} {
			in := mapped(l, func(i int) float64 {
				if hole(i) {
					return pixel[i%2]
				}
				return base[i]
			})
			o := given(name, 10)
			o.Overrides.Steps = o.Steps(10)
			out := denoised(t, in, o)
			var got []float64
			for i, v := range samples(out) {
				if (hole(i) || i%2 == 1) && !bytes.Equal(out.Pix[4*i:][:4], in.Pix[4*i:][:4]) {
					t.Fatalf("%s, %v: sample %d changed", name, pixel, i)
				} else if !hole(i) {
					got = append(got, v-truth[i])
				}
			}
			if want == nil {
				want = got
			}
			d := largestDifference(got, want)
			if !(d < 1.0/255) || max(slices.Max(got), -slices.Min(got)) > 25.0/255 {
				t.Errorf("%s, %v: neighbours differ by %g, and are off by %g to %g", name, pixel, d, slices.Min(got), slices.Max(got))
			}
		}
	}
}

func TestClippingBiasIsUndone(t *testing.T) {
	levels := []float64{0, 15, 128, 245, 255}
	const side = 128
	l := raster.Layout{Width: side, Height: side * len(levels)}
	noisy := withNoise(mapped(l, func(i int) float64 { return levels[i/(side*side)] }), 40)
	out := samples(denoised(t, noisy, given(preset.Balanced, 40)))
	for band, level := range levels {
		var mean float64
		inner := out[(band*side+10)*side : (band*side+side-10)*side]
		for _, v := range inner {
			mean += v / float64(len(inner))
		}
		if math.Abs(mean-level) > 3.5 { // clipping alone moves black by 16
			t.Errorf("level %g came out as %.1f", level, mean)
		}
	}
}

func TestChromaZeroKeepsColour(t *testing.T) {
	noisy := withNoise(hills(raster.Layout{Width: 40, Height: 30, Model: raster.RGB, Type: raster.Float32}, 1, 0), 10)
	o := given(preset.Fast, 10)
	o.Chroma = 0
	out := denoised(t, noisy, o)
	if errorOf(out, noisy, 1, func(d []float64) float64 { return d[0] - d[2] }) > 1e-12 || errorOf(out, noisy, 1, firstChannel) < 1e-4 {
		t.Error("chroma changed, or luma did not")
	}
}

func TestProgressAndCancel(t *testing.T) {
	m := hills(raster.Layout{Width: 20, Height: 4 * schedule.BandRows}, 1, 0)
	var seen []float64
	o := given(preset.Fast, 10)
	o.Progress = func(done float64) { seen = append(seen, done) }
	if denoised(t, m, o); len(seen) < 3 || !slices.IsSorted(seen) || seen[len(seen)-1] != 1 {
		t.Errorf("progress %v", seen)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	o.Progress = func(float64) { cancel() }
	if _, err := Denoise(ctx, page.New(m), o); !errors.Is(err, context.Canceled) {
		t.Errorf("error %v after cancelling", err)
	}
}
