package inflate

import "math/bits"

const (
	maxLength = 15 // of a code word
	quickBits = 11 // up to this length, one look-up decodes a word
	quickMask = 1<<quickBits - 1
)

// An entry is a symbol times 16, plus the length of its word.
type entry uint16

const (
	// noEntry stands for a longer word in code.quick, and otherwise for bits that are no word.
	noEntry entry = 0xfff0
	// firstNonLiteral is the least entry whose symbol is not a byte.
	firstNonLiteral entry = 256 << 4
)

func (e entry) symbol() uint { return uint(e >> 4) }
func (e entry) length() uint { return uint(e & 15) }

// A code is a canonical Huffman code (3.2.2).
type code struct {
	quick   [1 << quickBits]entry
	limit   [maxLength + 1]int // one past the last word of each length
	first   [maxLength + 1]int // what to add to a word of each length to index entries
	entries [literalSymbols]entry
}

// set makes c the code with these word lengths, and reports whether there is
// one. It may be incomplete; its unused words then decode to noEntry.
func (c *code) set(lengths []uint8) bool {
	var count, next [maxLength + 1]int
	for _, length := range lengths {
		count[length]++
	}
	for length, word, index := 1, 0, 0; length <= maxLength; length++ {
		next[length], c.limit[length], c.first[length] = word, word+count[length], index-word
		if c.limit[length] > 1<<length {
			return false
		}
		word, index = c.limit[length]<<1, index+count[length]
	}
	for i := range c.quick {
		c.quick[i] = noEntry
	}
	for symbol, length := range lengths {
		if length == 0 {
			continue
		}
		e, word := entry(symbol<<4)|entry(length), next[length]
		c.entries[word+c.first[length]] = e
		next[length]++
		if length <= quickBits {
			for i := int(bits.Reverse16(uint16(word)) >> (16 - length)); i < len(c.quick); i += 1 << length {
				c.quick[i] = e
			}
		}
	}
	return true
}

// find returns the entry of the word that pending starts with.
func (c *code) find(pending uint64) entry {
	if e := c.quick[pending&quickMask]; e != noEntry {
		return e
	}
	return c.findLong(pending)
}

func (c *code) findLong(pending uint64) entry {
	for length := quickBits + 1; length <= maxLength; length++ {
		if word := int(bits.Reverse16(uint16(pending)) >> (16 - length)); word < c.limit[length] {
			return c.entries[word+c.first[length]]
		}
	}
	return noEntry
}
