package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/denoise/denoise/dct"
)

func TestColumnDCT(t *testing.T) {
	againstTwin(t, 1e-5, func(r *rand.Rand) []float32 {
		e := 4 + r.IntN(14)
		var basis []float32
		for _, c := range dct.Basis(e) {
			basis = append(basis, float32(c))
		}
		src, got := normal(r, e*e*Lanes), normal(r, (e*e+1)*Lanes)
		want := slices.Clone(got)
		ColumnDCT(got, src, basis, e)
		Mul(Set, view(want, e, e*Lanes, e*Lanes), view(basis, e, e, e), view(src, e, e*Lanes, e*Lanes))
		if i := firstDifference(got, want, 1e-5); i >= 0 {
			t.Fatalf("%s, e=%d: value %d is %g, want %g", active.name, e, i, got[i], want[i])
		}
		return got
	})
}

func TestGatherAndScatterLanes(t *testing.T) {
	againstTwin(t, 0, func(r *rand.Rand) []float32 {
		offsets, row := offsetsBelow(r, 30), normal(r, 60)
		batch := normal(r, (len(offsets.list)+1)*Lanes)
		GatherLanes(batch, row, offsets)
		ScatterLanes(row, batch, offsets)
		return append(batch, row...)
	})
}

func TestShrinkage(t *testing.T) {
	for name, shrink := range map[string]func(r *rand.Rand, u []float32){
		"hard": func(r *rand.Rand, u []float32) { Hard(u, max(u[3], -u[3])) },
		"soft": func(r *rand.Rand, u []float32) { Soft(u, r.Float32()) },
		"scale": func(r *rand.Rand, u []float32) {
			Scale(u, normal(r, len(u)/Lanes), (*[Lanes]float32)(normal(r, Lanes)))
		},
		"keep": func(r *rand.Rand, u []float32) {
			lanes := make([]uint16, len(u)/Lanes)
			for i := range lanes {
				lanes[i] = uint16(r.Uint32() * r.Uint32N(2))
			}
			Keep(u, lanes)
		},
	} {
		t.Run(name, func(t *testing.T) {
			againstTwin(t, 0, func(r *rand.Rand) []float32 {
				u := normal(r, Lanes*(2+r.IntN(30)))
				shrink(r, u[:len(u)-Lanes])
				return u
			})
		})
	}
}

func TestSurvey(t *testing.T) {
	againstTwin(t, 0, func(r *rand.Rand) []float32 {
		e := 4 + r.IntN(9)
		u := make([]float32, e*e*Lanes)
		for range r.IntN(6) {
			u[r.IntN(len(u))] = float32(r.NormFloat64())
		}
		sum := normal(r, Lanes)
		rows, cols := Survey((*[Lanes]float32)(sum), u, normal(r, e*e), e)
		return append(sum, float32(rows), float32(cols))
	})
}
