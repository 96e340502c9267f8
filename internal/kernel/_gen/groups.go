package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

const indexBits = 12

// distances sums eight rows of candidates at once, a vector of neighbours in each.
func (s isa) distances() {
	counting := table("counting"+s.name, s.width, func(i int) uint32 { return uint32(i) })
	s.begin("distances", "(keys []int32, ref, area []float32, stride, e, width, height int)")
	step := stride("stride")
	step3 := triple(step)
	keys, area := base("keys"), base("area")
	keep, width, next := s.constant(math.MaxInt32&^(1<<indexBits-1)), s.spread(integer("width").(GP).As32()), s.constant(uint32(s.width))
	index := s.load(counting)
	repeat(integer("height"), 8, func() {
		left := clone(area)
		repeat(integer("width"), s.width, func() {
			var sums [8]VecVirtual
			for i := range sums {
				sums[i] = s.zero()
			}
			ref, column := base("ref"), clone(left)
			repeat(integer("e"), 1, func() {
				pixel, top := clone(ref), clone(column)
				repeat(integer("e"), 1, func() {
					r, bottom := s.broadcast(at(pixel, 0)), address(indexed(top, step, 4))
					for i, sum := range sums {
						d := s.vec()
						VSUBPS(row([]Register{top, bottom}[i/4], i%4, step, step3), r, d)
						VFMADD231PS(d, d, sum)
					}
					ADDQ(step, pixel)
					ADDQ(step, top)
				})
				advance(ref, 4)
				advance(column, 4)
			})
			to, keyRow, tag := clone(keys), stride("width"), s.vec()
			VMOVAPS(index, tag)
			for _, sum := range sums {
				VANDPS(keep, sum, sum)
				VORPS(tag, sum, sum)
				VMOVUPS(sum, at(to, 0))
				VPADDD(width, tag, tag)
				ADDQ(keyRow, to)
			}
			VPADDD(next, index, index)
			advance(keys, s.bytes())
			advance(left, s.bytes())
		})
		keyRow := stride("width")
		for range 7 {
			ADDQ(keyRow, keys)
			VPADDD(width, index, index)
		}
		LEAQ(indexed(area, step, 8), area)
	})
	end()
}

func (s isa) countBelow() {
	s.begin("countBelow", "(keys []int32, limit int32) int")
	keys, limit, total := base("keys"), s.splat("limit"), clone(U32(0))
	repeat(length("keys"), 16, func() {
		for o := 0; o < laneBytes; o += s.bytes() {
			bits := s.greater(limit, s.load(at(keys, o)))
			POPCNTQ(bits, bits)
			ADDQ(bits, total)
		}
		advance(keys, laneBytes)
	})
	Store(total, ReturnIndex(0))
	end()
}

// keepBelow packs each vector and stores all of it; the next store overwrites
// the excess. AVX2 cannot pack, and looks up a permutation for each set of lanes.
func (s isa) keepBelow() {
	var orders Mem
	if s == avx2 {
		orders = GLOBL("packOrders", RODATA|NOPTR)
		for set := range 256 {
			var order uint64
			for lane := 7; lane >= 0; lane-- {
				if set>>lane&1 != 0 {
					order = order<<8 | uint64(lane)
				}
			}
			DATA(8*set, U64(order))
		}
	}
	s.begin("keepBelow", "(dst, keys []int32, limit int32) int")
	dst, keys, limit, total := base("dst"), base("keys"), s.splat("limit"), clone(U32(0))
	if s == avx2 {
		orders = at(address(orders), 0)
	}
	repeat(length("keys"), s.width, func() {
		v, packed := s.load(at(keys, 0)), s.vec()
		set := s.greater(limit, v)
		if s == avx512 {
			k := K()
			KMOVW(set.As32(), k)
			VPCOMPRESSD_Z(v, k, packed)
		} else {
			VPMOVZXBD(orders.Idx(set, 8), packed)
			VPERMD(v, packed, packed)
		}
		VMOVUPS(packed, indexed(dst, total, 4))
		POPCNTQ(set, set)
		ADDQ(set, total)
		advance(keys, s.bytes())
	})
	Store(total, ReturnIndex(0))
	end()
}

// byPatchWidth writes body twice: for rows of one vector, and of two.
func byPatchWidth(body func(vectors int)) {
	wide := label("wide")
	CMPQ(slot("e"), I8(8))
	JG(wide)
	body(1)
	end()
	place(wide)
	body(2)
	end()
}

// gatherPatches copies whole vectors, and lets each row overwrite the excess of
// the one before.
func gatherPatches() {
	s := avx2
	s.begin("gatherPatches", "(dst []float32, dstRow int, plane []float32, stride, e int, offsets []int32)")
	dst, dstRow, plane, step, patchRow := base("dst"), stride("dstRow"), base("plane"), stride("stride"), stride("e")
	zero := s.zero()
	byPatchWidth(func(vectors int) {
		eachOffset(func(offset Register) {
			from, to := address(indexed(plane, offset, 4)), clone(dst)
			repeat(integer("e"), 1, func() {
				for j := range vectors {
					VMOVUPS(s.load(at(from, 32*j)), at(to, 32*j))
				}
				ADDQ(step, from)
				ADDQ(patchRow, to)
			})
			VMOVUPS(zero, at(to, 0))
			ADDQ(dstRow, dst)
		})
	})
}

func scatterPatches() {
	s := avx2
	s.begin("scatterPatches", "(sum, total []float32, stride, e int, offsets []int32, src []float32, srcRow int, weights, window []float32)")
	sum, total, step, patchRow := base("sum"), base("total"), stride("stride"), stride("e")
	src, weights := base("src"), base("weights")
	byPatchWidth(func(vectors int) {
		eachOffset(func(offset Register) {
			SHLQ(U8(2), offset)
			weight, from, window := s.broadcast(at(weights, 0)), clone(src), base("window")
			repeat(integer("e"), 1, func() {
				for j := range vectors {
					toSum, toTotal := indexed(sum, offset, 1).Offset(32*j), indexed(total, offset, 1).Offset(32*j)
					w, v := s.vec(), s.load(at(from, 32*j))
					VMULPS(at(window, 32*j), weight, w)
					VFMADD213PS(toSum, w, v)
					VADDPS(toTotal, w, w)
					VMOVUPS(v, toSum)
					VMOVUPS(w, toTotal)
				}
				ADDQ(step, offset)
				ADDQ(patchRow, from)
				advance(window, laneBytes)
			})
			ADDQ(stride("srcRow"), src)
			advance(weights, 4)
		})
	})
}
