package fits

import "math"

// A checksum is the ones' complement sum of big-endian 32-bit words (the standard's appendix J).
type checksum struct {
	sum uint64
	at  uint // bytes so far
}

func (c *checksum) Write(b []byte) (int, error) {
	for _, v := range b {
		c.sum += uint64(v) << (24 - 8*(c.at%4))
		c.at++
	}
	c.sum = uint64(c.value())
	return len(b), nil
}

func (c checksum) value() uint32 {
	for c.sum > math.MaxUint32 {
		c.sum = c.sum>>32 + c.sum&math.MaxUint32
	}
	return uint32(c.sum)
}

// spell returns 16 letters and digits that, in place of zeros in a CHECKSUM card, add v to the sum.
func spell(v uint32) string {
	isPunctuation := func(c byte) bool { return c > '9' && c < 'A' || c > 'Z' && c < 'a' }
	var text [16]byte
	for i := range 4 {
		b := byte(v >> (24 - 8*i))
		parts := [4]byte{'0' + b/4 + b%4, '0' + b/4, '0' + b/4, '0' + b/4}
		for j := 0; j < len(parts); j += 2 {
			for isPunctuation(parts[j]) || isPunctuation(parts[j+1]) {
				parts[j]++
				parts[j+1]--
			}
		}
		for j, c := range parts {
			text[(4*j+i+1)%len(text)] = c // the text starts one byte before a word does
		}
	}
	return string(text[:])
}
