package main

// firstAhead returns a pointer to the first vertex in ahead, of the argument f.
func (s isa) firstAhead() reg { return s.address(s.field(s.integer("f"), "ahead")) }

// planeBytes returns the distance in ahead from one part of a batch to the next.
func (s isa) planeBytes() int { return s.twins.constant("aheadPlane") * s.bytes() }

// inPlanes returns the address of each part of a batch in ahead, given that of the first.
func (s isa) inPlanes(first mem) []mem {
	planes := make([]mem, s.parts())
	for part := range planes {
		planes[part] = s.anchor(first.plus(part * s.planeBytes()))
	}
	return planes
}

// The parts of a batch go together, since each vertex waits for the one to its right. That
// value is handed on even if it is negative, as the one below never is.
func (s isa) flowPrune() {
	e, scale, zero := s.integer("e"), s.splat("scale"), s.constant(0)
	base := s.constant(int32(s.twins.constant("wholeBaseBits")))
	charge := s.do(addInt, base, s.splat("cost"))

	// Each pointer starts one past the last vertex.
	u := s.address(indexed(s.base("u"), s.length("u"), 4))
	cell := s.product(s.address(at(e, -1)), s.bytes())
	s.repeat(s.clone(e), 1, func() { s.increase(cell, s.product(e, s.bytes())) })
	rowDown := s.product(s.address(at(e, 1)), s.bytes())
	first := s.firstAhead()
	s.increase(rowDown, first)
	here, below := s.inPlanes(at(first, 0)), s.inPlanes(at(rowDown, 0))
	caps := s.address(indexed(s.base("caps"), e, 4).plus(-4))
	s.repeat(s.clone(e), 1, func() {
		s.advance(-4, caps)
		rights, j := s.zeros(s.parts()), s.clone(e)
		s.repeat(j, 1, func() {
			s.advance(-laneBytes, u)
			s.advance(-s.bytes(), cell)
			limit := s.broadcast(indexed(caps, j, 4))
			for part, right := range rights {
				x, rounded := s.do(multiply, scale, at(u, part*s.bytes())), s.converted(unchanged, base)
				s.compute(addProduct, rounded, x, x)
				net := s.do(leastInt, s.do(subtractInt, rounded, charge), limit)
				s.compute(addInt, right, net, s.do(greatestInt, right, below[part].with(cell, 1)))
				s.store(here[part].with(cell, 1), s.do(greatestInt, right, zero))
			}
		})
		s.advance(-s.bytes(), cell)
	})
}

// All lanes go down a depth at a time. Each knows the row that it is in, and picks the
// values of its two ways on from those of all rows.
func (s isa) flowFirst() {
	e, first, flags := s.integer("e"), s.firstAhead(), s.base("covered")
	cellStep, flagStep := s.product(e, s.bytes()), s.product(s.address(at(e, -1)), 2) // down and to the left
	zero, one := s.constant(0), s.float(1)
	rows, forks, paid := s.zeros(s.parts()), s.zeros(s.parts()), s.zero() // a row is a float, and -1 after the end
	depths, done, left := s.clone(number(0)), s.newLabel(), s.clone(e)
	s.repeat(left, 1, func() {
		s.advance(1, depths)
		s.advance(s.bytes(), first)
		rights, downs, row := s.zeros(s.parts()), s.zeros(s.parts()), s.zero()
		cell, flag := s.clone(first), s.clone(flags)
		s.repeat(s.clone(depths), 1, func() {
			var here []mask
			for part := range rows {
				here = append(here, s.compare(equal, rows[part], row))
				s.update(or, rights[part], s.where(here[part], s.load(at(cell, part*s.planeBytes()))))
			}
			s.increase(cell, cellStep)
			for part := range rows {
				s.update(or, downs[part], s.where(here[part], s.load(at(cell, part*s.planeBytes()))))
			}
			s.storeMask(at(flag, 0), here...)
			s.increase(flag, flagStep)
			s.update(add, row, one)
		})
		s.advance(2, flags)
		s.update(addInt, paid, s.splat("cost"))
		going := s.zero()
		for part, right := range rights {
			down := downs[part]
			fork := s.compare(aboveInt, s.do(leastInt, right, down), paid)
			s.update(or, forks[part], s.where(fork, one))
			on := s.choose(fork, zero, s.do(greatestInt, right, down))
			s.update(or, going, on)
			s.update(add, rows[part], s.where(s.compare(aboveInt, down, right), one))
			s.convert(unchanged, rows[part], s.choose(s.compare(aboveInt, on, zero), rows[part], s.do(subtract, zero, one)))
		}
		s.jumpIfZero(going, done)
	})
	s.place(done)
	var undecided []mask
	for part, fork := range forks {
		undecided = append(undecided, s.compare(atMost, zero, s.do(add, rows[part], fork)))
	}
	s.storeMask(s.flowLanes(s.integer("f")), undecided...)
	s.result(depths)
}
