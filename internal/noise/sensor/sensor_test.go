package sensor

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/picture/mosaic"
	"github.com/denoise/denoise/internal/picture/page"
	"github.com/denoise/denoise/internal/picture/raster"
	sim "github.com/denoise/denoise/internal/simulator"
	"github.com/denoise/denoise/internal/simulator/scene"
)

const step = 257 // counts of a 16-bit page, to 1 on the 0-255 scale

var camera = sim.Raw{Pattern: raster.RGGB, Black: 512, White: 16383, Sensitivity: [3]float64{0.4, 0.8, 0.55}, Gain: 10, ReadNoise: 40}

func noiseOf(m *raster.Image, told *raster.Mosaic) *noise.Model {
	p := page.New(m)
	return Noise(mosaic.Pack(p, *told), mosaic.Saturation(p, *told))
}

// ratio returns the model's sigma over the camera's, at so many counts above black.
func ratio(model *noise.Model, site int, light float64) float64 {
	found := step * model.Sigma() * math.Sqrt(model.Curves[site].At((camera.Black+light)/step))
	return found / math.Sqrt(camera.Gain*light+camera.ReadNoise*camera.ReadNoise)
}

// steps has flat patches from dark to bright. Its lower rows, up to a share, have sharp texture.
func steps(textured float64) sim.Picture {
	const side = 320
	texture := scene.Fur(rand.New(rand.NewPCG(1, 1)), side)
	return sim.Draw(side, side, 3, func(x, y, _ int) float64 {
		level := 240 * math.Pow(0.55, float64(x/40))
		if float64(side-y) <= textured*side {
			return level * texture.Row(1, y)[x] / sim.White
		}
		return level
	})
}

func TestTheLineIsFoundBesideTexture(t *testing.T) {
	m := camera.Shoot(steps(0.75), 1)
	levels := camera.Mosaic()
	clear(levels.Noise[:])
	for name, told := range map[string]*raster.Mosaic{"levels": levels, "no levels": {Pattern: raster.RGGB}} {
		model := noiseOf(m, told)
		for _, light := range []float64{100, 1000, 10000} {
			if r := ratio(model, 1, light); math.Abs(r-1) > 0.08 || model.Unsure {
				t.Errorf("%s, at %v: sigma is %.2f of the true one; unsure %v", name, light, r, model.Unsure)
			}
		}
	}
}

func TestAProfileIsKeptUnlessThePixelsSpeakAgainstIt(t *testing.T) {
	for _, c := range []struct{ textured, told, want float64 }{
		{0.5, 1.07, 1.07},
		{0.5, 2, 1},
		{0.5, 0.5, 1},
		{1, 0.9, 0.9}, // texture cannot show that there is more
	} {
		claimed := camera
		claimed.Gain *= c.told * c.told
		claimed.ReadNoise *= c.told
		model := noiseOf(camera.Shoot(steps(c.textured), 1), claimed.Mosaic())
		if r := ratio(model, 0, 1000); math.Abs(r-c.want) > 0.04 {
			t.Errorf("%+v: sigma is %.2f of the true one", c, r)
		}
	}
}

func TestTextureThatShowsInBothGreensDoesNotOverruleAProfile(t *testing.T) {
	quiet := camera
	quiet.Gain, quiet.ReadNoise = 0.1, 1
	m := quiet.Shoot(steps(1), 1)
	var variance float64 // as told, on the 0-255 scale
	truth := sim.Of(m)
	for _, v := range truth.Planes[0] {
		variance += (quiet.Gain*(v*step-quiet.Black) + 1) / (step * step * float64(len(truth.Planes[0])))
	}
	if r := noiseOf(m, quiet.Mosaic()).Sigma() / math.Sqrt(variance); math.Abs(r-1) > 0.05 {
		t.Errorf("sigma is %.2f of the one told", r)
	}
}

func TestAColourThatTheCameraScaledHasItsOwnLine(t *testing.T) {
	const scale = 1.5
	m := camera.Shoot(steps(0), 1)
	row := make([]float64, m.Width)
	for y := 0; y < m.Height; y += 2 {
		m.Read(row, 0, y)
		for x := 0; x < m.Width; x += 2 {
			row[x] = camera.Black + scale*(row[x]-camera.Black)
		}
		m.Write(row, 0, y)
	}
	model := noiseOf(m, &raster.Mosaic{Pattern: raster.RGGB})
	for site, want := range []float64{math.Sqrt(scale), 1, 1, 1} {
		if r := ratio(model, site, 3000); math.Abs(r/want-1) > 0.08 {
			t.Errorf("site %d: sigma is %.2f of the unscaled one, want %.2f", site, r, want)
		}
	}
}

func TestWithoutBlocksOnlyAProfileTells(t *testing.T) {
	tiny := camera.Shoot(sim.New(12, 12, 3), 1)
	blank := raster.New(raster.Layout{Width: 64, Height: 64, Type: raster.Uint16})
	for doubt, m := range map[string]*raster.Image{"the image is too small": tiny, "the image is too flat": blank} {
		if got := noiseOf(m, &raster.Mosaic{Pattern: raster.RGGB}).Doubt; got != doubt {
			t.Errorf("got %q, want %q", got, doubt)
		}
		if r := ratio(noiseOf(m, camera.Mosaic()), 3, 500); math.Abs(r-1) > 0.001 {
			t.Errorf("%s: with a profile, sigma is %.3f of the true one", doubt, r)
		}
	}
}

func TestADrawingHasNoNoise(t *testing.T) {
	exact := camera
	exact.Gain, exact.ReadNoise = 0, 0
	m := exact.Shoot(scene.Chart(rand.New(rand.NewPCG(1, 2)), 128).Map(math.Round), 1)
	if model := noiseOf(m, &raster.Mosaic{Pattern: raster.RGGB}); model.Doubt != tooFlat {
		t.Errorf("found %s", model.Headline())
	}
}

// For many photons the bias of Anscombe's transform is known to be a quarter of one.
func TestTheWayBackHasAnscombesBias(t *testing.T) {
	curve := line{black: 2, gain: 0.5, floor: 1}.curve(255, 3)
	if knot := curve[len(curve)-3]; math.Abs(knot.Bias/0.5-0.25) > 0.01 {
		t.Errorf("the bias at %.0f is %.3f", knot.Value, knot.Bias)
	}
}
