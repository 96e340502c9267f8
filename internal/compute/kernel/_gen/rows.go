package main

func (s isa) combine() {
	dst, a, b, ofA, ofB := s.base("dst"), s.base("a"), s.base("b"), s.splat("ofA"), s.splat("ofB")
	s.eachVector(s.length("dst"), []reg{dst, a, b}, func(s isa) {
		v := s.do(multiply, ofA, at(a, 0))
		s.compute(addProduct, v, ofB, at(b, 0))
		s.store(at(dst, 0), v)
	})
}

func (s isa) multiply() { s.elementwise(multiply) }
func (s isa) divide()   { s.elementwise(divide) }

func (s isa) elementwise(op operation) {
	dst, a, b := s.base("dst"), s.base("a"), s.base("b")
	s.eachVector(s.length("dst"), []reg{dst, a, b}, func(s isa) { s.store(at(dst, 0), s.do(op, s.load(at(a, 0)), at(b, 0))) })
}

// addRuns sums four vectors at a time while it can, since each sum is a chain.
func (s isa) addRuns() {
	dst, src, step, scale, left := s.base("dst"), s.base("src"), s.stride("step"), s.splat("scale"), s.length("dst")
	body := func(s isa, vectors int) {
		sums, from := s.zeros(vectors), s.clone(src)
		s.repeat(s.integer("count"), 1, func() {
			for i, sum := range sums {
				s.update(add, sum, at(from, i*s.bytes()))
			}
			s.increase(from, step)
		})
		for i, sum := range sums {
			v := s.load(at(dst, i*s.bytes()))
			s.compute(addProduct, v, sum, scale)
			s.store(at(dst, i*s.bytes()), v)
		}
	}
	for _, vectors := range []int{4, 2} {
		s.while(left, vectors*s.width(), func() {
			body(s, vectors)
			s.advance(vectors*s.bytes(), dst, src)
		})
	}
	s.eachVector(left, []reg{dst, src}, func(s isa) { body(s, 1) })
}

func (s isa) widen() {
	lower, upper, src := s.base("least"), s.base("most"), s.base("src")
	s.eachVector(s.length("least"), []reg{lower, upper, src}, func(s isa) {
		v := s.load(at(src, 0))
		s.store(at(lower, 0), s.do(least, v, at(lower, 0)))
		s.store(at(upper, 0), s.do(greatest, v, at(upper, 0)))
	})
}

func (s isa) soften() {
	u, squares, bend, one := s.base("u"), s.base("squares"), s.splat("bend"), s.float(1)
	s.eachVector(s.length("u"), []reg{u, squares}, func(s isa) {
		v, divisor, sum := s.load(at(u, 0)), s.converted(unchanged, one), s.load(at(squares, 0))
		s.compute(addProduct, divisor, s.do(multiply, v, v), bend)
		s.update(divide, v, s.converted(squareRoot, divisor))
		s.compute(addProduct, sum, v, v)
		s.store(at(u, 0), v)
		s.store(at(squares, 0), sum)
	})
}
