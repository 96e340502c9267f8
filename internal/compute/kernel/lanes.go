package kernel

import (
	"math"
	"math/bits"
)

// ColumnDCT writes to dst the DCT of each column of a batch of e×e grids, which
// is the product with basis, the e×e matrix of the orthonormal DCT-II.
func ColumnDCT(dst, src, basis []float32, e int) {
	require(batchFits(dst, e) && e*e*Lanes <= len(src) && e*e <= len(basis), "kernel: bad arguments to ColumnDCT")
	if isUnrolled(e) {
		active.columnDCT(dst, src, basis, e)
	} else {
		active.mul(int(Set), dst, e*Lanes, basis, e, 1, src, e*Lanes, e, e, e*Lanes)
	}
}

// RowDCT does the same for one row of e pixels of each patch. The Lanes values of a pixel
// start step after those of the one before, in src, and follow each other in dst.
func RowDCT(dst, src, basis []float32, e, step int) {
	require(small((e-1)|step) && e <= len(dst)/Lanes && (e-1)*step+Lanes <= len(src) && e*e <= len(basis), "kernel: bad arguments to RowDCT")
	if isUnrolled(e) {
		active.rowDCT(dst, src, basis, e, step)
	} else {
		active.mul(int(Set), dst, Lanes, basis, e, 1, src, step, e, e, Lanes)
	}
}

func isUnrolled(e int) bool { return e%2 == 0 && e >= 6 && e <= 16 }

// batchFits reports whether e is positive and u holds a batch of e×e grids.
func batchFits(u []float32, e int) bool { return small(e-1) && e*e <= len(u)/Lanes }

func columnDCTGo(dst, src, basis []float32, e int) {
	for column := 0; column < e*Lanes; column += Lanes {
		foldedDCT(dst[column:], e*Lanes, src[column:], e*Lanes, basis, e)
	}
}

func rowDCTGo(dst, src, basis []float32, e, step int) { foldedDCT(dst, Lanes, src, step, basis, e) }

// foldedDCT halves the product: even rows of the basis are symmetric and odd
// ones antisymmetric, so they need only sums or differences of mirrored values.
func foldedDCT(dst []float32, dstStep int, src []float32, step int, basis []float32, e int) {
	var sums, differences [8 * Lanes]float32
	half := e / 2
	for i := range half {
		top, bottom := (*[Lanes]float32)(src[i*step:]), (*[Lanes]float32)(src[(e-1-i)*step:])
		sum, difference := (*[Lanes]float32)(sums[i*Lanes:]), (*[Lanes]float32)(differences[i*Lanes:])
		for l := range Lanes {
			sum[l], difference[l] = top[l]+bottom[l], top[l]-bottom[l]
		}
	}
	mulGo(int(Set), dst, 2*dstStep, basis, 2*e, 1, sums[:], Lanes, half, half, Lanes)
	mulGo(int(Set), dst[dstStep:], 2*dstStep, basis[e:], 2*e, 1, differences[:], Lanes, half, half, Lanes)
}

// GatherLanes copies the Lanes values at each offset of src to the next Lanes
// values of dst. offsets is not empty.
func GatherLanes(dst, src []float32, offsets *Offsets) {
	require(offsets.fit(src, Lanes) && len(offsets.list)*Lanes <= len(dst), "kernel: bad arguments to GatherLanes")
	active.gatherLanes(dst, src, offsets.list)
}

func gatherLanesGo(dst, src []float32, offsets []int32) {
	for i, at := range offsets {
		copy(dst[i*Lanes:][:Lanes], src[at:][:Lanes])
	}
}

// ScatterLanes adds each Lanes values of src to dst at the next offset. The
// destinations may overlap. offsets is not empty.
func ScatterLanes(dst, src []float32, offsets *Offsets) {
	require(offsets.fit(dst, Lanes) && len(offsets.list)*Lanes <= len(src), "kernel: bad arguments to ScatterLanes")
	active.scatterLanes(dst, src, offsets.list)
}

func scatterLanesGo(dst, src []float32, offsets []int32) {
	for i, at := range offsets {
		to := (*[Lanes]float32)(dst[at:])
		for l, v := range (*[Lanes]float32)(src[i*Lanes:]) {
			to[l] += v
		}
	}
}

// PrefetchRuns asks the cache for count runs of 2*Lanes values, step apart. It is only a hint, and
// harmless past the end of src.
func PrefetchRuns(src []float32, count, step int) { active.prefetchRuns(src, count, step) }

func prefetchRunsGo(src []float32, count, step int) {}

// Scale multiplies value j of lane l of a batch by factors[j]*perLane[l], for
// every j of factors, which is not empty.
func Scale(u, factors []float32, perLane *[Lanes]float32) {
	require(len(factors) > 0 && len(factors)*Lanes <= len(u) && perLane != nil, "kernel: bad arguments to Scale")
	active.scale(u, factors, perLane)
}

func scaleGo(u, factors []float32, perLane *[Lanes]float32) {
	for j, f := range factors {
		v := (*[Lanes]float32)(u[j*Lanes:])
		for l := range v {
			v[l] *= f * perLane[l]
		}
	}
}

// Extent returns how many leading rows and columns of a batch of e×e grids hold all its
// non-zero values.
func Extent(u []float32, e int) (rows, cols int) {
	require(batchFits(u, e), "kernel: bad arguments to Extent")
	if rows = active.linesInUse(u[:e*e*Lanes], e, e*Lanes, e, Lanes); rows == 0 {
		return 0, 0
	}
	return rows, active.linesInUse(u[:rows*e*Lanes], e, Lanes, rows, e*Lanes)
}

// linesInUseGo counts the lines up to the last that has a non-zero value. They are
// lineStep apart, the last ends where u does, and each has count times Lanes, step apart.
func linesInUseGo(u []float32, lines, lineStep, count, step int) int {
	for last := len(u) - Lanes; lines > 0; lines, last = lines-1, last-lineStep {
		for i := range count {
			if [Lanes]float32(u[last-i*step:]) != [Lanes]float32{} {
				return lines
			}
		}
	}
	return 0
}

// SumCosts sums, for each lane of a batch, costs[j] for every value j that is not zero.
// costs is not empty.
func SumCosts(sum *[Lanes]float32, u, costs []float32) {
	require(sum != nil && len(costs) > 0 && len(costs)*Lanes <= len(u), "kernel: bad arguments to SumCosts")
	active.sumCosts(sum, u, costs)
}

func sumCostsGo(sum *[Lanes]float32, u, costs []float32) {
	clear(sum[:])
	for j, cost := range costs {
		for l, v := range (*[Lanes]float32)(u[j*Lanes:]) {
			if v != 0 {
				sum[l] += cost
			}
		}
	}
}

// Hard zeroes the values of magnitude t or less. len(u) is a positive multiple
// of Lanes.
func Hard(u []float32, t float32) {
	require(multiple(len(u), Lanes), "kernel: bad arguments to Hard")
	active.hard(u, t)
}

func hardGo(u []float32, t float32) {
	for i, v := range u {
		if math.Float32frombits(math.Float32bits(v)&^(1<<31)) <= t {
			u[i] = 0
		}
	}
}

// Soft moves every value towards zero by up to t. len(u) is a positive
// multiple of Lanes.
func Soft(u []float32, t float32) {
	require(multiple(len(u), Lanes), "kernel: bad arguments to Soft")
	active.soft(u, t)
}

func softGo(u []float32, t float32) {
	for i, v := range u {
		u[i] = v - max(-t, min(t, v))
	}
}

// Keep zeroes value j of lane l of a batch of e×e grids, unless bit l of lanes[j] is set and j
// lies in the leading square with the given side, from 1 to e.
func Keep(u []float32, lanes []uint16, e, side int) {
	require(batchFits(u, e) && e*e <= len(lanes) && side > 0 && side <= e, "kernel: bad arguments to Keep")
	active.keep(u[:e*e*Lanes], lanes, e, side)
}

func keepGo(u []float32, lanes []uint16, e, side int) {
	for i := range side {
		for j, kept := range lanes[i*e:][:side] {
			v := (*[Lanes]float32)(u[(i*e+j)*Lanes:])
			for lost := ^kept; lost != 0; lost &= lost - 1 {
				v[bits.TrailingZeros16(lost)] = 0
			}
		}
		clear(u[(i*e+side)*Lanes : (i+1)*e*Lanes])
	}
	clear(u[side*e*Lanes:])
}
