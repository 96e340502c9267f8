package main

import "math"

// projector writes the kernels of a kernel.Projection, whose address is in p.
type projector struct {
	isa
	p reg
}

func (s isa) projector() projector { return projector{s, s.integer("p")} }

// member returns the address of a field, and array the same for use in a loop.
func (s projector) member(name string) mem { return at(s.p, s.twins.offsetOf("Projection", name)) }
func (s projector) array(name string) mem  { return s.anchor(s.member(name)) }

func (s projector) rowBytes() int { return s.twins.constant("projectionRow") * s.bytes() }

// grid returns the address of DC in an array of cells.
func (s projector) grid(name string) mem { return s.anchor(s.member(name).plus(s.rowBytes())) }

// named returns a constant of package kernel in every lane.
func (s projector) named(name string) vec { return s.float(s.twins.floatConstant(name)) }

// each runs body with the offset in bytes of every step-th entry, of as many as a field counts.
// There is at least one.
func (s projector) each(count string, step int, body func(offset reg)) {
	offset := s.clone(number(0))
	s.repeat(s.clone(s.member(count)), step, func() {
		body(offset)
		s.advance(step*s.bytes(), offset)
	})
}

// A visit is a vertex of a list, during a walk.
type visit struct {
	projector
	entry, place reg // its address, and its offset in the arrays that follow the list
}

func (v visit) field(name string) mem { return at(v.entry, v.twins.offsetOf("gridVertex", name)) }

// offset returns one of the vertex's offsets, which count 32-bit values.
func (v visit) offset(name string) reg { return v.loadInt32(v.field(name)) }

// walk runs body for each vertex of a list, of as many as a field counts. There is at least one.
func (s projector) walk(list, count string, backward bool, body func(v visit)) {
	v, size, step := visit{s, s.address(s.member(list)), s.clone(number(0))}, s.twins.sizeOf("gridVertex"), 1
	if backward {
		last := s.address(at(s.clone(s.member(count)), -1))
		s.increase(v.entry, s.product(last, size))
		s.increase(v.place, s.product(last, s.bytes()))
		step = -1
	}
	s.repeat(s.clone(s.member(count)), 1, func() {
		body(v)
		s.advance(step*size, v.entry)
		s.advance(step*s.bytes(), v.place)
	})
}

// onward loads the suffixes to the right of a cell and below it. They are never negative, so
// they compare as integers too.
func (s projector) onward(cell mem) (right, down vec) {
	return s.load(cell.plus(s.bytes())), s.load(cell.plus(s.rowBytes()))
}

// extend sets the suffix of a cell, given its value less its budget.
func (s projector) extend(cell mem, over, zero vec) {
	right, down := s.onward(cell)
	s.store(cell, s.do(greatest, s.do(add, s.do(greatest, right, down), over), zero))
}

func (s isa) projectionStart() { s.projector().start() }

// Every vertex is written to the end of the list, which grows only if it is useful.
func (s projector) start() {
	u, scale, magnitude, zero, one := s.base("u"), s.splat("scale"), s.constant(math.MaxInt32), s.float(0), s.float(1)
	value := func(v visit) vec {
		return s.do(multiply, s.do(and, magnitude, indexed(u, v.offset("value"), 4)), scale)
	}
	suffix, largest := s.grid("suffix"), s.converted(unchanged, one)
	s.walk("all", "vertices", true, func(v visit) {
		a := value(v)
		s.update(greatest, largest, a)
		s.extend(suffix.with(v.offset("cell"), 4), s.do(subtract, a, one), zero)
	})
	s.store(s.member("slack"), s.do(multiply, largest, s.named("slackShare")))

	prefix, rest, list := s.grid("prefix"), s.array("rest"), s.array("list")
	unreached, n := s.named("unreached"), s.clone(number(0))
	s.walk("all", "vertices", false, func(v visit) {
		a, cell := value(v), v.offset("cell")
		here := prefix.with(cell, 4)
		before := s.do(greatest, s.load(here.plus(-s.bytes())), here.plus(-s.rowBytes()))
		useful := s.compare(aboveInt, s.do(add, s.do(least, before, zero), suffix.with(cell, 4)), zero)
		s.store(here, s.choose(useful, s.do(add, before, s.do(subtract, a, one)), unreached))
		s.store(suffix.with(cell, 4), zero)
		s.store(rest.with(s.product(n, s.bytes()), 1), a)
		size := s.twins.sizeOf("gridVertex")
		end := list.with(s.product(n, size), 1)
		for word := 0; word < size; word += 8 {
			s.save(end.plus(word), s.clone(at(v.entry, word)))
		}
		s.increase(n, s.anyLane(useful))
	})
	s.save(s.member("listed"), n)
}

func (s isa) projectionChoose() { s.projector().chooseConstraint() }

func (s projector) chooseConstraint() {
	suffix, rest, zero, one := s.grid("suffix"), s.array("rest"), s.float(0), s.float(1)
	lowest, pin := s.zero(), s.zero()
	s.walk("list", "listed", true, func(v visit) {
		k := s.load(rest.with(v.place, 1))
		s.extend(suffix.with(v.offset("cell"), 4), s.do(subtract, k, one), zero)
		s.convert(unchanged, pin, s.choose(s.compare(atMost, k, lowest), s.broadcast(v.field("cell")), pin))
		s.update(least, lowest, k)
	})

	toRight, toDown := s.constant(int32(s.width())), s.constant(int32(s.rowBytes()/4))
	right, down := s.onward(suffix)
	deficit := s.do(subtract, zero, lowest)
	isPin := s.compare(atMost, s.do(greatest, right, down), deficit)
	start := s.choose(isPin, pin, s.choose(s.compare(aboveInt, down, right), toDown, toRight))
	slot := s.enter(s.do(greatest, deficit, s.do(greatest, right, down)), s.choose(isPin, s.float(-1), one), zero)

	// Each lane waits at a cell for the walk to come by. A pin goes on from it for no suffix.
	waits, worthGoing := s.choose(s.compare(equalInt, slot, zero), zero, start), s.where(isPin, s.constant(math.MaxInt32))
	through, met, others := s.array("through"), s.array("met"), s.do(subtractInt, s.constant(-1), slot)
	s.walk("list", "listed", false, func(v visit) {
		cell := s.broadcast(v.field("cell"))
		right, down := s.onward(suffix.with(v.offset("cell"), 4))
		next := s.do(addInt, cell, s.choose(s.compare(aboveInt, down, right), toDown, toRight))
		next = s.where(s.compare(aboveInt, s.do(greatestInt, right, down), worthGoing), next)
		here := s.compare(equalInt, waits, cell)
		s.convert(unchanged, waits, s.choose(here, next, waits))
		slots := s.do(or, s.do(and, others, through.with(v.place, 1)), s.where(here, slot))
		s.store(through.with(v.place, 1), slots)
		atDepth := met.with(v.offset("depth"), 4)
		s.store(atDepth, s.do(or, s.where(here, slots), atDepth))
	})
}

// enter makes a constraint the entering one of each lane that has none and violates it.
// It returns the bit of its slot in those lanes, and 0 in the others.
func (s projector) enter(excess, side, zero vec) (slot vec) {
	entering, used := s.load(s.member("entering")), s.load(s.member("used"))
	slack, all := s.load(s.member("slack")), s.constant(-1)
	violated := s.where(s.compare(atMost, slack, excess), all)
	s.storeMask(s.member("settled"), s.compare(equalInt, s.do(or, violated, entering), zero))
	wants := s.compare(atMost, s.do(multiply, slack, s.splat("margin")), excess)
	free := s.compare(equalInt, entering, zero)
	lowestFree := s.do(and, s.do(addInt, used, s.constant(1)), s.do(subtractInt, all, used))
	slot = s.where(free, s.where(wants, lowestFree))
	s.store(s.member("used"), s.do(or, used, slot))
	s.update(or, entering, slot)
	s.store(s.member("entering"), entering)
	idle := s.compare(equalInt, entering, zero)
	s.storeMask(s.member("idle"), idle)
	s.store(s.member("excess"), s.choose(idle, zero, s.choose(free, excess, s.load(s.member("excess")))))
	s.store(s.member("side"), s.choose(idle, zero, s.choose(free, side, s.load(s.member("side")))))
	met := s.array("met")
	s.each("depths", 1, func(depth reg) {
		s.store(met.with(depth, 1), s.choose(free, zero, s.load(met.with(depth, 1))))
	})

	slots, enough := s.clone(s.member("slots")), s.newLabel()
	s.jumpIfZero(s.do(and, slot, s.member("bit").with(s.product(slots, s.bytes()), 1)), enough)
	s.advance(s.twins.constant("slotBlock"), slots)
	s.save(s.member("slots"), slots)
	s.place(enough)
	return slot
}
