package main

import (
	"math"
	"slices"
)

// loadLanes returns the vectors of all lanes.
func (s isa) loadLanes(m mem) []vec {
	vs := make([]vec, s.parts())
	for i := range vs {
		vs[i] = s.load(m.plus(i * s.bytes()))
	}
	return vs
}

func (s isa) storeLanes(m mem, vs []vec) {
	for i, v := range vs {
		s.store(m.plus(i*s.bytes()), v)
	}
}

// changeLanes replaces each vector of the lanes at u with f of it, and moves u past them.
func (s isa) changeLanes(u reg, f func(part int, v vec) vec) {
	vs := s.loadLanes(at(u, 0))
	for i, v := range vs {
		vs[i] = f(i, v)
	}
	s.storeLanes(at(u, 0), vs)
	s.advance(laneBytes, u)
}

func (s isa) gatherLanes() {
	dst, src := s.base("dst"), s.base("src")
	s.eachOffset(func(offset reg) {
		s.storeLanes(at(dst, 0), s.loadLanes(indexed(src, offset, 4)))
		s.advance(laneBytes, dst)
	})
}

func (s isa) scatterLanes() {
	dst, src := s.base("dst"), s.base("src")
	s.eachOffset(func(offset reg) {
		sums := s.loadLanes(at(src, 0))
		for i, sum := range sums {
			s.update(add, sum, indexed(dst, offset, 4).plus(i*s.bytes()))
		}
		s.storeLanes(indexed(dst, offset, 4), sums)
		s.advance(laneBytes, src)
	})
}

func (s isa) prefetchRuns() {
	src, step := s.base("src"), s.stride("step")
	s.repeat(s.integer("count"), 1, func() {
		s.prefetch(at(src, 0))
		s.prefetch(at(src, laneBytes))
		s.increase(src, step)
	})
}

func (s isa) scale() {
	u, factors, perLane := s.base("u"), s.base("factors"), s.loadLanes(at(s.integer("perLane"), 0))
	s.repeat(s.length("factors"), 1, func() {
		f := s.factor(at(factors, 0))
		s.changeLanes(u, func(part int, v vec) vec { return s.do(multiply, s.do(multiply, perLane[part], f), v) })
		s.advance(4, factors)
	})
}

// linesInUse reads a line from both ends at once, which halves its chain of operations.
func (s isa) linesInUse() {
	last, lineStep, step, magnitude := s.base("u"), s.stride("lineStep"), s.stride("step"), s.constant(math.MaxInt32)
	lines, done := s.integer("lines"), s.newLabel()
	s.setAddress(last, indexed(last, s.length("u"), 4).plus(-laneBytes))
	first := s.address(indexed(last, step, 1))
	s.repeat(s.integer("count"), 1, func() { s.decrease(first, step) })
	s.repeat(lines, 1, func() {
		bits, from, to, empty := s.zeros(s.parts()), s.clone(first), s.clone(last), s.newLabel()
		s.repeat(s.integer("count"), 2, func() {
			for i, v := range bits {
				s.update(or, v, s.do(or, s.load(at(from, i*s.bytes())), at(to, i*s.bytes())))
			}
			s.increase(from, step)
			s.decrease(to, step)
		})
		s.jumpIfZero(s.do(and, s.do(or, bits[0], bits[len(bits)-1]), magnitude), empty)
		s.jump(done)
		s.place(empty)
		s.decrease(first, lineStep)
		s.decrease(last, lineStep)
	})
	s.place(done)
	s.result(lines)
}

func (s isa) sumCosts() {
	u, costs, zero, sums := s.base("u"), s.base("costs"), s.float(0), s.zeros(s.parts())
	s.repeat(s.length("costs"), 1, func() {
		cost := s.broadcast(at(costs, 0))
		for i, v := range s.loadLanes(at(u, 0)) {
			s.update(add, sums[i], s.choose(s.compare(equal, v, zero), zero, cost))
		}
		s.advance(laneBytes, u)
		s.advance(4, costs)
	})
	s.storeLanes(at(s.integer("sum"), 0), sums)
}

// shrink replaces each vector of the argument u with f of it.
func (s isa) shrink(f func(v vec) vec) {
	u := s.base("u")
	s.repeat(s.length("u"), lanes, func() { s.changeLanes(u, func(_ int, v vec) vec { return f(v) }) })
}

func (s isa) hard() {
	t, magnitude, zero := s.splat("t"), s.constant(math.MaxInt32), s.float(0)
	s.shrink(func(v vec) vec { return s.choose(s.compare(atMost, s.do(and, v, magnitude), t), zero, v) })
}

func (s isa) soft() {
	t := s.splat("t")
	minusT := s.do(subtract, s.float(0), t)
	s.shrink(func(v vec) vec { return s.do(subtract, v, s.do(greatest, s.do(least, v, t), minusT)) })
}

// keep writes its zeros itself. They are read back at once, and a wide load waits for narrower stores.
func (s isa) keep() {
	u, masks, zeros := s.base("u"), s.base("lanes"), slices.Repeat([]vec{s.zero()}, s.parts())
	erase := func() {
		s.storeLanes(at(u, 0), zeros)
		s.advance(laneBytes, u)
	}
	s.repeat(s.integer("side"), 1, func() {
		s.repeat(s.integer("side"), 1, func() {
			s.changeLanes(u, func(part int, v vec) vec { return s.where(s.loadMask(at(masks, part*s.width()/8)), v) })
			s.advance(2, masks)
		})
		rest := s.integer("e")
		s.decrease(rest, s.argument("side"))
		s.setAddress(masks, indexed(masks, rest, 2))
		s.while(rest, 1, erase)
	})
	left := s.address(indexed(s.base("u"), s.length("u"), 4))
	s.decrease(left, u)
	s.while(left, laneBytes, erase)
}
