package main

import (
	"fmt"
	"math"
	"slices"
)

var dctSizes = []int{6, 8, 10, 12, 14, 16}

// cosines returns the magnitudes in the basis of size e, each repeated:
// √(2/e)·cos(πj/2e) for j below e, then that of DC.
func cosines(e int) []uint32 {
	return words((e+1)*narrowWidth, func(i int) uint32 {
		if j := i / narrowWidth; j < e {
			return math.Float32bits(float32(math.Sqrt(2/float64(e)) * math.Cos(math.Pi*float64(j)/float64(2*e))))
		}
		return math.Float32bits(float32(math.Sqrt(1 / float64(e))))
	})
}

// eachSize has straight code for each size, with the basis as constants. It transforms
// lines of Lanes values, as many as lines gives, and finds value i by place.
func (s isa) eachSize(lines func(e int) int, place func(src reg, e, i int) mem) {
	dst, src := s.base("dst"), s.base("src")
	s.when(s.argument("e"), dctSizes, func(e int) {
		t, table := transform{isa: s, e: e, dstStep: lines(e) * laneBytes, dst: dst}, s.table(fmt.Sprint("cosines", e), cosines(e))
		for j := range e + 1 {
			m := at(table, 4*narrowWidth*j)
			if t.cosines = append(t.cosines, repeated(m)); lines(e) > 1 && 2*e+4 <= s.registers() {
				t.cosines[j] = s.factor(m) // there is room to keep them
			}
		}
		s.repeat(s.clone(number(lines(e)*lanes)), s.width(), func() {
			t.fold(e, func(i int) vec { return s.load(place(src, e, i)) })
			s.advance(s.bytes(), dst, src)
		})
	})
}

func (s isa) columnDCT() {
	s.eachSize(func(e int) int { return e }, func(src reg, e, i int) mem { return at(src, i*e*laneBytes) })
}

func (s isa) rowDCT() {
	step := s.stride("step")
	step3 := s.triple(step)
	s.eachSize(func(int) int { return 1 }, func(src reg, _, i int) mem {
		if i < 4 {
			return row(src, i, step, step3)
		}
		return row(s.address(indexed(src, []reg{step, step, step3}[i/4-1], []int{4, 8, 4}[i/4-1])), i%4, step, step3)
	})
}

// transform writes the DCT of one vector of lines.
type transform struct {
	isa
	e, dstStep int
	dst        reg
	cosines    []operand
}

// fold stores the frequencies that are multiples of e/n, given n values that
// stand for the e. The odd multiples need only the differences of mirrored
// values, and the even ones are the same problem on their sums.
func (t transform) fold(n int, value func(i int) vec) {
	step := t.e / n
	if n == 1 {
		t.products([]vec{value(0)}, 0, step, 0)
		return
	}
	sums, differences := make([]vec, n/2), make([]vec, n/2)
	for i := range sums {
		a, b := value(i), value(n-1-i)
		if differences[i] = t.do(subtract, a, b); n+2 <= t.registers() {
			sums[i] = t.do(add, a, b)
		}
	}
	t.products(differences, step, 2*step, t.registers()-n-1)
	for i := range sums {
		if sums[i] == 0 { // there was no room for it
			sums[i] = t.do(add, value(i), value(n-1-i))
		}
	}
	if n%2 == 1 { // the middle value is its own mirror, and the sums fold no further
		t.products(append(sums, value(n/2)), 0, 2*step, t.registers()-n-1)
	} else {
		t.fold(n/2, func(i int) vec { return sums[i] })
	}
}

// products stores every step-th frequency from first, as the sum of the values
// times the start of its row of the basis. Loads limit its speed, so it holds
// cosines in as many spare registers as it is given.
func (t transform) products(values []vec, first, step, spare int) {
	cosines := slices.Clone(t.cosines)
	cosine := func(j int) operand {
		if m, inMemory := cosines[j].(repeated); inMemory && spare > 0 {
			cosines[j], spare = t.factor(mem(m)), spare-1
		}
		return cosines[j]
	}
	for k := first; k < t.e; k += step {
		sum := t.newVec()
		for i, v := range values {
			// The cosine is of j quarter turns over e; bring j below e.
			j, op := k*(2*i+1)%(4*t.e), addProduct
			if j = min(j, 4*t.e-j); j > t.e {
				j, op = 2*t.e-j, subtractProduct
			}
			if i == 0 {
				op = multiply
			}
			if k == 0 {
				t.compute(op, sum, v, cosine(t.e))
			} else if j != t.e {
				t.compute(op, sum, v, cosine(j))
			}
		}
		t.store(at(t.dst, k*t.dstStep), sum)
	}
}
