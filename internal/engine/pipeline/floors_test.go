package pipeline

import (
	"math"
	"testing"

	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/file/imageio"
	"github.com/denoise/denoise/internal/picture/raster"
	"github.com/denoise/denoise/internal/simulator"
	"github.com/denoise/denoise/internal/tools/quality"
)

// A result may lie this far below its floor's figure, which covers the rounding
// of any CPU path, and this far above before the figure must be raised.
const (
	floorSlack = 0.08
	floorStale = 0.25
)

// balloon returns the part of the sample that has sky, stripes, ridges and trees.
func balloon(t *testing.T, l raster.Layout) *raster.Image {
	t.Helper()
	whole, err := imageio.ReadFile("../../../images/clean.png")
	if err != nil {
		t.Fatal(err)
	}
	l.Width, l.Height = 176, 176
	return simulator.Paint(l, func(x, y, c int) float64 { return simulator.At(whole, x+130, y+130, c) })
}

func psnr(t testing.TB, clean, m *raster.Image) float64 {
	t.Helper()
	mse, err := quality.MSE(clean, m)
	if err != nil {
		t.Fatal(err)
	}
	return float64(quality.PSNR(mse))
}

// With no flags but the preset, each must reach its figure in dB, and a slower
// one must beat a faster. The figures move by a tenth of a dB with the estimator's weights.
func TestQualityFloors(t *testing.T) {
	colour, gray := balloon(t, raster.Layout{Model: raster.RGB}), balloon(t, raster.Layout{Type: raster.Float32})
	for _, c := range []struct {
		name         string
		clean, noisy *raster.Image
		figures      [4]float64 // in the order of preset.Names
	}{
		{"white", colour, spoiled(colour, simulator.Recipe{Sigma: 25}), [4]float64{30.11, 31.61, 32.53, 33.18}},
		{"photon", gray, spoiled(gray, simulator.Recipe{Photons: 30}), [4]float64{27.03, 28.45, 29.30, 30.05}},
		{"camera", colour, simulator.Camera(600).Shoot(simulator.Of(colour), 1).Page(raster.Uint8), [4]float64{35.46, 36.30, 37.02, 37.30}},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			faster := math.Inf(-1)
			for i, name := range preset.Names {
				out, _ := blindly(t, c.noisy, func(o *Options) { o.Preset = name })
				got := psnr(t, c.clean, out)
				if want := c.figures[i]; got < want-floorSlack || got > want+floorStale {
					t.Errorf("%s: %.2f dB, and its figure is %.2f", name, got, want)
				}
				if got <= faster {
					t.Errorf("%s: %.2f dB is no better than a faster preset's %.2f", name, got, faster)
				}
				if name != preset.Paper {
					faster = got
				}
			}
		})
	}
}
