package estimate

import (
	"math"
	"testing"

	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/noise/survey"
	"github.com/denoise/denoise/internal/simulator"
	"github.com/denoise/denoise/internal/simulator/scene"
)

func TestDoubtLowersAVarianceAndIsReported(t *testing.T) {
	e := estimator{Tuning: Tuning{SafeDoubt: 1, Caution: 0.5}}
	for _, c := range []struct {
		doubt, detail, want float64
		unsure              bool
	}{
		{doubt: 0.9, detail: 20, want: 10},
		{doubt: 5, detail: 20, want: 10 * math.Exp(-2), unsure: true},
		{doubt: 5, detail: 2000, want: 10 * math.Exp(-2)}, // too faint to be missed
	} {
		readings := []survey.Reading{{Variance: 10, Doubt: c.doubt, Detail: c.detail}}
		if unsure := e.lowerByDoubt(readings); unsure != c.unsure {
			t.Errorf("%+v: unsure is %t", c, unsure)
		}
		near(t, "variance", readings[0].Variance, c.want, 1e-9)
	}
}

func TestTextureAndSparsityTellScenesApart(t *testing.T) {
	withNoise := func(f func(x, y int) float64) *noise.Model {
		return estimate(noisy(gray, f, simulator.Recipe{Sigma: 3}))
	}
	gravel := simulator.Of(drawn(scene.Pebbles, gray))
	plain := withNoise(flat(100))
	stripes := withNoise(func(x, _ int) float64 { return 128 + 60*math.Sin(float64(x)) })
	pebbles := withNoise(func(x, y int) float64 { return gravel.Row(0, y)[x] })
	if plain.Texture > 0.1 || stripes.Texture < 0.9 || pebbles.Texture < 0.7 {
		t.Errorf("texture is %.2f in a plain, %.2f in stripes and %.2f in pebbles", plain.Texture, stripes.Texture, pebbles.Texture)
	}
	if plain.Sparsity > 0 || stripes.Sparsity < 0.8 || pebbles.Sparsity > 0.4 {
		t.Errorf("sparsity is %.2f in a plain, %.2f in stripes and %.2f in pebbles", plain.Sparsity, stripes.Sparsity, pebbles.Sparsity)
	}
}
