package planner

import (
	"math"
	"testing"

	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/engine/schedule"
	"github.com/denoise/denoise/internal/engine/schedule/scheduletest"
	"github.com/denoise/denoise/internal/filter/network"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/picture/frame"
	"github.com/denoise/denoise/patches"
)

// If the truth is what the plan makes of a picture, then a network that is given an
// example, and nothing else, must find the example's truth.
func TestExamplesAreWhatTheNetworkGets(t *testing.T) {
	const width, height = 48, 40
	curve := noise.Curve{{Value: -9, Variance: 0.5, Bias: 0.1}, {Value: 12, Variance: 1.5, Bias: 0.4}}
	grain := noise.White(0.5).Plus(noise.Grain(0.5, 1, 1))
	white, trace := noise.White(1), noise.White(0.01)
	evenMap := func(level float32) *frame.Map {
		return &frame.Map{Cell: width, Columns: 1, Rows: 1, Levels: []float32{level}}
	}
	for name, c := range map[string]struct {
		model  noise.Model
		chroma float64
		runs   int
	}{
		"photons": {noise.Model{Spectra: []noise.Spectrum{white, white, white}, Curves: []noise.Curve{curve, curve, curve}}, 1, 1},
		"coarse chroma": {noise.Model{
			Spectra: []noise.Spectrum{white, grain, grain}, Curves: []noise.Curve{curve},
			Levels: []*frame.Map{evenMap(1.5), nil, evenMap(0.7)},
		}, 1, 1},
		"shared noise": {noise.Model{Spectra: []noise.Spectrum{white, trace, trace}}, 1, 3},
		"luma alone":   {noise.Model{Spectra: []noise.Spectrum{white, white, white}}, 0, 1},
	} {
		f, r := busyCase(preset.Balanced, width, height)
		f.Valid = nil
		scale := frame.Scale{Origin: []float64{7, 5, 6}, Unit: 2, Black: 4, White: 4 + 2*255}
		r.Picture, r.Noise, r.Chroma = f.Picture(scale), &c.model, c.chroma
		trust := preset.FullTrust
		trust.Strength = 1.3
		r.Overrides.PhotonTrust = &trust
		plan := New(r)
		plan.Bounds, plan.Conserve = nil, false // so that the network has the last word

		result := f.Clone()
		if _, err := plan.Run(t.Context(), result.Picture(scale), schedule.Options{}); err != nil {
			t.Fatal(err)
		}
		truth := scheduletest.Paint(f.Layout, func(x, y, c int) float32 {
			return float32((scale.Value(c, result.Planes[c].Row(y)[x]) - scale.Black) / scale.Step())
		})
		examples, err := plan.Examples(t.Context(), r.Picture, truth, 0)
		if err != nil || len(examples) != c.runs {
			t.Fatalf("%s: %d examples, error %v", name, len(examples), err)
		}
		for i, e := range examples {
			needs := network.Needs{Colour: len(e.Noisy) > 1, Stabilised: len(c.model.Curves) > 0, Light: true}
			for k, got := range corrected(t, e, needs, float32(plan.Network.Shares[0])) {
				off, correction := farthest(got, e.Truth[k]), farthest(got, e.Estimate[k])
				if !(off < 1e-3) || i == 0 && correction < 0.1 {
					t.Errorf("%s, run %d, plane %d: off by %g, in a correction of %g", name, i, k, off, correction)
				}
			}
		}
	}
}

// corrected returns what a network makes of an example.
func corrected(t *testing.T, e Example, needs network.Needs, share float32) (out []frame.Plane) {
	var planes []network.Plane
	for i, noisy := range e.Noisy {
		out = append(out, patches.NewPlane(noisy.Rect))
		planes = append(planes, network.Plane{Out: out[i], Noisy: noisy, Estimate: e.Estimate[i], Share: share})
	}
	net, _ := network.Pick(e.Conditions.Spectra, needs)
	corrector := network.Corrector{Conditions: e.Conditions, Network: net, Views: 1, Scale: 1}
	if err := corrector.Correct(t.Context(), planes, out[0].Rect.Dy()); err != nil {
		t.Fatal(err)
	}
	return out
}

func farthest(a, b frame.Plane) (most float64) {
	for i, v := range a.Pix {
		most = max(most, math.Abs(float64(v-b.Pix[i])))
	}
	return most
}
