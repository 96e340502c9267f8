package pipeline

import (
	"slices"

	"github.com/denoise/denoise/internal/imageio/raster"
	"github.com/denoise/denoise/internal/pool"
)

const (
	sampleSide = 4  // of a sampled block
	sampleGrid = 40 // blocks along each axis, at most
)

// sample holds the visible pixels of small blocks from all over an image.
type sample struct {
	blocks [][]float64 // the samples of one colour in one block
	sorted [][]float64 // for each colour, a sample of each block, in rising order
}

func sampleBlocks(m *raster.Image) sample {
	n, colours := m.Channels(), m.Model.Channels()
	s := sample{sorted: make([][]float64, colours)}
	cols, rows := min(sampleGrid, pool.CeilDiv(m.Width, sampleSide)), min(sampleGrid, pool.CeilDiv(m.Height, sampleSide))
	width, height := min(sampleSide, m.Width), min(sampleSide, m.Height)
	pixels := make([]float64, width*height*n)
	store := make([]float64, 0, cols*rows*width*height*colours)
	for i := range cols * rows {
		x, y := (m.Width-width)*(2*(i%cols)+1)/(2*cols), (m.Height-height)*(2*(i/cols)+1)/(2*rows)
		for dy := range height {
			m.Read(pixels[dy*width*n:][:width*n], x, y+dy)
		}
		for c := range colours {
			first := len(store)
			for pixel := range slices.Chunk(pixels, n) {
				if visible(m, pixel) {
					store = append(store, pixel[c])
				}
			}
			if block := store[first:]; len(block) > 0 {
				s.blocks, s.sorted[c] = append(s.blocks, block), append(s.sorted[c], block[0])
			}
		}
	}
	for _, values := range s.sorted {
		slices.Sort(values)
	}
	return s
}

// quantile returns the value of colour c that the given share lies below.
func (s sample) quantile(c int, share float64) float64 {
	if len(s.sorted[c]) == 0 {
		return 0
	}
	return s.sorted[c][int(share*float64(len(s.sorted[c])))]
}

func (s sample) medians() []float64 {
	medians := make([]float64, len(s.sorted))
	for c := range medians {
		medians[c] = s.quantile(c, 0.5)
	}
	return medians
}

// spread returns the range of nearly all values of the colour that has most.
func (s sample) spread() (spread float64) {
	for c := range s.sorted {
		spread = max(spread, s.quantile(c, 0.995)-s.quantile(c, 0.005))
	}
	return spread
}

// isGray reports whether m is gray, or RGB with three equal channels.
func isGray(m *raster.Image, h *holes) bool {
	if m.Model != raster.RGB {
		return m.Model == raster.Gray
	}
	n := m.Channels()
	row := make([]float64, m.Width*n)
	for y := range m.Height {
		m.Read(row, 0, y)
		for x := range m.Width {
			if p := row[x*n:][:3]; (p[0] != p[1] || p[0] != p[2]) && !h.has(x, y) {
				return false
			}
		}
	}
	return true
}
