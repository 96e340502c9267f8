package main

import (
	"context"
	"crypto/sha256"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/denoise/denoise/internal/engine/pipeline"
	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/noise/estimate"
	"github.com/denoise/denoise/internal/picture/page"
	"github.com/denoise/denoise/internal/tools/quality"
)

// A judge scores settings. It estimates each pair's noise on the whole image,
// and denoises a mosaic of it with the balanced preset.
type judge struct {
	pairs  []pair
	tiles  int
	models map[estimate.Tuning][]*noise.Model
	errors map[[sha256.Size]byte]float64 // by all that an error depends on
}

func newJudge(pairs []pair, tiles int) *judge {
	return &judge{pairs, tiles, map[estimate.Tuning][]*noise.Model{}, map[[sha256.Size]byte]float64{}}
}

// A score has the figures of each group of pairs: gains in dB, or for clean
// pictures the PSNR. Its total is what the search raises.
type score struct {
	groups map[string][]float64
	pairs  []string // a line on each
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

const (
	// Harm weighs more than gain: each dB that a gain is short of safeGain counts
	// harmWeight more, and a clean picture loses 1 for this much squared error.
	safeGain, harmWeight, cleanError = 0.4, 1.5, 8

	// A squared error below this is that of rounding, and its picture is clean.
	faintest = 0.2

	// Real pairs are what users have. A folder of them counts for one synthetic group
	// times this and the root of its size.
	realWeight = 2
)

// score weighs the groups.
func (j *judge) score(s settings) (score, error) {
	if j.models[s.Tuning] == nil {
		for _, p := range j.pairs {
			j.models[s.Tuning] = append(j.models[s.Tuning], s.Noise(page.New(p.noisy), 0))
		}
	}
	result, worth := score{groups: map[string][]float64{}}, map[string][]float64{}
	for i, p := range j.pairs {
		before, after, err := j.try(i, *j.models[s.Tuning][i], s.Correlated)
		if err != nil {
			return result, fmt.Errorf("%s: %w", p.name, err)
		}
		figure, value := min(float64(quality.PSNR(after)), 60), -after/cleanError
		if before > faintest {
			figure = 10 * math.Log10(before/after)
			value = figure + harmWeight*min(figure-safeGain, 0)
		}
		result.pairs = append(result.pairs, fmt.Sprintf("%s, %s: %.2f; %s", p.group, p.name, figure, j.models[s.Tuning][i].Headline()))
		result.groups[p.group], worth[p.group] = append(result.groups[p.group], figure), append(worth[p.group], value)
	}
	var weights float64
	for _, name := range slices.Sorted(maps.Keys(worth)) {
		weight := 1.0
		if strings.HasPrefix(name, realPrefix) {
			weight = realWeight * math.Sqrt(float64(len(worth[name])))
		}
		result.total, weights = result.total+weight*mean(worth[name]), weights+weight
	}
	result.total /= weights
	return result, nil
}

// try returns the mean squared error of the mosaic of pair i before and after denoising.
func (j *judge) try(i int, model noise.Model, c preset.Correlated) (before, after float64, err error) {
	noisy, truth := page.New(j.pairs[i].noisy), page.New(j.pairs[i].truth)
	mosaic := newMosaic(noisy.Layout, j.tiles)
	part, clean := mosaic.Frame(noisy), mosaic.Frame(truth)
	mse := func() (sum float64) {
		for c, plane := range part.Planes {
			t := min(c, len(clean.Planes)-1) // the truth of a colour picture may be gray
			for k, v := range plane.Pix {
				sum += math.Pow(math.Round(noisy.Scale.Value(c, v))-truth.Scale.Value(t, clean.Planes[t].Pix[k]), 2)
			}
		}
		return sum / float64(len(part.Planes)*part.Width*part.Height)
	}
	before, model.Levels = mse(), mosaic.Maps(model.Levels)
	description := fmt.Appendf(nil, "%d %.3g %v %.2f %.2f %v", i, model.Curves, model.Compression, model.Texture, model.Unevenness, c)
	for _, s := range model.Spectra {
		description = fmt.Appendf(description, "%.3g", s.Variance())
	}
	for _, levels := range model.Levels {
		description = fmt.Appendf(description, "%.2g", levels.Levels)
	}
	key := sha256.Sum256(description)
	if _, ok := j.errors[key]; !ok {
		o := pipeline.Defaults()
		o.Noise = &model
		o.Overrides.Correlated = &c
		o.Classic = true // the network is calibrated afterwards
		if _, err := pipeline.Denoise(context.Background(), part.Picture(noisy.Scale), o); err != nil {
			return 0, 0, err
		}
		j.errors[key] = mse()
	}
	return before, j.errors[key], nil
}
