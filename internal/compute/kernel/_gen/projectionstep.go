package main

// inBlocks runs body for each block of entries, of as many as a field counts. Each function that
// it is given finds one entry of the block in an array.
func (s projector) inBlocks(count string, body func(block []func(mem) mem)) {
	size := s.twins.constant("slotBlock")
	s.each(count, size, func(offset reg) {
		var block []func(mem) mem
		for i := range size {
			block = append(block, func(array mem) mem { return array.with(offset, 1).plus(i * s.bytes()) })
		}
		body(block)
	})
}

// overlaps takes, for each of the outer sets of slots, a sum over the inner ones: their common bits
// as a number, times the inner one's weight. Where one of the two is a single
// bit, that is the sum of the weights of those that share it, times that bit.
func (s projector) overlaps(outer, outerCount, inner, innerCount string, weight func(offset reg) vec, result func(in func(mem) mem, sum vec)) {
	outerSets, innerSets := s.array(outer), s.array(inner)
	s.inBlocks(outerCount, func(block []func(mem) mem) {
		sums := s.zeros(len(block))
		var sets []vec
		for _, in := range block {
			sets = append(sets, s.load(in(outerSets)))
		}
		s.each(innerCount, 1, func(offset reg) {
			other, factor := s.load(innerSets.with(offset, 1)), weight(offset)
			for i, set := range sets {
				s.compute(addProduct, sums[i], s.converted(floated, s.do(and, set, other)), factor)
			}
		})
		for i, in := range block {
			result(in, sums[i])
		}
	})
}

// inverseRows runs body for each block of slots, with a function that gives the address of an entry
// of the inverse by its row in the block and the offset of its column.
func (s projector) inverseRows(body func(block []func(mem) mem, entry func(row int, column reg) mem)) {
	rows, rowBytes := s.address(s.member("inverse")), s.twins.constant("slotRow")*s.bytes()
	s.inBlocks("slots", func(block []func(mem) mem) {
		body(block, func(row int, column reg) mem { return indexed(rows, column, 1).plus(row * rowBytes) })
		s.advance(len(block)*rowBytes, rows)
	})
}

// addInverse adds the product of the inverse and shared to dir, and hands each new value to result.
func (s projector) addInverse(result func(in func(mem) mem, d vec)) {
	dir, shared := s.array("dir"), s.array("shared")
	s.inverseRows(func(block []func(mem) mem, entry func(int, reg) mem) {
		var sums []vec
		for _, in := range block {
			sums = append(sums, s.load(in(dir)))
		}
		s.each("slots", 1, func(column reg) {
			x := s.load(shared.with(column, 1))
			for row, sum := range sums {
				s.compute(addProduct, sum, x, entry(row, column))
			}
		})
		for i, in := range block {
			s.store(in(dir), sums[i])
			result(in, sums[i])
		}
	})
}

func (s isa) projectionStep() { s.projector().step() }

// An idle lane has a side and an excess of 0, and so a dir of 0. It is given a curvature of 1.
func (s projector) step() {
	zero := s.float(0)
	curvature := s.aim(zero)
	side := s.load(s.member("side"))
	s.update(add, curvature, s.where(s.compare(equal, side, zero), s.float(1)))
	step, leaving := s.do(divide, s.load(s.member("excess")), curvature), s.zero()

	dir, signs, multipliers, bits := s.array("dir"), s.array("sign"), s.array("multiplier"), s.array("bit")
	leastRate, never := s.named("projectionZero"), s.constant(-1) // NaN
	s.each("slots", 1, func(slot reg) {
		rate := s.do(multiply, s.do(multiply, side, dir.with(slot, 1)), signs.with(slot, 1))
		room := s.choose(s.compare(atMost, leastRate, rate), s.do(divide, s.load(multipliers.with(slot, 1)), rate), never)
		s.convert(unchanged, leaving, s.choose(s.compare(atMost, room, step), s.load(bits.with(slot, 1)), leaving))
		s.compute(least, step, room, step)
	})
	s.move(s.do(multiply, step, side), zero)
	excess := s.load(s.member("excess"))
	s.compute(subtractProduct, excess, step, curvature)
	s.store(s.member("excess"), excess)
	s.updateInverse(s.leave(leaving, curvature, zero))
}

// aim sets dir and rise, and returns the curvature.
func (s projector) aim(zero vec) (curvature vec) {
	bits, perBit, shared, dir, signs := s.array("bit"), s.array("perBit"), s.array("shared"), s.array("dir"), s.array("sign")
	one := s.float(1)
	s.overlaps("bit", "slots", "met", "depths", func(reg) vec { return one }, func(in func(mem) mem, sum vec) {
		s.store(in(shared), s.do(multiply, sum, in(perBit)))
		enters := s.compare(equalInt, s.load(in(bits)), s.load(s.member("entering")))
		s.store(in(dir), s.do(subtract, zero, s.where(enters, one)))
		s.store(in(signs), s.choose(enters, s.load(s.member("side")), s.load(in(signs))))
	})
	curvature = s.spreadDir()
	return s.where(s.compare(atMost, s.named("projectionZero"), curvature), curvature)
}

// spreadDir and move do what the methods spread and move of a Projection do.
func (s projector) spreadDir() (squares vec) {
	weights, perBit, rise := s.array("weight"), s.array("perBit"), s.array("rise")
	s.addInverse(func(in func(mem) mem, d vec) { s.store(in(weights), s.do(multiply, d, in(perBit))) })
	squares = s.zero()
	s.overlaps("through", "listed", "bit", "slots",
		func(slot reg) vec { return s.load(weights.with(slot, 1)) },
		func(in func(mem) mem, sum vec) {
			s.store(in(rise), sum)
			s.compute(addProduct, squares, sum, sum)
		})
	return squares
}

func (s projector) move(distance, zero vec) {
	multipliers, dir, signs, debt := s.array("multiplier"), s.array("dir"), s.array("sign"), s.load(s.member("debt"))
	s.each("slots", 1, func(slot reg) {
		x := s.load(multipliers.with(slot, 1))
		s.compute(subtractProduct, x, s.do(multiply, distance, dir.with(slot, 1)), signs.with(slot, 1))
		s.store(multipliers.with(slot, 1), s.do(greatest, x, zero))
		s.update(add, debt, s.do(least, x, zero))
	})
	s.store(s.member("debt"), debt)
	rest, rise := s.array("rest"), s.array("rise")
	s.each("listed", 1, func(place reg) {
		k := s.load(rest.with(place, 1))
		s.compute(addProduct, k, distance, rise.with(place, 1))
		s.store(rest.with(place, 1), k)
	})
}

// leave frees the leaving slot of each lane that has one, and makes dir its column of the inverse.
// In the others the entering constraint is now active. It returns the pivot of either change.
func (s projector) leave(leaving, curvature, zero vec) (pivot vec) {
	stays, done := s.compare(equalInt, leaving, zero), s.newLabel()
	s.store(s.member("entering"), s.choose(stays, zero, s.load(s.member("entering"))))
	pivot = s.where(stays, curvature)
	s.jumpIfZero(leaving, done)
	s.store(s.member("used"), s.do(subtractInt, s.load(s.member("used")), leaving))
	bits, shared, dir, one := s.array("bit"), s.array("shared"), s.array("dir"), s.float(1)
	freed := []mem{s.array("sign"), s.array("multiplier")}
	s.each("slots", 1, func(slot reg) {
		leaves := s.compare(equalInt, s.load(bits.with(slot, 1)), leaving)
		s.store(shared.with(slot, 1), s.where(leaves, one))
		s.store(dir.with(slot, 1), s.where(stays, s.load(dir.with(slot, 1))))
		for _, array := range freed {
			s.store(array.with(slot, 1), s.choose(leaves, zero, s.load(array.with(slot, 1))))
		}
	})
	s.addInverse(func(in func(mem) mem, d vec) { s.compute(subtractProduct, pivot, d, in(shared)) })
	s.place(done)
	return pivot
}

// updateInverse adds dir times its transpose, over the pivot, to the inverse.
func (s projector) updateInverse(pivot vec) {
	dir, scale := s.array("dir"), s.do(divide, s.float(1), pivot)
	s.inverseRows(func(block []func(mem) mem, entry func(int, reg) mem) {
		var factors []vec
		for _, in := range block {
			factors = append(factors, s.do(multiply, scale, in(dir)))
		}
		s.each("slots", 1, func(column reg) {
			d := s.load(dir.with(column, 1))
			for row, factor := range factors {
				x := s.load(entry(row, column))
				s.compute(addProduct, x, factor, d)
				s.store(entry(row, column), x)
			}
		})
	})
}
