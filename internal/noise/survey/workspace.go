package survey

import "github.com/denoise/denoise/internal/compute/kernel"

const cellPixels = CellSide * CellSide

// The copies of a cell that a workspace holds: itself, and moved by a pixel to each of these sides.
const (
	centre = iota
	left
	above
	aboveLeft
	right
	below
	copies
)

// A workspace has the room to measure a texture, with all pixels of its cell in one run.
type workspace struct {
	offsets      kernel.Offsets
	cells        [copies*cellPixels + kernel.Slack]float32
	across, down [cellPixels]float32 // each pixel less the one before
	work         [cellPixels]float32
	columns      [CellSide]float32
}

// gather makes the copies of the cell that starts at an index of a plane.
func (w *workspace) gather(plane []float32, first, stride int) {
	at, row := int32(first), int32(stride)
	w.offsets.Set([]int32{centre: at, left: at - 1, above: at - row, aboveLeft: at - row - 1, right: at + 1, below: at + row})
	kernel.GatherPatches(w.cells[:], cellPixels, plane, stride, CellSide, &w.offsets)
}

// subtract sets dst to one copy less another.
func (w *workspace) subtract(dst *[cellPixels]float32, one, other int) {
	kernel.Combine(dst[:], w.cells[one*cellPixels:], w.cells[other*cellPixels:], 1, -1)
}

// energy returns the sum of the squares of a cell's values, and leaves that of each column.
func (w *workspace) energy(values *[cellPixels]float32) float32 {
	kernel.ColumnEnergy(w.columns[:], values[:], CellSide)
	return kernel.Sum(w.columns[:])
}

// meanOf returns that of a cell's values.
func (w *workspace) meanOf(values *[cellPixels]float32) float32 {
	clear(w.columns[:])
	kernel.AddRuns(w.columns[:], values[:], CellSide, CellSide, 1.0/cellPixels)
	return kernel.Sum(w.columns[:])
}

// blockiness returns that of the cell whose steps the workspace holds.
func (w *workspace) blockiness() float32 {
	const mostRatio = 50
	all := w.energy(&w.down) + w.energy(&w.across)
	between := w.columns[0] + w.columns[blockSide]
	for x, first := range w.down[:CellSide] {
		second := w.down[blockSide*CellSide+x]
		between += first*first + second*second
	}
	within := (all - between) / (blockSide - 1)
	least := (between + within) / mostRatio
	return log(between+least) - log(within+least)
}
