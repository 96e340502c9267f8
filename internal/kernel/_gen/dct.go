package main

import (
	"fmt"
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

var dctSizes = []int{6, 8, 10, 12, 14, 16}

const cosineBytes = 32

// cosineTables defines, for each size e, the magnitudes in its basis:
// √(2/e)·cos(πj/2e) for j below e, then that of DC. Each fills an AVX2 vector.
func cosineTables() map[int]Mem {
	tables := map[int]Mem{}
	for _, e := range dctSizes {
		tables[e] = GLOBL(fmt.Sprintf("cosines%d", e), RODATA|NOPTR)
		for j := range e + 1 {
			c := math.Sqrt(2/float64(e)) * math.Cos(math.Pi*float64(j)/float64(2*e))
			if j == e {
				c = math.Sqrt(1 / float64(e))
			}
			bits := uint64(math.Float32bits(float32(c)))
			for o := 0; o < cosineBytes; o += 8 {
				DATA(j*cosineBytes+o, U64(bits<<32|bits))
			}
		}
	}
	return tables
}

// columnDCT has straight code for each size, with the basis as constants.
func (s isa) columnDCT(tables map[int]Mem) {
	s.begin("columnDCT", "(dst, src, basis []float32, e int)")
	dst, src := base("dst"), base("src")
	for _, e := range dctSizes {
		next := label("next")
		CMPQ(slot("e"), I8(e))
		JNE(next)
		t := transform{s, e, dst, address(tables[e])}
		repeat(clone(U32(e*lanes)), s.width, func() {
			t.fold(e, func(i int) VecVirtual { return s.load(at(src, i*e*laneBytes)) })
			advance(dst, s.bytes())
			advance(src, s.bytes())
		})
		place(next)
	}
	end()
}

// transform writes the DCT of one vector of columns.
type transform struct {
	isa
	e            int
	dst, cosines Register
}

// fold stores the frequencies that are multiples of e/n, given n values that
// stand for the e. The odd multiples need only the differences of mirrored
// values, and the even ones are the same problem on their sums.
func (t transform) fold(n int, value func(i int) VecVirtual) {
	step := t.e / n
	if n%2 == 1 {
		values := make([]VecVirtual, n)
		for i := range values {
			values[i] = value(i)
		}
		t.products(values, 0, step)
		return
	}
	mirrored := func(combine func(...Op)) []VecVirtual {
		values := make([]VecVirtual, n/2)
		for i := range values {
			values[i] = t.vec()
			combine(value(n-1-i), value(i), values[i])
		}
		return values
	}
	t.products(mirrored(VSUBPS), step, 2*step)
	sums := mirrored(VADDPS)
	t.fold(n/2, func(i int) VecVirtual { return sums[i] })
}

// products stores every step-th frequency from first, as the sum of the values
// times the start of its row of the basis.
func (t transform) products(values []VecVirtual, first, step int) {
	multiply, add, subtract := VMULPS, VFMADD231PS, VFNMADD231PS
	if t.isa == avx512 {
		multiply = func(o ...Op) { VMULPS_BCST(o[0], o[1], o[2]) }
		add = func(o ...Op) { VFMADD231PS_BCST(o[0], o[1], o[2]) }
		subtract = func(o ...Op) { VFNMADD231PS_BCST(o[0], o[1], o[2]) }
	}
	for k := first; k < t.e; k += step {
		sum := t.vec()
		for i, v := range values {
			// The cosine is of j quarter turns over e; bring j below e.
			j, op := k*(2*i+1)%(4*t.e), add
			if j = min(j, 4*t.e-j); j > t.e {
				j, op = 2*t.e-j, subtract
			}
			if i == 0 {
				op = multiply
			}
			if k == 0 {
				op(at(t.cosines, t.e*cosineBytes), v, sum)
			} else if j != t.e {
				op(at(t.cosines, j*cosineBytes), v, sum)
			}
		}
		VMOVUPS(sum, at(t.dst, k*t.e*laneBytes))
	}
}
