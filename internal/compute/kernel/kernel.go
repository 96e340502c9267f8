// Package kernel holds the inner loops of the denoiser, each in AVX-512, AVX2, NEON
// and plain Go, and picks the widest that the CPU runs.
//
// The Go function of each kernel is its specification, and the assembly is
// tested against it. Results of different paths differ by float32 rounding.
//
// The assembly checks nothing, so each exported kernel first checks its stated
// conditions and the lengths of its slices, and panics alike on every path. What
// is too slow to check at each call is checked when it is made: a [Matrix],
// [Offsets] or [Vertex] is always valid. Make them outside hot loops. Overlap and
// the values of samples are not checked, as no address depends on them.
package kernel

//go:generate go run -C _gen .

import (
	"fmt"
	"os"
	"slices"
)

// Lanes is the number of patches that are transformed and shrunk together.
// Value j of patch l of such a batch is at index j*Lanes+l.
const Lanes = 16

// require panics with the message unless ok.
func require(ok bool, message string) {
	if !ok {
		panic(message)
	}
}

// small reports whether n is from 0 up to 2³¹, so that the sum of two products
// of such numbers does not overflow where there is assembly. For a bitwise or of
// numbers, it reports whether all are.
func small(n int) bool { return uint(n) < 1<<31 }

// multiple reports whether n is a positive multiple of unit, a power of two.
func multiple(n, unit int) bool { return n > 0 && n&(unit-1) == 0 }

// path is one implementation of every kernel.
type path struct {
	name      string
	flowWidth int // grids that the flow kernels take at once

	mul          func(mode int, c []float32, cRow int, a []float32, aRow, aCol int, b []float32, bRow, m, k, n int)
	transpose    func(dst []float32, dstRow int, src []float32, srcRow, rows, cols int)
	centre       func(dst, means, src []float32, rows, cols int, count, scale float32)
	columnEnergy func(dst, src []float32, rows int)
	whitenPivot  func(dst *[Pivot * Pivot]float32, src []float32, srcRow int)

	combine          func(dst, a, b []float32, ofA, ofB float32)
	multiply, divide func(dst, a, b []float32)
	addRuns          func(dst, src []float32, count, step int, scale float32)
	widen            func(least, most, src []float32)
	soften           func(u, squares []float32, bend float32)

	ramp       func(dst, src []float32, gain, offset, least, most float32)
	root       func(dst, src []float32)
	log        func(dst, src []float32, offset float32)
	keepNoise  func(u, guide, variance []float32, scale float32)
	keepExcess func(u, power, bound []float32)

	columnDCT    func(dst, src, basis []float32, e int)
	rowDCT       func(dst, src, basis []float32, e, step int)
	gatherLanes  func(dst, src []float32, offsets []int32)
	scatterLanes func(dst, src []float32, offsets []int32)
	prefetchRuns func(src []float32, count, step int)
	scale        func(u, factors []float32, perLane *[Lanes]float32)
	linesInUse   func(u []float32, lines, lineStep, count, step int) int
	sumCosts     func(sum *[Lanes]float32, u, costs []float32)
	hard, soft   func(u []float32, t float32)
	keep         func(u []float32, lanes []uint16, e, side int)

	flowPrune  func(f *Flow, u []float32, caps []int32, e int, scale float32, cost int32)
	flowFirst  func(f *Flow, covered []uint16, e int, cost int32) int
	flowReach  func(f *Flow, list []Vertex, reached []uint16, all []Vertex, run, row, plane int) int
	flowOpen   func(f *Flow, list []Vertex, row, plane int, shift, cost int32)
	flowClose  func(f *Flow, through []uint16, list []Vertex)
	flowSearch func(f *Flow, list []Vertex, row int, low int32)

	projectionStart                                      func(p *Projection, u []float32, scale float32)
	projectionChoose                                     func(p *Projection, margin float32)
	projectionStep, projectionMeasure, projectionCorrect func(p *Projection)
	projectionFinish                                     func(p *Projection, u []float32, budget float32)

	distances      func(keys []int32, ref, area []float32, stride, e, width, height int)
	countBelow     func(keys []int32, limit int32) int
	keepBelow      func(dst, keys []int32, limit int32) int
	gatherPatches  func(dst []float32, dstRow int, plane []float32, stride, e int, offsets []int32)
	scatterPatches func(sum, total []float32, stride, e int, offsets []int32, src []float32, srcRow int, weights, window []float32)

	filter     func(mode int, dst, src, packed []float32, count, step, rows, stride, run, outputs, panelSize int)
	toPoints   func(points, src []float32, pointStride, stride, channels, count int)
	fromPoints func(finish int, dst, points []float32, pointStride, stride, channels, count int)
}

var portable = path{
	name: "none", flowWidth: 1,
	mul: mulGo, transpose: transposeGo, centre: centreGo, columnEnergy: columnEnergyGo, whitenPivot: whitenPivotGo,
	combine: combineGo, multiply: multiplyGo, divide: divideGo, addRuns: addRunsGo, widen: widenGo, soften: softenGo,
	ramp: rampGo, root: rootGo, log: logGo, keepNoise: keepNoiseGo, keepExcess: keepExcessGo,
	columnDCT: columnDCTGo, rowDCT: rowDCTGo, gatherLanes: gatherLanesGo, scatterLanes: scatterLanesGo, scale: scaleGo,
	prefetchRuns: prefetchRunsGo, linesInUse: linesInUseGo, sumCosts: sumCostsGo, hard: hardGo, soft: softGo, keep: keepGo,
	flowPrune: flowPruneGo, flowFirst: flowFirstGo,
	flowReach: flowReachGo, flowOpen: flowOpenGo, flowClose: flowCloseGo, flowSearch: flowSearchGo,
	projectionStart: projectionStartGo, projectionChoose: projectionChooseGo, projectionStep: projectionStepGo,
	projectionMeasure: projectionMeasureGo, projectionCorrect: projectionCorrectGo, projectionFinish: projectionFinishGo,
	distances: distancesGo, countBelow: countBelowGo, keepBelow: keepBelowGo,
	gatherPatches: gatherPatchesGo, scatterPatches: scatterPatchesGo,
	filter: filterGo, toPoints: toPointsGo, fromPoints: fromPointsGo,
}

// supported lists the paths that this CPU runs, from the narrowest.
var (
	supported = append([]path{portable}, vectorPaths()...)

	active, errCap = choose(os.Getenv("DENOISE_SIMD"))
)

// choose returns the named path if it is supported, and else the widest. So one setting
// serves a cluster of different machines.
func choose(name string) (path, error) {
	if i := slices.IndexFunc(supported, func(p path) bool { return p.name == name }); i >= 0 {
		return supported[i], nil
	}
	var err error
	if !slices.Contains([]string{"", "avx512", "avx2", "neon"}, name) {
		err = fmt.Errorf("DENOISE_SIMD=%q is ignored: use avx512, avx2, neon or none", name)
	}
	return supported[len(supported)-1], err
}

// Path returns the name of the path in use, and an error if DENOISE_SIMD is
// set to something that names no path.
func Path() (string, error) { return active.name, errCap }

// EachPath makes every path that this CPU supports the active one in turn, for
// tests and benchmarks. No kernel may be running when it switches.
func EachPath(yield func(name string) bool) {
	defer func(p path) { active = p }(active)
	for _, active = range supported {
		if !yield(active.name) {
			return
		}
	}
}
