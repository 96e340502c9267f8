package main

import (
	"fmt"
	"strings"
)

// neon makes a vector of two registers of four lanes. Its 16 vectors of 8 lanes then suit
// the shapes of AVX2, and one instruction loads or stores each. A mask is a vector of
// all-ones lanes.
type neon struct{ *arm64 }

// A pair holds a vector. If all lanes are alike, one register serves for both halves.
type pair struct {
	halves  [2]virtual
	element bool // only the first lane is set: a product can take that for all
}

const halfBytes = 16

// An encoding is the opcode of an instruction on whole registers, and its name. Go's
// assembler has next to no vector arithmetic on floats; TestEncodings checks these.
type encoding struct {
	opcode            uint32
	name, arrangement string
}

var (
	operations = [...]encoding{
		add: {0x4e20d400, "fadd", "4s"}, subtract: {0x4ea0d400, "fsub", "4s"},
		multiply: {0x6e20dc00, "fmul", "4s"}, divide: {0x6e20fc00, "fdiv", "4s"},
		least: {0x4ea0c400, "fminnm", "4s"}, greatest: {0x4e20c400, "fmaxnm", "4s"},
		addProduct: {0x4e20cc00, "fmla", "4s"}, subtractProduct: {0x4ea0cc00, "fmls", "4s"},
		addInt: {0x4ea08400, "add", "4s"}, subtractInt: {0x6ea08400, "sub", "4s"},
		greatestInt: {0x4ea06400, "smax", "4s"}, shiftLeft: {0x6ea04400, "ushl", "4s"},
		leastInt: {0x4ea06c00, "smin", "4s"},
		and:      {0x4e201c00, "and", "16b"}, or: {0x4ea01c00, "orr", "16b"},
		zipFirst: {0x4e803800, "zip1", "4s"}, zipLast: {0x4e807800, "zip2", "4s"},
		zipFirstPairs: {0x4ec03800, "zip1", "2d"}, zipLastPairs: {0x4ec07800, "zip2", "2d"},
	}
	byElement   = [...]uint32{multiply: 0x4f809000, addProduct: 0x4f801000, subtractProduct: 0x4f805000}
	conversions = [...]encoding{squareRoot: {0x6ea1f800, "fsqrt", "4s"}, floated: {0x4e21d800, "scvtf", "4s"}}
	comparisons = [...]encoding{
		equal: {0x4e20e400, "fcmeq", "4s"}, atMost: {0x6e20e400, "fcmge", "4s"},
		equalInt: {0x6ea08c00, "cmeq", "4s"}, aboveInt: {0x4ea03400, "cmgt", "4s"},
	}
)

func (n neon) word(opcode uint32, text string, registers ...virtual) {
	n.code = append(n.code, instruction{text: text, registers: registers, opcode: opcode})
}

func (n neon) encode(e encoding, registers ...virtual) {
	n.word(e.opcode, e.name+strings.Repeat(", v?."+e.arrangement, len(registers))[1:], registers...)
}

func (n neon) width() int      { return narrowWidth }
func (n neon) registers() int  { return len(vectorRegisters) / 2 }
func (n neon) narrow() backEnd { return n }

// Without a machine to measure on, that is left to the CPU.
func (n neon) prefetch(mem) {}

func (n neon) newHalf() virtual { return virtual(-n.next()) }

func (n neon) vector(p pair) vec {
	v := vec(n.next())
	n.pairs[v] = p
	return v
}

func (n neon) newVec() vec { return n.vector(pair{halves: [2]virtual{n.newHalf(), n.newHalf()}}) }

// halves returns the registers of a vector that is read whole.
func (n neon) halves(v vec) [2]virtual {
	if n.pairs[v].element {
		panic(n.name + " reads a factor as a vector")
	}
	return n.pairs[v].halves
}

// target returns those of one that is written.
func (n neon) target(v vec) [2]virtual {
	if h := n.halves(v); h[0] != h[1] {
		return h
	}
	panic(n.name + " changes a broadcast vector")
}

// paired reports whether one instruction reaches both halves at m.
func paired(m mem) bool {
	return m.offset%halfBytes == 0 && m.offset >= -64*halfBytes && m.offset < 64*halfBytes
}

func (n neon) load(m mem) vec {
	if !paired(m) {
		return n.loadHalves(m, m.plus(halfBytes))
	}
	v := n.newVec()
	h := n.halves(v)
	n.read("FLDPQ", m, "(F?, F?)", h[:]...)
	return v
}

func (n neon) loadHalves(first, last mem) vec {
	v := n.newVec()
	n.read("FMOVQ", first, "F?", n.halves(v)[0])
	n.read("FMOVQ", last, "F?", n.halves(v)[1])
	return v
}

func (n neon) store(m mem, v vec) {
	h := n.halves(v)
	if paired(m) {
		n.write("FSTPQ", m, "(F?, F?)", h[:]...)
		return
	}
	n.write("FMOVQ", m, "F?", h[0])
	n.write("FMOVQ", m.plus(halfBytes), "F?", h[1])
}

func (n neon) factor(m mem) vec {
	r := n.newHalf()
	if m.index != 0 && m.scale == 1 && m.offset == 0 {
		n.emit("FMOVS (R?)(R?), F?", virtual(m.base), virtual(m.index), r)
	} else {
		n.read("FMOVS", m, "F?", r)
	}
	return n.vector(pair{[2]virtual{r, r}, true})
}

func (n neon) duplicate(source string, r virtual) vec {
	all := n.newHalf()
	n.emit("VDUP "+source+", V?.S4", r, all)
	return n.vector(pair{halves: [2]virtual{all, all}})
}

func (n neon) broadcast(m mem) vec { return n.duplicate("V?.S[0]", n.pairs[n.factor(m)].halves[0]) }
func (n neon) spread(r reg) vec    { return n.duplicate("R?", virtual(r)) }

func (n neon) clear(dst vec) {
	for _, r := range n.target(dst) {
		n.word(0x6f00e400, "movi v?.2d, #0", r)
	}
}

func (n neon) convert(c conversion, dst, a vec) {
	for i, r := range n.target(dst) {
		if c == unchanged {
			n.emit("VMOV V?.B16, V?.B16", n.halves(a)[i], r)
		} else {
			n.encode(conversions[c], r, n.halves(a)[i])
		}
	}
}

func (n neon) compute(op operation, dst, a vec, b operand) {
	var second vec
	switch b := b.(type) {
	case vec:
		second = b
	case mem:
		second = n.load(b)
	case repeated:
		second = n.factor(mem(b))
	}
	for i, r := range n.target(dst) {
		if p := n.pairs[second]; p.element && int(op) < len(byElement) && byElement[op] != 0 {
			n.word(byElement[op], operations[op].name+" v?.4s, v?.4s, v?.s[0]", r, n.halves(a)[i], p.halves[i])
		} else {
			n.encode(operations[op], r, n.halves(a)[i], n.halves(second)[i])
		}
	}
}

func (n neon) mix(lanes uint8, yes, no vec) vec {
	v := n.newVec()
	n.convert(unchanged, v, no)
	for lane := range narrowWidth {
		if lanes>>lane&1 != 0 {
			n.emit(fmt.Sprintf("VMOV V?.S[%d], V?.S[%[1]d]", lane%4), n.halves(yes)[lane/4], n.halves(v)[lane/4])
		}
	}
	return v
}

// reduce combines the halves by an operation, and then the lanes into the first.
func (n neon) reduce(op operation, opcode uint32, name string, halves [2]virtual) virtual {
	r := n.newHalf()
	n.encode(operations[op], r, halves[0], halves[1])
	n.word(opcode, name+" s?, v?.4s", r, r)
	return r
}

func (n neon) sum(v vec) virtual { return n.reduce(addInt, 0x4eb1b800, "addv", n.halves(v)) }

func (n neon) firstLane(v virtual) reg {
	r := n.newReg()
	n.change(r, "VMOV V?.S[0]", v)
	return r
}

func (n neon) jumpIfZero(v vec, l label) {
	n.branch("CBZ R?,", l, virtual(n.firstLane(n.reduce(or, 0x6eb0a800, "umaxv", n.halves(v)))))
}

func (n neon) compare(c comparison, a, b vec) mask {
	if c == atMost {
		a, b = b, a
	}
	k := n.newVec()
	for i, r := range n.target(k) {
		n.encode(comparisons[c], r, n.halves(a)[i], n.halves(b)[i])
	}
	return mask(k)
}

// hoisted returns a constant vector, which the function loads at its start.
func (n neon) hoisted(name string, lane func(i int) uint32) vec {
	if n.constants[name] == 0 {
		code := n.code
		n.code = n.prologue
		n.constants[name] = n.load(at(n.table(name, words(narrowWidth, lane)), 0))
		n.prologue, n.code = n.code, code
	}
	return n.constants[name]
}

func (n neon) bitOfLane() vec { return n.hoisted("bitOfLane", func(i int) uint32 { return 1 << i }) }

func (n neon) loadMask(m mem) mask {
	r, k := n.newReg(), n.newVec()
	n.read("MOVBU", m, "R?", virtual(r))
	bits := n.halves(n.spread(r))[0]
	for i, bit := range n.halves(n.bitOfLane()) {
		n.emit("VCMTST V?.S4, V?.S4, V?.S4", bit, bits, n.halves(k)[i])
	}
	return mask(k)
}

func (n neon) bits(k mask) reg { return n.firstLane(n.sum(n.where(k, n.bitOfLane()))) }

func (n neon) storeMask(m mem, parts ...mask) {
	n.write("MOVH", m, "R?", virtual(joinBits(n, n.bits, parts)))
}

func (n neon) where(k mask, v vec) vec {
	kept := n.newVec()
	n.compute(and, kept, vec(k), v)
	return kept
}

func (n neon) choose(k mask, yes, no vec) vec {
	v := n.newVec()
	n.convert(unchanged, v, vec(k))
	for i, r := range n.target(v) {
		n.encode(encoding{0x6e601c00, "bsl", "16b"}, r, n.halves(yes)[i], n.halves(no)[i])
	}
	return v
}

// Each true lane is -1.
func (n neon) count(k mask) reg {
	r := n.firstLane(n.sum(vec(k)))
	n.change(r, "NEGW R?", virtual(r))
	return r
}

// Each half looks up a permutation of its bytes for its set of lanes, and their length.
func (n neon) storeWhere(m mem, k mask, v vec) {
	const entry = 2 * halfBytes
	orders := n.table("packOrders", words(16*entry/4, func(i int) uint32 {
		if set := i / 8; i%8 < 4 {
			return 0x03020100 + 0x04040404*packed(set, 4)[i%8]
		} else {
			return uint32(4 * (set&1 + set>>1&1 + set>>2&1 + set>>3))
		}
	}))
	to, bits := n.newReg(), n.bits(k)
	n.setAddress(to, m)
	for i, half := range n.halves(v) {
		set, out := n.newReg(), n.newHalf()
		n.change(set, fmt.Sprintf("UBFX $%d, R?, $4", 4*i), virtual(bits))
		n.read("FMOVQ", indexed(orders, set, entry), "F?", out)
		n.emit("VTBL V?.B16, [V?.B16], V?.B16", out, half, out)
		if n.write("FMOVQ", at(to, 0), "F?", out); i == 0 {
			n.increase(to, n.loadInt32(indexed(orders, set, entry).plus(halfBytes)))
		}
	}
}
