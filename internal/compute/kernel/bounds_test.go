package kernel

import (
	"math"
	"slices"
	"strings"
	"testing"
)

// TestBounds calls each kernel at the edge of what it accepts, and then with
// each argument in turn past that edge.
func TestBounds(t *testing.T) {
	// Spare capacity must not count as length.
	floats := func(n int) []float32 { return make([]float32, n, n+64) }
	ints := func(n int) []int32 { return make([]int32, n, n+64) }
	// matrix is a transposed view if transposed is 1, and the zero value if 2.
	matrix := func(rows, cols, transposed int) *Matrix {
		return []*Matrix{view(floats(rows*cols), rows, cols, cols), new(view(floats(rows*cols), cols, rows, rows).T()), {}}[transposed]
	}
	offsets := func(count, last int) *Offsets { return offsetsOf([]int32{0, int32(last)}[:count]...) }
	lanes, block, flows := []*[Lanes]float32{{}, nil}, []*[Pivot * Pivot]float32{{}, nil}, []*Flow{{}, nil}
	projection := func(i int) *Projection { return []*Projection{NewProjection(4), {}, nil}[i] }
	const huge, lastCell = math.MaxInt/2 + 1, flowCells - maxFlowRow - Lanes

	// An argument is its good value followed by bad ones.
	type args [][]int
	for name, c := range map[string]struct {
		args args
		call func(a []int)
	}{
		"NewMatrix": {args{{48, 47}, {5, 6, 0, -1, huge + 1}, {8, 9, 0}, {10, 11, -1, huge}}, func(a []int) { NewMatrix(floats(a[0]), a[1], a[2], a[3]) }},
		"Block":     {args{{1, 2, -1}, {2, 3, -1}, {3, 4, 0, math.MaxInt}, {6, 7, 0}}, func(a []int) { matrix(4, 8, 0).Block(a[0], a[1], a[2], a[3]) }},
		"Mul": {args{{2, 3, -1}, {3, 2, 4}, {5, 4, 6}, {8, 16}, {0, 1, 2}, {1, 2}, {0, 1, 2}}, func(a []int) {
			Mul(Mode(a[0]), matrix(a[1], 8, a[4]), matrix(3, a[2], a[5]), matrix(5, a[3], a[6]))
		}},
		"Mul, width":       {args{{8, 7, 12}}, func(a []int) { Mul(Set, matrix(2, a[0], 0), matrix(2, 2, 0), matrix(2, a[0], 0)) }},
		"Mul, zero values": {args{{0, 2}}, func(a []int) { Mul(Set, matrix(8, 8, a[0]), matrix(8, 8, a[0]), matrix(8, 8, a[0])) }},
		"Transpose":        {args{{16, 8}, {8, 16}, {0, 1, 2}, {0, 1, 2}}, func(a []int) { Transpose(matrix(a[0], a[1], a[2]), matrix(8, 16, a[3])) }},
		"Transpose, sizes": {args{{8, 4}, {8, 12}}, func(a []int) { Transpose(matrix(a[0], a[1], 0), matrix(a[1], a[0], 0)) }},
		"Blend":            {args{{16, 15}}, func(a []int) { Blend(floats(16), floats(a[0]), 1, 1) }},
		"Combine":          {args{{16, 15}, {16, 15}}, func(a []int) { Combine(floats(16), floats(a[0]), floats(a[1]), 1, 1) }},
		"Widen":            {args{{16, 15}, {16, 15}}, func(a []int) { Widen(floats(16), floats(a[0]), floats(a[1])) }},
		"Ramp":             {args{{16, 15}}, func(a []int) { Ramp(floats(16), floats(a[0]), 1, 0, 0, 1) }},
		"Root":             {args{{16, 15}}, func(a []int) { Root(floats(16), floats(a[0])) }},
		"Log":              {args{{16, 15}}, func(a []int) { Log(floats(16), floats(a[0]), 1) }},
		"KeepNoise":        {args{{16, 15}, {16, 15}}, func(a []int) { KeepNoise(floats(16), floats(a[0]), floats(a[1]), 1) }},
		"KeepExcess":       {args{{16, 15}, {16, 15}}, func(a []int) { KeepExcess(floats(16), floats(a[0]), floats(a[1])) }},
		"Multiply":         {args{{16, 15}, {16, 15}}, func(a []int) { Multiply(floats(16), floats(a[0]), floats(a[1])) }},
		"Divide":           {args{{16, 15}, {16, 15}}, func(a []int) { Divide(floats(16), floats(a[0]), floats(a[1])) }},
		"AddRuns":          {args{{22, 21}, {3, 4, 0, huge + 1}, {3, 4, -1, huge}}, func(a []int) { AddRuns(floats(16), floats(a[0]), a[1], a[2], 1) }},
		"Soften":           {args{{16, 15}}, func(a []int) { Soften(floats(16), floats(a[0]), 1) }},
		"Centre":           {args{{64, 63}, {8, 0, 7, 16}, {64, 63}, {8, 0, 6, 12, huge}}, func(a []int) { Centre(floats(a[0]), floats(a[1]), floats(a[2]), a[3], 1) }},
		"ColumnEnergy":     {args{{8, 0, 7, 16}, {64, 63}, {8, 0, 6, 12, huge}}, func(a []int) { ColumnEnergy(floats(a[0]), floats(a[1]), a[2]) }},
		"WhitenPivot":      {args{{0, 1}, {71, 70}, {9, 10, -1}}, func(a []int) { WhitenPivot(block[a[0]], floats(a[1]), a[2]) }},
		"ColumnDCT":        {args{{576, 575}, {576, 575}, {36, 35}, {6, 7, 8, 0, -6, huge}}, func(a []int) { ColumnDCT(floats(a[0]), floats(a[1]), floats(a[2]), a[3]) }},
		"RowDCT":           {args{{96, 95}, {31, 30}, {36, 35}, {6, 7, 0, huge}, {3, 4, -1, huge}}, func(a []int) { RowDCT(floats(a[0]), floats(a[1]), floats(a[2]), a[3], a[4]) }},
		"GatherLanes":      {args{{32, 31}, {21, 20}, {2, 0}, {5, 6, -1}}, func(a []int) { GatherLanes(floats(a[0]), floats(a[1]), offsets(a[2], a[3])) }},
		"ScatterLanes":     {args{{21, 20}, {32, 31}, {2, 0}, {5, 6, -1}}, func(a []int) { ScatterLanes(floats(a[0]), floats(a[1]), offsets(a[2], a[3])) }},
		"Scale":            {args{{32, 31}, {2, 0, 3}, {0, 1}}, func(a []int) { Scale(floats(a[0]), floats(a[1]), lanes[a[2]]) }},
		"Extent":           {args{{256, 255}, {4, 5, 0, -4}}, func(a []int) { Extent(floats(a[0]), a[1]) }},
		"SumCosts":         {args{{0, 1}, {256, 255}, {16, 17, 0}}, func(a []int) { SumCosts(lanes[a[0]], floats(a[1]), floats(a[2])) }},
		"Hard":             {args{{16, 0, 24}}, func(a []int) { Hard(floats(a[0]), 1) }},
		"Soft":             {args{{16, 0, 24}}, func(a []int) { Soft(floats(a[0]), 1) }},
		"Keep":             {args{{64, 63}, {4, 3}, {2, 3, 1, 0}, {2, 3, 0}}, func(a []int) { Keep(floats(a[0]), make([]uint16, a[1]), a[2], a[3]) }},
		"FlowPrune": {args{{0, 1}, {256, 255}, {7, 6}, {4, 5, 0, -4}}, func(a []int) {
			FlowPrune(flows[a[0]], floats(a[1]), ints(a[2]), a[3], 1, 1)
		}},
		"FlowPrune, size": {args{{MaxGrid, MaxGrid + 1}}, func(a []int) { FlowPrune(flows[0], floats(2000*Lanes), ints(99), a[0], 1, 1) }},
		"FlowFirst":       {args{{0, 1}, {16, 15}, {4, 5, 0}}, func(a []int) { FlowFirst(flows[a[0]], make([]uint16, a[1]), a[2], 1) }},
		"FlowReach": {args{{0, 1}, {16, 15}, {16, 15}, {16, 15}, {4, 5, 1}, {Lanes - 1, Lanes, -1}}, func(a []int) {
			FlowReach(flows[a[0]], make([]Vertex, a[1]), make([]uint16, a[2]), make([]Vertex, a[3]), a[4], a[5], 0)
		}},
		"NewFilter": {args{{32, 0, 33}, {16, 8, 0}}, func(a []int) { NewFilter(floats(a[0]), floats(a[1])) }},
		"Apply": {args{{1, 2, -1}, {32, 31}, {18, 17}, {2, 0, 3, huge}, {8, 9, -1}, {2, 0, 3, 4, -2}, {6, 7, -1}}, func(a []int) {
			NewFilter(floats(8*Panel), floats(Panel)).Apply(Mode(a[0]), floats(a[1]), Windows{floats(a[2]), a[3], a[4], a[5], a[6]})
		}},
		"ToPoints": {args{{576, 575}, {16, 17, -1}, {576, 575}, {1, 0, 2, huge}, {16, 8, 0}, {96, 97, -1}}, func(a []int) {
			ToPoints(floats(a[0]), a[1], Tiles{floats(a[2]), a[3], a[4], a[5]})
		}},
		"FromPoints": {args{{2, 3, -1}, {256, 255}, {576, 575}}, func(a []int) {
			FromPoints(Finish(a[0]), Tiles{floats(a[1]), 1, Panel, 64}, floats(a[2]), Panel)
		}},
		"FlowOpen": {args{{0, 1}, {lastCell, lastCell + 1, FlowOrigin - 1}, {maxFlowRow, maxFlowRow + 1, 0}, {Lanes - 1, Lanes, -1}}, func(a []int) {
			FlowOpen(flows[a[0]], []Vertex{{}, NewVertex(a[1], 0)}, a[2], a[3], 0, 1)
		}},
		"FlowClose": {args{{0, 1}, {lastCell, lastCell + 1, -1}, {2, 1}}, func(a []int) {
			FlowClose(flows[a[0]], make([]uint16, a[2]), []Vertex{{}, NewVertex(a[1], 0)})
		}},
		"FlowSearch": {args{{0, 1}, {MaxGrid * MaxGrid, MaxGrid*MaxGrid + 1, 0}, {maxFlowRow, maxFlowRow + 1, 0, -1}}, func(a []int) {
			*flows[0] = Flow{}
			FlowSearch(flows[a[0]], slices.Repeat([]Vertex{NewVertex(lastCell, 0)}, a[1]), a[2], 0, 0)
		}},
		"NewProjection":     {args{{MaxProjected, MaxProjected + 1, 1}}, func(a []int) { NewProjection(a[0]) }},
		"Projection.Start":  {args{{0, 1, 2}, {0, -1}}, func(a []int) { projection(a[0]).Start(floats(15*Lanes+FlowWidth()+a[1]), 1) }},
		"Projection.Finish": {args{{0, 1, 2}, {0, -1}}, func(a []int) { projection(a[0]).Finish(floats(15*Lanes+FlowWidth()+a[1]), 1) }},
		"Projection, steps": {args{{0, 1, 2}, {0, 1, 2}, {0, 1, 2}, {0, 1, 2}}, func(a []int) {
			projection(a[0]).Choose(1)
			projection(a[1]).Step()
			projection(a[2]).Measure()
			projection(a[3]).Correct()
		}},
		"Distances": {args{{128, 127}, {64, 63}, {219, 218}, {20, 21, -1, huge}, {4, 5, 0}, {16, 0, 8, 32}, {8, 0, 4, 16}}, func(a []int) {
			Distances(ints(a[0]), floats(a[1]), floats(a[2]), a[3], a[4], a[5], a[6])
		}},
		"Distances, indices": {args{{64, 72}}, func(a []int) { Distances(ints(9000), floats(9000), floats(9000), 70, 4, 64, a[0]) }},
		"CountBelow":         {args{{16, 0, 24}}, func(a []int) { CountBelow(ints(a[0]), 1) }},
		"KeepBelow":          {args{{32, 31}, {32, 0, 24}}, func(a []int) { KeepBelow(ints(a[0]), ints(a[1]), 1) }},
		"GatherPatches": {args{{80, 79}, {32, 24, -32}, {99, 98}, {20, 21, -1, huge}, {5, 6, 0}, {2, 0}, {3, 4, -1}}, func(a []int) {
			GatherPatches(floats(a[0]), a[1], floats(a[2]), a[3], a[4], offsets(a[5], a[6]))
		}},
		"GatherPatches, size": {args{{16, 20}}, func(a []int) { GatherPatches(floats(999), a[0]*a[0], floats(999), 20, a[0], offsetsOf(0)) }},
		"ScatterPatches": {args{{99, 98}, {99, 98}, {20, 21, -1, huge}, {5, 6, 0}, {2, 0}, {3, 4, -1}, {80, 79}, {32, 24, -32}, {2, 1}, {80, 79}}, func(a []int) {
			ScatterPatches(floats(a[0]), floats(a[1]), a[2], a[3], offsets(a[4], a[5]), floats(a[6]), a[7], floats(a[8]), floats(a[9]))
		}},
	} {
		for path := range EachPath {
			var a []int
			for _, values := range c.args {
				a = append(a, values[0])
			}
			c.call(a)
			for i, values := range c.args {
				for _, a[i] = range values[1:] {
					if !refuses(func() { c.call(a) }) {
						t.Errorf("%s, %s: accepted %v, where argument %d is bad", path, name, a, i)
					}
				}
				a[i] = values[0]
			}
		}
	}
}

// refuses reports whether call panics in one of this package's own checks.
func refuses(call func()) (refused bool) {
	defer func() {
		message, _ := recover().(string)
		refused = strings.HasPrefix(message, "kernel: ")
	}()
	call()
	return false
}

func TestOffsetsKeepTheirOwnCopy(t *testing.T) {
	list := []int32{1, 2}
	o := offsetsOf(list...)
	if list[0] = -1; o.list[0] != 1 {
		t.Error("the offsets changed after their check")
	}
}
