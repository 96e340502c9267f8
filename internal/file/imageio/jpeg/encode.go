package jpeg

import (
	"context"
	"io"
	"math/bits"

	"github.com/denoise/denoise/internal/compute/pool"
	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/picture/raster"
)

const (
	// Bands of about this many units lie between restart markers, and are
	// coded apart from each other. Their size does not depend on the workers.
	bandUnits = 4096
	// The Huffman codes are fitted to one row of units in this many.
	sampleEvery = 8
)

// An encoder is the plan of a file. Luma and inks use tables 0, chroma tables 1.
type encoder struct {
	view         raster.View
	h, v         int // the first component's blocks in a unit; the others have one
	across, down int // units
	quant        [2][64]byte
	codes        [2][2]code // by table, for DC and for AC
}

// A code holds the Huffman code of each symbol, or counts them while there is none.
type code struct {
	counts  [256]int
	lengths []int
	bits    []uint32
}

// encodePicture writes v as far as its end marker.
func encodePicture(w io.Writer, v raster.View, opts codec.Options) error {
	e := &encoder{view: v, h: 1, v: 1}
	if from := v.Meta.Storage.Subsampling; v.Model == raster.RGB && from != [2]int{} {
		e.h, e.v = min(from[0], 2), min(from[1], 2)
	}
	e.across, e.down = pool.CeilDiv(v.Width, 8*e.h), pool.CeilDiv(v.Height, 8*e.v)
	e.scaleQuant(opts.Quality)
	e.fitCodes()
	rows := max(1, bandUnits/e.across)
	bands := pool.CeilDiv(e.down, rows)
	out := e.appendTables(appendMeta([]byte{0xff, markerStart}, v, opts.Drop))
	if bands > 1 {
		out = appendSegment(out, markerInterval, be.AppendUint16(nil, uint16(rows*e.across)))
	}
	if _, err := w.Write(e.appendFrame(out)); err != nil {
		return err
	}
	return pool.RunOrdered(context.Background(), max(opts.Workers, 1), bands, func(int) func(int) []byte {
		c := e.newCoder()
		return func(band int) []byte {
			c.out, c.predictors = c.out[:0], [4]int32{}
			for y := band * rows; y < min((band+1)*rows, e.down); y++ {
				c.codeRow(y)
			}
			if band == bands-1 {
				c.finish(markerEnd)
			} else {
				c.finish(markerRestart + byte(band%8))
			}
			return c.out
		}
	}, func(b []byte) error {
		_, err := w.Write(b)
		return err
	})
}

// table returns the number of a component's tables.
func (e *encoder) table(component int) int {
	if e.view.Model == raster.RGB && component > 0 {
		return 1
	}
	return 0
}

// scaleQuant gives quality the meaning that it has in libjpeg.
func (e *encoder) scaleQuant(quality int) {
	percent := 200 - 2*quality
	if quality < 50 {
		percent = 5000 / quality
	}
	for t := range e.quant {
		for k, q := range exampleTables().quant[t] {
			e.quant[t][k] = byte(min(max((int(q)*percent+50)/100, 1), 255))
		}
	}
}

// fitCodes makes Huffman codes for the symbols of a sample of the picture,
// with room for every other symbol that 8-bit samples can lead to.
func (e *encoder) fitCodes() {
	c := e.newCoder()
	for y := min(sampleEvery, e.down) / 2; y < e.down; y += sampleEvery {
		c.codeRow(y)
	}
	for t := range e.codes {
		for class := range e.codes[t] {
			code := &e.codes[t][class]
			counts := make([]int, 257)
			for symbol, count := range code.counts {
				size := symbol & 15
				if class == 0 && symbol <= 11 || class == 1 && (size >= 1 && size <= 10 || symbol == endOfBlock || symbol == sixteenZeros) {
					counts[symbol] = sampleEvery*count + 2
				}
			}
			counts[256] = 1 // the rarest and last takes the code of all ones, which JPEG forbids
			code.lengths = codec.CodeLengths(counts, 16)
			code.bits = codec.CanonicalCodes(code.lengths)
		}
	}
}

func (e *encoder) appendTables(out []byte) []byte {
	for t := range e.table(1) + 1 {
		out = appendSegment(out, markerQuant, []byte{byte(t)}, e.quant[t][:])
		for class, code := range e.codes[t] {
			table := make([]byte, 17)
			table[0] = byte(class<<4 | t)
			for length := 1; length <= 16; length++ {
				for symbol, l := range code.lengths[:256] {
					if l == length {
						table[length]++
						table = append(table, byte(symbol))
					}
				}
			}
			out = appendSegment(out, markerHuffman, table)
		}
	}
	return out
}

// appendFrame appends the headers of the frame and of its one scan.
func (e *encoder) appendFrame(out []byte) []byte {
	n := byte(e.view.Channels())
	frame := append(be.AppendUint16(be.AppendUint16([]byte{8}, uint16(e.view.Height)), uint16(e.view.Width)), n)
	scan, sampling := []byte{n}, byte(e.h<<4|e.v)
	for i := range n {
		t := byte(e.table(int(i)))
		frame, scan, sampling = append(frame, i+1, sampling, t), append(scan, i+1, t<<4|t), 0x11
	}
	return appendSegment(appendSegment(out, markerBaseline, frame), markerScan, scan, []byte{0, 63, 0})
}

// The AC symbols without a value.
const (
	endOfBlock   = 0x00
	sixteenZeros = 0xf0
)

// A coder is one worker's state.
type coder struct {
	*encoder
	bitWriter
	source     raster.RowFunc
	planes     [][]float32    // one row of units of each component at full resolution, centred on 0
	strips     []*strip       // their coefficients
	scale      [2][64]float32 // the inverse quantisers
	predictors [4]int32
}

func (e *encoder) newCoder() *coder {
	c := &coder{encoder: e, source: e.view.Rows()}
	for range e.view.Channels() {
		c.planes = append(c.planes, make([]float32, 64*e.h*e.v*e.across))
	}
	for range e.v {
		c.strips = append(c.strips, newStrip(e.h*e.across))
	}
	for range c.planes[1:] {
		c.strips = append(c.strips, newStrip(e.across))
	}
	for t, quant := range e.quant {
		for k, q := range quant {
			c.scale[t][k] = 1 / float32(q)
		}
	}
	return c
}

// codeRow codes one row of units.
func (c *coder) codeRow(y int) {
	stride := 8 * c.h * c.across
	for i := range 8 * c.v {
		c.loadRow(i*stride, c.source(min(8*c.v*y+i, c.view.Height-1)))
		for _, plane := range c.planes {
			row := plane[i*stride:][:stride]
			for x := c.view.Width; x < stride; x++ {
				row[x] = row[x-1]
			}
		}
	}
	// The first component has a strip for each of its rows of blocks, and the others one each.
	first, others := c.strips[:c.v], c.strips[c.v:]
	for i, s := range first {
		s.forward(c.planes[0][8*i*stride:], 1, 1)
	}
	for i, s := range others {
		s.forward(c.planes[i+1], c.h, c.v)
	}
	for x := range c.across {
		for _, s := range first {
			for i := range c.h {
				c.codeBlock(0, s, c.h*x+i)
			}
		}
		for i, s := range others {
			c.codeBlock(i+1, s, x)
		}
	}
}

func (c *coder) loadRow(at int, row []byte) {
	switch c.view.Model {
	case raster.Gray:
		for x, v := range row {
			c.planes[0][at+x] = float32(v) - 128
		}
	case raster.RGB:
		luma, cb, cr := c.planes[0][at:], c.planes[1][at:], c.planes[2][at:]
		for x := range c.view.Width {
			r, g, b := float32(row[3*x]), float32(row[3*x+1]), float32(row[3*x+2])
			y := 0.299*r + 0.587*g + 0.114*b
			luma[x], cb[x], cr[x] = y-128, (b-y)*(0.5/(1-0.114)), (r-y)*(0.5/(1-0.299))
		}
	case raster.CMYK:
		for i, v := range row {
			c.planes[i%4][at+i/4] = 127 - float32(v) // stored inverted
		}
	}
}

// codeBlock quantises and codes a block of a strip (F.1.2).
func (c *coder) codeBlock(component int, s *strip, block int) {
	t, coefficients := c.table(component), s.values[8*block:]
	var values [64]int32
	var nonzero uint64 // a bit for each value, since a branch on it would be unpredictable
	for k := 63; k >= 0; k-- {
		const lift = 1 << 11 // above any coefficient, so that truncation rounds
		value := int32(coefficients[s.places[k]]*c.scale[t][k]+(lift+0.5)) - lift
		values[k], nonzero = value, nonzero<<1|uint64(uint32(value|-value)>>31)
	}
	dc, ac := &c.codes[t][0], &c.codes[t][1]
	c.codeValue(dc, 0, values[0]-c.predictors[component])
	c.predictors[component] = values[0]
	last := 0
	for nonzero &^= 1; nonzero != 0; nonzero &= nonzero - 1 {
		k := bits.TrailingZeros64(nonzero)
		run := k - last - 1
		for ; run > 15; run -= 16 {
			c.codeValue(ac, sixteenZeros>>4, 0)
		}
		c.codeValue(ac, run, values[k])
		last = k
	}
	if last < 63 {
		c.codeValue(ac, endOfBlock, 0)
	}
}

// codeValue writes the symbol for a run of zeros and the size of value, and then its bits.
func (c *coder) codeValue(code *code, run int, value int32) {
	sign := value >> 31
	size := bits.Len32(uint32(value ^ sign - sign))
	if symbol := byte(run<<4 | size); code.bits == nil {
		code.counts[symbol]++
	} else {
		c.put(code.bits[symbol]<<size|uint32(value+sign)&(1<<size-1), uint(code.lengths[symbol]+size))
	}
}
