package network

import (
	"fmt"
	"sync"

	"github.com/denoise/denoise/internal/compute/kernel"
	"github.com/denoise/denoise/internal/compute/pool"
	"github.com/denoise/denoise/internal/compute/weights"
)

// A UNet is a list of layers, and their weights.
//
// The layers slide down an image together. One that reads below the row that it makes must
// stay behind its source. Its lag is how far it is behind the input, in its own rows.
type UNet struct {
	file    weights.File
	layers  []layer
	buffers []buffer // the first is the input, and the last the output
	outputs int      // planes
	cell    int      // the side, in the image's pixels, of a pixel at the coarsest resolution
	// For each view, the filters of each layer. They are prepared when first used.
	filters [MostViews]func() ([][]kernel.Filter, error)
}

// A layer makes the rows of one buffer from those of another.
type layer struct {
	name     string // of its tensors, before ".weight" and ".bias"
	kind     kind
	finish   kernel.Finish // only a convolution can rectify
	from, to int           // buffers
	lag      int
}

type kind int

const (
	head        kind = iota // a pixel from 4×4 of the input, around the 2×2 that it stands for
	halving                 // a pixel from 2×2
	convolution             // a pixel from the 3×3 around it
	doubling                // 2×2 pixels from one
)

const headSide = 4

// A buffer says what a featureMap must hold.
type buffer struct {
	halvings, channels int // it has the image's resolution, halved so many times
	// The lags of the layer that starts its rows, and of the last that adds to them.
	firstLag, lastLag int
	history           int // how many rows before the new ones are still in use
}

// newUNet lays out the network that the shapes in a weights file describe.
func newUNet(file []byte) (*UNet, error) {
	tensors, err := weights.Parse(file)
	if err != nil {
		return nil, err
	}
	headShape, _ := tensors.Shape("head.weight")
	tailShape, _ := tensors.Shape("tail.bias")
	if len(headShape) != 4 || len(tailShape) != 1 || tailShape[0]%4 != 0 {
		return nil, fmt.Errorf("no U-Net has a head of shape %v and a tail of %v", headShape, tailShape)
	}
	widths := []int{headShape[3]}
	for {
		shape, _ := tensors.Shape(fmt.Sprintf("down.%d.bias", len(widths)-1))
		if len(shape) != 1 {
			break
		}
		widths = append(widths, shape[0])
	}
	for _, width := range widths {
		if width%kernel.Panel != 0 {
			return nil, fmt.Errorf("the U-Net's widths %v are not multiples of %d", widths, kernel.Panel)
		}
	}
	n := &UNet{file: tensors, outputs: tailShape[0] / 4, cell: 1 << len(widths)}
	n.layOut(headShape[2], widths)
	for i, v := range views {
		n.filters[i] = sync.OnceValues(func() ([][]kernel.Filter, error) { return n.prepare(v) })
	}
	return n, nil
}

// layOut lists the layers. widths are the channels at each resolution, from the finest.
func (n *UNet) layOut(inputs int, widths []int) {
	input := n.addBuffer(0, inputs)
	var trunk []int // the buffer that the layers at each resolution add to
	for i, width := range widths {
		trunk = append(trunk, n.addBuffer(i+1, width))
		if i == 0 {
			n.add(layer{name: "head", kind: head, from: input, to: trunk[i]})
		} else {
			n.add(layer{name: fmt.Sprint("down.", i-1), kind: halving, from: trunk[i-1], to: trunk[i]})
		}
		n.addBlock(fmt.Sprint("encode.", i), trunk[i])
	}
	for i := len(widths) - 2; i >= 0; i-- {
		n.add(layer{name: fmt.Sprint("up.", i), kind: doubling, finish: kernel.Accumulate, from: trunk[i+1], to: trunk[i]})
		n.addBlock(fmt.Sprint("decode.", i), trunk[i])
	}
	// The output's channels are 2×2 pixels of its planes, and then zeros to fill a panel.
	output := n.addBuffer(1, roundUp(4*n.outputs, kernel.Panel))
	n.add(layer{name: "tail", kind: convolution, from: trunk[0], to: output})
	n.buffers[output].history = pool.CeilDiv(mostShift, 2) // a view that is not shifted is ready that much sooner
}

// addBlock has a buffer take in the second convolution of its rectified first.
func (n *UNet) addBlock(name string, trunk int) {
	hidden := n.addBuffer(n.buffers[trunk].halvings, n.buffers[trunk].channels)
	n.add(layer{name: name + ".first", kind: convolution, finish: kernel.Rectify, from: trunk, to: hidden})
	n.add(layer{name: name + ".second", kind: convolution, finish: kernel.Accumulate, from: hidden, to: trunk})
}

func (n *UNet) addBuffer(halvings, channels int) int {
	n.buffers = append(n.buffers, buffer{halvings: halvings, channels: channels})
	return len(n.buffers) - 1
}

// add appends a layer with the least lag that its source allows, and has both of its
// buffers keep the rows that it needs.
func (n *UNet) add(l layer) {
	from, to := &n.buffers[l.from], &n.buffers[l.to]
	var topLag int // of the topmost row that it reads, in the source's rows
	switch l.kind {
	case head:
		l.lag = pool.CeilDiv(from.lastLag+1, 2)
		topLag = 2*l.lag + 1 + mostShift
	case halving:
		l.lag = pool.CeilDiv(from.lastLag, 2)
		topLag = 2 * l.lag
	case convolution:
		l.lag = from.lastLag + 1
		topLag = l.lag + 1
	case doubling:
		l.lag = 2 * from.lastLag
		topLag = from.lastLag
	}
	if l.finish != kernel.Accumulate {
		to.firstLag = l.lag
	}
	to.lastLag = l.lag
	to.history = max(to.history, l.lag-to.firstLag)
	from.history = max(from.history, topLag-from.firstLag)
	n.layers = append(n.layers, l)
}

// lag returns how many of the image's rows the output is behind the input, in any view.
func (n *UNet) lag() int { return 2*n.buffers[len(n.buffers)-1].lastLag + mostShift }

// step returns the least number of the image's rows that the layers advance by: a row of tiles at
// the coarsest resolution. So every tile has its fixed place, however the image is cut into bands.
func (n *UNet) step() int { return n.cell * kernel.TileSide }

// reach returns how far below a band the input is read to make it.
func (n *UNet) reach() int { return n.lag() + n.step() - 1 }

func roundUp(n, multiple int) int { return pool.CeilDiv(n, multiple) * multiple }
