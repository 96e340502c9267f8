package pipeline

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/filter/repair"
	"github.com/denoise/denoise/internal/picture/raster"
	"github.com/denoise/denoise/internal/simulator"
	"github.com/denoise/denoise/internal/simulator/scene"
)

// testSensor has 12 bits, and some 500 photons at white.
var testSensor = simulator.Raw{
	Pattern: raster.RGGB, Black: 256, White: 4095, Sensitivity: [3]float64{0.45, 0.9, 0.6}, Gain: 8, ReadNoise: 12,
}

func evenLight(width, height int, level float64) simulator.Picture {
	return simulator.Draw(width, height, 3, func(_, _, _ int) float64 { return level })
}

// paintedLight has patches of unlike colours, under waves of light.
func paintedLight(width, height int) simulator.Picture {
	return simulator.Draw(width, height, 3, func(x, y, c int) float64 {
		colour := 40 + 30*float64((x/37+2*(y/29)+c*(1+x/74))%5)
		return colour * (1 + 0.3*math.Sin(float64(x+2*y)/15))
	})
}

func classicOptions() Options {
	o := Defaults()
	o.Classic = true
	return o
}

func denoisedPage(t *testing.T, m *raster.Image, o Options) (*raster.Image, Report) {
	t.Helper()
	out := m.Clone()
	report, err := DenoisePage(t.Context(), out, o)
	if err != nil {
		t.Fatal(err)
	}
	return out, report
}

func valueAt(m *raster.Image, x, y int) float64 {
	var v [1]float64
	m.Read(v[:], x, y)
	return v[0]
}

// siteErrors returns the mean and the root mean square of a less b within r, for each site.
func siteErrors(a, b *raster.Image, r image.Rectangle) (means, roots [raster.Sites]float64) {
	var counts [raster.Sites]float64
	for y := r.Min.Y; y < r.Max.Y; y++ {
		for x := r.Min.X; x < r.Max.X; x++ {
			site, d := y%2*2+x%2, valueAt(a, x, y)-valueAt(b, x, y)
			means[site] += d
			roots[site] += d * d
			counts[site]++
		}
	}
	for site, n := range counts {
		means[site] /= max(n, 1)
		roots[site] = math.Sqrt(roots[site] / max(n, 1))
	}
	return means, roots
}

func wholeOf(m *raster.Image) image.Rectangle { return image.Rect(0, 0, m.Width, m.Height) }

func mosaicError(a, b *raster.Image, r image.Rectangle) float64 {
	_, roots := siteErrors(a, b, r)
	return math.Hypot(math.Hypot(roots[0], roots[1]), math.Hypot(roots[2], roots[3])) / 2
}

// mosaicGain returns by how many dB out is nearer to the truth than noisy is.
func mosaicGain(noisy, out, truth *raster.Image) float64 {
	return 20 * math.Log10(mosaicError(noisy, truth, wholeOf(out))/mosaicError(out, truth, wholeOf(out)))
}

func TestEveryPatternAndPresetIsDenoisedUpToItsBorders(t *testing.T) {
	for i, name := range preset.Names {
		for j, pattern := range raster.Patterns {
			sensor, o := testSensor, Defaults()
			sensor.Pattern, o.Preset, o.Classic = pattern, name, (i+j)%2 == 0
			light := paintedLight(96+j%2, 64+j/2)
			noisy, truth := sensor.Shoot(light, 1), sensor.Truth(light)
			out, report := denoisedPage(t, noisy, o)
			if gain := mosaicGain(noisy, out, truth); gain < 6 || report.Mosaic != pattern {
				t.Errorf("%s, %s: gains %.1f dB as %q", name, pattern, gain, report.Mosaic)
			}
			w, h := noisy.Width, noisy.Height
			for _, border := range []image.Rectangle{image.Rect(0, 0, w, 1), image.Rect(0, 0, 1, h), image.Rect(0, h-1, w, h), image.Rect(w-1, 0, w, h)} {
				if left := mosaicError(out, truth, border) / mosaicError(noisy, truth, border); left > 0.8 {
					t.Errorf("%s, %s: the border %v keeps %.2f of its noise", name, pattern, border, left)
				}
			}
		}
	}
}

func TestTinyMosaicsKeepTheirColours(t *testing.T) {
	for _, pattern := range raster.Patterns {
		for _, size := range []image.Point{{0, 0}, {1, 1}, {1, 7}, {7, 1}, {2, 2}, {3, 3}, {5, 18}, {17, 2}} {
			sensor := testSensor
			sensor.Pattern = pattern
			light := evenLight(size.X, size.Y, 200)
			noisy, truth := sensor.Shoot(light, 1), sensor.Truth(light)
			out, _ := denoisedPage(t, noisy, Defaults())
			before, after := mosaicError(noisy, truth, wholeOf(out)), mosaicError(out, truth, wholeOf(out))
			if !(after <= 1.1*before) {
				t.Errorf("%s, %v: the error goes from %.0f to %.0f", pattern, size, before, after)
			}
		}
	}
}

func TestAMosaicIsDenoisedWhateverItsFileTells(t *testing.T) {
	light := paintedLight(160, 128)
	noisy, truth := testSensor.Shoot(light, 1), testSensor.Truth(light)
	out, _ := denoisedPage(t, noisy, Defaults())
	want := mosaicGain(noisy, out, truth) - 0.5

	wrong := testSensor
	wrong.Gain *= 6
	for name, told := range map[string]*raster.Mosaic{
		"a wrong profile": wrong.Mosaic(),
		"the levels":      {Pattern: raster.RGGB, Black: [4]float64{256, 256, 256, 256}, White: 4095},
		"the pattern":     {Pattern: raster.RGGB},
		"nothing":         nil,
	} {
		noisy.Meta.Mosaic = told
		out, report := denoisedPage(t, noisy, Defaults())
		if gain := mosaicGain(noisy, out, truth); gain < want {
			t.Errorf("%s: gains %.2f dB, want %.2f; sigma %.0f, want %.0f", name, gain, want, 257*report.Sigma, mosaicError(noisy, truth, wholeOf(out)))
		}
	}

	inFloats := func(m *raster.Image) *raster.Image {
		l := raster.Layout{Width: m.Width, Height: m.Height, Type: raster.Float64}
		return simulator.Paint(l, func(x, y, _ int) float64 { return (valueAt(m, x, y) - 1e4) * 1e-9 })
	}
	out, _ = denoisedPage(t, inFloats(noisy), Defaults())
	if gain := mosaicGain(inFloats(noisy), out, inFloats(truth)); gain < want {
		t.Errorf("small floats below 0 gain %.2f dB, want %.2f", gain, want)
	}
}

func TestNonsenseInAFileDoesNotRuinAMosaic(t *testing.T) {
	light := paintedLight(96, 96)
	truth := testSensor.Truth(light)
	for name, spoil := range map[string]func(*raster.Mosaic){
		"black above white": func(m *raster.Mosaic) { m.Black[1] = 5000 },
		"black far below":   func(m *raster.Mosaic) { m.Black[2] = -1e30 },
		"black no number":   func(m *raster.Mosaic) { m.Black[0] = math.NaN() },
		"white of 1":        func(m *raster.Mosaic) { m.White = 1 },
		"white far above":   func(m *raster.Mosaic) { m.White = 1e300 },
		"a huge gain":       func(m *raster.Mosaic) { m.Noise[0].Gain = 1e30 },
		"a tiny profile":    func(m *raster.Mosaic) { m.Noise[3] = raster.NoiseProfile{Gain: 1e-300} },
		"no number":         func(m *raster.Mosaic) { m.Noise[0].Floor = math.NaN() },
		"an area outside":   func(m *raster.Mosaic) { m.Active = image.Rect(200, 200, 300, 300) },
	} {
		noisy := testSensor.Shoot(light, 1)
		spoil(noisy.Meta.Mosaic)
		out, _ := denoisedPage(t, noisy, Defaults())
		if gain := mosaicGain(noisy, out, truth); !(gain >= 0) {
			t.Errorf("%s: gains %.1f dB", name, gain)
		}
		EstimatePage(noisy, Defaults()) // must not panic
	}
}

func TestTheMosaicOptionOverrulesThePage(t *testing.T) {
	noisy := testSensor.Shoot(paintedLight(96, 96), 1)
	told, _ := denoisedPage(t, noisy, Defaults())

	o := Defaults()
	o.Mosaic = string(raster.BGGR)
	if swapped, report := denoisedPage(t, noisy, o); !bytes.Equal(swapped.Pix, told.Pix) || report.Mosaic != raster.BGGR {
		t.Errorf("exchanging red and blue changes the result, or the report's %q", report.Mosaic)
	}
	o.Mosaic = NoMosaic
	if gray, report := denoisedPage(t, noisy, o); bytes.Equal(gray.Pix, told.Pix) || report.Mosaic != "" {
		t.Errorf("with none it is denoised as %q", report.Mosaic)
	}
	o.Mosaic = "RGBG"
	if _, err := DenoisePage(t.Context(), noisy, o); err == nil {
		t.Error("RGBG is taken for a pattern")
	}
}

func TestOnlyTheActiveAreaChanges(t *testing.T) {
	light := paintedLight(110, 90)
	noisy, truth := testSensor.Shoot(light, 1), testSensor.Truth(light)
	active := image.Rect(7, 4, 100, 85)
	noisy.Meta.Mosaic.Active = active
	o := Defaults()
	o.Despeckle, o.Destripe = true, repair.Both
	out, _ := denoisedPage(t, noisy, o)
	for y := range out.Height {
		for x := range out.Width {
			if !image.Pt(x, y).In(active) && valueAt(out, x, y) != valueAt(noisy, x, y) {
				t.Fatalf("pixel %d,%d has changed", x, y)
			}
		}
	}
	if left := mosaicError(out, truth, active) / mosaicError(noisy, truth, active); left > 0.5 {
		t.Errorf("the active area keeps %.2f of its noise", left)
	}
}

// Half of the values lie below black. Cut off there, they would rise by 0.4 of the noise.
func TestEachColourKeepsItsSumInTheDark(t *testing.T) {
	sensor := testSensor
	sensor.Gain, sensor.ReadNoise = 60, 40
	for _, level := range []float64{0, 1, 6} {
		noisy := sensor.Shoot(evenLight(192, 192, level), 1)
		for _, o := range []Options{Defaults(), classicOptions()} {
			out, _ := denoisedPage(t, noisy, o)
			means, roots := siteErrors(out, noisy, wholeOf(out))
			for site, mean := range means {
				if math.Abs(mean) > 0.01*roots[site] || roots[site] < 0.9*sensor.ReadNoise {
					t.Errorf("light %v, classic %v, site %d: changes by %.1f, and its mean by %.2f", level, o.Classic, site, roots[site], mean)
				}
			}
		}
	}
}

func TestSaturatedSitesStayAndLeaveTheirSurroundingsAlone(t *testing.T) {
	lamp := image.Rect(40, 40, 90, 90) // it saturates green alone
	light := simulator.Draw(128, 128, 3, func(x, y, _ int) float64 {
		if image.Pt(x, y).In(lamp) || x%23 == 5 && y%23 == 6 {
			return 350
		}
		return 120
	})
	noisy, truth := testSensor.Shoot(light, 1), testSensor.Truth(light)
	for _, told := range []*raster.Mosaic{noisy.Meta.Mosaic, {Pattern: raster.RGGB}} {
		noisy.Meta.Mosaic = told
		o := Defaults()
		o.Destripe = repair.Rows
		out, _ := denoisedPage(t, noisy, o)
		for i := range out.Width * out.Height {
			x, y := i%out.Width, i/out.Width
			if before, after := valueAt(noisy, x, y), valueAt(out, x, y); before == testSensor.White && after != before {
				t.Fatalf("white %v: the saturated pixel %d,%d becomes %v", told.White, x, y, after)
			}
		}
		for _, r := range []image.Rectangle{lamp, image.Rect(30, 40, 40, 90)} {
			means, _ := siteErrors(out, truth, r)
			for site, mean := range means {
				if math.Abs(mean) > 0.005*testSensor.White {
					t.Errorf("white %v: in %v, site %d is off by %.0f", told.White, r, site, mean)
				}
			}
		}
	}
}

// A quarter of the green sites are saturated by noise alone, which takes 0.15 sigma from their mean.
func TestAnAreaJustBelowWhiteComesOutSmoothAndUntinted(t *testing.T) {
	sensor := testSensor
	sensor.Sensitivity[1] = 0.97
	light := evenLight(128, 128, simulator.White)
	exact := sensor
	exact.Gain, exact.ReadNoise = 0, 0
	out, _ := denoisedPage(t, sensor.Shoot(light, 1), Defaults())
	sigma := math.Sqrt(sensor.Gain * sensor.White)
	means, roots := siteErrors(out, exact.Truth(light), wholeOf(out))
	for site, mean := range means {
		if math.Abs(mean) > 0.05*sigma || roots[site] > 0.15*sigma {
			t.Errorf("site %d is off by %.2f sigma, and by %.2f in the mean", site, roots[site]/sigma, mean/sigma)
		}
	}
}

func TestACleanMosaicHardlyChanges(t *testing.T) {
	for _, painter := range scene.Painters {
		least := 48.0
		if painter.Name == "text" { // small print leaves no flat block, and some of it passes for noise
			least = 43
		}
		sensor := testSensor
		sensor.Gain, sensor.ReadNoise = 0, 0
		light := simulator.Blur(0.6, 0.6).Of(painter.Paint(rand.New(rand.NewPCG(1, 2)), 128))
		clean := sensor.Shoot(light, 1)
		clear(clean.Meta.Mosaic.Noise[:])
		out, _ := denoisedPage(t, clean, Defaults())
		if psnr := 20 * math.Log10(sensor.White/mosaicError(out, clean, wholeOf(out))); psnr < least {
			t.Errorf("%s comes back at %.1f dB", painter.Name, psnr)
		}
	}
}

func TestAMosaicHasTheSameBytesForAnyWorkers(t *testing.T) {
	noisy := testSensor.Shoot(paintedLight(41, 1501), 1) // several bands
	o := Defaults()
	o.Preset, o.Despeckle, o.Destripe, o.Workers = preset.Best, true, repair.Both, 1
	one, _ := denoisedPage(t, noisy, o)
	o.Workers = 5
	if five, _ := denoisedPage(t, noisy, o); !bytes.Equal(one.Pix, five.Pix) {
		t.Error("the bytes differ")
	}
	if gain := mosaicGain(noisy, one, testSensor.Truth(paintedLight(41, 1501))); gain < 6 {
		t.Errorf("it gains %.1f dB", gain)
	}
}

func TestHolesInAMosaicStayAndAffectNothing(t *testing.T) {
	light := paintedLight(128, 96)
	truth := testSensor.Truth(light)
	shot := testSensor.Shoot(light, 1)
	isHole := func(x, y int) bool { return (x*7+y*13)%101 == 0 || image.Pt(x, y).In(image.Rect(31, 21, 58, 44)) }
	for _, marker := range []float64{math.NaN(), -1e30} {
		noisy := truth.Clone()
		noisy.Meta.Mosaic = shot.Meta.Mosaic
		for i := range noisy.Width * noisy.Height {
			x, y := i%noisy.Width, i/noisy.Width
			noisy.Write([]float64{valueAt(shot, x, y)}, x, y)
			if isHole(x, y) {
				noisy.Write([]float64{marker}, x, y)
			}
		}
		out, _ := denoisedPage(t, noisy, Defaults())
		for i := range out.Width * out.Height {
			if x, y := i%out.Width, i/out.Width; isHole(x, y) {
				if !bytes.Equal(out.Pix[4*i:][:4], noisy.Pix[4*i:][:4]) {
					t.Fatalf("the hole at %d,%d is filled", x, y)
				}
				out.Write([]float64{valueAt(truth, x, y)}, x, y)
			}
		}
		if gain := mosaicGain(shot, out, truth); !(gain > 7) {
			t.Errorf("beside %v the rest gains %.1f dB", marker, gain)
		}
	}
}

func TestRepairsOfAMosaicGoBySite(t *testing.T) {
	light := evenLight(256, 192, 100)
	truth := testSensor.Truth(light)
	striped := testSensor
	striped.Rows = 60
	specked := testSensor.Shoot(light, 1)
	for i := range 60 {
		specked.Write([]float64{testSensor.White}, 5+i*41%240, 3*i+2)
	}
	for name, c := range map[string]struct {
		noisy    *raster.Image
		controls Controls
	}{
		"stripes": {striped.Shoot(light, 1), Controls{Destripe: repair.Rows}},
		"specks":  {specked, Controls{Despeckle: true}},
	} {
		o := classicOptions()
		without, _ := denoisedPage(t, c.noisy, o)
		o.Despeckle, o.Destripe = c.controls.Despeckle, c.controls.Destripe
		with, report := denoisedPage(t, c.noisy, o)
		if gain := mosaicGain(without, with, truth); gain < 6 {
			t.Errorf("%s: the repair gains %.1f dB", name, gain)
		}
		offsets := report.Offsets * 257
		if o.Despeckle && (report.Specks < 60 || report.Specks > 70) || o.Destripe != "" && math.Abs(offsets/striped.Rows-1) > 0.2 {
			t.Errorf("%s: %d specks, and offsets of %.0f", name, report.Specks, offsets)
		}
	}
}

func TestAmountStrengthAndSigmaOnAMosaic(t *testing.T) {
	light := evenLight(96, 96, 100)
	noisy, truth := testSensor.Shoot(light, 1), testSensor.Truth(light)
	left := func(change func(*Options)) float64 {
		o := Defaults()
		change(&o)
		out, _ := denoisedPage(t, noisy, o)
		return mosaicError(out, truth, wholeOf(out)) / mosaicError(noisy, truth, wholeOf(out))
	}
	for name, c := range map[string]struct{ left, least, most float64 }{
		"amount 0.5":   {left(func(o *Options) { o.Amount = 0.5 }), 0.48, 0.55},
		"strength 0":   {left(func(o *Options) { o.Strength = 0 }), 1, 1},
		"strength 0.4": {left(func(o *Options) { o.Strength = 0.4 }), 0.6, 0.95},
		"sigma 0":      {left(func(o *Options) { o.Sigma = Sigma{} }), 1, 1},
		"sigma 110dn":  {left(func(o *Options) { o.Sigma = Sigma{Value: 110, DN: true} }), 0, 0.15},
		"sigma 1e30":   {left(func(o *Options) { o.Sigma = Sigma{Value: 1e30} }), 0, 2},
		"sigma 1e-9":   {left(func(o *Options) { o.Sigma = Sigma{Value: 1e-9} }), 0.99, 1.01},
	} {
		if !(c.left >= c.least && c.left <= c.most) {
			t.Errorf("%s leaves %.2f of the noise, want %v to %v", name, c.left, c.least, c.most)
		}
	}

	o := Defaults()
	o.Sigma, o.CheckSigma = Sigma{Value: 10}, true
	if _, report := denoisedPage(t, noisy, o); math.Abs(report.Found*257/95-1) > 0.1 {
		t.Errorf("the noise found is %.0f, want about 95", report.Found*257)
	}
}

func TestChromaZeroLeavesTheColourNoiseOfAMosaic(t *testing.T) {
	sensor := testSensor
	sensor.Sensitivity = [3]float64{0.9, 0.9, 0.9} // so that the sites are alike
	noisy := sensor.Shoot(evenLight(96, 96, 100), 1)
	// spread returns the root mean square of a sum of the sites of each cell, with weights that add up to 0.
	spread := func(m *raster.Image, weights [raster.Sites]float64) (sum float64) {
		for i := range m.Width * m.Height / raster.Sites {
			var v float64
			for site, w := range weights {
				v += w * valueAt(m, i%(m.Width/2)*2+site%2, i/(m.Width/2)*2+site/2)
			}
			sum += v * v
		}
		return math.Sqrt(sum)
	}
	o := Defaults()
	o.Chroma = 0
	out, _ := denoisedPage(t, noisy, o)
	// Half of the result is from other cells than these, whose colour and brightness part otherwise.
	colour, greens := [4]float64{1, 0, 0, -1}, [4]float64{0, 1, -1, 0}
	if kept := spread(out, colour) / spread(noisy, colour); kept < 0.8 || kept > 1 {
		t.Errorf("red less blue keeps %.2f of its noise", kept)
	}
	if kept := spread(out, greens) / spread(noisy, greens); kept > 0.33 {
		t.Errorf("the difference of the greens keeps %.2f of its noise", kept)
	}
}

func TestASequenceOfMosaicsIsRefused(t *testing.T) {
	tagged := testSensor.Shoot(paintedLight(96, 96), 1)
	plain := tagged.Clone()
	plain.Meta.Mosaic = nil
	for _, m := range []*raster.Image{tagged, plain} {
		s := Sequence{Options: Defaults(), Frames: 1}
		if err := s.Push(t.Context(), Page{Image: m}); !errors.Is(err, errMosaicSequence) {
			t.Errorf("got %v", err)
		}
		s.Mosaic = NoMosaic
		if err := s.Push(t.Context(), Page{Image: m}); err != nil {
			t.Errorf("as no mosaic: %v", err)
		}
	}
}

func TestTheEstimateOfAMosaicNamesItsColours(t *testing.T) {
	sensor := testSensor
	sensor.Pattern = raster.GBRG
	summary, pattern := EstimatePage(sensor.Shoot(paintedLight(96, 96), 1), Defaults())
	var names []string
	for _, curve := range summary.Curves {
		names = append(names, curve.Name)
		for i, brightness := range curve.Values {
			want := math.Sqrt(sensor.Gain*(257*brightness-sensor.Black) + sensor.ReadNoise*sensor.ReadNoise)
			if got := 257 * curve.Sigmas[i]; math.Abs(got/want-1) > 0.01 {
				t.Errorf("%s at %.1f: sigma %.1f, want %.1f", curve.Name, brightness, got, want)
			}
		}
	}
	if got := fmt.Sprintf("%s %v", pattern, names); got != "GBRG [blue green-1 green-2 red]" || len(summary.Curves[0].Values) == 0 {
		t.Errorf("got %s, with %d knots", got, len(summary.Curves[0].Values))
	}
}

// BenchmarkLargeMosaic sets a mosaic of 24 megapixels beside an RGB picture of that size.
func BenchmarkLargeMosaic(b *testing.B) {
	const width, height, tile = 6000, 4000, 500
	light := scene.Pebbles(rand.New(rand.NewPCG(1, 2)), tile)
	for _, c := range []struct {
		name string
		tile *raster.Image
	}{
		{"mosaic", testSensor.Shoot(light, 1)},
		{"RGB", simulator.Camera(500).Shoot(light, 1).Page(raster.Uint8)},
	} {
		b.Run(c.name, func(b *testing.B) {
			b.ReportAllocs()
			layout := c.tile.Layout
			layout.Width, layout.Height = width, height
			for b.Loop() {
				m := raster.New(layout)
				m.Meta = c.tile.Meta
				for y := range height {
					for x := 0; x < width; x += tile {
						copy(m.Row(y)[x*m.PixelBytes():], c.tile.Row(y%tile))
					}
				}
				if _, err := DenoisePage(b.Context(), m, Defaults()); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
