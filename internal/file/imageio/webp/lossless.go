package webp

import (
	"io"
	"math/bits"
	"slices"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/picture/raster"
)

// lossless writes a VP8L stream (RFC 9649) with the tools that pay on
// photographs: green is subtracted from red and blue, one predictor serves the
// whole picture, and the residuals are Huffman coded, with runs for flat areas.
// It makes two passes over the rows, one to count and one to write, and holds two rows.
type lossless struct {
	bitWriter
	view      raster.View
	source    raster.RowFunc
	predictor byte
	codes     [4]code
	extraBits int // those after the symbols for runs

	row, above, residuals []pixel
}

// A pixel is green, red, blue and alpha, in the order of the stream.
type pixel [4]byte

// A code holds the Huffman code of each symbol, or counts them while there is none.
type code struct {
	counts  [256 + runSymbols]int
	lengths []int
	bits    []uint32
}

const (
	runSymbols              = 24 // the symbols of the green code after its 256 values
	shortestRun, longestRun = 4, 4096
	leftNeighbour           = 1 // the distance symbol of every run

	predictMean     = 7  // of left and up
	predictGradient = 12 // left + up - corner
)

func newLossless(v raster.View) *lossless {
	return &lossless{view: v, source: v.Rows(), row: make([]pixel, v.Width), above: make([]pixel, v.Width), residuals: make([]pixel, v.Width)}
}

// plan chooses the predictor and the codes, and returns the size of the stream.
func (e *lossless) plan() int {
	e.predictor = predictMean
	if e.cost(predictGradient) < e.cost(predictMean) {
		e.predictor = predictGradient
	}
	for y := range e.view.Height {
		e.codeRow(y)
	}
	e.putHeader()
	size := e.extraBits
	for i := range e.codes {
		c := &e.codes[i]
		alphabet := 256
		if i == 0 {
			alphabet += runSymbols
		}
		e.putCode(c, c.counts[:alphabet])
		for symbol, length := range c.lengths {
			size += c.counts[symbol] * length
		}
	}
	e.putOnly(leftNeighbour)
	return len(e.out) + (int(e.n)+size+7)/8
}

// cost returns the size of a predictor's residuals on some of the rows.
func (e *lossless) cost(predictor byte) (sum int) {
	for y := 1; y < e.view.Height; y += 32 {
		e.load(y - 1)
		e.load(y)
		e.predict(y, predictor)
		for _, p := range e.residuals {
			for _, r := range p {
				sum += bits.Len8(min(r, -r))
			}
		}
	}
	return sum
}

// write follows plan.
func (e *lossless) write(w io.Writer) error {
	for y := range e.view.Height {
		if e.codeRow(y); y == e.view.Height-1 {
			e.flush()
		}
		if _, err := w.Write(e.out); err != nil {
			return err
		}
		e.out = e.out[:0]
	}
	return nil
}

func (e *lossless) putHeader() {
	const subtractGreen, predict, tileBits = 2, 0, 9
	e.put(losslessSignature, 8)
	e.put(uint32(e.view.Width-1)|uint32(e.view.Height-1)<<14|uint32(e.view.Extra)<<28, 32)
	e.put(1|subtractGreen<<1, 3)
	e.put(1|predict<<1|(tileBits-2)<<3, 6)
	// The picture of each tile's predictor has no colour cache and one colour, and so takes no bits.
	e.put(0, 1)
	for _, symbol := range []byte{e.predictor, 0, 0, 0, 0} {
		e.putOnly(symbol)
	}
	e.put(0, 3) // no more transforms, no colour cache, one set of codes
}

// putOnly writes a code of one symbol.
func (e *lossless) putOnly(symbol byte) { e.put(0b101|uint32(symbol)<<3, 11) }

// putCode makes c the code for these counts, and writes it.
func (e *lossless) putCode(c *code, counts []int) {
	c.lengths = codec.CodeLengths(counts, 15)
	c.bits = codec.CanonicalCodes(c.lengths)
	if first := slices.IndexFunc(counts, func(n int) bool { return n > 0 }); slices.Max(append(counts[first+1:len(counts):len(counts)], 0)) == 0 {
		c.lengths[first] = 0
		e.putOnly(byte(first))
		return
	}
	// The lengths 0 to 15 are written in four bits each, and the repeat symbols are not used.
	e.put((19-4)<<1, 5)
	for _, symbol := range []uint32{17, 18, 0, 1, 2, 3, 4, 5, 16, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15} {
		e.put(4*(1-symbol/16), 3)
	}
	e.put(0, 1)
	for symbol, length := range c.lengths {
		e.put(bits.Reverse32(uint32(length))>>28, 4)
		c.bits[symbol] = bits.Reverse32(c.bits[symbol]) >> (32 - length)
	}
}

// load makes row y the current one.
func (e *lossless) load(y int) {
	e.row, e.above = e.above, e.row
	src, n := e.source(y), e.view.Channels()
	for x := range e.row {
		p := src[x*n:][:n]
		if e.row[x] = (pixel{p[1], p[0] - p[1], p[2] - p[1], 255}); n == 4 {
			e.row[x][3] = p[3]
		}
	}
}

func (e *lossless) predict(y int, predictor byte) {
	for x := range e.row {
		var guess pixel
		switch {
		case x == 0 && y == 0:
			guess[3] = 255
		case x == 0:
			guess = e.above[0]
		case y == 0:
			guess = e.row[x-1]
		default:
			left, up, corner := &e.row[x-1], &e.above[x], &e.above[x-1]
			for c := range guess {
				if sum := int(left[c]) + int(up[c]); predictor == predictMean {
					guess[c] = byte(sum >> 1)
				} else {
					guess[c] = byte(min(max(sum-int(corner[c]), 0), 255))
				}
			}
		}
		for c := range guess {
			e.residuals[x][c] = e.row[x][c] - guess[c]
		}
	}
}

// codeRow counts or writes the symbols of row y, which follows the last.
func (e *lossless) codeRow(y int) {
	e.load(y)
	e.predict(y, e.predictor)
	for rest := e.residuals; len(rest) > 0; {
		p, run := rest[0], 0
		for c, value := range p {
			e.symbol(c, int(value), 0, 0)
		}
		for rest = rest[1:]; run < min(len(rest), longestRun) && rest[run] == p; {
			run++
		}
		if run >= shortestRun {
			// The symbol gives the top two bits of run-1 and how many follow.
			extra := bits.Len(uint(run-1)) - 2
			e.symbol(0, 256+2*extra+(run-1)>>extra, uint32(run-1)&(1<<extra-1), extra)
			rest = rest[run:]
		}
	}
}

func (e *lossless) symbol(channel, symbol int, extra uint32, extraBits int) {
	if c := &e.codes[channel]; c.bits == nil {
		c.counts[symbol]++
		e.extraBits += extraBits
	} else {
		e.put(c.bits[symbol]|extra<<c.lengths[symbol], uint(c.lengths[symbol]+extraBits))
	}
}

// bitWriter packs bits from the lowest up.
type bitWriter struct {
	out     []byte
	pending uint64
	n       uint
}

// put writes up to 32 bits.
func (w *bitWriter) put(bits uint32, n uint) {
	w.pending |= uint64(bits) << w.n
	if w.n += n; w.n >= 32 {
		w.out, w.pending, w.n = le.AppendUint32(w.out, uint32(w.pending)), w.pending>>32, w.n-32
	}
}

func (w *bitWriter) flush() {
	w.out = append(w.out, le.AppendUint32(nil, uint32(w.pending))[:(w.n+7)/8]...)
	w.pending, w.n = 0, 0
}
