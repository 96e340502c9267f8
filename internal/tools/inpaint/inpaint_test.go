package inpaint

import (
	"bytes"
	"context"
	"errors"
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/denoise/denoise/internal/engine/pipeline"
	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/picture/raster"
	"github.com/denoise/denoise/internal/simulator"
	"github.com/denoise/denoise/internal/tools/quality"
)

// paint returns an image whose samples come from a function on the 0-255 scale.
func paint(l raster.Layout, value func(x, y, c int) float64) *raster.Image {
	m, row := raster.New(l), make([]float64, l.Width*l.Channels())
	lo, hi := l.Range()
	for y := range l.Height {
		for i := range row {
			row[i] = lo + value(i/l.Channels(), y, i%l.Channels())*(hi-lo)/255
		}
		m.Write(row, 0, y)
	}
	return m
}

// stripes is a texture that smooth interpolation cannot continue.
func stripes(x, y, c int) float64 {
	return 128 + 10*float64(c) + 70*math.Sin(0.6*float64(x)+0.2*float64(y))
}

func maskOf(width, height int, missing func(x, y int) bool) *raster.Image {
	return paint(raster.Layout{Width: width, Height: height}, func(x, y, _ int) float64 {
		if missing(x, y) {
			return 1
		}
		return 0
	})
}

func scattered(share float64) func(x, y int) bool {
	random := rand.New(rand.NewPCG(1, 1))
	return func(int, int) bool { return random.Float64() < share }
}

func scratch(_, y int) bool  { return y >= 22 && y < 26 }
func hotPixel(x, y int) bool { return x%31 == 0 && y%29 == 0 }

// spoil returns a copy of m with every byte of the masked pixels set to b.
func spoil(m, mask *raster.Image, b byte) *raster.Image {
	m = m.Clone()
	for i := range m.Pix {
		if mask.Pix[i/m.PixelBytes()] != 0 {
			m.Pix[i] = b
		}
	}
	return m
}

func withSigma(sigma float64) pipeline.Options {
	o := pipeline.Defaults()
	o.Sigma = pipeline.Sigma{Value: sigma}
	return o
}

func fill(t testing.TB, m, mask *raster.Image, o pipeline.Options) (*raster.Image, Report) {
	t.Helper()
	m = m.Clone()
	report, err := Fill(t.Context(), m, mask, o)
	if err != nil {
		t.Fatal(err)
	}
	return m, report
}

// errorInHoles returns the root mean square error over the masked pixels, given
// that the others have none.
func errorInHoles(t testing.TB, clean, m, mask *raster.Image) float64 {
	t.Helper()
	mse, err := quality.MSE(clean, m)
	if err != nil {
		t.Fatal(err)
	}
	return math.Sqrt(mse * float64(len(mask.Pix)) / float64(bytes.Count(mask.Pix, []byte{1})))
}

func TestTextureContinuesAndNothingElseChanges(t *testing.T) {
	for name, missing := range map[string]func(x, y int) bool{"scratch": scratch, "hot": hotPixel, "half": scattered(0.5)} {
		for _, l := range []raster.Layout{
			{},
			{Model: raster.RGB, Type: raster.Uint16},
			{Model: raster.CMYK},
			{Type: raster.Int16},
			{Type: raster.Float32},
		} {
			l.Width, l.Height = 48, 48
			clean, mask := paint(l, stripes), maskOf(48, 48, missing)
			got, _ := fill(t, spoil(clean, mask, 0xff), mask, withSigma(0))
			if e := errorInHoles(t, clean, got, mask); !(e < 10) {
				t.Errorf("%s, %+v: the holes are off by %.1f", name, l, e)
			}
			if !bytes.Equal(spoil(got, mask, 0).Pix, spoil(clean, mask, 0).Pix) {
				t.Errorf("%s, %+v: known pixels changed", name, l)
			}
		}
	}
}

func TestEveryMethodBeatsTheGuess(t *testing.T) {
	clean, mask := paint(raster.Layout{Width: 32, Height: 32}, stripes), maskOf(32, 32, scattered(0.4))
	guessed, h := clean.Clone(), findHoles(mask)
	data := []int{0, 1, 2}[:clean.Channels()]
	c := load(clean, data, h, h.bounds, 0)
	if err := c.guess(-1, nil); err != nil {
		t.Fatal(err)
	}
	c.store(guessed, data, h, h.bounds)
	limit := 0.7 * errorInHoles(t, clean, guessed, mask)
	for i, penalty := range preset.Penalties {
		o := withSigma(0)
		o.Preset, o.Penalty = preset.Names[i], penalty
		got, _ := fill(t, clean, mask, o)
		if e := errorInHoles(t, clean, got, mask); !(e < limit) {
			t.Errorf("%s %s: the holes are off by %.1f, want under %.1f", o.Preset, penalty, e, limit)
		}
	}
}

func TestRangeDoesNotMatter(t *testing.T) {
	l, mask := raster.Layout{Width: 48, Height: 48, Type: raster.Float64}, maskOf(48, 48, scratch)
	for _, scale := range []float64{1e-9, 1e9} {
		clean := paint(l, func(x, y, c int) float64 { return scale * (1e4 + stripes(x, y, c)) })
		got, _ := fill(t, clean, mask, withSigma(0))
		if e := errorInHoles(t, clean, got, mask) / scale; !(e < 10) {
			t.Errorf("scale %g: the holes are off by %.1f", scale, e)
		}
	}
}

func TestOnlyKnownPixelsDecideTheResult(t *testing.T) {
	for name, missing := range map[string]func(x, y int) bool{
		"half":   scattered(0.5),
		"specks": hotPixel,
		"wide":   func(x, y int) bool { return x > 90 || hotPixel(x, y) },
	} {
		noisy := paint(raster.Layout{Width: 160, Height: 80}, func(x, y, _ int) float64 { return float64(60 + x/2 + y/2) })
		simulator.AddWhite(noisy, 10, 1)
		mask, o := maskOf(160, 80, missing), pipeline.Defaults()
		o.Workers = 1
		a, report := fill(t, spoil(noisy, mask, 0), mask, o)
		o.Workers = 3
		if b, _ := fill(t, spoil(noisy, mask, 200), mask, o); !bytes.Equal(a.Pix, b.Pix) {
			t.Errorf("%s: the masked values or the workers changed the result", name)
		}
		// With every second pixel missing, the estimator reads noise up to a tenth too low.
		if found := report.Noise.Sigma(); found < 8.5 || found > 11.5 {
			t.Errorf("%s: noise of 10 was taken for %.1f", name, found)
		}
	}
}

func TestHoleWiderThanAWindowHasNoSeam(t *testing.T) {
	const width, height = 3 * maxCore, 6
	clean := paint(raster.Layout{Width: width, Height: height}, func(x, _, _ int) float64 { return 40 + float64(x)/7 })
	mask := maskOf(width, height, func(x, _ int) bool { return x > 20 && x < width-20 })
	got, _ := fill(t, spoil(clean, mask, 0), mask, withSigma(0))
	row := got.Row(3)
	for x := 1; x < width; x++ {
		if math.Abs(float64(row[x])-float64(row[x-1])) > 2 || math.Abs(float64(row[x])-float64(clean.Pix[x])) > 15 {
			t.Fatalf("column %d is %d after %d, want about %d", x, row[x], row[x-1], clean.Pix[x])
		}
	}
}

func TestHiddenPixelsAndAlphaStayOut(t *testing.T) {
	l := raster.Layout{Width: 9, Height: 1, Extra: 1, Alpha: raster.Straight, Type: raster.Float32}
	m, got := raster.New(l), make([]float64, 18)
	want := []float64{2, 1, 2, 1, math.Inf(1), 1, 2, 0.5, 99, 0, 2, 1, 2, 1, 2, 1, 2, 1}
	m.Write(want, 0, 0)
	m.Write([]float64{math.NaN(), 0.5}, 3, 0)
	m, _ = fill(t, m, maskOf(9, 1, func(x, _ int) bool { return x == 3 }), withSigma(0))
	if m.Read(got, 0, 0); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestPremultipliedColourStaysWithinAlpha(t *testing.T) {
	m := &raster.Image{Layout: raster.Layout{Width: 2, Height: 1, Extra: 1, Alpha: raster.Premultiplied}, Pix: []byte{200, 255, 0, 90}}
	if got, _ := fill(t, m, maskOf(2, 1, func(x, _ int) bool { return x == 1 }), withSigma(0)); got.Pix[2] != 90 {
		t.Errorf("got %v", got.Pix)
	}
}

func TestTransparentPartsOfAMaskMarkNothing(t *testing.T) {
	mask := raster.New(raster.Layout{Width: 4, Height: 1, Model: raster.RGB, Extra: 1, Alpha: raster.Straight})
	copy(mask.Pix, []byte{0, 0, 0, 255, 0, 0, 1, 255, 255, 255, 255, 0, 9, 0, 0, 1})
	if got := findHoles(mask).missing; !bytes.Equal(got, []byte{0, 1, 0, 1}) {
		t.Errorf("missing = %v", got)
	}
}

func TestCoresCoverEachHoleOnceAndLittleElse(t *testing.T) {
	const side = 900
	for name, c := range map[string]struct {
		missing func(x, y int) bool
		most    float64 // share of the image in regions
	}{
		"specks":   {scattered(2e-5), 0.02},
		"diagonal": {func(x, y int) bool { return x == y }, 0.12},
		"half":     {scattered(0.5), 1.25},
	} {
		h := findHoles(maskOf(side, side, c.missing))
		cores, cost := h.cores(h.bounds)
		covered := make([]byte, side*side)
		for _, core := range cores {
			if !core.Sub(core.Min).In(image.Rect(0, 0, maxCore, maxCore)) {
				t.Errorf("%s: core %v is too large", name, core)
			}
			h.runs(core, true, func(x, y, n int) {
				for i := range n {
					covered[y*side+x+i]++
				}
			})
		}
		if share := float64(cost) / (side * side); !bytes.Equal(covered, h.missing) || share > c.most {
			t.Errorf("%s: a wrong cover, or too large a one: %.3f of the image", name, share)
		}
	}
}

func TestBadMasks(t *testing.T) {
	m := paint(raster.Layout{Width: 30, Height: 20}, stripes)
	for want, mask := range map[string]*raster.Image{
		"the mask is 20x30, but the image is 30x20": maskOf(20, 30, hotPixel),
		"covers the whole picture":                  maskOf(30, 20, scattered(1)),
	} {
		if _, err := Fill(t.Context(), m, mask, pipeline.Defaults()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v lacks %q", err, want)
		}
	}
	if _, report := fill(t, m, maskOf(30, 20, scattered(0)), withSigma(5)); report.Filled != 0 || report.Sigma != 5 {
		t.Errorf("an empty mask gave the report %+v", report)
	}
}

func TestProgressAndCancellation(t *testing.T) {
	m, mask, o := paint(raster.Layout{Width: 64, Height: 64}, stripes), maskOf(64, 64, hotPixel), withSigma(5)
	var seen []float64
	o.Progress = func(done float64) { seen = append(seen, done) }
	if fill(t, m, mask, o); len(seen) < 3 || !slices.IsSorted(seen) || math.Abs(seen[len(seen)-1]-1) > 1e-9 {
		t.Errorf("progress went %v", seen)
	}
	ctx, cancel := context.WithCancel(t.Context())
	o.Progress = func(float64) { cancel() }
	if _, err := Fill(ctx, m, mask, o); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling, the error is %v", err)
	}
}

// BenchmarkHotPixels fills about 100 pixels of a 6 megapixel image.
func BenchmarkHotPixels(b *testing.B) {
	m, mask := paint(raster.Layout{Width: 3000, Height: 2000, Model: raster.RGB}, stripes), maskOf(3000, 2000, scattered(100/6e6))
	for b.Loop() {
		if _, err := Fill(b.Context(), m, mask, withSigma(0)); err != nil {
			b.Fatal(err)
		}
	}
}
