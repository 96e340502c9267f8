package main

import (
	"context"
	"image"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/denoise/denoise/internal/engine/planner"
	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/engine/schedule"
	"github.com/denoise/denoise/internal/filter/network"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/picture/page"
)

// The shares of the examples. The rest are in colour, are photographs, and have
// white noise.
const (
	grayShare   = 0.4
	drawnShare  = 0.1
	grainyShare = 0.22
	photonShare = 0.05
)

// A kind of example has its shots, and the presets of which one estimates each.
type kind struct {
	take    func(*rand.Rand, []*image.RGBA) (shot, error)
	presets []preset.Name
	seed    uint64
}

// The network learns to follow few passes and many.
var allPresets = []preset.Name{preset.Fast, preset.Balanced, preset.Balanced, preset.Best, preset.Best}

var kinds = map[string]kind{
	"general":   {shoot, allPresets, 0},
	"snapshots": {snapshot, allPresets, 0},
	"gray":      {shootGray, []preset.Name{preset.Best}, 1},
	"light":     {shootGray, []preset.Name{preset.Balanced}, 2},
}

// example returns the record of a shot.
func example(s shot, name preset.Name) ([]float32, error) {
	estimate, units, err := classical(s, name)
	if err != nil {
		return nil, err
	}
	conditions := network.Conditions{Spectra: s.spectra, Thorough: name == preset.Best}.Vector()
	record := conditions[:]
	for _, p := range []picture{s.noisy, estimate, s.clean} {
		planes := make([]float32, 3*area)
		for c, plane := range p.opponent() {
			unit := units[c]
			for i, v := range plane {
				planes[c*area+i] = float32(v / unit)
			}
		}
		record = append(record, planes...)
	}
	return record, nil
}

// classical returns the estimate that a preset hands its network: before the checks
// that follow the steps.
// It also returns the unit of each plane.
func classical(s shot, name preset.Name) (estimate picture, units []float64, err error) {
	m := s.noisy.raster()
	p := page.New(m)
	plan := planner.New(planner.Request{
		Picture: p, Noise: &noise.Model{Spectra: s.spectra}, Weakened: 1,
		Choices: planner.Choices{Method: preset.Method{Preset: name, Penalty: preset.Phi}, Classic: true, Strength: 1, Chroma: 1},
	})
	for _, spectrum := range plan.Spectra {
		units = append(units, math.Sqrt(spectrum.Variance())*p.Scale.Unit/p.Scale.Step())
	}
	_, err = plan.Run(context.Background(), p, schedule.Options{Workers: 1})
	return fromRaster(m), units, err
}

// shoot picks a scene and a kind of noise.
func shoot(r *rand.Rand, photographs []*image.RGBA) (shot, error) {
	kind := r.Float64()
	zoom := min(1, logUniform(r, 0.45, 1.5))
	if kind < grainyShare {
		zoom = logUniform(r, 0.8, 2.2) // a camera's pixels resolve less than a reduced picture's
	}
	clean, art, err := scene(r, photographs, zoom, drawnShare)
	if err != nil {
		return shot{}, err
	}
	if chance(r, grayShare) {
		clean = luma(clean)
	}
	switch {
	case art && chance(r, 0.25):
		noisy, err := compress(clean, 25+r.IntN(60))
		if err != nil {
			return shot{}, err
		}
		return measured(r, noisy, clean), nil
	case kind < grainyShare:
		return grainy(r, clean)
	case kind < grainyShare+photonShare:
		return photons(r, clean), nil
	}
	return white(r, clean), nil
}

// shootGray picks a gray scene with white noise of a known level. A third are enlarged, and so
// as soft as a scan. Half have a fine grain of their own, as film, gravel and grass do: the
// network must not take whatever looks like noise for noise.
func shootGray(r *rand.Rand, photographs []*image.RGBA) (shot, error) {
	clean, _, err := scene(r, photographs, logUniform(r, 0.45, 1.5), drawnShare/2)
	if err != nil {
		return shot{}, err
	}
	clean = luma(clean)
	if chance(r, 0.5) {
		grain := picture{field(r, max(0, uniform(r, -0.5, 0.7)))}
		makeUneven(r, grain, clean, uniform(r, 0, 5))
		clean = clean.plus(logUniform(r, 0.7, 6)/rms(grain[0]), grain)
	}
	sigma := logUniform(r, 12, 55)
	if chance(r, 0.35) {
		sigma = logUniform(r, 2.5, 12)
	}
	return shot{clean.plus(sigma, picture{field(r, 0)}), clean, whiteSpectra(1, sigma)}, nil
}

func luma(p picture) picture {
	p = p.opponent()[:1]
	floats.Scale(1/math.Sqrt(3), p[0])
	return p
}

// scene returns a photograph or, with the given chance, a drawn scene, and whether
// that is line art.
func scene(r *rand.Rand, photographs []*image.RGBA, zoom, drawn float64) (clean picture, art bool, err error) {
	switch kind := r.Float64() / drawn; {
	case kind >= 1:
		return photograph(r, photographs, zoom), false, nil
	case kind < 0.2:
		clean, err = text(r)
		return clean, false, err
	case kind < 0.45:
		return lineArt(r), true, nil
	case kind < 0.7:
		return stars(r), false, nil
	}
	return filaments(r), false, nil
}
