package jpeg

// quickBits is the length up to which one look-up decodes a symbol.
const quickBits = 9

// huffman is a decoding table (F.2.2.3).
type huffman struct {
	quick   [1 << quickBits]uint16 // the symbol times 256 plus its length; 0 for longer codes
	limit   [17]int32              // one past the last code of each length
	first   [17]int32              // what to add to a code of each length to index symbols
	symbols []byte
}

// newHuffman takes the number of codes of each length from 1 to 16, and
// returns nil if there are not that many.
func newHuffman(counts, symbols []byte) *huffman {
	h := &huffman{symbols: symbols}
	var code, index int32
	for length := 1; length <= 16; length++ {
		h.first[length], h.limit[length] = index-code, code+int32(counts[length-1])
		if h.limit[length] > 1<<length {
			return nil
		}
		for ; code < h.limit[length]; code, index = code+1, index+1 {
			if spare := quickBits - length; spare >= 0 {
				for i := code << spare; i < (code+1)<<spare; i++ {
					h.quick[i] = uint16(symbols[index])<<8 | uint16(length)
				}
			}
		}
		code <<= 1
	}
	return h
}

// bitReader reads entropy-coded data. At a marker or the end it supplies zeros
// and counts them, so that the loops over coefficients need no error checks.
type bitReader struct {
	data    []byte
	pending uint64 // its top n bits come next
	n       uint
	zeros   uint // how many bits were made up
	invalid bool // some bits were no code, or led outside a block
}

// overrun reports whether made-up bits have been used.
func (r *bitReader) overrun() bool { return r.zeros > r.n }

func (r *bitReader) fill() {
	for ; r.n <= 56; r.n += 8 {
		switch d := r.data; {
		case len(d) > 0 && d[0] != 0xff:
			r.pending, r.data = r.pending|uint64(d[0])<<(56-r.n), d[1:]
		case len(d) > 1 && d[1] == 0:
			r.pending, r.data = r.pending|0xff<<(56-r.n), d[2:]
		default:
			r.zeros += 8
		}
	}
}

// take returns n bits that are known to be pending: up to 16 after a symbol.
func (r *bitReader) take(n uint) int32 {
	v := r.pending >> 1 >> (63 - n&63)
	r.pending, r.n = r.pending<<(n&63), r.n-n
	return int32(v)
}

// signed is take for a coefficient (F.2.2.1).
func (r *bitReader) signed(n uint) int32 {
	negative := ^int32(int64(r.pending) >> 63)
	return r.take(n) + negative&(1-1<<n)
}

func (r *bitReader) bit() bool {
	if r.n == 0 {
		r.fill()
	}
	return r.take(1) != 0
}

func (r *bitReader) symbol(h *huffman) uint {
	if r.n < 32 {
		r.fill()
	}
	if entry := uint(h.quick[r.pending>>(64-quickBits)]); entry != 0 {
		r.take(entry & 0xff)
		return entry >> 8
	}
	for length := uint(quickBits + 1); length <= 16; length++ {
		if code := int32(r.pending >> (64 - length)); code < h.limit[length] {
			r.take(length)
			return uint(h.symbols[code+h.first[length]])
		}
	}
	r.invalid = true
	return 0
}

// bitWriter writes entropy-coded data.
type bitWriter struct {
	out     []byte
	pending uint64 // its low n bits
	n       uint
}

// put writes up to 32 bits. They stay pending until they fill four bytes.
func (w *bitWriter) put(bits uint32, n uint) {
	w.pending, w.n = w.pending<<(n&63)|uint64(bits), w.n+n
	if w.n >= 32 {
		w.flush()
	}
}

// flush writes the whole bytes that are pending.
func (w *bitWriter) flush() {
	for w.n >= 8 {
		w.n -= 8
		b := byte(w.pending >> (w.n & 63))
		if w.out = append(w.out, b); b == 0xff {
			w.out = append(w.out, 0)
		}
	}
}

// finish pads the last byte with ones and adds a marker.
func (w *bitWriter) finish(marker byte) {
	w.put(0x7f, 7)
	w.flush()
	w.out, w.n = append(w.out, 0xff, marker), 0
}
