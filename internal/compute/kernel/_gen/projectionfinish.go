package main

import "math"

func (s isa) projectionMeasure() { s.projector().measure() }

func (s projector) measure() {
	zero, one, drift := s.float(0), s.float(1), s.zero()
	rest, perBit, signs, shared := s.array("rest"), s.array("perBit"), s.array("sign"), s.array("shared")
	s.overlaps("bit", "slots", "through", "listed",
		func(place reg) vec { return s.do(subtract, s.load(rest.with(place, 1)), one) },
		func(in func(mem) mem, sum vec) {
			sign := s.load(in(signs))
			over := s.do(least, sign, zero)
			s.compute(addProduct, over, s.do(multiply, sum, in(perBit)), sign)
			s.store(in(shared), s.do(multiply, over, sign))
			s.compute(addProduct, drift, over, over)
		})
	limit := s.do(multiply, s.named("driftFactor"), s.member("slack"))
	s.storeMask(s.member("tight"), s.compare(atMost, drift, s.do(multiply, limit, limit)))
}

func (s isa) projectionCorrect() { s.projector().correct() }

func (s projector) correct() {
	dir, zero := s.array("dir"), s.float(0)
	s.each("slots", 1, func(slot reg) { s.store(dir.with(slot, 1), zero) })
	s.spreadDir()
	s.move(s.float(-1), zero)
}

func (s isa) projectionFinish() { s.projector().finish() }

func (s projector) finish() {
	zero, slack := s.float(0), s.load(s.member("slack"))
	passes := s.where(s.loadMask(s.member("solved")), s.constant(1))
	passes = s.where(s.compare(atMost, s.do(subtract, zero, s.member("debt")), slack), passes)
	solved := s.compare(aboveInt, s.where(s.compare(atMost, slack, s.named("maxSlack")), passes), zero)
	s.storeMask(s.member("solved"), solved)

	through, rest := s.array("through"), s.array("rest")
	u, sizes := s.base("u"), s.grid("suffix")
	s.unless(s.member("listed"), same, 0, func() {
		budget, magnitude, used := s.splat("budget"), s.constant(math.MaxInt32), s.load(s.member("used"))
		s.walk("list", "listed", false, func(v visit) {
			size := s.do(and, magnitude, indexed(u, v.offset("value"), 4))
			s.compute(subtractProduct, size, s.do(greatest, s.load(rest.with(v.place, 1)), zero), budget)
			untouched := s.compare(equalInt, s.do(and, used, through.with(v.place, 1)), zero)
			s.store(sizes.with(v.offset("cell"), 4), s.choose(untouched, zero, s.do(greatest, size, zero)))
		})
	})
	s.walk("all", "vertices", false, func(v visit) {
		value := indexed(u, v.offset("value"), 4)
		x, size := s.load(value), s.load(sizes.with(v.offset("cell"), 4))
		s.store(value, s.choose(solved, s.do(greatest, s.do(least, x, size), s.do(subtract, zero, size)), x))
	})
}
