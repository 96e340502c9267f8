package survey

import "github.com/denoise/denoise/internal/compute/kernel"

const cellPixels = CellSide * CellSide

// The copies of a cell that a bench holds: itself, and moved by a pixel to each of these sides.
const (
	centre = iota
	left
	above
	aboveLeft
	right
	below
	copies
)

// A bench has the room to measure a texture, with all pixels of its cell in one run.
type bench struct {
	offsets      kernel.Offsets
	cells        [copies*cellPixels + kernel.Slack]float32
	across, down [cellPixels]float32 // each pixel less the one before
	work         [cellPixels]float32
	columns      [CellSide]float32
}

// gather makes the copies of the cell that starts at an index of a plane.
func (b *bench) gather(plane []float32, first, stride int) {
	at, row := int32(first), int32(stride)
	b.offsets.Set([]int32{centre: at, left: at - 1, above: at - row, aboveLeft: at - row - 1, right: at + 1, below: at + row})
	kernel.GatherPatches(b.cells[:], cellPixels, plane, stride, CellSide, &b.offsets)
}

// subtract sets dst to one copy less another.
func (b *bench) subtract(dst *[cellPixels]float32, one, other int) {
	kernel.Combine(dst[:], b.cells[one*cellPixels:], b.cells[other*cellPixels:], 1, -1)
}

// energy returns the sum of the squares of a cell's values, and leaves that of each column.
func (b *bench) energy(values *[cellPixels]float32) float32 {
	kernel.ColumnEnergy(b.columns[:], values[:], CellSide)
	return kernel.Sum(b.columns[:])
}

// meanOf returns that of a cell's values.
func (b *bench) meanOf(values *[cellPixels]float32) float32 {
	clear(b.columns[:])
	kernel.AddRuns(b.columns[:], values[:], CellSide, CellSide, 1.0/cellPixels)
	return kernel.Sum(b.columns[:])
}

// blockiness returns that of the cell whose steps the bench holds.
func (b *bench) blockiness() float32 {
	const mostRatio = 50
	all := b.energy(&b.down) + b.energy(&b.across)
	between := b.columns[0] + b.columns[blockSide]
	for x, first := range b.down[:CellSide] {
		second := b.down[blockSide*CellSide+x]
		between += first*first + second*second
	}
	within := (all - between) / (blockSide - 1)
	least := (between + within) / mostRatio
	return log(between+least) - log(within+least)
}
