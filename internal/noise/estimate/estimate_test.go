package estimate

import (
	"bytes"
	"encoding/json"
	"image"
	"image/color"
	"image/draw"
	"image/jpeg"
	"math"
	"math/rand/v2"
	"testing"

	"golang.org/x/image/font"
	"golang.org/x/image/font/basicfont"
	"golang.org/x/image/math/fixed"

	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/picture/page"
	"github.com/denoise/denoise/internal/picture/raster"
	"github.com/denoise/denoise/internal/simulator"
)

// landscape is a ramp with soft waves, hard edges and a strip of fine texture.
func landscape(x, y int) float64 {
	v := 30 + 0.6*float64(x) + 10*math.Sin(float64(y)/17)
	if (x/48+y/64)%2 == 0 {
		v += 25
	}
	if y < 80 {
		v += 14 * math.Sin(float64(x*x+3*y*y)/450)
	}
	return v
}

var (
	gray = raster.Layout{Width: 256, Height: 256}
	rgb  = raster.Layout{Width: 256, Height: 256, Model: raster.RGB}
)

func withType(l raster.Layout, t raster.Type) raster.Layout {
	l.Type = t
	return l
}

func noisy(l raster.Layout, f func(x, y int) float64, r simulator.Recipe) *raster.Image {
	m := paint(l, f)
	r.Add(m)
	return m
}

// edit replaces each sample with f of it, in the file's own values.
func edit(m *raster.Image, f func(x, y, c int, v float64) float64) *raster.Image {
	row, n := make([]float64, m.Width*m.Channels()), m.Channels()
	for y := range m.Height {
		m.Read(row, 0, y)
		for i, v := range row {
			row[i] = f(i/n, y, i%n, v)
		}
		m.Write(row, 0, y)
	}
	return m
}

func estimate(m *raster.Image) *noise.Model { return Noise(page.New(m), 0) }

func wantPlain(t *testing.T, name string, m *raster.Image, sigma float64) {
	t.Helper()
	model := estimate(m)
	if !model.IsPlain() {
		t.Errorf("%s: got %s, want plain noise", name, model.Headline())
	}
	near(t, name+": sigma", model.Sigma(), sigma, 0.08*sigma)
}

func TestWhiteNoiseIsPlainAndUnclipped(t *testing.T) {
	cmyk := raster.Layout{Width: 256, Height: 256, Model: raster.CMYK, Type: raster.Uint16}
	for name, l := range map[string]raster.Layout{"gray": gray, "RGB": rgb, "CMYK": cmyk, "signed": withType(gray, raster.Int16)} {
		for _, sigma := range []float64{3, 10, 25, 50, 100} {
			wantPlain(t, name, noisy(l, landscape, simulator.Recipe{Sigma: sigma}), sigma)
		}
	}
}

func TestAnyRangeAndPedestal(t *testing.T) {
	for _, c := range []struct {
		typ             raster.Type
		scale, pedestal float64
	}{{raster.Uint16, 1.0 / 16, 500}, {raster.Float32, 1e-12, 0}, {raster.Float32, 1e20, -1e20}, {raster.Float64, 1, 1e7}} {
		m := edit(noisy(withType(gray, c.typ), landscape, simulator.Recipe{Sigma: 8}), func(_, _, _ int, v float64) float64 { return v*c.scale + c.pedestal })
		wantPlain(t, "rescaled", m, 8*c.scale)
	}
}

func TestWhatIsNotThePictureIsIgnored(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for name, f := range map[string]func(x, y, c int, v float64) float64{
		"border": func(x, y, _ int, v float64) float64 { return pick(x < 70 || y > 200, 0.1, v) },
		"blown":  func(x, y, _ int, v float64) float64 { return pick(x+y > 300, 1, v) },
		"text": func(x, y, _ int, v float64) float64 {
			return pick(y > 130, pick(x%7 < 2 && y%11 < 8, 0.2, 0.9), v)
		},
		"holes":         func(x, _, _ int, v float64) float64 { return pick(x%60 < 20, math.Inf(1), v) },
		"half is NaN":   func(_, _, _ int, v float64) float64 { return pick(rng.IntN(2) == 0, math.NaN(), v) },
		"no-data marks": func(_, _, _ int, v float64) float64 { return pick(rng.IntN(300) == 0, -1e30, v) },
		"hot pixels":    func(_, _, _ int, v float64) float64 { return pick(rng.IntN(500) == 0, 1, v) },
	} {
		wantPlain(t, name, edit(noisy(withType(gray, raster.Float32), landscape, simulator.Recipe{Sigma: 10}), f), 10)
	}

	hidden := raster.Layout{Width: 256, Height: 256, Extra: 1, Alpha: raster.Straight}
	wantPlain(t, "transparent", edit(noisy(hidden, landscape, simulator.Recipe{Sigma: 10}), func(x, _, c int, v float64) float64 {
		return pick(x < 150, float64((1-c)*rng.IntN(3)), v)
	}), 10)
}

func pick(first bool, a, b float64) float64 {
	if first {
		return a
	}
	return b
}

func TestGraySavedAsRGB(t *testing.T) {
	one := noisy(gray, landscape, simulator.Recipe{Sigma: 10})
	three := paint(rgb, func(x, y int) float64 { return float64(one.Row(y)[x]) })
	if a, b := estimate(one), estimate(three); len(b.Spectra) != 1 || a.Sigma() != b.Sigma() {
		t.Errorf("got %d planes and sigma %v, want 1 and %v", len(b.Spectra), b.Sigma(), a.Sigma())
	}
}

func TestPhotonNoiseCurve(t *testing.T) {
	for _, l := range []raster.Layout{gray, rgb} {
		for _, photons := range []float64{20, 100, 2000} {
			m := estimate(noisy(withType(l, raster.Float32), landscape, simulator.Recipe{Photons: photons}))
			if len(m.Curves) != l.Channels() || !m.IsWhite() {
				t.Fatalf("%v photons: got %s", photons, m.Headline())
			}
			for _, v := range []float64{50, 120, 190} {
				want := math.Sqrt(v * 255 / photons)
				near(t, "sigma by brightness", m.Sigma()*math.Sqrt(m.Curves[0].At(v)), want, 0.12*want)
			}
		}
	}
}

func TestCorrelatedSpectrum(t *testing.T) {
	for _, grain := range []float64{0.6, 0.8, 1.2} {
		m := estimate(noisy(gray, landscape, simulator.Recipe{Sigma: 10, Grain: grain}))
		got, want := m.Spectra[0].DCT(side), noise.Grain(100, grain, grain).DCT(side)
		for _, k := range []int{2, 3, side + 1, 2*side + 2} {
			near(t, "log of the ratio of spectra", math.Log(got[k]/want[k])/2, -0.05, 0.27) // doubt makes it low
		}
	}
}

func TestPatternIsNotNoise(t *testing.T) {
	whorl := func(x, y int) float64 { return 128 + 60*math.Sin(math.Hypot(float64(x-100), float64(y-140))/1.6) }
	for _, sigma := range []float64{10, 40} {
		wantPlain(t, "whorl", noisy(gray, whorl, simulator.Recipe{Sigma: sigma}), sigma)
	}
	if m := estimate(paint(gray, whorl)); m.Sigma() > 1.5 {
		t.Errorf("a clean whorl has %s", m.Headline())
	}
}

func TestCompressedTextIsNotNoise(t *testing.T) {
	page := image.NewGray(image.Rect(0, 0, 256, 256))
	draw.Draw(page, page.Rect, image.NewUniform(color.Gray{235}), image.Point{}, draw.Src)
	pen := font.Drawer{Dst: page, Src: image.NewUniform(color.Gray{30}), Face: basicfont.Face7x13}
	for y := 10; y < 256; y += 13 {
		pen.Dot = fixed.P(-y%7*9, y)
		pen.DrawString("Pack my box with five dozen liquor jugs, and then some more")
	}
	for _, quality := range []int{50, 75, 95} {
		var file bytes.Buffer
		if err := jpeg.Encode(&file, page, &jpeg.Options{Quality: quality}); err != nil {
			t.Fatal(err)
		}
		decoded, err := jpeg.Decode(&file)
		if err != nil {
			t.Fatal(err)
		}
		m := estimate(paint(gray, func(x, y int) float64 { return float64(decoded.(*image.Gray).GrayAt(x, y).Y) }))
		if m.Sigma() > 20 { // compression does add noise; the text has 80
			t.Errorf("quality %d: got %s", quality, m.Headline())
		}
	}
}

func TestCleanAndTinyImages(t *testing.T) {
	if m := estimate(paint(gray, landscape)); m.Sigma() > 0.6 {
		t.Errorf("a clean picture has %s", m.Headline())
	}
	for name, m := range map[string]*raster.Image{
		"one pixel": paint(raster.Layout{Width: 1, Height: 1}, flat(9)),
		"one row":   noisy(raster.Layout{Width: 9000, Height: 1}, flat(90), simulator.Recipe{Sigma: 5}),
		"tiny":      noisy(raster.Layout{Width: 12, Height: 12}, flat(90), simulator.Recipe{Sigma: 5}),
		"blank":     paint(rgb, flat(90)),
		"all NaN":   paint(withType(gray, raster.Float32), flat(math.NaN())),
		"drawing":   paint(gray, func(x, y int) float64 { return pick(x%9 < 2 || y%13 < 2, 0, 255) }),
	} {
		if model := estimate(m); model.Doubt == "" || model.Sigma() != 0 {
			t.Errorf("%s: got %s, want doubt", name, model.Headline())
		}
	}
}

// Whatever the image, the model is finite and its curves can be inverted.
func TestOddImagesGiveSoundModels(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for trial := range 120 {
		l := raster.Layout{Width: 1 + rng.IntN(90), Height: 1 + rng.IntN(90), Model: raster.Model(rng.IntN(3)), Type: raster.Type(rng.IntN(8))}
		period, height := 1+rng.IntN(9), math.Pow(10, 8*rng.Float64()-5)
		m := noisy(l, func(x, y int) float64 { return height * float64((x/period+y*(trial%3))%(2+trial%40)) },
			simulator.Recipe{Sigma: float64(rng.IntN(2)) * math.Pow(10, 5*rng.Float64()-2), Photons: float64(rng.IntN(3)), Grain: float64(rng.IntN(2))})
		if trial%4 == 0 {
			edit(m, func(_, _, c int, v float64) float64 { return pick(c == 1, 0, v) })
		}
		p := page.New(m)
		model := Noise(p, 0)
		_, err := json.Marshal(model)
		if err == nil {
			_, err = json.Marshal(model.Summary(p))
		}
		if err != nil || model.Doubt == "" && !(model.Sigma() > 0) || !(Rough(p) >= 0) {
			t.Fatalf("trial %d: %+v: %v", trial, model, err)
		}
		for _, curve := range model.Curves {
			s := curve.Stabiliser(0)
			near(t, "round trip", s.Inverse(s.Forward(model.High)), model.High, 1e-6*(model.High-model.Low)+1e-9)
		}
	}
}

func BenchmarkEstimate(b *testing.B) {
	for name, side := range map[string]int{"small": 256, "large": 2048} {
		m := noisy(raster.Layout{Width: side, Height: side, Model: raster.RGB}, func(x, y int) float64 { return landscape(x%256, y%256) }, simulator.Recipe{Photons: 200, Grain: 0.6})
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				estimate(m)
			}
		})
		b.Run(name+"/rough", func(b *testing.B) {
			for b.Loop() {
				Rough(page.New(m))
			}
		})
	}
}
