package main

// product holds the registers that the tiles of a matrix product share.
type product struct {
	a, aRow, aRow3, aCol, b, bRow, c reg
}

// mul covers c with tiles of up to four rows and a few vectors, each summed in
// registers.
func (s isa) mul() {
	const tileRows = 4
	p := product{a: s.base("a"), aRow: s.stride("aRow"), aCol: s.stride("aCol"), bRow: s.stride("bRow")}
	p.aRow3 = s.triple(p.aRow)
	// A vector of a tile takes a register for each row, and one for b.
	widest := min((s.registers()-1)/(tileRows+1), 4) * s.width()
	cStart, m := s.base("c"), s.integer("m")
	for rows := tileRows; rows > 0; rows-- {
		s.while(m, rows, func() {
			p.b, p.c = s.base("b"), s.clone(cStart)
			n := s.integer("n")
			s.repeat(n, 0, func() {
				var widths []int
				for width := narrowWidth; width <= widest; width += narrowWidth {
					widths = append(widths, width)
				}
				// Two tiles of half the width beat the widest and the narrowest.
				take := s.clone(n)
				s.unless(n, below, widest+narrowWidth, func() {
					s.unless(n, above, widest+narrowWidth, func() { s.set(take, number(widest/2+narrowWidth/2)) })
				})
				s.when(take, widths, func(width int) {
					s.tile(p, rows, width)
					s.decrease(n, number(width))
				})
			})
			s.setAddress(p.a, indexed(p.a, p.aRow, tileRows)) // a shorter block is the last
			s.setAddress(cStart, indexed(cStart, s.stride("cRow"), tileRows))
		})
	}
}

// across returns the isa of each vector in a row of so many values.
func (s isa) across(values int) (vectors []isa) {
	for ; values >= s.width(); values -= s.width() {
		vectors = append(vectors, s)
	}
	if values > 0 {
		vectors = append(vectors, s.narrowed())
	}
	return vectors
}

func (s isa) tile(p product, rows, width int) {
	vectors := s.across(width)
	sums := s.zeros(rows * len(vectors))
	a, b := s.clone(p.a), s.clone(p.b)
	s.repeat(s.integer("k"), 1, func() {
		var bs []vec
		for j, v := range vectors {
			bs = append(bs, v.load(at(b, j*s.bytes())))
		}
		for i := range rows {
			x := s.factor(row(a, i, p.aRow, p.aRow3))
			for j, v := range vectors {
				v.compute(addProduct, sums[i*len(vectors)+j], bs[j], x)
			}
		}
		s.increase(a, p.aCol)
		s.increase(b, p.bRow)
	})
	cRow := s.stride("cRow")
	cRow3 := s.triple(cRow)
	set, adding, subtracting := s.twins.constant("Set"), s.twins.constant("Add"), s.twins.constant("Sub")
	s.when(s.argument("mode"), []int{set, adding, subtracting}, func(mode int) {
		for i, sum := range sums {
			v, c := vectors[i%len(vectors)], row(p.c, i/len(vectors), cRow, cRow3).plus(i%len(vectors)*s.bytes())
			if mode == adding {
				v.update(add, sum, c)
			} else if mode == subtracting {
				v.compute(subtract, sum, v.load(c), sum)
			}
			v.store(c, sum)
		}
	})
	s.advance(4*width, p.b, p.c)
}

// transpose loads rows i and i+4 of a block into the halves of one vector, so
// that only shuffles within halves remain.
func (s isa) transpose() {
	dst, src, dstRow, srcRow := s.base("dst"), s.base("src"), s.stride("dstRow"), s.stride("srcRow")
	dstRow3, srcRow3 := s.triple(dstRow), s.triple(srcRow)
	s.repeat(s.integer("rows"), 8, func() {
		to, top, bottom := s.clone(dst), s.clone(src), s.address(indexed(src, srcRow, 4))
		s.repeat(s.integer("cols"), 4, func() {
			var r [4]vec
			for i := range r {
				r[i] = s.loadHalves(row(top, i, srcRow, srcRow3), row(bottom, i, srcRow, srcRow3))
			}
			for half, zip := range []operation{zipFirst, zipLast} {
				a, b := s.do(zip, r[0], r[1]), s.do(zip, r[2], r[3])
				s.store(row(to, 2*half, dstRow, dstRow3), s.do(zipFirstPairs, a, b))
				s.store(row(to, 2*half+1, dstRow, dstRow3), s.do(zipLastPairs, a, b))
			}
			s.advance(16, top, bottom)
			s.setAddress(to, indexed(to, dstRow, 4))
		})
		s.advance(s.bytes(), dst)
		s.setAddress(src, indexed(src, srcRow, 8))
	})
}

// columnSum folds a vector of columns from src down, four rows at a time.
func (s isa) columnSum(src, step, step3 reg, fold func(sum vec, m mem)) vec {
	sums, from := s.zeros(4), s.clone(src)
	s.repeat(s.integer("rows"), 4, func() {
		for i, sum := range sums {
			fold(sum, row(from, i, step, step3))
		}
		s.setAddress(from, indexed(from, step, 4))
	})
	return s.do(add, s.do(add, sums[0], sums[1]), s.do(add, sums[2], sums[3]))
}

func (s isa) centre() {
	dst, means, src, step := s.base("dst"), s.base("means"), s.base("src"), s.stride("cols")
	step3, scale, count := s.triple(step), s.splat("scale"), s.splat("count")
	s.eachVector(s.integer("cols"), []reg{dst, means, src}, func(s isa) {
		mean := s.do(divide, s.columnSum(src, step, step3, func(sum vec, m mem) { s.update(add, sum, m) }), count)
		s.store(at(means, 0), mean)
		from, to := s.clone(src), s.clone(dst)
		s.repeat(s.integer("rows"), 4, func() {
			for i := range 4 {
				s.store(row(to, i, step, step3), s.do(multiply, s.do(subtract, s.load(row(from, i, step, step3)), mean), scale))
			}
			s.setAddress(from, indexed(from, step, 4))
			s.setAddress(to, indexed(to, step, 4))
		})
	})
}

func (s isa) columnEnergy() {
	dst, src, step := s.base("dst"), s.base("src"), s.product(s.length("dst"), 4)
	step3 := s.triple(step)
	s.eachVector(s.length("dst"), []reg{dst, src}, func(s isa) {
		s.store(at(dst, 0), s.columnSum(src, step, step3, func(sum vec, m mem) {
			v := s.load(m)
			s.compute(addProduct, sum, v, v)
		}))
	})
}

// whitenPivot keeps the block in eight vectors. It eliminates with the pivot
// row over its diagonal, which leaves the square root off the critical path.
func (s isa) whitenPivot() {
	dst, src, step := s.integer("dst"), s.base("src"), s.stride("srcRow")
	var rows [narrowWidth]vec
	for i := range rows {
		rows[i] = s.load(at(src, 0))
		s.increase(src, step)
	}
	one, zero := s.float(1), s.float(0)
	for p := range rows {
		stored := at(dst, p*s.bytes())
		s.store(stored, rows[p])
		inverse, pivot := s.do(divide, one, s.broadcast(stored.plus(4*p))), s.mix(1<<p, one, rows[p])
		scaled := s.do(multiply, pivot, inverse)
		for i := p + 1; i < len(rows); i++ {
			rows[i] = s.mix(1<<p, zero, rows[i])
			s.compute(subtractProduct, rows[i], scaled, s.factor(stored.plus(4*i)))
		}
		s.store(stored, s.mix(uint8(0xfe<<p), zero, s.do(multiply, pivot, s.converted(squareRoot, inverse))))
	}
}
