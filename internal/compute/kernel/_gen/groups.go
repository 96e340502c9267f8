package main

import "math"

// distances sums eight rows of candidates at once, a vector of neighbours in each.
func (s isa) distances() {
	step := s.stride("stride")
	step3, keys, area := s.triple(step), s.base("keys"), s.base("area")
	index := s.load(at(s.table("counting", words(lanes, func(i int) uint32 { return uint32(i) })), 0))
	s.repeat(s.integer("height"), 8, func() {
		left := s.clone(area)
		s.repeat(s.integer("width"), s.width(), func() {
			sums, ref, column := s.zeros(8), s.base("ref"), s.clone(left)
			s.repeat(s.integer("e"), 1, func() {
				pixel, top := s.clone(ref), s.clone(column)
				rows := s.integer("e")
				for _, n := range []int{3, 2, 1} {
					s.while(rows, n, func() { s.addDistances(sums, n, pixel, top, step, step3) })
				}
				s.advance(4, ref, column)
			})
			keep, width := s.constant(math.MaxInt32&^(1<<s.twins.constant("IndexBits")-1)), s.spread(s.integer("width"))
			to, keyRow, tag := s.clone(keys), s.stride("width"), s.converted(unchanged, index)
			for _, sum := range sums {
				s.store(at(to, 0), s.do(or, s.do(and, sum, keep), tag))
				s.update(addInt, tag, width)
				s.increase(to, keyRow)
			}
			s.update(addInt, index, s.constant(int32(s.width())))
			s.advance(s.bytes(), keys, left)
		})
		keyRow, width := s.stride("width"), s.spread(s.integer("width"))
		for range 7 {
			s.increase(keys, keyRow)
			s.update(addInt, index, width)
		}
		s.setAddress(area, indexed(area, step, 8))
	})
}

// addDistances takes n pixels down a column of the reference, and moves pixel and top past them.
// Each row of the area meets several of them, and is loaded once: such loads straddle cache lines.
func (s isa) addDistances(sums []vec, n int, pixel, top, step, step3 reg) {
	var refs []vec
	for range n {
		refs = append(refs, s.broadcast(at(pixel, 0)))
		s.increase(pixel, step)
	}
	from := s.clone(top)
	for y := range len(sums) + n - 1 {
		if y > 0 && y%4 == 0 {
			s.setAddress(from, indexed(from, step, 4))
		}
		v := s.load(row(from, y%4, step, step3))
		for i, r := range refs {
			if candidate := y - i; candidate >= 0 && candidate < len(sums) {
				d := s.do(subtract, r, v)
				s.compute(addProduct, sums[candidate], d, d)
			}
		}
	}
	s.setAddress(top, row(top, n, step, step3))
}

func (s isa) countBelow() {
	keys, limit, total := s.base("keys"), s.splat("limit"), s.clone(number(0))
	s.repeat(s.length("keys"), lanes, func() {
		for _, v := range s.loadLanes(at(keys, 0)) {
			s.increase(total, s.count(s.compare(aboveInt, limit, v)))
		}
		s.advance(laneBytes, keys)
	})
	s.result(total)
}

// keepBelow packs each vector and stores all of it; the next store overwrites the excess.
func (s isa) keepBelow() {
	dst, keys, limit, total := s.base("dst"), s.base("keys"), s.splat("limit"), s.clone(number(0))
	s.repeat(s.length("keys"), s.width(), func() {
		v := s.load(at(keys, 0))
		kept := s.compare(aboveInt, limit, v)
		s.storeWhere(indexed(dst, total, 4), kept, v)
		s.increase(total, s.count(kept))
		s.advance(s.bytes(), keys)
	})
	s.result(total)
}

// byPatchWidth writes body twice, with the vectors that hold a row of a narrow patch and
// of a wide one.
func (s isa) byPatchWidth(body func(vectors []isa)) {
	s.when(s.argument("e"), []int{narrowWidth, 2 * narrowWidth}, func(e int) { body(s.across(e)) })
}

// gatherPatches copies whole vectors, and lets each row overwrite the excess of
// the one before.
func (s isa) gatherPatches() {
	dst, dstRow, plane, step, patchRow := s.base("dst"), s.stride("dstRow"), s.base("plane"), s.stride("stride"), s.stride("e")
	zero := s.zero()
	s.byPatchWidth(func(vectors []isa) {
		s.eachOffset(func(offset reg) {
			from, to := s.address(indexed(plane, offset, 4)), s.clone(dst)
			s.repeat(s.integer("e"), 1, func() {
				for j, v := range vectors {
					v.store(at(to, j*s.bytes()), v.load(at(from, j*s.bytes())))
				}
				s.increase(from, step)
				s.increase(to, patchRow)
			})
			s.narrow().store(at(to, 0), zero)
			s.increase(dst, dstRow)
		})
	})
}

func (s isa) scatterPatches() {
	s.when(s.length("total"), []int{0, 1}, func(totals int) { s.scatter(totals > 0) })
}

func (s isa) scatter(withTotal bool) {
	sum, total, step, patchRow := s.base("sum"), s.base("total"), s.stride("stride"), s.stride("e")
	src, weights := s.base("src"), s.base("weights")
	s.byPatchWidth(func(vectors []isa) {
		s.eachOffset(func(offset reg) {
			s.times(offset, 4)
			weight, from, window := vectors[0].broadcast(at(weights, 0)), s.clone(src), s.base("window")
			s.repeat(s.integer("e"), 1, func() {
				for j, v := range vectors {
					toSum, toTotal := indexed(sum, offset, 1).plus(j*s.bytes()), indexed(total, offset, 1).plus(j*s.bytes())
					w, summed := v.do(multiply, weight, at(window, j*s.bytes())), v.load(toSum)
					v.compute(addProduct, summed, w, at(from, j*s.bytes()))
					v.store(toSum, summed)
					if withTotal {
						v.store(toTotal, v.do(add, w, toTotal))
					}
				}
				s.increase(offset, step)
				s.increase(from, patchRow)
				s.advance(laneBytes, window)
			})
			s.increase(src, s.stride("srcRow"))
			s.advance(4, weights)
		})
	})
}
