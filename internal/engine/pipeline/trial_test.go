package pipeline

import (
	"math/rand/v2"
	"testing"

	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/picture/raster"
	"github.com/denoise/denoise/internal/simulator"
	"github.com/denoise/denoise/internal/simulator/scene"
)

func TestTrialWeakensAModelThatRemovesTexture(t *testing.T) {
	clean := scene.Fur(rand.New(rand.NewPCG(3, 3)), 160).Channels(0, 1).Page(raster.Uint8)
	noisy := spoiled(clean, simulator.Recipe{Sigma: 2})
	try := func(sigma float64) (gain, weakened float64) {
		out, report := run(t, noisy, withModel(whiteModel(sigma)))
		return psnr(t, clean, out) - psnr(t, clean, noisy), report.Weakened
	}
	if gain, weakened := try(2); gain < 1 || weakened != 1 {
		t.Errorf("the right model gains %.2f dB, and is weakened to %.2f", gain, weakened)
	}
	if gain, weakened := try(12); gain < 0 || weakened > Weak {
		t.Errorf("a model six times too strong gains %.2f dB, and is weakened to %.2f", gain, weakened)
	}
}

// Frames that repeat tell nothing of the noise, so the trial alone can doubt the model.
func TestTrialWeakensTheModelOfASequence(t *testing.T) {
	clean := scene.Fur(rand.New(rand.NewPCG(3, 3)), 160).Channels(0, 1).Page(raster.Uint8)
	noisy := spoiled(clean, simulator.Recipe{Sigma: 2})
	s := Sequence{Options: withModel(whiteModel(12))}
	s.Preset = preset.Fast
	for i, r := range filtered(t, s, []*raster.Image{noisy, noisy}) {
		if gain := psnr(t, clean, r.Image) - psnr(t, clean, noisy); gain < 0 || r.Weakened > Weak {
			t.Errorf("frame %d gains %.2f dB, and its model is weakened to %.2f", i, gain, r.Weakened)
		}
	}
}
