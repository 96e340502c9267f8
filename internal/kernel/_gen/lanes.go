package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

const signBit = 1 << 31

// eachOffset runs body with each value of the parameter offsets.
func eachOffset(body func(offset Register)) {
	offsets := base("offsets")
	repeat(length("offsets"), 1, func() {
		offset := GP64()
		MOVLQSX(at(offsets, 0), offset)
		body(offset)
		advance(offsets, 4)
	})
}

func (s isa) gatherLanes() {
	s.begin("gatherLanes", "(dst, src []float32, offsets []int32)")
	dst, src := base("dst"), base("src")
	eachOffset(func(offset Register) {
		for o := 0; o < laneBytes; o += s.bytes() {
			VMOVUPS(s.load(indexed(src, offset, 4).Offset(o)), at(dst, o))
		}
		advance(dst, laneBytes)
	})
	end()
}

func (s isa) scatterLanes() {
	s.begin("scatterLanes", "(dst, src []float32, offsets []int32)")
	dst, src := base("dst"), base("src")
	eachOffset(func(offset Register) {
		var sums []VecVirtual
		for o := 0; o < laneBytes; o += s.bytes() {
			v := s.load(at(src, o))
			VADDPS(indexed(dst, offset, 4).Offset(o), v, v)
			sums = append(sums, v)
		}
		for i, v := range sums {
			VMOVUPS(v, indexed(dst, offset, 4).Offset(i*s.bytes()))
		}
		advance(src, laneBytes)
	})
	end()
}

func (s isa) scale() {
	s.begin("scale", "(u, factors []float32, perLane *[16]float32)")
	u, factors, from := base("u"), base("factors"), integer("perLane")
	var perLane []VecVirtual
	for i := range s.parts() {
		perLane = append(perLane, s.load(at(from, i*s.bytes())))
	}
	repeat(length("factors"), 1, func() {
		f := s.broadcast(at(factors, 0))
		for i, w := range perLane {
			v := s.vec()
			VMULPS(w, f, v)
			VMULPS(at(u, i*s.bytes()), v, v)
			VMOVUPS(v, at(u, i*s.bytes()))
		}
		advance(factors, 4)
		advance(u, laneBytes)
	})
	end()
}

func (s isa) survey() {
	s.begin("survey", "(sum *[16]float32, u, costs []float32, e int) (rows, cols int)")
	u, costs, zero := base("u"), base("costs"), s.zero()
	var sums []VecVirtual
	for range s.parts() {
		sums = append(sums, s.zero())
	}
	rows, cols, i := clone(U32(0)), clone(U32(0)), clone(U32(0))
	repeat(integer("e"), 1, func() {
		INCQ(i)
		j, last := clone(U32(0)), clone(U32(0))
		repeat(integer("e"), 1, func() {
			INCQ(j)
			cost := s.broadcast(at(costs, 0))
			var masks []Register
			for p, sum := range sums {
				paid, mask := s.where(notEqual, s.load(at(u, p*s.bytes())), zero, cost)
				VADDPS(paid, sum, sum)
				masks = append(masks, mask)
			}
			if s == avx512 {
				KORTESTW(masks[0], masks[0])
			} else {
				VORPS(masks[1], masks[0], masks[0])
				VTESTPS(masks[0], masks[0])
			}
			CMOVQNE(j, last)
			advance(u, laneBytes)
			advance(costs, 4)
		})
		TESTQ(last, last)
		CMOVQNE(i, rows)
		CMPQ(last, cols)
		CMOVQGT(last, cols)
	})
	to := integer("sum")
	for p, sum := range sums {
		VMOVUPS(sum, at(to, p*s.bytes()))
	}
	Store(rows, Return("rows"))
	Store(cols, Return("cols"))
	end()
}

// apply replaces each vector of the parameter u with f of it.
func (s isa) apply(f func(v VecVirtual) VecVirtual) {
	u := base("u")
	repeat(length("u"), lanes, func() {
		for o := 0; o < laneBytes; o += s.bytes() {
			VMOVUPS(f(s.load(at(u, o))), at(u, o))
		}
		advance(u, laneBytes)
	})
}

func (s isa) hard() {
	s.begin("hard", "(u []float32, t float32)")
	t, sign := s.splat("t"), s.constant(signBit)
	s.apply(func(v VecVirtual) VecVirtual {
		size := s.vec()
		VANDNPS(v, sign, size)
		kept, _ := s.where(above, size, t, v)
		return kept
	})
	end()
}

func (s isa) soft() {
	s.begin("soft", "(u []float32, t float32)")
	t, minusT := s.splat("t"), s.constant(signBit)
	VXORPS(t, minusT, minusT)
	s.apply(func(v VecVirtual) VecVirtual {
		step := s.vec()
		VMINPS(v, t, step)
		VMAXPS(step, minusT, step)
		VSUBPS(step, v, v)
		return v
	})
	end()
}

func (s isa) keep() {
	var bitOfLane Mem
	if s == avx2 {
		bitOfLane = table("bitOfLane", lanes, func(i int) uint32 { return 1 << i })
	}
	s.begin("keep", "(u []float32, lanes []uint16)")
	u, masks := base("u"), base("lanes")
	var bits []VecVirtual
	if s == avx2 {
		bits = []VecVirtual{s.load(bitOfLane), s.load(bitOfLane.Offset(32))}
	}
	repeat(length("lanes"), 1, func() {
		v := s.vec()
		if s == avx512 {
			k := K()
			KMOVW(at(masks, 0), k)
			VMOVUPS_Z(at(u, 0), k, v)
			VMOVUPS(v, at(u, 0))
		} else {
			VPBROADCASTW(at(masks, 0), v)
			for i, bit := range bits {
				m := s.vec()
				VPAND(bit, v, m)
				VPCMPEQD(bit, m, m)
				VPAND(at(u, 32*i), m, m)
				VMOVUPS(m, at(u, 32*i))
			}
		}
		advance(masks, 2)
		advance(u, laneBytes)
	})
	end()
}
