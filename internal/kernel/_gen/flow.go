package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// The offsets of the fields of kernel.Flow.
const (
	fieldOut = iota * (maxGrid + 2) * (maxGrid + 1) * laneBytes
	fieldIn
	fieldGain
	fieldEarn
	fieldUndo
	fieldUndoRight
	fieldUndoDown
	fieldCount
	fieldBest
)

const (
	maxGrid     = 32
	vertexBytes = 8
	originBytes = (maxGrid + 1) * laneBytes // kernel.FlowOrigin
)

// flowPrune keeps the row below in the first cells of In, which are no vertex's.
func (s isa) flowPrune() {
	s.begin("flowPrune", "(f *Flow, promising []uint16, u, caps []float32, e int, scale float32, shift, cost int32)")
	f, e := integer("f"), integer("e")
	scale, shift, cost := s.splat("scale"), s.splat("shift"), s.splat("cost")
	half, zero := s.constant(math.Float32bits(0.5)), s.zero()
	below := clone(f)
	repeat(clone(e), 1, func() {
		VMOVUPS(zero, at(below, fieldIn))
		advance(below, s.bytes())
	})

	// Each pointer starts one past the last vertex.
	count := length("promising")
	flags := address(indexed(base("promising"), count, 2))
	u, gain := GP64(), address(indexed(count, e, 1).Offset(-1))
	IMUL3Q(U32(laneBytes), count, u)
	ADDQ(base("u"), u)
	IMUL3Q(U32(s.bytes()), gain, gain)
	ADDQ(f, gain)
	caps := address(indexed(base("caps"), e, 4))
	repeat(clone(e), 1, func() {
		advance(caps, -4)
		h, j, below := s.zero(), clone(e), clone(f)
		repeat(j, 1, func() {
			advance(u, -laneBytes)
			advance(gain, -s.bytes())
			advance(flags, -2)
			g, t := s.vec(), s.vec()
			VMULPS(at(u, 0), scale, g)
			VMULPS(g, g, g)
			VMINPS(s.broadcast(indexed(caps, j, 4).Offset(-4)), g, g)
			VADDPS(half, g, g)
			VCVTTPS2DQ(g, g)
			VPSLLVD(shift, g, g)
			VMOVUPS(g, at(gain, fieldGain+originBytes))
			VPSUBD(cost, g, g)
			VPMAXSD(at(below, fieldIn), h, t)
			VPADDD(g, t, t)
			VPMAXSD(zero, t, h)
			VMOVUPS(h, at(below, fieldIn))
			MOVW(s.greater(t, zero).As16(), at(flags, 0))
			advance(below, s.bytes())
		})
		advance(gain, -s.bytes())
	})
	end()
}

// sweep runs body over the named list, with the cell of each vertex, counted from
// the origin, and the address of its entry.
func sweep(name string, backward bool, body func(cell Register, entry Mem)) {
	entry, count, step := base(name), length(name), vertexBytes
	if backward {
		LEAQ(indexed(entry, count, vertexBytes).Offset(-vertexBytes), entry)
		step = -step
	}
	empty := label("empty")
	TESTQ(count, count)
	JZ(empty)
	repeat(count, 1, func() {
		cell := GP64()
		MOVLQSX(at(entry, 0), cell)
		body(cell, at(entry, 0))
		advance(entry, step)
	})
	place(empty)
}

func field(f, cell Register, offset int) Mem {
	return indexed(f, cell, 4).Offset(originBytes + offset)
}

func (s isa) flowOpen() {
	s.begin("flowOpen", "(f *Flow, list []Vertex)")
	f, blocked, zero := integer("f"), s.constant(signBit), s.zero()
	sweep("list", false, func(cell Register, _ Mem) {
		VMOVUPS(s.load(field(f, cell, fieldGain)), field(f, cell, fieldEarn))
		VMOVUPS(zero, field(f, cell, fieldCount))
		for _, undo := range []int{fieldUndo, fieldUndoRight, fieldUndoDown} {
			VMOVUPS(blocked, field(f, cell, undo))
		}
	})
	end()
}

func (s isa) flowClose() {
	s.begin("flowClose", "(f *Flow, list []Vertex)")
	f, blocked := integer("f"), s.constant(signBit)
	sweep("list", false, func(cell Register, _ Mem) { VMOVUPS(blocked, field(f, cell, fieldOut)) })
	end()
}

func (s isa) flowSearch() {
	s.begin("flowSearch", "(f *Flow, list, carrying []Vertex, row int, low int32)")
	f, step := integer("f"), stride("row")
	up, down := clone(f), address(indexed(f, step, 1))
	SUBQ(step, up)
	arrive := func(cell Register) VecVirtual {
		v := s.load(field(up, cell, fieldOut))
		VPMAXSD(field(f, cell, fieldOut-s.bytes()), v, v)
		return v
	}
	forward := func(first bool) {
		sweep("list", false, func(cell Register, _ Mem) {
			v := arrive(cell)
			VPADDD(field(f, cell, fieldEarn), v, v)
			if !first {
				VPMAXSD(field(f, cell, fieldOut), v, v)
			}
			VMOVUPS(v, field(f, cell, fieldOut))
		})
	}

	again, settled := label("again"), label("settled")
	forward(true)
	place(again)
	changed := s.zero()
	sweep("carrying", true, func(cell Register, _ Mem) {
		old, out, other := s.load(field(f, cell, fieldOut)), s.load(field(f, cell, fieldUndoRight)), s.load(field(f, cell, fieldUndoDown))
		VPADDD(field(f, cell, fieldIn+s.bytes()), out, out)
		VPADDD(field(down, cell, fieldIn), other, other)
		VPMAXSD(old, out, out)
		VPMAXSD(other, out, out)
		VMOVUPS(out, field(f, cell, fieldOut))
		VPSUBD(old, out, old)
		VPMAXSD(old, changed, changed)
		VPADDD(field(f, cell, fieldUndo), out, out)
		VPMAXSD(arrive(cell), out, out)
		VMOVUPS(out, field(f, cell, fieldIn))
	})
	s.test(changed)
	JZ(settled)
	forward(false)
	JMP(again)

	place(settled)
	low, best := s.splat("low"), s.zero()
	sweep("list", false, func(cell Register, entry Mem) {
		v := s.vec()
		VPADDD(field(f, cell, fieldOut), low, v)
		VANDNPS(v, low, v)
		VPADDD(s.broadcast(entry.Offset(4)), v, v)
		VPMAXSD(v, best, best)
	})
	VMOVUPS(best, at(f, fieldBest))
	end()
}
