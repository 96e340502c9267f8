package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// As in package kernel. A panel is as wide as the lanes.
const (
	filterUnroll = 4
	tileSide     = 4
	tileReads    = 6
)

// pixelsAhead is how many bytes ahead the transforms prefetch a map's rows. A map
// outgrows the caches, and the CPU does not follow so many short runs by itself.
const pixelsAhead = 1024

// filter takes one panel of weights at a time, which stays in the first cache,
// through all windows. Twelve sums hide the latency of two FMA units and leave
// AVX2 just the registers for the operands.
func (s isa) filter() {
	s.begin("filter", "(mode int, dst, src, packed []float32, count, step, rows, stride, run, outputs int)")
	const sums = 12
	step, panel, panelDst, left := stride("step"), base("packed"), AllocLocal(8), AllocLocal(8)
	MOVQ(base("dst"), panelDst)
	MOVQ(integer("outputs"), left)
	weights, top := GP64(), label("panel")
	place(top)
	dst, src, count := clone(panelDst), base("src"), integer("count")
	for _, windows := range []int{sums / s.parts(), sums / s.parts() / 3, 1} {
		while(count, windows, func() { s.filterWindows(windows, dst, src, step, panel, weights) })
	}
	MOVQ(weights, panel)
	ADDQ(I32(laneBytes), panelDst)
	SUBQ(I32(lanes), left)
	JG(top)
	end()
}

// filterWindows does n windows, moves dst and src past them, and leaves weights
// at the end of the panel.
func (s isa) filterWindows(n int, dst, src, step, panel, weights Register) {
	sums := make([]VecVirtual, n*s.parts())
	for i := range sums {
		sums[i] = s.load(at(panel, i%s.parts()*s.bytes()))
	}
	LEAQ(at(panel, laneBytes), weights)
	// An address can scale the step by 1 or 2, so a pointer serves three windows.
	from := []Register{clone(src)}
	for len(from)*3 < n {
		next := address(indexed(from[len(from)-1], step, 2))
		ADDQ(step, next)
		from = append(from, next)
	}
	repeat(integer("rows"), 1, func() {
		repeat(integer("run"), filterUnroll, func() {
			for k := range filterUnroll {
				var ws []VecVirtual
				for j := range s.parts() {
					ws = append(ws, s.load(at(weights, k*laneBytes+j*s.bytes())))
				}
				for i := range n {
					x := s.broadcast(row(from[i/3], i%3, step, nil).Offset(4 * k))
					for j, w := range ws {
						VFMADD231PS(w, x, sums[i*s.parts()+j])
					}
				}
			}
			advance(weights, filterUnroll*laneBytes)
			for _, r := range from {
				advance(r, 4*filterUnroll)
			}
		})
		gap := integer("stride")
		SUBQ(slot("run"), gap)
		for _, r := range from {
			LEAQ(indexed(r, gap, 4), r)
		}
	})
	dstStep := stride("outputs")
	each := func(to Register, do func(sum VecVirtual, m Mem)) {
		for i, sum := range sums {
			do(sum, at(to, i%s.parts()*s.bytes()))
			if (i+1)%s.parts() == 0 {
				ADDQ(dstStep, to)
			}
		}
	}
	store := label("store")
	CMPQ(slot("mode"), I8(0))
	JE(store)
	each(clone(dst), func(sum VecVirtual, m Mem) { VADDPS(m, sum, sum) })
	place(store)
	each(dst, func(sum VecVirtual, m Mem) { VMOVUPS(sum, m) })
	passed := GP64()
	IMUL3Q(U32(n), step, passed)
	ADDQ(passed, src)
}

func (s isa) number(x float32) VecVirtual { return s.constant(math.Float32bits(x)) }

func (s isa) add(a, b VecVirtual) VecVirtual {
	v := s.vec()
	VADDPS(b, a, v)
	return v
}

func (s isa) sub(a, b VecVirtual) VecVirtual {
	v := s.vec()
	VSUBPS(b, a, v)
	return v
}

// fused returns a+factor*b or a-factor*b, as op says.
func (s isa) fused(op func(...Op), a, factor, b VecVirtual) VecVirtual {
	v := s.vec()
	VMOVAPS(a, v)
	op(factor, b, v)
	return v
}

// column loads tileReads vectors that are step apart.
func (s isa) column(from, step Register, prefetch bool) (d []VecVirtual) {
	lower := address(indexed(from, step, 2))
	ADDQ(step, lower)
	for i := range tileReads {
		m := row([]Register{from, lower}[i/3], i%3, step, nil)
		d = append(d, s.load(m))
		if prefetch {
			PREFETCHT0(m.Offset(pixelsAhead))
		}
	}
	return d
}

// scratch holds a tile between its transforms down and across.
type scratch struct {
	isa
	start Register
}

func (s isa) scratch() scratch {
	start := address(AllocLocal((tileReads*tileReads + 1) * s.bytes()).Offset(s.bytes() - 1))
	ANDQ(I32(-s.bytes()), start)
	return scratch{s, start}
}

func (h scratch) setColumn(x int, values []VecVirtual) {
	for y, v := range values {
		VMOVAPS(v, at(h.start, (y*tileReads+x)*h.bytes()))
	}
}

func (h scratch) row(y int) (d []VecVirtual) {
	for x := range tileReads {
		d = append(d, h.load(at(h.start, (y*tileReads+x)*h.bytes())))
	}
	return d
}

// eachTileVector runs body for each vector of channels of each tile, with pixels
// and points at it.
func (s isa) eachTileVector(pixels, points, pixelStep Register, body func()) {
	repeat(integer("count"), 1, func() {
		repeat(integer("channels"), s.width, func() {
			body()
			advance(pixels, s.bytes())
			advance(points, s.bytes())
		})
		ADDQ(triple(pixelStep), pixels)
	})
}

// beginLarge is begin for a function whose frame may be too large to go unchecked.
func (s isa) beginLarge(name, signature string) {
	s.begin(name, signature)
	Attributes(0)
}

func (s isa) toPoints() {
	s.beginLarge("toPoints", "(points, src []float32, pointStride, stride, channels, count int)")
	points, src := base("points"), base("src")
	pointStep, rowStep, pixelStep := stride("pointStride"), stride("stride"), stride("channels")
	half, two, four := s.scratch(), s.number(2), s.number(4)
	transform := func(d []VecVirtual) []VecVirtual {
		even2, odd2 := s.sub(d[4], d[2]), s.sub(d[3], d[1])
		first, last := s.fused(VFMADD231PS, even2, four, s.sub(d[0], d[2])), s.fused(VFNMADD231PS, s.sub(d[5], d[3]), four, odd2)
		even1, odd1 := s.fused(VFNMADD231PS, d[4], four, d[2]), s.fused(VFNMADD231PS, d[3], four, d[1])
		return []VecVirtual{
			first, s.add(even1, odd1), s.sub(even1, odd1),
			s.fused(VFMADD231PS, even2, two, odd2), s.fused(VFNMADD231PS, even2, two, odd2), last,
		}
	}
	s.eachTileVector(src, points, pixelStep, func() {
		from, to := clone(src), clone(points)
		for x := range tileReads {
			half.setColumn(x, transform(s.column(from, rowStep, x < tileSide)))
			ADDQ(pixelStep, from)
		}
		for y := range tileReads {
			for _, v := range transform(half.row(y)) {
				VMOVUPS(v, at(to, 0))
				ADDQ(pointStep, to)
			}
		}
	})
	end()
}

func (s isa) fromPoints() {
	s.beginLarge("fromPoints", "(finish int, dst, points []float32, pointStride, stride, channels, count int)")
	dst, points, pointStep, pixelStep := base("dst"), base("points"), stride("pointStride"), stride("channels")
	pointRowStep, pixelStep3 := triple(pointStep), triple(pixelStep)
	ADDQ(pointRowStep, pointRowStep)
	half, zero, two, four, eight := s.scratch(), s.zero(), s.number(2), s.number(4), s.number(8)
	transform := func(m []VecVirtual) []VecVirtual {
		even1, odd1 := s.add(m[1], m[2]), s.sub(m[1], m[2])
		even2, odd2 := s.add(m[3], m[4]), s.sub(m[3], m[4])
		return []VecVirtual{
			s.add(s.add(m[0], even1), even2), s.fused(VFMADD231PS, odd1, two, odd2),
			s.fused(VFMADD231PS, even1, four, even2), s.fused(VFMADD231PS, s.add(odd1, m[5]), eight, odd2),
		}
	}
	s.eachTileVector(dst, points, pixelStep, func() {
		from := clone(points)
		for x := range tileReads {
			half.setColumn(x, transform(s.column(from, pointRowStep, false)))
			ADDQ(pointStep, from)
		}
		to, rowStep := clone(dst), stride("stride")
		for y := range tileSide {
			line, rectify, store := transform(half.row(y)), label("rectify"), label("store")
			CMPQ(slot("finish"), I8(1))
			JL(store)
			JE(rectify)
			for x, v := range line {
				VADDPS(row(to, x, pixelStep, pixelStep3), v, v)
			}
			JMP(store)
			place(rectify)
			for _, v := range line {
				VMAXPS(zero, v, v)
			}
			place(store)
			for x, v := range line {
				VMOVUPS(v, row(to, x, pixelStep, pixelStep3))
				PREFETCHT0(row(to, x, pixelStep, pixelStep3).Offset(pixelsAhead))
			}
			ADDQ(rowStep, to)
		}
	})
	end()
}
