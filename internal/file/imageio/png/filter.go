package png

import "encoding/binary"

// The filters: what each byte is predicted from.
const (
	filterNone = iota
	filterSub
	filterUp
	filterAverage
	filterPaeth
)

// The filters that need no decision work on eight bytes in one word.
const highBits = 0x8080808080808080

func load(b []byte) uint64     { return binary.LittleEndian.Uint64(b) }
func store(b []byte, v uint64) { binary.LittleEndian.PutUint64(b, v) }
func add8(a, b uint64) uint64  { return (a&^highBits + b&^highBits) ^ (a^b)&highBits }
func sub8(a, b uint64) uint64  { return (a | highBits - b&^highBits) ^ (a^^b)&highBits }
func mean8(a, b uint64) uint64 { return a&b + (a^b)>>1&^highBits }

// paeth returns whichever neighbour is nearest to left + up - corner. That
// depends only on where 3*corner - left - up lies against the other two,
// which compiles to conditional moves: noise would defeat a branch predictor.
func paeth(left, up, corner int) int {
	lo, hi, t := min(left, up), max(left, up), 3*corner-up-left
	if hi <= t {
		corner = lo
	}
	if t <= lo {
		corner = hi
	}
	return corner
}

// unfilter restores row in place. A pixel has step bytes.
func unfilter(filter byte, row, above []byte, step int) {
	above = above[:len(row)]
	if filter == filterUp {
		i := 0
		for ; i+8 <= len(row); i += 8 {
			store(row[i:], add8(load(row[i:]), load(above[i:])))
		}
		for ; i < len(row); i++ {
			row[i] += above[i]
		}
		return
	}
	// Taking one byte of the pixel at a time keeps the left neighbour in a register.
	for first := range uint(step) {
		left, corner, n := 0, 0, uint(len(row))
		switch filter {
		case filterSub:
			for i := first; i < n; i += uint(step) {
				left += int(row[i])
				row[i] = byte(left)
			}
		case filterAverage:
			for i := first; i < n; i += uint(step) {
				left = int(row[i] + byte((left+int(above[i]))>>1))
				row[i] = byte(left)
			}
		case filterPaeth:
			for i := first; i < n; i += uint(step) {
				up := int(above[i])
				left, corner = int(row[i]+byte(paeth(left, up, corner))), up
				row[i] = byte(left)
			}
		}
	}
}

// applyFilter writes the residuals of row to dst. row and above start with one
// pixel of zeros, and all three have eight bytes of spare capacity.
func applyFilter(filter byte, dst, row, above []byte, step int) {
	n := len(dst)
	dst, left, row, up := dst[:n+8], row[:n+8], row[step:step+n+8], above[step:step+n+8]
	switch filter {
	case filterNone:
		copy(dst, row[:n])
	case filterSub:
		for i := 0; i < n; i += 8 {
			store(dst[i:i+8], sub8(load(row[i:i+8]), load(left[i:i+8])))
		}
	case filterUp:
		for i := 0; i < n; i += 8 {
			store(dst[i:i+8], sub8(load(row[i:i+8]), load(up[i:i+8])))
		}
	case filterAverage:
		for i := 0; i < n; i += 8 {
			store(dst[i:i+8], sub8(load(row[i:i+8]), mean8(load(left[i:i+8]), load(up[i:i+8]))))
		}
	case filterPaeth:
		for i, corner := range above[:n] {
			dst[i] = row[i] - byte(paeth(int(left[i]), int(up[i]), int(corner)))
		}
	}
}

// chooseFilter returns the filter with the smallest residuals on this row.
// Paeth costs several times more than the others, so it must win clearly.
func chooseFilter(scratch, row, above []byte, step int) byte {
	var best byte
	var least int
	for filter := byte(filterSub); filter <= filterPaeth; filter++ {
		applyFilter(filter, scratch, row, above, step)
		cost := 0
		for _, r := range scratch {
			cost += min(int(r), 256-int(r))
		}
		if filter == filterPaeth {
			cost += cost / 4
		}
		if best == filterNone || cost < least {
			best, least = filter, cost
		}
	}
	return best
}
