package survey

import (
	_ "embed"
	"fmt"
	"image"
	"math"
	"sync"

	"github.com/denoise/denoise/internal/compute/kernel"
	"github.com/denoise/denoise/internal/compute/weights"
)

var (
	//go:embed estimator.weights
	pictureWeights []byte
	//go:embed footage.weights
	footageWeights []byte

	pictureNetwork = trained(pictureWeights)
	// A codec flattens some blocks and leaves blotches in others. In a picture the same would more
	// likely be texture, so video has a network that went on to learn from compressed clips.
	footageNetwork = trained(pictureWeights, footageWeights)
)

// trained reads files when they are first used. They are part of the program, so damage is a bug.
func trained(files ...[]byte) func() *network {
	return sync.OnceValue(func() *network {
		n, err := parse(files...)
		if err != nil {
			panic("survey: the built-in weights do not load: " + err.Error())
		}
		return n
	})
}

// The network gives each cell a state. In each round a cell hears from its neighbours, and
// from slots that gather cells of a kind from all over the picture. So a textured cell can take
// its noise from flat ones of like brightness. The cost is linear in the cells.
type network struct {
	cell, block, blocks linear
	rounds              []round
	variances, doubts   linear

	// The spectra come from a few weighted means over all cells.
	pools, pooledCells, pooledBlocks, shapes linear
}

type round struct {
	gate, near      linear // how much a cell counts for its neighbours, and what their mean adds
	give, take, far linear // how much it counts for each slot, and each for it; what a slot adds
	widen, narrow   linear
}

// parse reads a network from files, of which the later have only the layers that they change.
func parse(files ...[]byte) (*network, error) {
	var file weights.File
	for _, data := range files {
		next, err := weights.Parse(data)
		if err != nil {
			return nil, err
		}
		file = file.With(next)
	}
	l := loader{file: file}
	n := &network{cell: l.linear("cell", CellFeatures), block: l.linear("block", BlockFeatures)}
	width := n.cell.outputs()
	n.blocks = l.linear("blocks", 3*n.block.outputs())
	for i := 0; ; i++ {
		prefix := fmt.Sprintf("layers.%d.", i)
		if _, ok := file.Shape(prefix + "gate.bias"); !ok {
			break
		}
		layer := func(name string) linear { return l.linear(prefix+name, width) }
		r := round{gate: layer("gate"), near: layer("near"), give: layer("give"), take: layer("take"), far: layer("far"), widen: layer("widen")}
		r.narrow = l.linear(prefix+"narrow", r.widen.outputs())
		n.rounds = append(n.rounds, r)
	}
	n.variances, n.doubts, n.pools = l.linear("variances", width), l.linear("doubts", width), l.linear("pools", width)
	n.pooledCells = l.linear("pooled_cells", n.pools.outputs()*width)
	n.pooledBlocks = l.linear("pooled_blocks", n.pools.outputs()*BlockFeatures)
	n.shapes = l.linear("shapes", n.pooledCells.outputs())
	return n, l.err
}

// An answer has logarithms: for each cell those of its variances and their doubts, and in one
// row those of the weights of each plane's shapes.
type answer struct{ variances, doubts, shapes table }

// run takes the features of the cells that lie at the given pixels.
func (n *network) run(features []float32, at []image.Point) answer {
	part := func(first, columns int) table { return table{features[first:], len(at), columns, Features} }
	var blocks []table
	for b := range blockCorners {
		blocks = append(blocks, part(CellFeatures+b*BlockFeatures, BlockFeatures))
	}
	state := n.cell.of(part(0, CellFeatures))
	n.blocks.addTo(state, n.summed(blocks))
	neighbours := neighboursOf(at)
	for _, r := range n.rounds {
		r.update(state, neighbours)
	}

	final := state.normalised()
	pools := n.pools.of(final).overRows()
	ofBlocks := newTable(pools.columns, BlockFeatures)
	for _, block := range blocks {
		kernel.Blend(ofBlocks.data, block.gathered(pools).data, 1, 1/float32(len(blocks)))
	}
	hidden := n.pooledCells.of(final.gathered(pools).flattened())
	n.pooledBlocks.addTo(hidden, ofBlocks.flattened())
	return answer{n.variances.of(state), n.doubts.of(final), n.shapes.of(hidden.rectified())}
}

// summed returns for each cell the mean, the largest and the least of what its blocks show.
func (n *network) summed(blocks []table) table {
	width := n.block.outputs()
	var shown [len(blockCorners)]table
	for b, block := range blocks {
		shown[b] = n.block.of(block).rectified()
	}
	out := newTable(blocks[0].rows, 3*width)
	for i := range out.rows {
		row := out.row(i)
		a, b, c, d := shown[0].row(i), shown[1].row(i), shown[2].row(i), shown[3].row(i)
		for k := range width {
			row[k] = (a[k] + b[k] + c[k] + d[k]) / 4
			row[width+k] = max(a[k], b[k], c[k], d[k])
			row[2*width+k] = min(a[k], b[k], c[k], d[k])
		}
	}
	return out
}

// neighboursOf lists for each cell those that touch it, and itself.
func neighboursOf(at []image.Point) [][]int {
	index := make(map[image.Point]int, len(at))
	for i, corner := range at {
		index[corner] = i
	}
	neighbours := make([][]int, len(at))
	for i, corner := range at {
		neighbours[i] = make([]int, 0, 9)
		for k := range 9 {
			if other, ok := index[corner.Add(image.Pt(k%3-1, k/3-1).Mul(CellSide))]; ok {
				neighbours[i] = append(neighbours[i], other)
			}
		}
	}
	return neighbours
}

func (r round) update(state table, neighbours [][]int) {
	heard := state.normalised()
	r.near.addTo(state, r.around(heard, neighbours))

	slots := r.far.of(heard.gathered(r.give.of(heard).overRows()))
	to, taken, from := state.matrix(), r.take.of(heard).overColumns().matrix(), slots.matrix()
	kernel.Mul(kernel.Add, &to, &taken, &from)

	r.narrow.addTo(state, r.widen.of(state.normalised()).rectified())
}

// around returns the mean of each cell's neighbours, by their gates.
func (r round) around(heard table, neighbours [][]int) table {
	const leastGate = 0.01
	scores := r.gate.of(heard)
	gates := make([]float32, heard.rows)
	for i := range gates {
		gates[i] = leastGate + float32(1/(1+math.Exp(-float64(scores.row(i)[0]))))
	}
	means := newTable(heard.rows, heard.columns)
	for i, others := range neighbours {
		var total float32
		for _, other := range others {
			total += gates[other]
		}
		for _, other := range others {
			kernel.Blend(means.row(i), heard.row(other), 1, gates[other]/total)
		}
	}
	return means
}
