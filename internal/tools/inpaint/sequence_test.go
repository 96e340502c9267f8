package inpaint

import (
	"math"
	"testing"

	"github.com/denoise/denoise/internal/engine/pipeline"
	"github.com/denoise/denoise/internal/picture/raster"
	"github.com/denoise/denoise/internal/simulator"
)

func TestAScratchIsFilledInEveryFrame(t *testing.T) {
	l := raster.Layout{Width: 48, Height: 48}
	scratch := simulator.Paint(l, func(x, _, _ int) float64 { return map[int]float64{20: 255, 21: 255}[x] })
	s, mask := pipeline.Sequence{Options: pipeline.Defaults(), Frames: 2}, NewMask(scratch)
	for i := range 4 {
		m := simulator.Paint(l, func(x, y, _ int) float64 { return max(float64(60+y), simulator.At(scratch, x, y, 0)) })
		simulator.AddWhite(m, 8, uint64(i))
		p, err := mask.Page(t.Context(), m, s.Options)
		if err == nil {
			err = s.Push(t.Context(), p)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	err := s.End(t.Context())
	results := s.Results()
	if err != nil || len(results) != 4 {
		t.Fatal(len(results), err)
	}
	for i, r := range results {
		for y := range l.Height {
			if got := simulator.At(r.Image, 20, y, 0); math.Abs(got-float64(60+y)) > 8 {
				t.Fatalf("frame %d has %g in row %d", i, got, y)
			}
		}
	}
}
