package codec

import (
	"bytes"
	"encoding/binary"

	"github.com/klauspost/compress/flate"
)

// ZlibHeader starts a zlib stream: deflate with a 32 KiB window, at its fastest.
const ZlibHeader = "\x78\x01"

// Deflater compresses blocks of predicted samples. The residuals of a
// photograph seldom repeat, and Huffman coding alone is then both faster and
// smaller than a search for matches, so only blocks that do repeat get one.
// The zero value is ready for use.
type Deflater struct {
	huffman, matching *flate.Writer
}

// Deflate appends the compressed block to out. Unless it is the last, another
// block of the same stream can follow it.
func (d *Deflater) Deflate(out *bytes.Buffer, block []byte, last bool) {
	d.deflate(out, block, last, repeats(block))
}

// DeflateMixed is Deflate for a last block in which short runs alternate with noise, as
// the bytes of predicted floats do. It always searches for matches.
func (d *Deflater) DeflateMixed(out *bytes.Buffer, block []byte) { d.deflate(out, block, true, true) }

func (d *Deflater) deflate(out *bytes.Buffer, block []byte, last, match bool) {
	const matchingLevel = 5
	w, level := &d.huffman, flate.HuffmanOnly
	if match {
		w, level = &d.matching, matchingLevel
	}
	// The levels are valid and a bytes.Buffer takes every write, so nothing here fails.
	if *w == nil {
		*w, _ = flate.NewWriter(out, level)
	} else {
		(*w).Reset(out)
	}
	(*w).Write(block)
	if last {
		(*w).Close()
	} else {
		(*w).Flush()
	}
}

// repeats reports whether a good share of some 12-byte samples of b occur twice.
func repeats(b []byte) bool {
	const step, share = 61, 6
	var seen [1 << 10]uint64
	hits := 0
	for i := 0; i+12 <= len(b); i += step {
		hash := (binary.LittleEndian.Uint64(b[i:])*31 + binary.LittleEndian.Uint64(b[i+4:]) + 1) * 0x9e3779b97f4a7c15
		if seen[hash>>54] == hash {
			hits++
		}
		seen[hash>>54] = hash
	}
	return hits*share*step > len(b)
}
