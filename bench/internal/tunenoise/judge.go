package main

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/page"
	"github.com/denoise/denoise/internal/pipeline"
	"github.com/denoise/denoise/internal/preset"
	"github.com/denoise/denoise/internal/quality"
)

// A judge scores settings. It estimates each pair's noise on the whole image,
// and denoises a part with the balanced preset.
type judge struct {
	pairs  []pair
	size   int
	models map[noise.Tuning][]*noise.Model
	errors map[string]float64 // by all that an error depends on
}

func newJudge(pairs []pair, size int) *judge {
	return &judge{pairs, size, map[noise.Tuning][]*noise.Model{}, map[string]float64{}}
}

// A score has the figures of each group of pairs: gains in dB, or for clean
// pictures the PSNR. Its total is what the search raises.
type score struct {
	groups map[string][]float64
	total  float64
}

func (s score) String() string {
	text := fmt.Sprintf("%.3f", s.total)
	for _, name := range slices.Sorted(maps.Keys(s.groups)) {
		text += fmt.Sprintf(", %s %.2f (least %.1f)", name, mean(s.groups[name]), slices.Min(s.groups[name]))
	}
	return text
}

func mean(values []float64) (sum float64) {
	for _, v := range values {
		sum += v / float64(len(values))
	}
	return sum
}

// score counts each group alike. Harm weighs more than gain: a gain below 1 dB
// counts twice, and a clean picture loses 1 for coming back at 39 dB.
func (j *judge) score(s settings) (score, error) {
	if j.models[s.Tuning] == nil {
		for _, p := range j.pairs {
			j.models[s.Tuning] = append(j.models[s.Tuning], s.Estimate(page.New(p.noisy)))
		}
	}
	result, worth := score{groups: map[string][]float64{}}, map[string][]float64{}
	for i, p := range j.pairs {
		before, after, err := j.try(i, j.models[s.Tuning][i], s.Correlated)
		if err != nil {
			return result, fmt.Errorf("%s: %w", p.name, err)
		}
		figure, value := min(float64(quality.PSNR(after)), 60), -after/8
		if before > 0 {
			figure = 10 * math.Log10(before/after)
			value = figure + min(figure-1, 0)
		}
		result.groups[p.group], worth[p.group] = append(result.groups[p.group], figure), append(worth[p.group], value)
	}
	for _, name := range slices.Sorted(maps.Keys(worth)) {
		result.total += mean(worth[name]) / float64(len(worth))
	}
	return result, nil
}

// try returns the mean squared error of pair i before and after denoising.
func (j *judge) try(i int, model *noise.Model, c preset.Correlated) (before, after float64, err error) {
	m, truth := mosaic(j.pairs[i].noisy, j.size), mosaic(j.pairs[i].truth, j.size)
	if before, err = quality.MSE(truth, m); err != nil {
		return 0, 0, err
	}
	key := fmt.Sprintf("%d %.3g %.3g", i, model.Spectra, model.Curves)
	if !model.IsWhite() {
		key += fmt.Sprint(c)
	}
	if after, ok := j.errors[key]; ok {
		return before, after, nil
	}
	given := pipeline.Given{Noise: model, Correlated: &c}
	if _, err := given.Denoise(context.Background(), page.New(m), pipeline.Defaults()); err != nil {
		return 0, 0, err
	}
	j.errors[key], err = quality.MSE(truth, m)
	return before, j.errors[key], err
}
