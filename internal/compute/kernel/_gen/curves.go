package main

// eachValue sets the argument dst to a function of the argument src.
func (s isa) eachValue(f func(s isa, v vec) vec) {
	dst, src := s.base("dst"), s.base("src")
	s.eachVector(s.length("dst"), []reg{dst, src}, func(s isa) { s.store(at(dst, 0), f(s, s.load(at(src, 0)))) })
}

func (s isa) ramp() {
	gain, offset, low, high := s.splat("gain"), s.splat("offset"), s.splat("least"), s.splat("most")
	s.eachValue(func(s isa, v vec) vec {
		return s.do(least, s.do(greatest, s.fused(addProduct, offset, gain, v), low), high)
	})
}

func (s isa) root() {
	s.eachValue(func(s isa, v vec) vec { return s.converted(squareRoot, v) })
}

func (s isa) log() {
	offset, one := s.splat("offset"), s.constant(int32(s.twins.constant("bitsOfOne")))
	fraction, perBit := s.constant(int32(s.twins.constant("fractionMask"))), s.float(s.twins.floatConstant("logPerBit"))
	bend, bendSlope := s.float(s.twins.floatConstant("logBend")), s.float(s.twins.floatConstant("logBendSlope"))
	s.eachValue(func(s isa, v vec) vec {
		bits := s.do(add, v, offset)
		f := s.do(subtract, s.do(or, s.do(and, bits, fraction), one), one)
		line := s.do(multiply, s.converted(floated, s.do(subtractInt, bits, one)), perBit)
		s.compute(addProduct, line, s.fused(subtractProduct, f, f, f), s.fused(addProduct, bend, bendSlope, f))
		return line
	})
}

func (s isa) keepNoise() {
	u, guide, variance, scale := s.base("u"), s.base("guide"), s.base("variance"), s.splat("scale")
	s.eachVector(s.length("u"), []reg{u, guide, variance}, func(s isa) {
		noise, signal := s.do(multiply, scale, at(variance, 0)), s.load(at(guide, 0))
		share := s.do(divide, noise, s.fused(addProduct, noise, signal, signal))
		s.store(at(u, 0), s.do(multiply, share, at(u, 0)))
	})
}

func (s isa) keepExcess() {
	u, power, bound, one := s.base("u"), s.base("power"), s.base("bound"), s.float(1)
	s.eachVector(s.length("u"), []reg{u, power, bound}, func(s isa) {
		limit := s.load(at(bound, 0))
		share := s.do(subtract, one, s.do(divide, limit, s.do(greatest, s.load(at(power, 0)), limit)))
		s.store(at(u, 0), s.do(multiply, share, at(u, 0)))
	})
}
