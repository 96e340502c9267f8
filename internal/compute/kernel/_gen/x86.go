package main

import (
	avo "github.com/mmcloughlin/avo/operand"
	register "github.com/mmcloughlin/avo/reg"
)

// x86 is AVX2, with 8 lanes, or AVX-512, with 16. A mask is a vector of all-ones lanes
// in the first, and a mask register in the second.
type x86 struct {
	*amd64
	lanes int
}

func (x x86) wide() bool      { return x.lanes > narrowWidth }
func (x x86) width() int      { return x.lanes }
func (x x86) registers() int  { return 2 * x.lanes }
func (x x86) narrow() backEnd { return x86{x.amd64, narrowWidth} }

func (x x86) newVec() vec {
	if x.wide() {
		return vec(x.enrol(x.asm.ZMM()))
	}
	return vec(x.enrol(x.asm.YMM()))
}

func (x x86) vec(v vec) register.Register {
	if x.wide() {
		return x.virtual[v]
	}
	return x.virtual[v].(register.Vec).AsY()
}

func (x x86) low(v vec) register.Register { return x.virtual[v].(register.Vec).AsX() }
func (x x86) low32(r reg) register.Register {
	return x.virtual[r].(register.GP).As32()
}

// into returns the new vector that an instruction with these sources makes.
func (x x86) into(instruction func(...avo.Op), sources ...avo.Op) vec {
	v := x.newVec()
	instruction(append(sources, x.vec(v))...)
	return v
}

func (x x86) load(m mem) vec      { return x.into(x.asm.VMOVUPS, x.mem(m)) }
func (x x86) store(m mem, v vec)  { x.asm.VMOVUPS(x.vec(v), x.mem(m)) }
func (x x86) prefetch(m mem)      { x.asm.PREFETCHT0(x.mem(m)) }
func (x x86) broadcast(m mem) vec { return x.into(x.asm.VBROADCASTSS, x.mem(m)) }
func (x x86) factor(m mem) vec    { return x.broadcast(m) }
func (x x86) clear(dst vec)       { x.asm.VXORPS(x.vec(dst), x.vec(dst), x.vec(dst)) }

func (x x86) loadHalves(first, last mem) vec {
	v := x.newVec()
	x.asm.VMOVUPS(x.mem(first), x.low(v))
	x.asm.VINSERTF128(avo.U8(1), x.mem(last), x.vec(v), x.vec(v))
	return v
}

func (x x86) spread(r reg) vec {
	v := x.newVec()
	x.asm.VMOVD(x.low32(r), x.low(v))
	x.asm.VPBROADCASTD(x.low(v), x.vec(v))
	return v
}

func (x x86) convert(c conversion, dst, a vec) {
	[...]func(...avo.Op){unchanged: x.asm.VMOVAPS, squareRoot: x.asm.VSQRTPS, floated: x.asm.VCVTDQ2PS}[c](x.vec(a), x.vec(dst))
}

func (x x86) compute(op operation, dst, a vec, b operand) {
	asm, source := x.asm, avo.Op(nil)
	switch b := b.(type) {
	case vec:
		source = x.vec(b)
	case mem:
		source = x.mem(b)
	case repeated:
		if source = x.mem(mem(b)); x.wide() {
			[...]func(...avo.Op){multiply: asm.VMULPS_BCST, addProduct: asm.VFMADD231PS_BCST, subtractProduct: asm.VFNMADD231PS_BCST}[op](source, x.vec(a), x.vec(dst))
			return
		}
	}
	[...]func(...avo.Op){
		add: asm.VADDPS, subtract: asm.VSUBPS, multiply: asm.VMULPS, divide: asm.VDIVPS, least: asm.VMINPS, greatest: asm.VMAXPS,
		addProduct: asm.VFMADD231PS, subtractProduct: asm.VFNMADD231PS,
		addInt: asm.VPADDD, subtractInt: asm.VPSUBD, greatestInt: asm.VPMAXSD, shiftLeft: asm.VPSLLVD, and: asm.VANDPS, or: asm.VORPS,
		leastInt: asm.VPMINSD,
		zipFirst: asm.VUNPCKLPS, zipLast: asm.VUNPCKHPS, zipFirstPairs: asm.VUNPCKLPD, zipLastPairs: asm.VUNPCKHPD,
	}[op](source, x.vec(a), x.vec(dst))
}

func (x x86) mix(lanes uint8, yes, no vec) vec {
	v := x.newVec()
	x.asm.VBLENDPS(avo.U8(lanes), x.vec(yes), x.vec(no), x.vec(v))
	return v
}

func (x x86) jumpIfZero(v vec, l label) {
	if x.wide() {
		k := x.asm.K()
		x.asm.VPTESTMD(x.vec(v), x.vec(v), k)
		x.asm.KORTESTW(k, k)
	} else {
		x.asm.VPTEST(x.vec(v), x.vec(v))
	}
	x.asm.JZ(avo.LabelRef(l.String()))
}

func (x x86) newMask() mask {
	if x.wide() {
		return mask(x.enrol(x.asm.K()))
	}
	return mask(x.newVec())
}

func (x x86) compare(c comparison, a, b vec) mask {
	k := x.newMask()
	switch c {
	case equalInt:
		x.asm.VPCMPEQD(x.vec(b), x.vec(a), x.virtual[k])
	case aboveInt:
		x.asm.VPCMPGTD(x.vec(b), x.vec(a), x.virtual[k])
	default:
		x.asm.VCMPPS([...]avo.U8{equal: 0, atMost: 2}[c], x.vec(b), x.vec(a), x.virtual[k])
	}
	return k
}

func (x x86) loadMask(m mem) mask {
	k := x.newMask()
	if x.wide() {
		x.asm.KMOVW(x.mem(m), x.virtual[k])
		return k
	}
	bits := x.data("bitOfLane", words(narrowWidth, func(i int) uint32 { return 1 << i }))
	x.asm.VPBROADCASTB(x.mem(m), x.virtual[k])
	x.asm.VPAND(bits, x.virtual[k], x.virtual[k])
	x.asm.VPCMPEQD(bits, x.virtual[k], x.virtual[k])
	return k
}

// bits returns a bit for each lane.
func (x x86) bits(k mask) reg {
	r := x.newReg()
	if x.wide() {
		x.asm.KMOVW(x.virtual[k], x.low32(r))
	} else {
		x.asm.VMOVMSKPS(x.virtual[k], x.low32(r))
	}
	return r
}

func (x x86) storeMask(m mem, parts ...mask) {
	if x.wide() {
		x.asm.KMOVW(x.virtual[parts[0]], x.mem(m))
	} else {
		x.asm.MOVW(x.virtual[joinBits(x, x.bits, parts)].(register.GP).As16(), x.mem(m))
	}
}

func (x x86) where(k mask, v vec) vec {
	if !x.wide() {
		return x.into(x.asm.VANDPS, x.virtual[k], x.vec(v))
	}
	kept := x.newVec()
	x.asm.VMOVAPS_Z(x.vec(v), x.virtual[k], x.vec(kept))
	return kept
}

func (x x86) choose(k mask, yes, no vec) vec {
	v := x.newVec()
	if x.wide() {
		x.clear(v) // or avo takes a masked instruction to read it, and keeps it from the start
		x.asm.VBLENDMPS(x.vec(yes), x.vec(no), x.virtual[k], x.vec(v))
	} else {
		x.asm.VBLENDVPS(x.virtual[k], x.vec(yes), x.vec(no), x.vec(v))
	}
	return v
}

func (x x86) count(k mask) reg {
	r := x.bits(k)
	x.asm.POPCNTQ(x.virtual[r], x.virtual[r])
	return r
}

// AVX2 cannot pack, and looks up a permutation for each set of lanes: a byte a lane.
func (x x86) storeWhere(m mem, k mask, v vec) {
	out := x.newVec()
	if x.wide() {
		x.asm.VPCOMPRESSD_Z(x.vec(v), x.virtual[k], x.vec(out))
	} else {
		orders := x.table("packOrders", words(2<<narrowWidth, func(i int) uint32 {
			o := packed(i/2, narrowWidth)[i%2*4:]
			return o[0] | o[1]<<8 | o[2]<<16 | o[3]<<24
		}))
		x.asm.VPMOVZXBD(x.mem(indexed(orders, x.bits(k), 8)), x.vec(out))
		x.asm.VPERMD(x.vec(v), x.vec(out), x.vec(out))
	}
	x.store(m, out)
}
