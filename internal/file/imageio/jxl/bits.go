package jxl

import "github.com/denoise/denoise/internal/picture/raster"

// A bitReader reads the fields of a header, low bit first. Past the end it gives zeros, and is short.
type bitReader struct {
	data  []byte
	at    int
	short bool
}

func (r *bitReader) skip(n int) {
	r.at += n
	r.short = r.at > 8*len(r.data)
}

func (r *bitReader) bits(n int) (value int) {
	for i := range n {
		if r.at < 8*len(r.data) {
			value |= int(r.data[r.at/8]>>(r.at%8)&1) << i
		}
		r.skip(1)
	}
	return value
}

func (r *bitReader) flag() bool { return r.bits(1) == 1 }

// A span is the numbers that so many bits reach from the least.
type span struct{ least, bits int }

// choice reads a number from one of four spans, which its first two bits pick.
func (r *bitReader) choice(spans ...span) int {
	s := spans[r.bits(2)]
	return s.least + r.bits(s.bits)
}

func (r *bitReader) enum() int { return r.choice(span{0, 0}, span{1, 0}, span{2, 4}, span{18, 6}) }

// ratios has the shapes, as width and height, for which no width is stored. They are numbered from 1.
var ratios = [7][2]int{{1, 1}, {12, 10}, {4, 3}, {3, 2}, {16, 9}, {5, 4}, {2, 1}}

func (r *bitReader) size() (width, height int) {
	small := r.flag()
	side := func() int {
		if small {
			return 8 * (r.bits(5) + 1)
		}
		return r.choice(span{1, 9}, span{1, 13}, span{1, 18}, span{1, 30})
	}
	height = side()
	shape := r.bits(3)
	if shape == 0 {
		return side(), height
	}
	ratio := ratios[shape-1]
	return height * ratio[0] / ratio[1], height
}

func (r *bitReader) skipPreviewSize() {
	spans := []span{{1, 6}, {65, 8}, {321, 10}, {1345, 12}}
	if inEights := r.flag(); inEights {
		spans = []span{{16, 0}, {32, 0}, {1, 5}, {33, 9}}
	}
	r.choice(spans...)
	if shape := r.bits(3); shape == 0 {
		r.choice(spans...)
	}
}

// depth returns the bits of a sample, and the type in which vips gives it.
func (r *bitReader) depth() (raster.Type, int) {
	if isFloat := r.flag(); isFloat {
		bits := r.choice(span{32, 0}, span{16, 0}, span{24, 0}, span{1, 6})
		r.skip(4) // how many of them are the exponent's
		return raster.Float32, bits
	}
	bits := r.choice(span{8, 0}, span{10, 0}, span{12, 0}, span{1, 6})
	if bits > 8 {
		return raster.Uint16, bits
	}
	return raster.Uint8, bits
}

func (r *bitReader) skipCoordinates(n int) {
	for range n {
		r.choice(span{0, 19}, span{1 << 19, 19}, span{1 << 20, 20}, span{1 << 21, 21})
	}
}
