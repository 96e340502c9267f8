package main

import (
	"math"
	"math/bits"
)

// field returns the address of the first vertex in an array of kernel.Flow, or the same
// some rows away if f is moved by those.
func (s isa) field(f reg, name string) mem {
	return s.anchor(at(f, s.twins.offsetOf("Flow", name)+4*s.twins.constant("FlowOrigin")))
}

// rowsAway returns f moved up a row, and down a row.
func (s isa) rowsAway(f reg) (up, down reg) {
	up, down = s.clone(f), s.stride("row")
	s.decrease(up, down)
	s.increase(down, f)
	return up, down
}

// sweep runs body over the argument list, with a function that finds the cell of each
// vertex in a field, and the address of its entry.
func (s isa) sweep(body func(in func(field mem) mem, entry mem)) {
	entry, count := s.base("list"), s.length("list")
	s.unless(count, same, 0, func() {
		s.repeat(count, 1, func() {
			cell := s.loadInt32(at(entry, s.twins.offsetOf("Vertex", "offset")))
			body(func(field mem) mem { return field.with(cell, 4) }, at(entry, 0))
			s.advance(s.twins.sizeOf("Vertex"), entry)
		})
	})
}

// undoArc returns the fields of the arcs down and to the right.
func (s isa) undoArc(f reg) (down, right mem) {
	first := at(f, s.twins.offsetOf("Flow", "UndoArc")+4*s.twins.constant("FlowOrigin"))
	return s.anchor(first), s.anchor(first.plus(4 * s.twins.constant("flowCells")))
}

// anyLane returns 1 if a mask has a lane, and else 0.
func (s isa) anyLane(k mask) reg {
	n := s.count(k)
	s.advance(lanes-1, n)
	s.shiftDown(n, bits.TrailingZeros(lanes))
	return n
}

// flowLanes returns the address of the set of lanes that a kernel takes or gives.
func (s isa) flowLanes(f reg) mem { return at(f, s.twins.offsetOf("Flow", "lanes")) }

// Every vertex is written to the end of the list, which grows only if it is reached.
func (s isa) flowReach() {
	f, plane, zero := s.integer("f"), s.stride("plane"), s.constant(0)
	rowUp, _ := s.rowsAway(f)
	s.increase(plane, f)
	here, up, ahead := s.field(f, "Count"), s.field(rowUp, "Count"), s.field(plane, "ahead")
	s.store(here, s.where(s.loadMask(s.flowLanes(f)), s.constant(1)))
	list, reached, entry, n := s.base("list"), s.base("reached"), s.base("all"), s.clone(number(0))
	left, done := s.length("all"), s.newLabel()
	s.repeat(left, 0, func() {
		run, before := s.integer("run"), s.clone(n)
		s.decrease(left, run)
		s.unless(left, above, 0, func() { s.increase(run, left) })
		s.repeat(run, 1, func() {
			cell := s.loadInt32(at(entry, s.twins.offsetOf("Vertex", "offset")))
			v := s.do(or, s.load(up.with(cell, 4)), here.with(cell, 4).plus(-s.bytes()))
			s.update(leastInt, v, ahead.with(cell, 4))
			s.store(here.with(cell, 4), v)
			k := s.compare(aboveInt, v, zero)
			s.storeMask(indexed(reached, n, 2), k)
			s.save(indexed(list, n, s.twins.sizeOf("Vertex")), s.clone(at(entry, 0)))
			s.increase(n, s.anyLane(k))
			s.advance(s.twins.sizeOf("Vertex"), entry)
		})
		s.decrease(before, n)
		s.jumpIf(before, same, 0, done)
	})
	s.place(done)
	s.result(n)
}

// An arc is -1 or Blocked, so the and of two is -1 where both are.
func (s isa) flowOpen() {
	f, zero, toll, blocked := s.integer("f"), s.constant(0), s.constant(-1), s.constant(math.MinInt32)
	rowUp, rowDown := s.rowsAway(f)
	gain, earn, undo, count := s.field(f, "Gain"), s.field(f, "Earn"), s.field(f, "Undo"), s.field(f, "Count")
	plane, shift, cost := s.stride("plane"), s.splat("shift"), s.splat("cost")
	s.increase(rowDown, plane)
	s.increase(plane, f)
	ahead, aheadDown := s.field(plane, "ahead"), s.field(rowDown, "ahead")
	undoDown, undoRight := s.undoArc(f)
	undoDownUp, _ := s.undoArc(rowUp)
	unit := func(name string) vec { return s.constant(int32(s.twins.constant(name))) }
	countThrough, countDown, countRight := unit("CountThrough"), unit("CountDown"), unit("CountRight")
	s.sweep(func(in func(mem) mem, _ mem) {
		here, toRight, below := s.load(in(ahead)), s.load(in(ahead).plus(s.bytes())), s.load(in(aheadDown))
		g := s.do(subtractInt, s.do(addInt, here, cost), s.do(greatestInt, toRight, below))
		g = s.do(shiftLeft, s.choose(s.compare(aboveInt, here, zero), g, toll), shift)
		s.store(in(gain), g)
		downward := s.compare(aboveInt, below, toRight)
		down := s.choose(downward, toll, blocked)
		right := s.choose(downward, blocked, s.choose(s.compare(aboveInt, toRight, zero), toll, blocked))
		arrives := s.do(or, s.load(in(undoDownUp)), in(undoRight).plus(-s.bytes()))
		s.update(and, down, arrives)
		s.update(and, right, arrives)
		s.store(in(undoDown), down)
		s.store(in(undoRight), right)
		s.store(in(count), s.do(or, s.do(and, arrives, countThrough), s.do(or, s.do(and, down, countDown), s.do(and, right, countRight))))
		through := s.compare(aboveInt, arrives, blocked)
		s.store(in(earn), s.choose(through, zero, g))
		s.store(in(undo), s.choose(through, s.do(subtractInt, zero, g), blocked))
	})
}

func (s isa) flowClose() {
	f, zero, blocked := s.integer("f"), s.constant(0), s.constant(math.MinInt32)
	out, entrance, most := s.field(f, "Out"), s.field(f, "In"), s.constant(math.MaxInt32)
	count, through := s.field(f, "Count"), s.base("through")
	undoDown, undoRight := s.undoArc(f)
	s.sweep(func(in func(mem) mem, _ mem) {
		s.storeMask(at(through, 0), s.compare(aboveInt, s.load(in(count)), zero))
		s.advance(2, through)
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
	column, count := s.bytes(), s.field(f, "Count")
	carrying, carriers := s.anchor(at(f, s.twins.offsetOf("Flow", "carrying"))), s.clone(number(0))
	// No Count is above this in the lanes that do not matter.
	noFlow := s.choose(s.loadMask(s.flowLanes(f)), s.zero(), s.constant(math.MaxInt32))
	forward := func(first bool) {
		s.sweep(func(in func(mem) mem, _ mem) {
			fromBelow := s.do(addInt, s.load(in(undoDown).plus(-column)), in(outDown).plus(-2*column))
			fromAbove := s.do(addInt, s.load(in(undoRightUp)), in(outTwoUp).plus(column))
			direct := s.do(greatestInt, s.load(in(outUp)), in(out).plus(-column))
			entered := s.do(greatestInt, s.do(greatestInt, direct, fromBelow), fromAbove)
			s.store(in(entrance), entered)
			v := s.do(addInt, entered, in(earn))
			if first {
				s.store(in(out), v)
				s.save(carrying.with(carriers, 8), in(out).index)
				s.increase(carriers, s.anyLane(s.compare(aboveInt, s.load(in(count)), noFlow)))
			} else {
				s.store(in(out), s.do(greatestInt, v, in(out)))
			}
		})
	}

	again, settled := s.newLabel(), s.newLabel()
	forward(true)
	s.place(again)
	s.jumpIf(carriers, same, 0, settled)
	excess, left := s.zero(), s.clone(carriers)
	s.repeat(left, 1, func() {
		cell := s.clone(carrying.with(left, 8).plus(-8))
		in := func(field mem) mem { return field.with(cell, 4) }
		right, down := s.load(in(entrance).plus(column)), s.load(in(entranceDown))
		v := s.do(greatestInt, s.do(greatestInt, s.do(addInt, right, in(undoRight)), in(out)), s.do(addInt, down, in(undoDown)))
		s.store(in(entrance), s.do(greatestInt, s.do(addInt, v, in(undo)), in(entrance)))
		s.store(in(out), v)
		s.update(greatestInt, excess, s.do(subtractInt, v, s.do(leastInt, right, down)))
	})
	s.jumpIfZero(s.where(s.loadMask(s.flowLanes(f)), excess), settled)
	forward(false)
	s.jump(again)

	s.place(settled)
	low, best := s.splat("low"), s.zero()
	high := s.do(subtractInt, s.constant(-1), low)
	s.sweep(func(in func(mem) mem, entry mem) {
		rounded := s.do(and, s.do(addInt, low, in(out)), high)
		s.update(greatestInt, best, s.do(addInt, rounded, s.broadcast(entry.plus(s.twins.offsetOf("Vertex", "end")))))
	})
	s.store(at(f, s.twins.offsetOf("Flow", "Best")), best)
	s.storeMask(s.flowLanes(f), s.compare(aboveInt, best, low))
}
