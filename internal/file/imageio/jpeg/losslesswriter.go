package jpeg

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/denoise/denoise/internal/file/imageio/codec"
)

// A LosslessWriter codes samples of 16 bits as lossless JPEG. It predicts from the left,
// since some raw developers know no other way. The zero value is ready for use, and keeps
// its buffers from one stream to the next.
type LosslessWriter struct {
	differences []int16
	out         []byte
}

// Encode returns a stream of samples, which have two bytes each with the low one first.
// A row has width pixels of up to four components.
func (w *LosslessWriter) Encode(samples []byte, width, components int) []byte {
	w.takeDifferences(samples, width*components, components)
	lengths := w.codeLengths()
	codes := codec.CanonicalCodes(lengths)
	height := len(w.differences) / (width * components)
	data := bitWriter{out: appendLosslessHeaders(w.out[:0], width, height, components, lengths)}
	for _, d := range w.differences {
		category := categoryOf(d)
		size := category % widestDifference
		// A negative difference is sent as one less than itself (F.1.2.1.1).
		value := uint32(d+d>>15) & (1<<size - 1)
		data.put(codes[category]<<size|value, uint(lengths[category])+size)
	}
	data.finish(markerEnd)
	w.out = data.out
	return slices.Clone(w.out)
}

func (w *LosslessWriter) takeDifferences(samples []byte, rowLength, components int) {
	const firstPrediction = 1 << 15
	at := func(i int) uint16 { return binary.LittleEndian.Uint16(samples[2*i:]) }
	n := len(samples) / 2
	w.differences = slices.Grow(w.differences[:0], n)[:n]
	for start := 0; start < n; start += rowLength {
		for i := start; i < start+components; i++ {
			if start == 0 {
				w.differences[i] = int16(at(i) - firstPrediction)
			} else {
				w.differences[i] = int16(at(i) - at(i-rowLength))
			}
		}
		for i := start + components; i < start+rowLength; i++ {
			w.differences[i] = int16(at(i) - at(i-components))
		}
	}
}

// categoryOf returns the number of bits in the magnitude of a difference.
func categoryOf(d int16) uint {
	sign := d >> 15
	return uint(bits.Len16(uint16(d ^ sign - sign)))
}

// codeLengths returns those of the best code for the categories of the differences.
func (w *LosslessWriter) codeLengths() []int {
	// No code may be all ones. That one goes to a symbol that is never sent: the last and rarest.
	const reserved = widestDifference + 1
	// Codes this short are decoded by one look-up in most readers, and cost next to nothing.
	const longest = 12
	counts := make([]int, reserved+1)
	for _, d := range w.differences {
		counts[categoryOf(d)] += 2
	}
	counts[reserved] = 1
	return codec.CodeLengths(counts, longest)[:reserved]
}

func appendLosslessHeaders(out []byte, width, height, components int, lengths []int) []byte {
	const precision, unsampled, longestCode = 16, 0x11, 16
	frame := be.AppendUint16([]byte{precision}, uint16(height))
	frame = be.AppendUint16(frame, uint16(width))
	frame = append(frame, byte(components))
	scan := []byte{byte(components)}
	for c := range byte(components) {
		frame = append(frame, c, unsampled, 0)
		scan = append(scan, c, 0)
	}
	scan = append(scan, fromLeft, 0, 0)

	table := make([]byte, 1+longestCode) // its number, and how many codes have each length
	for length := 1; length <= longestCode; length++ {
		for category, l := range lengths {
			if l == length {
				table[length]++
				table = append(table, byte(category))
			}
		}
	}
	out = append(out, 0xff, markerStart)
	out = appendSegment(out, markerLossless, frame)
	out = appendSegment(out, markerHuffman, table)
	return appendSegment(out, markerScan, scan)
}
