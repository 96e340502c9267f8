package pipeline

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/picture/raster"
	"github.com/denoise/denoise/internal/subject"
	"github.com/denoise/denoise/internal/synth"
)

func TestTrialWeakensAModelThatRemovesTexture(t *testing.T) {
	i := slices.IndexFunc(subject.Painters, func(p subject.Painter) bool { return p.Name == "fur" })
	clean := synth.Paint(raster.Layout{Width: 160, Height: 160}, subject.Painters[i].Paint(rand.New(rand.NewPCG(3, 3)), 160))
	noisy := spoiled(clean, synth.Recipe{Sigma: 2})
	try := func(sigma float64) (gain, weakened float64) {
		out, report := run(t, noisy, Defaults(), Given{Noise: &noise.Model{Spectra: []noise.Spectrum{noise.White(sigma * sigma)}}})
		return psnr(t, clean, out) - psnr(t, clean, noisy), report.Weakened
	}
	if gain, weakened := try(2); gain < 1 || weakened != 1 {
		t.Errorf("the right model gains %.2f dB, and is weakened to %.2f", gain, weakened)
	}
	if gain, weakened := try(12); gain < 0 || weakened > Weak {
		t.Errorf("a model six times too strong gains %.2f dB, and is weakened to %.2f", gain, weakened)
	}
}
