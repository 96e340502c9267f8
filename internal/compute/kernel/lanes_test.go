package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/denoise/denoise/dct"
)

func TestColumnAndRowDCT(t *testing.T) {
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
		row, step := normal(r, (e+1)*Lanes), r.IntN(2*Lanes)
		want = append(want, row...)
		RowDCT(row, src, basis, e, step)
		Mul(Set, view(want[len(got):], e, Lanes, Lanes), view(basis, e, e, e), view(src, e, Lanes, step))
		got = append(got, row...)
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
			e := int(math.Sqrt(float64(len(u) / Lanes)))
			lanes := make([]uint16, e*e)
			for i := range lanes {
				lanes[i] = uint16(r.Uint32() * r.Uint32N(2))
			}
			Keep(u, lanes, e, 1+r.IntN(e))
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

func TestExtentAndSumCosts(t *testing.T) {
	againstTwin(t, 0, func(r *rand.Rand) []float32 {
		e := 4 + r.IntN(9)
		u, wantRows, wantCols := make([]float32, e*e*Lanes), 0, 0
		u[len(u)-1] = float32(math.Copysign(0, -1))
		for range r.IntN(4) {
			i, j := r.IntN(e), r.IntN(e)
			u[(i*e+j)*Lanes+r.IntN(Lanes)], wantRows, wantCols = float32(r.NormFloat64()), max(wantRows, i+1), max(wantCols, j+1)
		}
		if rows, cols := Extent(u, e); rows != wantRows || cols != wantCols {
			t.Fatalf("%s: the extent is %d×%d, want %d×%d", active.name, rows, cols, wantRows, wantCols)
		}
		sum := normal(r, Lanes)
		SumCosts((*[Lanes]float32)(sum), u, normal(r, 1+r.IntN(e*e)))
		return sum
	})
}
