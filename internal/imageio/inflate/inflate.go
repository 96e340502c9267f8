// Package inflate decompresses deflate streams. Section numbers are those of RFC 1951.
//
// A noisy picture deflates to little but literals. The flate packages must not
// read past the end of a stream, so they fetch their input a byte at a time,
// and that made them the largest cost outside the denoiser. This reader does
// read ahead, and takes eight bytes at once for up to three literals.
package inflate

import (
	"encoding/binary"
	"errors"
	"io"
	"slices"
)

// ErrInvalid reports data that is not a deflate stream.
var ErrInvalid = errors.New("its deflate data is invalid")

const (
	window       = 1 << 15
	longestMatch = 258
	outSize      = 1 << 17
	inSize       = 1 << 16
	// margin is more input than a block header takes. At the end of the source
	// it is made up of zeros, so that only Reader.overrun has to look for the end.
	margin = 1024

	endOfBlock      = 256
	literalSymbols  = 288
	distanceSymbols = 32
)

// Reader reads the data of one deflate stream.
type Reader struct {
	source  io.Reader
	in      [inSize + 2*margin]byte
	at, end int  // in[at:end] is yet to be loaded into pending
	drained bool // in holds the end of the source
	pending uint64
	n       uint // the low n bits of pending come next

	out           [outSize]byte
	read, written int // out[read:written] is yet to be returned; the window lies before written

	inBlock, last       bool
	stored              int // bytes left of a stored block; -1 in a coded one
	literals, distances code
	err                 error
}

// NewReader returns a Reader that may read r beyond the end of the stream.
func NewReader(r io.Reader) *Reader { return &Reader{source: r} }

// Read returns io.ErrUnexpectedEOF if the source ends before the stream.
func (r *Reader) Read(p []byte) (int, error) {
	for r.read == r.written {
		if r.err != nil {
			return 0, r.err
		}
		if r.written > outSize-2*longestMatch {
			r.written = copy(r.out[:], r.out[r.written-window:r.written])
			r.read = r.written
		}
		if r.err = r.step(); r.overrun() {
			r.written, r.err = r.read, io.ErrUnexpectedEOF
		}
	}
	n := copy(p, r.out[r.read:r.written])
	r.read += n
	return n, nil
}

// overrun reports whether made-up input has been used.
func (r *Reader) overrun() bool { return r.at-int(r.n/8) > r.end }

// step reads a block's header or some of its data.
func (r *Reader) step() error {
	if r.last && !r.inBlock {
		return io.EOF
	}
	switch err := r.fetch(); {
	case err != nil:
		return err
	case !r.inBlock:
		return r.readHeader()
	case r.stored < 0:
		return r.readSymbols()
	}
	n := copy(r.out[r.written:], r.in[r.at:min(r.at+r.stored, max(r.end, r.at+1))])
	r.at, r.written, r.stored = r.at+n, r.written+n, r.stored-n
	r.inBlock = r.stored > 0
	return nil
}

// fetch puts more than margin bytes after in[at].
func (r *Reader) fetch() error {
	if r.drained || r.end-r.at > margin {
		return nil
	}
	r.unload()
	r.at, r.end = 0, copy(r.in[:], r.in[r.at:r.end])
	for r.end < 2*margin {
		n, err := r.source.Read(r.in[r.end:inSize])
		if r.end += n; err == io.EOF {
			r.drained = true
			clear(r.in[r.end:])
			break
		} else if err != nil {
			return err
		}
	}
	return nil
}

// load tops pending up to at least 56 bits. The bits above n are those of the
// bytes from in[at] on, so loading them again changes nothing.
func (r *Reader) load(pending uint64, n uint, at int) (uint64, uint, int) {
	return pending | binary.LittleEndian.Uint64(r.in[at:at+8])<<(n&63), n | 56, at + int(63-n)>>3
}

// unload gives the whole bytes of pending back.
func (r *Reader) unload() {
	r.at, r.n = r.at-int(r.n/8), r.n%8
	r.pending &= 1<<r.n - 1
}

// take returns the next count bits, at most 32, and leaves at least 24 pending.
func (r *Reader) take(count uint) int {
	r.pending, r.n, r.at = r.load(r.pending, r.n, r.at)
	v := r.pending & (1<<count - 1)
	r.pending, r.n = r.pending>>count, r.n-count
	return int(v)
}

func (r *Reader) readHeader() error {
	r.inBlock, r.last, r.stored = true, r.take(1) == 1, -1
	switch r.take(2) {
	case 0:
		r.take(r.n % 8)
		if r.stored = r.take(16); r.stored^r.take(16) != 0xffff {
			return ErrInvalid
		}
		r.unload()
		return nil
	case 1: // the fixed codes (3.2.6)
		run := func(length uint8, n int) []uint8 { return slices.Repeat([]uint8{length}, n) }
		r.literals.set(slices.Concat(run(8, 144), run(9, 112), run(7, 24), run(8, 8)))
		r.distances.set(run(5, distanceSymbols))
		return nil
	case 2:
		return r.readCodes()
	}
	return ErrInvalid
}

// readCodes reads the codes of a block, which are themselves coded (3.2.7).
func (r *Reader) readCodes() error {
	literals, distances, count := r.take(5)+257, r.take(5)+1, r.take(4)+4
	var buffer [literalSymbols + distanceSymbols]uint8
	for _, symbol := range []int{16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15}[:count] {
		buffer[symbol] = uint8(r.take(3))
	}
	lengthCode, lengths := &r.distances, buffer[:literals+distances]
	if !lengthCode.set(buffer[:19]) {
		return ErrInvalid
	}
	for i := 0; i < len(lengths); {
		e := lengthCode.find(r.pending)
		r.take(e.length())
		length, repeat := uint8(0), 1
		switch symbol := e.symbol(); {
		case symbol < 16:
			length = uint8(symbol)
		case symbol == 16 && i > 0:
			length, repeat = lengths[i-1], 3+r.take(2)
		case symbol == 17:
			repeat = 3 + r.take(3)
		case symbol == 18:
			repeat = 11 + r.take(7)
		default:
			return ErrInvalid
		}
		if i+repeat > len(lengths) {
			return ErrInvalid
		}
		for range repeat {
			lengths[i], i = length, i+1
		}
	}
	if !r.literals.set(lengths[:literals]) || !r.distances.set(lengths[literals:]) {
		return ErrInvalid
	}
	return nil
}

// readSymbols decodes until the block ends, the output is full or the input runs low.
func (r *Reader) readSymbols() (err error) {
	pending, n, at, w, stop := r.pending, r.n, r.at, r.written, r.end-16
	if r.drained {
		stop = r.end + 16
	}
	for at < stop && w < outSize-longestMatch-8 {
		pending, n, at = r.load(pending, n, at)
		e := r.literals.quick[pending&quickMask]
		if e < firstNonLiteral {
			out := (*[3]byte)(r.out[w : w+3])
			out[0], w, pending, n = byte(e.symbol()), w+1, pending>>e.length(), n-e.length()
			if e = r.literals.quick[pending&quickMask]; e < firstNonLiteral {
				out[1], w, pending, n = byte(e.symbol()), w+1, pending>>e.length(), n-e.length()
				if e = r.literals.quick[pending&quickMask]; e < firstNonLiteral {
					out[2], w, pending, n = byte(e.symbol()), w+1, pending>>e.length(), n-e.length()
				}
			}
			continue
		}
		if e == noEntry {
			e = r.literals.findLong(pending)
		}
		if pending, n = pending>>e.length(), n-e.length(); e < firstNonLiteral {
			r.out[w], w = byte(e.symbol()), w+1
			continue
		}
		if e.symbol() == endOfBlock {
			r.inBlock = false
			break
		}
		size := matchLengths[min(e.symbol()-endOfBlock-1, 31)]
		length := size.value(pending)
		pending, n = pending>>(size.extra&63), n-uint(size.extra)
		e = r.distances.find(pending)
		reach := matchDistances[e.symbol()&31]
		distance := reach.value(pending >> e.length())
		used := e.length() + uint(reach.extra)
		if pending, n = pending>>(used&63), n-used; length == 0 || distance == 0 || distance > w {
			err = ErrInvalid
			break
		}
		if from := w - distance; distance >= 8 {
			for i := 0; i < length; i += 8 {
				*(*[8]byte)(r.out[w+i : w+i+8]) = [8]byte(r.out[from+i : from+i+8])
			}
		} else {
			for i := range length {
				r.out[w+i] = r.out[from+i]
			}
		}
		w += length
	}
	r.pending, r.n, r.at, r.written = pending, n, at, w
	return err
}

// A span is the values of a length or distance symbol (3.2.5). It is zero for a symbol that is not allowed.
type span struct{ base, extra uint16 }

func (s span) value(pending uint64) int { return int(s.base) + int(pending&(1<<(s.extra&15)-1)) }

var matchLengths, matchDistances = func() (lengths, distances [32]span) {
	fill := func(spans []span, base uint16, group int) {
		for i := range spans {
			spans[i] = span{base, uint16(max(i/group-1, 0))}
			base += 1 << spans[i].extra
		}
	}
	fill(lengths[:28], 3, 4)
	fill(distances[:30], 1, 2)
	lengths[28].base = longestMatch
	return lengths, distances
}()
