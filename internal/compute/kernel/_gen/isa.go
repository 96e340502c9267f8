package main

import (
	"math"

	"github.com/mmcloughlin/avo/gotypes"
)

// isa is what a kernel's description is written with: a back end, the kernel's
// signature, and the shorthand below.
type isa struct {
	backEnd
	twins     twins
	signature *gotypes.Signature
}

// As in package kernel.
const (
	lanes     = 16
	laneBytes = 4 * lanes
)

func (s isa) bytes() int { return 4 * s.width() }

// parts returns the number of vectors that hold all lanes.
func (s isa) parts() int { return lanes / s.width() }

// narrowed returns the isa that works on the first narrowWidth lanes.
func (s isa) narrowed() isa { return isa{s.narrow(), s.twins, s.signature} }

func slot(c gotypes.Component) mem {
	b, err := c.Resolve()
	if err != nil {
		panic(err)
	}
	return mem{name: b.Addr.Symbol.Name, offset: b.Addr.Disp}
}

func (s isa) argument(name string) mem { return slot(s.signature.Params().Lookup(name)) }
func (s isa) integer(name string) reg  { return s.clone(s.argument(name)) }
func (s isa) base(name string) reg     { return s.clone(slot(s.signature.Params().Lookup(name).Base())) }
func (s isa) length(name string) reg   { return s.clone(slot(s.signature.Params().Lookup(name).Len())) }
func (s isa) splat(name string) vec    { return s.broadcast(s.argument(name)) }
func (s isa) result(r reg)             { s.save(slot(s.signature.Results().At(0)), r) }

// stride loads an argument that counts 32-bit values, as bytes.
func (s isa) stride(name string) reg { return s.product(s.argument(name), 4) }

func (s isa) clone(src scalar) reg {
	r := s.newReg()
	s.set(r, src)
	return r
}

func (s isa) product(src scalar, factor int) reg {
	r := s.clone(src)
	s.times(r, factor)
	return r
}

func (s isa) address(m mem) reg {
	r := s.newReg()
	s.setAddress(r, m)
	return r
}

func (s isa) triple(r reg) reg { return s.address(indexed(r, r, 2)) }

func (s isa) advance(bytes int, pointers ...reg) {
	for _, r := range pointers {
		s.increase(r, number(bytes))
	}
}

// row addresses row i, from 0 to 3, given the stride and three times the stride.
func row(r reg, i int, stride, stride3 reg) mem {
	return []mem{at(r, 0), indexed(r, stride, 1), indexed(r, stride, 2), indexed(r, stride3, 1)}[i]
}

// do returns the result of an operation in a new vector.
func (s isa) do(op operation, a vec, b operand) vec {
	v := s.newVec()
	s.compute(op, v, a, b)
	return v
}

// update applies an operation to v in place.
func (s isa) update(op operation, v vec, b operand) { s.compute(op, v, v, b) }

func (s isa) converted(c conversion, a vec) vec {
	v := s.newVec()
	s.convert(c, v, a)
	return v
}

func (s isa) zeros(n int) []vec {
	vs := make([]vec, n)
	for i := range vs {
		vs[i] = s.newVec()
		s.clear(vs[i])
	}
	return vs
}

func (s isa) zero() vec            { return s.zeros(1)[0] }
func (s isa) constant(n int32) vec { return s.spread(s.clone(number(n))) }
func (s isa) float(x float32) vec  { return s.constant(int32(math.Float32bits(x))) }

// repeat runs body until taking step from count, which it consumes, leaves
// nothing. The body runs at least once.
func (s isa) repeat(count reg, step int, body func()) {
	top := s.newLabel()
	s.place(top)
	body()
	s.countDown(count, step, top)
}

// while runs body for as long as step can be taken from count.
func (s isa) while(count reg, step int, body func()) {
	s.unless(count, below, step, func() {
		top := s.newLabel()
		s.place(top)
		body()
		s.decrease(count, number(step))
		s.jumpIf(count, above, step-1, top)
	})
}

func (s isa) unless(a scalar, c condition, b int, body func()) {
	skip := s.newLabel()
	s.jumpIf(a, c, b, skip)
	body()
	s.place(skip)
}

// when runs the body whose value is the first that a does not exceed, or else the last.
func (s isa) when(a scalar, values []int, body func(value int)) {
	done := s.newLabel()
	for _, value := range values[:len(values)-1] {
		s.unless(a, above, value, func() {
			body(value)
			s.jump(done)
		})
	}
	body(values[len(values)-1])
	s.place(done)
}

// eachVector covers count values, a multiple of narrowWidth, with whole vectors and
// then a narrow one. It advances the pointers after each.
func (s isa) eachVector(count reg, pointers []reg, body func(s isa)) {
	widths := []isa{s}
	if s.width() > narrowWidth {
		widths = append(widths, s.narrowed())
	}
	for _, s := range widths {
		s.while(count, s.width(), func() {
			body(s)
			s.advance(s.bytes(), pointers...)
		})
	}
}

// eachOffset runs body with each value of the argument offsets.
func (s isa) eachOffset(body func(offset reg)) {
	offsets := s.base("offsets")
	s.repeat(s.length("offsets"), 1, func() {
		body(s.loadInt32(at(offsets, 0)))
		s.advance(4, offsets)
	})
}

// words returns a table's contents.
func words(n int, word func(i int) uint32) []uint32 {
	list := make([]uint32, n)
	for i := range list {
		list[i] = word(i)
	}
	return list
}

// packed returns the lanes of a set, in order, and then zeros up to the width.
func packed(set, width int) []uint32 {
	var order []uint32
	for lane := range uint32(width) {
		if set>>lane&1 != 0 {
			order = append(order, lane)
		}
	}
	return append(order, make([]uint32, width-len(order))...)
}
