package main

import "math"

// field returns the address of the first vertex in an array of kernel.Flow, or the same
// some rows away if f is moved by those.
func (s isa) field(f reg, name string) mem {
	return s.anchor(at(f, s.twins.offsetOf("Flow", name)+4*s.twins.constant("FlowOrigin")))
}

func (s isa) flowPrune() {
	f, e := s.integer("f"), s.integer("e")
	scale, shift, cost, half, zero := s.splat("scale"), s.splat("shift"), s.splat("cost"), s.float(0.5), s.constant(0)

	// Each pointer starts one past the last vertex.
	count := s.length("promising")
	flags, u := s.address(indexed(s.base("promising"), count, 2)), s.product(count, laneBytes)
	s.increase(u, s.base("u"))
	cell := s.product(s.address(indexed(count, e, 1).plus(-1)), s.bytes())
	rowDown := s.product(s.address(at(e, 1)), s.bytes())
	s.increase(rowDown, f)
	gain, ahead, below := s.field(f, "Gain"), s.field(f, "Ahead"), s.field(rowDown, "Ahead")
	caps := s.address(indexed(s.base("caps"), e, 4).plus(-4))
	s.repeat(s.clone(e), 1, func() {
		s.advance(-4, caps)
		right, j := s.zero(), s.clone(e)
		s.repeat(j, 1, func() {
			s.advance(-laneBytes, u)
			s.advance(-s.bytes(), cell)
			s.advance(-2, flags)
			g := s.do(multiply, scale, at(u, 0))
			g = s.do(least, s.do(multiply, g, g), s.broadcast(indexed(caps, j, 4)))
			g = s.do(shiftLeft, s.converted(truncated, s.do(add, g, half)), shift)
			s.store(gain.with(cell, 1), g)
			s.compute(greatestInt, right, s.do(addInt, s.do(subtractInt, g, cost), s.do(greatestInt, right, below.with(cell, 1))), zero)
			s.store(ahead.with(cell, 1), right)
			s.storeMask(at(flags, 0), s.compare(aboveInt, right, zero))
		})
		s.advance(-s.bytes(), cell)
	})
}

// rowsAway returns f moved up a row, and down a row.
func (s isa) rowsAway(f reg) (up, down reg) {
	up, down = s.clone(f), s.stride("row")
	s.decrease(up, down)
	s.increase(down, f)
	return up, down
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

// An arc is -1 or Blocked, so the and of two is -1 where both are.
func (s isa) flowOpen() {
	f, masks, zero, toll, blocked := s.integer("f"), s.base("through"), s.constant(0), s.constant(-1), s.constant(math.MinInt32)
	rowUp, rowDown := s.rowsAway(f)
	gain, earn, undo, count := s.field(f, "Gain"), s.field(f, "Earn"), s.field(f, "Undo"), s.field(f, "Count")
	ahead, aheadDown := s.field(f, "Ahead"), s.field(rowDown, "Ahead")
	undoDown, undoRight := s.undoArc(f)
	undoDownUp, _ := s.undoArc(rowUp)
	unit := func(name string) vec { return s.constant(int32(s.twins.constant(name))) }
	countThrough, countDown, countRight := unit("CountThrough"), unit("CountDown"), unit("CountRight")
	s.sweep("list", false, func(in func(mem) mem, _ mem) {
		toRight := s.load(in(ahead).plus(s.bytes()))
		downward := s.compare(aboveInt, s.load(in(aheadDown)), toRight)
		down := s.choose(downward, toll, blocked)
		right := s.choose(downward, blocked, s.choose(s.compare(aboveInt, toRight, zero), toll, blocked))
		arrives := s.do(or, s.load(in(undoDownUp)), in(undoRight).plus(-s.bytes()))
		s.update(and, down, arrives)
		s.update(and, right, arrives)
		s.store(in(undoDown), down)
		s.store(in(undoRight), right)
		s.store(in(count), s.do(or, s.do(and, arrives, countThrough), s.do(or, s.do(and, down, countDown), s.do(and, right, countRight))))
		through, g := s.compare(aboveInt, arrives, blocked), s.load(in(gain))
		s.store(in(earn), s.choose(through, zero, g))
		s.store(in(undo), s.choose(through, s.do(subtractInt, zero, g), blocked))
		s.storeMask(at(masks, 0), through)
		s.advance(2, masks)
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
	f := s.integer("f")
	rowUp, rowDown := s.rowsAway(f)
	twoUp, _ := s.rowsAway(rowUp)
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
