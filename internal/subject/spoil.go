package subject

import (
	"bytes"
	"math"

	"github.com/denoise/denoise/internal/file/imageio"
	"github.com/denoise/denoise/internal/picture/raster"
	"github.com/denoise/denoise/internal/synth"
)

// A Spoiler adds noise of one kind to a copy of a clean picture. Its severity goes from 0,
// faint, to 1, heavy.
type Spoiler struct {
	Name  string
	Spoil func(clean *raster.Image, severity float64, seed uint64) (*raster.Image, error)
}

// Spoilers lists the kinds of noise.
var Spoilers = []Spoiler{
	byRecipe("white", func(s float64) synth.Recipe { return synth.Recipe{Sigma: ramp(2, 50, s)} }),
	byRecipe("photon", func(s float64) synth.Recipe { return synth.Recipe{Photons: ramp(2000, 1, s)} }),
	byRecipe("fine grain", func(s float64) synth.Recipe { return synth.Recipe{Sigma: ramp(3, 40, s), Grain: 0.6} }),
	byRecipe("coarse grain", func(s float64) synth.Recipe { return synth.Recipe{Sigma: ramp(3, 25, s), Grain: 1} }),
	byRecipe("speckle", func(s float64) synth.Recipe { return synth.Recipe{Looks: ramp(200, 1, s)} }),
	byRecipe("render", func(s float64) synth.Recipe { return synth.Recipe{Looks: ramp(400, 4, s), Shared: true} }),
	byRecipe("vignette", func(s float64) synth.Recipe { return synth.Recipe{Sigma: ramp(1.5, 12, s), Vignette: 4} }),
	{"stitched", func(clean *raster.Image, s float64, seed uint64) (*raster.Image, error) {
		quiet, loud := clean.Clone(), clean.Clone()
		synth.AddWhite(quiet, ramp(1, 8, s), seed)
		synth.AddWhite(loud, ramp(4, 32, s), seed)
		copy(quiet.Pix[clean.Height/2*clean.RowBytes():], loud.Pix[clean.Height/2*clean.RowBytes():])
		return quiet, nil
	}},
	{"camera", func(clean *raster.Image, s float64, seed uint64) (*raster.Image, error) {
		return photograph(clean, ramp(5000, 200, s), seed), nil
	}},
	{"camera JPEG", func(clean *raster.Image, s float64, seed uint64) (*raster.Image, error) {
		return throughJPEG(photograph(clean, ramp(5000, 200, s), seed), 88)
	}},
	{"JPEG", func(clean *raster.Image, s float64, _ uint64) (*raster.Image, error) {
		return throughJPEG(clean, int(ramp(92, 20, s)))
	}},
}

// ramp goes geometrically from faint to heavy.
func ramp(faint, heavy, severity float64) float64 { return faint * math.Pow(heavy/faint, severity) }

func byRecipe(name string, recipe func(severity float64) synth.Recipe) Spoiler {
	return Spoiler{name, func(clean *raster.Image, severity float64, seed uint64) (*raster.Image, error) {
		noisy, r := clean.Clone(), recipe(severity)
		r.Seed = seed
		r.Add(noisy)
		return noisy, nil
	}}
}

// photograph is synth.Photograph for gray pictures too.
func photograph(clean *raster.Image, photons float64, seed uint64) *raster.Image {
	l := clean.Layout
	l.Model = raster.RGB
	return synth.Photograph(clean.View().As(l).Image(), photons, seed).View().As(clean.Layout).Image()
}

func throughJPEG(m *raster.Image, quality int) (*raster.Image, error) {
	var file bytes.Buffer
	l := m.Layout
	l.Type = raster.Uint8
	if err := imageio.Encode(&file, m.View().As(l).Image(), imageio.EncodeOptions{Format: imageio.JPEG, Quality: quality}); err != nil {
		return nil, err
	}
	r, err := imageio.Open(bytes.NewReader(file.Bytes()), int64(file.Len()), 0)
	if err != nil {
		return nil, err
	}
	return r.Decode(0)
}
