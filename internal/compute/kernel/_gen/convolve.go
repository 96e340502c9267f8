package main

// As in package kernel. A panel is as wide as the lanes.
const (
	filterUnroll = 4
	tileSide     = 4
	tileReads    = 6
)

// pixelsAhead is how many bytes ahead the transforms prefetch a map's rows. A map
// outgrows the caches, and the CPU does not follow so many short runs by itself.
const pixelsAhead = 1024

// filter takes two vectors of outputs at a time, whose weights stay in the first cache,
// through all windows. Their sums take three registers in four, which hides the latency
// of the FMA units and leaves just enough for the operands.
func (s isa) filter() {
	step, panel, panelDst, left := s.stride("step"), s.local(8), s.local(8), s.local(8)
	s.save(panel, s.base("packed"))
	s.save(panelDst, s.base("dst"))
	s.save(left, s.integer("outputs"))
	widths := []int{2 * s.width()}
	if s.parts() == 1 {
		widths = []int{lanes, 2 * lanes}
	}
	top := s.newLabel()
	s.place(top)
	s.when(left, widths, func(outputs int) {
		dst, src, count, most := s.clone(panelDst), s.base("src"), s.integer("count"), s.registers()*3/4/2
		for _, windows := range []int{most, most / 3, 1} {
			s.while(count, windows, func() { s.filterWindows(windows, outputs, dst, src, step, panel) })
		}
		for _, move := range []struct {
			cell mem
			by   reg
		}{{panel, s.product(s.argument("panelSize"), 4*outputs/lanes)}, {panelDst, s.clone(number(4 * outputs))}, {left, s.clone(number(-outputs))}} {
			s.increase(move.by, move.cell)
			s.save(move.cell, move.by)
		}
	})
	s.jumpIf(left, above, 0, top)
}

// filterWindows does so many outputs of n windows, and moves dst and src past them.
func (s isa) filterWindows(n, outputs int, dst, src, step reg, panel mem) {
	weights, vectors, nextPanel := s.clone(panel), outputs/s.width(), reg(0)
	if outputs > lanes {
		nextPanel = s.stride("panelSize")
	}
	weight := func(input, vector int) mem {
		if vector < s.parts() {
			return at(weights, input*laneBytes+vector*s.bytes())
		}
		return indexed(weights, nextPanel, 1).plus(input * laneBytes)
	}
	sums := make([]vec, n*vectors)
	for i := range sums {
		sums[i] = s.load(weight(0, i%vectors))
	}
	s.advance(laneBytes, weights)
	// An address can scale the step by 1 or 2, so a pointer serves three windows.
	from := []reg{s.clone(src)}
	for len(from)*3 < n {
		next := s.address(indexed(from[len(from)-1], step, 2))
		s.increase(next, step)
		from = append(from, next)
	}
	s.repeat(s.integer("rows"), 1, func() {
		s.repeat(s.integer("run"), filterUnroll, func() {
			for k := range filterUnroll {
				var ws []vec
				for j := range vectors {
					ws = append(ws, s.load(weight(k, j)))
				}
				for i := range n {
					x := s.factor(row(from[i/3], i%3, step, 0).plus(4 * k))
					for j, w := range ws {
						s.compute(addProduct, sums[i*vectors+j], w, x)
					}
				}
			}
			s.advance(filterUnroll*laneBytes, weights)
			s.advance(4*filterUnroll, from...)
		})
		gap := s.integer("stride")
		s.decrease(gap, s.argument("run"))
		for _, r := range from {
			s.setAddress(r, indexed(r, gap, 4))
		}
	})
	dstStep := s.stride("outputs")
	each := func(to reg, do func(m mem, sum vec)) {
		for i, sum := range sums {
			if do(at(to, i%vectors*s.bytes()), sum); (i+1)%vectors == 0 {
				s.increase(to, dstStep)
			}
		}
	}
	s.unless(s.argument("mode"), same, s.twins.constant("Set"), func() {
		each(s.clone(dst), func(m mem, sum vec) { s.update(add, sum, m) })
	})
	each(dst, s.store)
	s.increase(src, s.product(step, n))
}

// fused returns a+factor*b or a-factor*b, as op says.
func (s isa) fused(op operation, a, factor, b vec) vec {
	v := s.converted(unchanged, a)
	s.compute(op, v, b, factor)
	return v
}

// column loads tileReads vectors that are step apart.
func (s isa) column(from, step reg, prefetch bool) (d []vec) {
	lower := s.address(indexed(from, step, 2))
	s.increase(lower, step)
	for i := range tileReads {
		m := row([]reg{from, lower}[i/3], i%3, step, 0)
		if d = append(d, s.load(m)); prefetch {
			s.prefetch(m.plus(pixelsAhead))
		}
	}
	return d
}

// scratch holds a tile between its transforms down and across.
type scratch struct {
	isa
	start reg
}

func (s isa) scratch() scratch {
	start := s.address(s.local((tileReads*tileReads + 1) * s.bytes()).plus(s.bytes() - 1))
	s.alignDown(start, s.bytes())
	return scratch{s, start}
}

func (h scratch) setColumn(x int, values []vec) {
	for y, v := range values {
		h.store(at(h.start, (y*tileReads+x)*h.bytes()), v)
	}
}

func (h scratch) row(y int) (d []vec) {
	for x := range tileReads {
		d = append(d, h.load(at(h.start, (y*tileReads+x)*h.bytes())))
	}
	return d
}

// eachTileVector runs body for each vector of channels of each tile, with pixels
// and points at it.
func (s isa) eachTileVector(pixels, points, pixelStep reg, body func()) {
	s.repeat(s.integer("count"), 1, func() {
		s.repeat(s.integer("channels"), s.width(), func() {
			body()
			s.advance(s.bytes(), pixels, points)
		})
		s.increase(pixels, s.triple(pixelStep))
	})
}

func (s isa) toPoints() {
	points, src := s.base("points"), s.base("src")
	pointStep, rowStep, pixelStep := s.stride("pointStride"), s.stride("stride"), s.stride("channels")
	half, two, four := s.scratch(), s.float(2), s.float(4)
	transform := func(d []vec) []vec {
		even2, odd2 := s.do(subtract, d[4], d[2]), s.do(subtract, d[3], d[1])
		first := s.fused(addProduct, even2, four, s.do(subtract, d[0], d[2]))
		last := s.fused(subtractProduct, s.do(subtract, d[5], d[3]), four, odd2)
		even1, odd1 := s.fused(subtractProduct, d[4], four, d[2]), s.fused(subtractProduct, d[3], four, d[1])
		return []vec{
			first, s.do(add, even1, odd1), s.do(subtract, even1, odd1),
			s.fused(addProduct, even2, two, odd2), s.fused(subtractProduct, even2, two, odd2), last,
		}
	}
	s.eachTileVector(src, points, pixelStep, func() {
		from, to := s.clone(src), s.clone(points)
		for x := range tileReads {
			half.setColumn(x, transform(s.column(from, rowStep, x < tileSide)))
			s.increase(from, pixelStep)
		}
		for y := range tileReads {
			for _, v := range transform(half.row(y)) {
				s.store(at(to, 0), v)
				s.increase(to, pointStep)
			}
		}
	})
}

func (s isa) fromPoints() {
	dst, points, pointStep, pixelStep := s.base("dst"), s.base("points"), s.stride("pointStride"), s.stride("channels")
	pointRowStep, pixelStep3 := s.product(pointStep, tileReads), s.triple(pixelStep)
	half, zero, two, four, eight := s.scratch(), s.float(0), s.float(2), s.float(4), s.float(8)
	transform := func(m []vec) []vec {
		even1, odd1 := s.do(add, m[1], m[2]), s.do(subtract, m[1], m[2])
		even2, odd2 := s.do(add, m[3], m[4]), s.do(subtract, m[3], m[4])
		return []vec{
			s.do(add, s.do(add, m[0], even1), even2), s.fused(addProduct, odd1, two, odd2),
			s.fused(addProduct, even1, four, even2), s.fused(addProduct, s.do(add, odd1, m[5]), eight, odd2),
		}
	}
	store, rectify, accumulate := s.twins.constant("Store"), s.twins.constant("Rectify"), s.twins.constant("Accumulate")
	s.eachTileVector(dst, points, pixelStep, func() {
		from := s.clone(points)
		for x := range tileReads {
			half.setColumn(x, transform(s.column(from, pointRowStep, false)))
			s.increase(from, pointStep)
		}
		to, rowStep := s.clone(dst), s.stride("stride")
		for y := range tileSide {
			line := transform(half.row(y))
			s.when(s.argument("finish"), []int{store, rectify, accumulate}, func(finish int) {
				for x, v := range line {
					if finish == rectify {
						s.update(greatest, v, zero)
					} else if finish == accumulate {
						s.update(add, v, row(to, x, pixelStep, pixelStep3))
					}
				}
			})
			for x, v := range line {
				s.store(row(to, x, pixelStep, pixelStep3), v)
				s.prefetch(row(to, x, pixelStep, pixelStep3).plus(pixelsAhead))
			}
			s.increase(to, rowStep)
		}
	})
}
