package network

import (
	"image"

	"github.com/denoise/denoise/internal/compute/kernel"
	"github.com/denoise/denoise/internal/compute/pool"
)

// workerPixels is about how many go through a layer at a time, for each worker: enough to
// be worth waking it, and few enough to stay in the last cache. mostPixels bounds the memory.
const workerPixels, mostPixels = 64 << 10, 256 << 10

// A stream takes an image through a network from the top down, in one view or several. It
// computes no row twice, and holds few enough to stay in the caches.
type stream struct {
	net    *UNet
	width  int
	inputs int         // planes
	input  *featureMap // has a row for each of those planes, for each row of the image
	runs   []run
	fed    int // rows of the image, so far
}

// A run is the part of a stream that belongs to one view.
type run struct {
	view
	head    kernel.Filter
	filters [][]kernel.Filter // for each layer
	maps    []*featureMap     // for each buffer
}

// newStream returns a stream for an image that has the listed ones of the network's inputs.
// The others count as zero, and cost nothing.
func newStream(net *UNet, size image.Point, viewCount int, inputs []int, conditions []float32) (*stream, error) {
	s := &stream{net: net, width: size.X, inputs: len(inputs)}
	// The layers cover whole cells, so the head reads up to a cell past the image.
	bounds := image.Rect(0, 0, size.X+net.cell, s.inputs*size.Y)
	s.input = newFeatureMap(bounds, 1, s.inputs*net.buffers[0].history, 0)
	for i, v := range views[:viewCount] {
		head, err := net.headFilter(v, inputs, conditions)
		if err != nil {
			return nil, err
		}
		filters, err := net.filters[i]()
		if err != nil {
			return nil, err
		}
		covered := image.Pt(roundUp(size.X+v.shift, net.cell), roundUp(size.Y+v.shift, net.cell))
		maps := []*featureMap{s.input}
		for _, b := range net.buffers[1:] {
			bounds := image.Rectangle{Max: covered.Div(1 << b.halvings)}
			maps = append(maps, newFeatureMap(bounds, b.channels, b.history, -b.firstLag))
		}
		s.runs = append(s.runs, run{v, head, filters, maps})
	}
	return s, nil
}

// process makes the next band, a few rows at a time. feed must fill the inputRow of those of
// its rows that are in the image, and take may collect the output in its rows.
func (s *stream) process(w *workers, band image.Rectangle, feed, take func(rows image.Rectangle)) {
	step := s.net.step()
	pixels := min(workerPixels*len(w.scratch), mostPixels)
	mostRows := step * max(1, pixels/(step*s.width))
	for {
		ready := min(s.fed-s.net.lag(), band.Max.Y)
		if ready > band.Min.Y {
			take(image.Rect(0, band.Min.Y, s.width, ready))
			band.Min.Y = ready
		}
		if w.ctx.Err() != nil || band.Empty() {
			return
		}
		rows := min(mostRows, roundUp(band.Max.Y-ready, step))
		s.input.trim(s.input.advance(s.inputs * rows))
		feed(image.Rect(0, s.fed, s.width, s.fed+rows))
		for _, r := range s.runs {
			s.advance(w, r, rows)
		}
		s.fed += rows
	}
}

// inputRow returns row y of the i-th of the listed inputs.
func (s *stream) inputRow(i, y int) []float32 { return s.input.row(y*s.inputs + i)[:s.width] }

// advance takes the newest rows of the input through every layer.
func (s *stream) advance(w *workers, r run, rows int) {
	for i := 0; i < len(s.net.layers); i++ {
		l := s.net.layers[i]
		if l.finish != kernel.Rectify {
			s.advanceLayer(w, r, i, s.fed, rows)
			continue
		}
		// The two layers of a block take turns, so that the one between holds few rows.
		tileRows := kernel.TileSide << s.net.buffers[l.to].halvings
		turn := tileRows * max(1, pool.CeilDiv(workerPixels*len(w.scratch)/2, tileRows*s.width))
		for done := 0; done < rows; done += turn {
			s.advanceLayer(w, r, i, s.fed+done, min(turn, rows-done))
			s.advanceLayer(w, r, i+1, s.fed+done, min(turn, rows-done))
		}
		i++
	}
}

// advanceLayer makes what layer i can of so many rows of the input, from the first on.
func (s *stream) advanceLayer(w *workers, r run, i, first, rows int) {
	l := s.net.layers[i]
	from, to := r.maps[l.from], r.maps[l.to]
	halvings := s.net.buffers[l.to].halvings
	top := first>>halvings - l.lag
	part := to.rows(top, top+rows>>halvings)
	if l.finish != kernel.Accumulate {
		to.advance(part.Dy())
	}
	switch l.kind {
	case head:
		w.halve(to, part, r.head, func(x, y, count int) kernel.Windows {
			left, top := 2*x-1-r.shift, 2*y-1-r.shift
			return from.windows(left, top*s.inputs, count, headSide*s.inputs, 2)
		})
	case halving:
		w.halve(to, part, r.filters[i][0], func(x, y, count int) kernel.Windows {
			return from.windows(2*x, 2*y, count, 2, 2)
		})
	case convolution:
		w.convolve(l.finish, to, from, part, r.filters[i])
	case doubling:
		w.double(to, from, from.rows(part.Min.Y/2, part.Max.Y/2), r.filters[i])
	}
}

// collect sets dst to row y of an output plane, summed over the views.
func (s *stream) collect(dst []float32, plane, y int) {
	clear(dst)
	for _, r := range s.runs {
		output := r.maps[len(r.maps)-1]
		// Every second pixel has the same place among the 2×2 that a pixel of the output holds.
		for first := range 2 {
			x, y := first+r.shift, y+r.shift
			place := y%2*2 + x%2
			from := output.from(x/2, y/2)[place*s.net.outputs+plane:]
			addToEverySecond(dst[first:], from, output.channels)
		}
	}
}

// addToEverySecond adds values of src, which are step apart, to dst[0], dst[2] and so on.
func addToEverySecond(dst, src []float32, step int) {
	for x, at := 0, 0; x < len(dst); x, at = x+2, at+step {
		dst[x] += src[at]
	}
}
