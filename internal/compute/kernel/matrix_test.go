package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestMul(t *testing.T) {
	againstTwin(t, 1e-5, func(r *rand.Rand) []float32 {
		m, k, n, mode := 1+r.IntN(13), 1+r.IntN(20), Pivot*(1+r.IntN(19)), Mode(r.IntN(3))
		aRow, aCol, bRow, cRow := k+1, 1, n+r.IntN(5), n+r.IntN(5)
		if r.IntN(2) == 0 {
			aRow, aCol = 1, m+2
		}
		a, b, c := normal(r, (m+2)*(k+1)), normal(r, k*bRow), normal(r, (m+1)*cRow)
		want := slices.Clone(c)
		for i := range m {
			for j := range n {
				var sum float32
				for p := range k {
					sum += a[i*aRow+p*aCol] * b[p*bRow+j]
				}
				old := c[i*cRow+j]
				want[i*cRow+j] = [...]float32{Set: sum, Add: old + sum, Sub: old - sum}[mode]
			}
		}
		left := NewMatrix(a, m, k, aRow)
		if aCol != 1 {
			left = NewMatrix(a, k, m, aCol).T()
		}
		Mul(mode, view(c, m, n, cRow), &left, view(b, k, n, bRow))
		if i := firstDifference(c, want, 1e-5); i >= 0 {
			t.Fatalf("%s: %d×%d×%d: value %d is %g, want %g", active.name, m, k, n, i, c[i], want[i])
		}
		return c
	})
}

func TestTranspose(t *testing.T) {
	againstTwin(t, 0, func(r *rand.Rand) []float32 {
		rows, cols := Pivot*(1+r.IntN(4)), Pivot*(1+r.IntN(4))
		dst := normal(r, (cols+1)*(rows+3))
		Transpose(view(dst, cols, rows, rows+3), view(normal(r, rows*(cols+1)), rows, cols, cols+1))
		return dst
	})
}

func TestCentreAndColumnEnergy(t *testing.T) {
	againstTwin(t, 1e-5, func(r *rand.Rand) []float32 {
		rows, cols := 4*(1+r.IntN(8)), Pivot*(1+r.IntN(5))
		dst, means, energy := normal(r, rows*cols+8), normal(r, cols+8), normal(r, cols+8)
		Centre(dst, means[:cols], normal(r, rows*cols), rows, r.Float32())
		ColumnEnergy(energy[:cols], dst, rows)
		return slices.Concat(dst, means, energy)
	})
}

func TestWhitenPivot(t *testing.T) {
	againstTwin(t, 1e-4, func(r *rand.Rand) []float32 {
		x, a := normal(r, Pivot*20), make([]float32, Pivot*11)
		tall, block := view(x, 20, Pivot, Pivot), view(a, Pivot, Pivot, 11)
		Mul(Set, block, new(tall.T()), tall)
		square := func(data []float32) *Matrix { return view(data, Pivot, Pivot, Pivot) }
		var u, transposed, half, product, identity [Pivot * Pivot]float32
		WhitenPivot(&u, a, 11)
		Transpose(square(transposed[:]), square(u[:]))
		Mul(Set, square(half[:]), square(u[:]), block)
		Mul(Set, square(product[:]), square(half[:]), square(transposed[:]))
		for i := range Pivot {
			identity[i*Pivot+i] = 1
		}
		if i := firstDifference(product[:], identity[:], 1e-4); i >= 0 {
			t.Fatalf("%s: value %d of the product is %g", active.name, i, product[i])
		}
		return u[:]
	})
}

func BenchmarkMul(b *testing.B) {
	r := rand.New(rand.NewPCG(1, 1))
	x, y, z := view(normal(r, 32*32), 32, 32, 32), view(normal(r, 32*64), 32, 64, 64), view(normal(r, 32*64), 32, 64, 64)
	for name := range EachPath {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				Mul(Set, z, x, y)
			}
			b.ReportMetric(2*32*32*64*float64(b.N)/float64(b.Elapsed()), "GFLOP/s")
		})
	}
}
