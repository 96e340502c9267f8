package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// product holds the registers that the tiles of a matrix product share.
type product struct {
	a, aRow, aRow3, aCol, b, bRow, c Register
}

// mul covers c with tiles of up to four rows and a few vectors, each summed in
// registers.
func (s isa) mul() {
	s.begin("mul", "(mode int, c []float32, cRow int, a []float32, aRow, aCol int, b []float32, bRow, m, k, n int)")
	p := product{a: base("a"), aRow: stride("aRow"), aCol: stride("aCol"), bRow: stride("bRow")}
	p.aRow3 = triple(p.aRow)
	type shape struct {
		isa
		vectors int
	}
	shapes := []shape{{avx2, 3}, {avx2, 2}, {avx2, 1}}
	if s == avx512 {
		shapes = []shape{{avx512, 4}, {avx512, 2}, {avx512, 1}, {avx2, 1}}
	}
	cStart, m := base("c"), integer("m")
	for rows := 4; rows > 0; rows-- {
		while(m, rows, func() {
			p.b, p.c = base("b"), clone(cStart)
			n := integer("n")
			for _, t := range shapes {
				skip := label("skip")
				while(n, t.vectors*t.width, func() {
					if t.vectors == 3 { // two and two beat three and one
						CMPQ(n, I32(4*t.width))
						JE(skip)
					}
					t.tile(p, rows, t.vectors)
				})
				if t.vectors == 3 {
					place(skip)
				}
			}
			LEAQ(indexed(p.a, p.aRow, 4), p.a) // a shorter block is the last
			cRow := stride("cRow")
			LEAQ(indexed(cStart, cRow, 4), cStart)
		})
	}
	end()
}

func (s isa) tile(p product, rows, vectors int) {
	sums := make([]VecVirtual, rows*vectors)
	for i := range sums {
		sums[i] = s.zero()
	}
	a, b := clone(p.a), clone(p.b)
	repeat(integer("k"), 1, func() {
		var bs []VecVirtual
		for j := range vectors {
			bs = append(bs, s.load(at(b, j*s.bytes())))
		}
		for i := range rows {
			x := s.broadcast(row(a, i, p.aRow, p.aRow3))
			for j, v := range bs {
				VFMADD231PS(v, x, sums[i*vectors+j])
			}
		}
		ADDQ(p.aCol, a)
		ADDQ(p.bRow, b)
	})
	cRow := stride("cRow")
	cRow3 := triple(cRow)
	each := func(do func(sum VecVirtual, c Mem)) {
		for i, sum := range sums {
			do(sum, row(p.c, i/vectors, cRow, cRow3).Offset(i%vectors*s.bytes()))
		}
	}
	add, store := label("add"), label("store")
	CMPQ(slot("mode"), I8(1))
	JL(store)
	JE(add)
	each(func(sum VecVirtual, c Mem) { VSUBPS(sum, s.load(c), sum) })
	JMP(store)
	place(add)
	each(func(sum VecVirtual, c Mem) { VADDPS(c, sum, sum) })
	place(store)
	each(func(sum VecVirtual, c Mem) { VMOVUPS(sum, c) })
	advance(p.b, vectors*s.bytes())
	advance(p.c, vectors*s.bytes())
}

// transpose loads rows i and i+4 of a block into the halves of one vector, so
// that only shuffles within halves remain.
func transpose() {
	avx2.begin("transpose", "(dst []float32, dstRow int, src []float32, srcRow, rows, cols int)")
	dst, src, dstRow, srcRow := base("dst"), base("src"), stride("dstRow"), stride("srcRow")
	dstRow3, srcRow3 := triple(dstRow), triple(srcRow)
	repeat(integer("rows"), 8, func() {
		to, top, bottom := clone(dst), clone(src), address(indexed(src, srcRow, 4))
		repeat(integer("cols"), 4, func() {
			var r [4]VecVirtual
			for i := range r {
				r[i] = YMM()
				VMOVUPS(row(top, i, srcRow, srcRow3), r[i].AsX())
				VINSERTF128(U8(1), row(bottom, i, srcRow, srcRow3), r[i], r[i])
			}
			for half, unpack := range []func(...Op){VUNPCKLPS, VUNPCKHPS} {
				a, b, even, odd := YMM(), YMM(), YMM(), YMM()
				unpack(r[1], r[0], a)
				unpack(r[3], r[2], b)
				VUNPCKLPD(b, a, even)
				VUNPCKHPD(b, a, odd)
				VMOVUPS(even, row(to, 2*half, dstRow, dstRow3))
				VMOVUPS(odd, row(to, 2*half+1, dstRow, dstRow3))
			}
			advance(top, 16)
			advance(bottom, 16)
			LEAQ(indexed(to, dstRow, 4), to)
		})
		advance(dst, 32)
		LEAQ(indexed(src, srcRow, 8), src)
	})
	end()
}

func blend() {
	s := avx2
	s.begin("blend", "(dst, src []float32, keep, take float32)")
	dst, src, keep, take := base("dst"), base("src"), s.splat("keep"), s.splat("take")
	repeat(length("dst"), s.width, func() {
		v := s.vec()
		VMULPS(at(dst, 0), keep, v)
		VFMADD231PS(at(src, 0), take, v)
		VMOVUPS(v, at(dst, 0))
		advance(dst, s.bytes())
		advance(src, s.bytes())
	})
	end()
}

// columnSum folds eight columns from src down with add, four rows at a time.
func columnSum(src, step, step3 Register, add func(m Mem, sum VecVirtual)) VecVirtual {
	sums := []VecVirtual{avx2.zero(), avx2.zero(), avx2.zero(), avx2.zero()}
	from := clone(src)
	repeat(integer("rows"), 4, func() {
		for i, sum := range sums {
			add(row(from, i, step, step3), sum)
		}
		LEAQ(indexed(from, step, 4), from)
	})
	VADDPS(sums[1], sums[0], sums[0])
	VADDPS(sums[3], sums[2], sums[2])
	VADDPS(sums[2], sums[0], sums[0])
	return sums[0]
}

func centre() {
	s := avx2
	s.begin("centre", "(dst, means, src []float32, rows, cols int, scale float32)")
	dst, means, src, step := base("dst"), base("means"), base("src"), stride("cols")
	step3, scale, count := triple(step), s.splat("scale"), s.zero()
	VCVTSI2SSQ(integer("rows"), count.AsX(), count.AsX())
	VBROADCASTSS(count.AsX(), count)
	repeat(integer("cols"), 8, func() {
		mean := columnSum(src, step, step3, func(m Mem, sum VecVirtual) { VADDPS(m, sum, sum) })
		VDIVPS(count, mean, mean)
		VMOVUPS(mean, at(means, 0))
		advance(means, 32)
		from, to := clone(src), clone(dst)
		repeat(integer("rows"), 4, func() {
			for i := range 4 {
				v := s.load(row(from, i, step, step3))
				VSUBPS(mean, v, v)
				VMULPS(scale, v, v)
				VMOVUPS(v, row(to, i, step, step3))
			}
			LEAQ(indexed(from, step, 4), from)
			LEAQ(indexed(to, step, 4), to)
		})
		advance(src, 32)
		advance(dst, 32)
	})
	end()
}

func columnEnergy() {
	avx2.begin("columnEnergy", "(dst, src []float32, rows int)")
	dst, src, step := base("dst"), base("src"), length("dst")
	SHLQ(U8(2), step)
	step3 := triple(step)
	repeat(length("dst"), 8, func() {
		VMOVUPS(columnSum(src, step, step3, func(m Mem, sum VecVirtual) {
			v := avx2.load(m)
			VFMADD231PS(v, v, sum)
		}), at(dst, 0))
		advance(src, 32)
		advance(dst, 32)
	})
	end()
}

// whitenPivot keeps the block in eight registers. It eliminates with the pivot
// row over its diagonal, which leaves the square root off the critical path.
func whitenPivot() {
	s := avx2
	s.begin("whitenPivot", "(dst *[64]float32, src []float32, srcRow int)")
	dst, src, step := integer("dst"), base("src"), stride("srcRow")
	var rows [8]VecVirtual
	for i := range rows {
		rows[i] = s.load(at(src, 0))
		ADDQ(step, src)
	}
	one, zero := s.constant(math.Float32bits(1)), s.zero()
	for p, pivot := range rows {
		stored, inverse, scaled := at(dst, 32*p), s.vec(), s.vec()
		VMOVUPS(pivot, stored)
		VDIVSS(stored.Offset(4*p), one.AsX(), inverse.AsX())
		VBROADCASTSS(inverse.AsX(), scaled)
		VBLENDPS(U8(1<<p), one, pivot, pivot)
		VMULPS(pivot, scaled, scaled)
		for i := p + 1; i < len(rows); i++ {
			VBLENDPS(U8(1<<p), zero, rows[i], rows[i])
			VFNMADD231PS(scaled, s.broadcast(stored.Offset(4*i)), rows[i])
		}
		VSQRTSS(inverse.AsX(), inverse.AsX(), inverse.AsX())
		VBROADCASTSS(inverse.AsX(), inverse)
		VMULPS(inverse, pivot, pivot)
		VBLENDPS(U8(2<<p-1), pivot, zero, pivot)
		VMOVUPS(pivot, stored)
	}
	end()
}
