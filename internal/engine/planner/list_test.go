package planner

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/engine/schedule"
	"github.com/denoise/denoise/internal/engine/schedule/scheduletest"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/picture/frame"
)

// busyCase returns a noisy frame with holes, and a request for every kind of stage.
func busyCase(name preset.Name, width, height int) (frame.Frame, Request) {
	rng := rand.New(rand.NewPCG(1, 1))
	l := frame.Layout{Width: width, Height: height, Channels: []frame.Channel{{Role: frame.Red}, {Role: frame.Green}, {Role: frame.Blue}}}
	f := scheduletest.Paint(l, func(x, y, c int) float32 { return float32(float64((x/19+y/23+c)%3)*4 + rng.NormFloat64()) })
	f.Valid = frame.NewMask(width, height)
	for i := range 10 * 40 {
		f.Valid.Exclude(i%10, height/2+i/10-20)
	}
	level := frame.NewMap(width, height, 16)
	for i := range level.Levels {
		level.Levels[i] = 0.7 + 0.6*rng.Float32()
	}
	grain := noise.White(0.5).Plus(noise.Grain(0.5, 1, 1))
	r := requestFor(name, f, &noise.Model{
		Spectra: []noise.Spectrum{noise.White(1), grain, grain},
		Curves:  []noise.Curve{{{Value: 0, Variance: 0.8}, {Value: 8, Variance: 1.2}}},
		Levels:  []*frame.Map{level, nil, nil},
	})
	r.Estimated = true
	return f, r
}

// requestFor returns a request with the steps that the preset has for a sigma of 25.
func requestFor(name preset.Name, f frame.Frame, model *noise.Model) Request {
	method := preset.Method{Preset: name, Penalty: preset.Phi}
	return Request{
		Picture: scheduletest.Picture(f), Noise: model,
		Choices:   Choices{Method: method, Strength: 1, Chroma: 1},
		Overrides: Overrides{Steps: method.Steps(25)},
	}
}

// In bands, every preset must give what its stages give on whole planes: no seams.
func TestScheduledPresetsMatchWholePlanes(t *testing.T) {
	for _, name := range preset.Names {
		f, r := busyCase(name, 30, 4*schedule.BandRows+3)
		// Many passes would turn rounding in the order of the sums into other matches.
		r.Overrides.Steps = slices.CompactFunc(r.Overrides.Steps, func(a, b preset.Step) bool {
			_, first := a.(preset.Groups)
			_, second := b.(preset.Groups)
			return first && second
		})
		list, err := New(r).List(r.Picture, 0)
		if err != nil {
			t.Fatal(err)
		}
		want := scheduletest.Whole(t, list, f)[0]
		if _, err := list.Run(t.Context(), []*frame.Picture{r.Picture}, schedule.Options{}); err != nil {
			t.Fatal(err)
		}
		for c, p := range f.Planes {
			for i, got := range p.Pix {
				if x, y := i%f.Width, i/f.Width; f.Valid.Has(x, y) && !(math.Abs(float64(got-want.Planes[c].Pix[i])) < 1e-3) {
					t.Fatalf("%s: channel %d at %d,%d is %g, want %g", name, c, x, y, got, want.Planes[c].Pix[i])
				}
			}
		}
	}
}

// The scheduler holds a stage to its reach in y. This holds it to that in x.
func TestStagesReadNoFartherThanTheySay(t *testing.T) {
	const width, edge = 300, 100
	f, r := busyCase(preset.Balanced, width, 48)
	list, err := New(r).List(r.Picture, 0)
	if err != nil {
		t.Fatal(err)
	}
	changed := scheduletest.Paint(f.Layout, func(x, y, c int) float32 {
		if x < edge {
			return 0
		}
		return f.Planes[c].Row(y)[x]
	})
	changed.Valid = f.Valid
	reach := map[*schedule.Stage]int{}
	for i, s := range list[1:] {
		for _, input := range s.Inputs {
			reach[s] = max(reach[s], reach[input]+s.Reach.X)
		}
		if s.Adds {
			reach[s] += s.Reach.X
		}
		a, b := scheduletest.Whole(t, list[:i+2], f)[0], scheduletest.Whole(t, list[:i+2], changed)[0]
		for c, p := range a.Planes {
			for k, v := range p.Pix {
				if x := k % p.Stride << s.Output[c].Subsampling.X; x >= edge+reach[s] && math.Abs(float64(v-b.Planes[c].Pix[k])) > 1e-3 {
					t.Fatalf("stage %d, %s: a change reached %d pixels, and it declares %d", i+1, s.Name, x-edge+1, reach[s])
				}
			}
		}
	}
}
