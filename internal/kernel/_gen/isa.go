package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// isa is a vector instruction set. Its methods hide what differs between them.
type isa struct {
	name  string
	width int // float32 values in a vector
}

var (
	avx2   = isa{"AVX2", 8}
	avx512 = isa{"AVX512", 16}
)

const (
	lanes     = 16
	laneBytes = 4 * lanes
)

func (s isa) bytes() int { return 4 * s.width }

// parts returns the number of vectors that hold all lanes.
func (s isa) parts() int { return lanes / s.width }

// begin starts the function that stands in for the Go twin of this name.
func (s isa) begin(name, signature string) {
	TEXT(name+s.name, NOSPLIT, "func"+signature)
	Doc(fmt.Sprintf("%s%s does what %sGo does.", name, s.name, name))
	Pragma("noescape")
}

func end() {
	VZEROUPPER()
	RET()
}

func (s isa) vec() VecVirtual {
	if s == avx512 {
		return ZMM()
	}
	return YMM()
}

func (s isa) zero() VecVirtual {
	v := s.vec()
	VXORPS(v, v, v)
	return v
}

func (s isa) load(m Mem) VecVirtual {
	v := s.vec()
	VMOVUPS(m, v)
	return v
}

func (s isa) broadcast(m Mem) VecVirtual {
	v := s.vec()
	VBROADCASTSS(m, v)
	return v
}

// splat broadcasts a 32-bit parameter.
func (s isa) splat(name string) VecVirtual { return s.broadcast(slot(name)) }

// constant broadcasts 32 bits.
func (s isa) constant(bits uint32) VecVirtual {
	r := GP32()
	MOVL(U32(bits), r)
	return s.spread(r)
}

// spread broadcasts a 32-bit register.
func (s isa) spread(r Register) VecVirtual {
	v := s.vec()
	VMOVD(r, v.AsX())
	VPBROADCASTD(v.AsX(), v)
	return v
}

// greater returns a bit for each int32 of a that is above that of b.
func (s isa) greater(a, b VecVirtual) GPVirtual {
	r := GP64()
	if s == avx512 {
		k := K()
		VPCMPGTD(b, a, k)
		KMOVW(k, r.As32())
	} else {
		m := s.vec()
		VPCMPGTD(b, a, m)
		VMOVMSKPS(m, r.As32())
	}
	return r
}

// Predicates of VCMPPS; both hold for NaN.
const (
	notEqual = U8(4)
	above    = U8(6)
)

// where returns v where the predicate holds between a and b, and 0 elsewhere,
// and the comparison: a mask register or a vector of all-ones lanes.
func (s isa) where(predicate U8, a, b, v VecVirtual) (VecVirtual, Register) {
	out := s.vec()
	if s == avx512 {
		k := K()
		VCMPPS(predicate, b, a, k)
		VMOVAPS_Z(v, k, out)
		return out, k
	}
	m := s.vec()
	VCMPPS(predicate, b, a, m)
	VANDPS(m, v, out)
	return out, m
}

// test sets the zero flag if every bit of v is clear.
func (s isa) test(v VecVirtual) {
	if s == avx512 {
		k := K()
		VPTESTMD(v, v, k)
		KORTESTW(k, k)
	} else {
		VPTEST(v, v)
	}
}

// table defines read-only 32-bit data.
func table(name string, n int, value func(i int) uint32) Mem {
	m := GLOBL(name, RODATA|NOPTR)
	for i := range n {
		DATA(4*i, U32(value(i)))
	}
	return m
}

func slot(name string) Mem {
	b, err := Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return b.Addr
}

func base(name string) Register    { return Load(Param(name).Base(), GP64()) }
func length(name string) Register  { return Load(Param(name).Len(), GP64()) }
func integer(name string) Register { return Load(Param(name), GP64()) }

// stride loads a parameter that counts 32-bit values, as bytes.
func stride(name string) Register {
	r := integer(name)
	SHLQ(U8(2), r)
	return r
}

func clone(r Op) Register {
	c := GP64()
	MOVQ(r, c)
	return c
}

func address(m Mem) Register {
	r := GP64()
	LEAQ(m, r)
	return r
}

func triple(r Register) Register { return address(indexed(r, r, 2)) }

func at(r Register, offset int) Mem { return Mem{Base: r, Disp: offset} }

func indexed(r, index Register, scale uint8) Mem { return Mem{Base: r, Index: index, Scale: scale} }

// row addresses row i, from 0 to 3, given the stride and three times the stride.
func row(r Register, i int, stride, stride3 Register) Mem {
	return []Mem{at(r, 0), indexed(r, stride, 1), indexed(r, stride, 2), indexed(r, stride3, 1)}[i]
}

func advance(r Register, bytes int) { ADDQ(I32(bytes), r) }

var labels int

// label returns a fresh label.
func label(name string) LabelRef {
	labels++
	return LabelRef(fmt.Sprintf("%s%d", name, labels))
}

func place(l LabelRef) { Label(string(l)) }

// repeat runs body until taking step from count, which it consumes, leaves
// nothing. The body runs at least once.
func repeat(count Register, step int, body func()) {
	top := label("loop")
	place(top)
	body()
	SUBQ(I32(step), count)
	JG(top)
}

// while runs body for as long as step can be taken from count.
func while(count Register, step int, body func()) {
	top, done := label("while"), label("done")
	place(top)
	CMPQ(count, I32(step))
	JL(done)
	body()
	SUBQ(I32(step), count)
	JMP(top)
	place(done)
}
