package main

import "math"

// field returns the address of the first vertex in an array of kernel.Flow, or the same
// some rows away if f is moved by those.
func (s isa) field(f reg, name string) mem {
	return s.anchor(at(f, s.twins.offsetOf("Flow", name)+4*s.twins.constant("FlowOrigin")))
}

// flowPrune keeps the row below in the first cells of In, which are no vertex's.
func (s isa) flowPrune() {
	f, e := s.integer("f"), s.integer("e")
	scale, shift, cost := s.splat("scale"), s.splat("shift"), s.splat("cost")
	half, zero, none := s.float(0.5), s.constant(0), s.constant(-1)
	rowBelow := s.address(at(f, s.twins.offsetOf("Flow", "In")))
	cell := s.clone(rowBelow)
	s.repeat(s.clone(e), 1, func() {
		s.store(at(cell, 0), zero)
		s.advance(s.bytes(), cell)
	})

	// Each pointer starts one past the last vertex.
	count, markBytes := s.length("marks"), s.twins.sizeOf("Marks")
	marks, u := s.address(indexed(s.base("marks"), count, markBytes)), s.product(count, laneBytes)
	s.increase(u, s.base("u"))
	gain := s.product(s.address(indexed(count, e, 1).plus(-1)), s.bytes())
	s.increase(gain, s.address(s.field(f, "Gain")))
	caps := s.address(indexed(s.base("caps"), e, 4))
	s.repeat(s.clone(e), 1, func() {
		s.advance(-4, caps)
		right, j, cell := s.converted(unchanged, none), s.clone(e), s.clone(rowBelow)
		s.repeat(j, 1, func() {
			s.advance(-laneBytes, u)
			s.advance(-s.bytes(), gain)
			s.advance(-markBytes, marks)
			g := s.do(multiply, scale, at(u, 0))
			g = s.do(least, s.do(multiply, g, g), s.broadcast(indexed(caps, j, 4).plus(-4)))
			g = s.do(shiftLeft, s.converted(truncated, s.do(add, g, half)), shift)
			s.store(at(gain, 0), g)
			s.update(subtractInt, g, cost)
			// Only two operations wait for the vertex to the right.
			below := s.load(at(cell, 0))
			s.storeMask(at(marks, s.twins.offsetOf("Marks", "Down")), s.compare(aboveInt, below, right))
			s.compute(greatestInt, right, s.do(addInt, g, right), s.do(greatestInt, s.do(addInt, g, below), zero))
			s.store(at(cell, 0), right)
			s.storeMask(at(marks, s.twins.offsetOf("Marks", "Promising")), s.compare(aboveInt, right, zero))
			s.advance(s.bytes(), cell)
		})
		s.advance(-s.bytes(), gain)
	})
}

// sweep runs body over the named list, with a function that finds the cell of each
// vertex in a field, and the address of its entry.
func (s isa) sweep(name string, backward bool, body func(in func(field mem) mem, entry mem)) {
	entry, count, step := s.base(name), s.length(name), s.twins.sizeOf("Vertex")
	if backward {
		s.setAddress(entry, indexed(entry, count, step).plus(-step))
		step = -step
	}
	s.unless(count, same, 0, func() {
		s.repeat(count, 1, func() {
			cell := s.loadInt32(at(entry, s.twins.offsetOf("Vertex", "offset")))
			body(func(field mem) mem { return field.with(cell, 4) }, at(entry, 0))
			s.advance(step, entry)
		})
	})
}

// undoArc returns the fields of the arcs down and to the right.
func (s isa) undoArc(f reg) (down, right mem) {
	first := at(f, s.twins.offsetOf("Flow", "UndoArc")+4*s.twins.constant("FlowOrigin"))
	return s.anchor(first), s.anchor(first.plus(4 * s.twins.constant("flowCells")))
}

func (s isa) flowOpen() {
	f, steps, zero, toll, blocked := s.integer("f"), s.base("steps"), s.constant(0), s.constant(-1), s.constant(math.MinInt32)
	gain, earn, undo, count := s.field(f, "Gain"), s.field(f, "Earn"), s.field(f, "Undo"), s.field(f, "Count")
	undoDown, undoRight := s.undoArc(f)
	unit := func(name string) vec { return s.constant(int32(s.twins.constant(name))) }
	countThrough, countDown, countRight := unit("CountThrough"), unit("CountDown"), unit("CountRight")
	s.sweep("list", false, func(in func(mem) mem, _ mem) {
		taken := func(name string) mask { return s.loadMask(at(steps, s.twins.offsetOf("Step", name))) }
		through, g := taken("Through"), s.load(in(gain))
		s.store(in(earn), s.choose(through, zero, g))
		s.store(in(undo), s.choose(through, s.do(subtractInt, zero, g), blocked))
		down, right := taken("Down"), taken("Right")
		s.store(in(undoDown), s.choose(down, toll, blocked))
		s.store(in(undoRight), s.choose(right, toll, blocked))
		s.store(in(count), s.do(or, s.where(through, countThrough), s.do(or, s.where(down, countDown), s.where(right, countRight))))
		s.advance(s.twins.sizeOf("Step"), steps)
	})
}

func (s isa) flowClose() {
	f, zero, blocked := s.integer("f"), s.constant(0), s.constant(math.MinInt32)
	out, entrance, most := s.field(f, "Out"), s.field(f, "In"), s.constant(math.MaxInt32)
	undoDown, undoRight := s.undoArc(f)
	s.sweep("list", false, func(in func(mem) mem, _ mem) {
		s.store(in(out), zero)
		s.store(in(entrance), most)
		s.store(in(undoDown), blocked)
		s.store(in(undoRight), blocked)
	})
}

// A sweep waits for the values that it stored a depth before, so it takes those last.
func (s isa) flowSearch() {
	f, step := s.integer("f"), s.stride("row")
	rowUp, rowDown := s.clone(f), s.address(indexed(f, step, 1))
	s.decrease(rowUp, step)
	twoUp := s.clone(rowUp)
	s.decrease(twoUp, step)
	out, earn, entrance, undo := s.field(f, "Out"), s.field(f, "Earn"), s.field(f, "In"), s.field(f, "Undo")
	outUp, outTwoUp, outDown, entranceDown := s.field(rowUp, "Out"), s.field(twoUp, "Out"), s.field(rowDown, "Out"), s.field(rowDown, "In")
	undoDown, undoRight := s.undoArc(f)
	_, undoRightUp := s.undoArc(rowUp)
	column := s.bytes()
	forward := func(first bool) {
		s.sweep("list", false, func(in func(mem) mem, _ mem) {
			earned := s.load(in(earn))
			fromBelow := s.do(addInt, s.do(addInt, earned, in(undoDown).plus(-column)), in(outDown).plus(-2*column))
			fromAbove := s.do(addInt, s.do(addInt, earned, in(undoRightUp)), in(outTwoUp).plus(column))
			direct := s.do(addInt, s.do(greatestInt, s.load(in(outUp)), in(out).plus(-column)), earned)
			v := s.do(greatestInt, s.do(greatestInt, fromBelow, fromAbove), direct)
			if first {
				s.store(in(out), v)
			} else {
				s.store(in(out), s.do(greatestInt, v, in(out)))
			}
			s.store(in(entrance), s.do(subtractInt, v, earned))
		})
	}

	again, settled := s.newLabel(), s.newLabel()
	forward(true)
	s.place(again)
	excess := s.zero()
	s.sweep("carrying", true, func(in func(mem) mem, _ mem) {
		right, down := s.load(in(entrance).plus(column)), s.load(in(entranceDown))
		v := s.do(greatestInt, s.do(greatestInt, s.do(addInt, right, in(undoRight)), in(out)), s.do(addInt, down, in(undoDown)))
		s.store(in(entrance), s.do(greatestInt, s.do(addInt, v, in(undo)), in(entrance)))
		s.store(in(out), v)
		s.update(greatestInt, excess, s.do(greatestInt, s.do(subtractInt, v, right), s.do(subtractInt, v, down)))
	})
	s.jumpIfZero(s.where(s.loadMask(at(f, s.twins.offsetOf("Flow", "lanes"))), excess), settled)
	forward(false)
	s.jump(again)

	s.place(settled)
	low, best := s.splat("low"), s.zero()
	high := s.do(subtractInt, s.constant(-1), low)
	s.sweep("list", false, func(in func(mem) mem, entry mem) {
		rounded := s.do(and, s.do(addInt, low, in(out)), high)
		s.update(greatestInt, best, s.do(addInt, rounded, s.broadcast(entry.plus(s.twins.offsetOf("Vertex", "end")))))
	})
	s.store(at(f, s.twins.offsetOf("Flow", "Best")), best)
}
