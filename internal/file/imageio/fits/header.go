// Package fits reads and writes the images of the Flexible Image Transport System,
// version 4.0. A file is a list of units (HDUs), each a header of cards and its data.
// The planes of its images are the pages, and a rewritten file keeps all else as it is.
package fits

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/denoise/denoise/internal/file/imageio/codec"
)

// Signature starts every FITS file.
const Signature = "SIMPLE  ="

const (
	blockBytes   = 2880 // headers and data are padded to a multiple
	cardBytes    = 80
	keywordBytes = 8
	valueStart   = keywordBytes + len("= ")
)

// padded returns n rounded up to whole blocks.
func padded(n int64) int64 { return (n + blockBytes - 1) / blockBytes * blockBytes }

// A header is a list of cards, without END.
type header []string

func keyword(card string) string { return strings.TrimRight(card[:keywordBytes], " ") }

// readHeader returns the header at offset, and where its data starts.
func readHeader(r *io.SectionReader, offset int64) (h header, data int64, err error) {
	for ; ; offset += blockBytes {
		block, err := codec.Bytes(r, offset, blockBytes)
		if err != nil {
			return nil, 0, err
		}
		for card := range slices.Chunk(block, cardBytes) {
			if string(card[:keywordBytes]) == "END     " {
				return h, offset + blockBytes, nil
			}
			if slices.ContainsFunc(card[:keywordBytes], func(c byte) bool { return !isText(rune(c)) }) {
				return nil, 0, codec.Damaged("a header has no END card")
			}
			h = append(h, string(card))
		}
	}
}

func isText(c rune) bool { return c >= ' ' && c <= '~' }

func (h header) index(key string) int {
	return slices.IndexFunc(h, func(card string) bool { return keyword(card) == key && card[keywordBytes] == '=' })
}

func (h header) has(key string) bool { return h.index(key) >= 0 }

// split returns the value of a card, without any quotes, and its comment.
func split(card string) (value, comment string) {
	rest := strings.TrimLeft(card[valueStart-1:], " ")
	if text, quoted := strings.CutPrefix(rest, "'"); quoted {
		for more := true; more; text, more = strings.CutPrefix(rest, "'") { // a quote in the text is doubled
			var part string
			part, rest, _ = strings.Cut(text, "'")
			value += part + "'"
		}
		_, comment, _ = strings.Cut(rest, "/")
		value = value[:len(value)-1]
	} else {
		value, comment, _ = strings.Cut(rest, "/")
	}
	return strings.TrimSpace(value), strings.TrimSpace(comment)
}

// text returns the value of a keyword in capitals, or "".
func (h header) text(key string) string {
	i := h.index(key)
	if i < 0 {
		return ""
	}
	value, _ := split(h[i])
	return strings.ToUpper(value)
}

// integer returns the value of a keyword, or absent if that is no whole number.
func (h header) integer(key string, absent int64) int64 {
	if n, err := strconv.ParseInt(h.text(key), 10, 64); err == nil {
		return n
	}
	if v := h.number(key, math.NaN()); v == math.Trunc(v) && math.Abs(v) <= math.MaxUint32 {
		return int64(v)
	}
	return absent
}

// number returns the value of a keyword, or absent if that is no finite number.
func (h header) number(key string, absent float64) float64 {
	v, err := strconv.ParseFloat(strings.Replace(h.text(key), "D", "E", 1), 64)
	if err != nil || !(math.Abs(v) <= math.MaxFloat64) {
		return absent
	}
	return v
}

// plain is text, but with one spelling for numbers that differ only in their last digits.
func (h header) plain(key string) string {
	v := h.number(key, math.NaN())
	if math.IsNaN(v) {
		return h.text(key)
	}
	return strconv.FormatFloat(v, 'E', -1, 32)
}

// set gives a keyword a value that is already in the syntax of a card. The card keeps
// its place and its comment.
func (h *header) set(key, value string) {
	card := fmt.Sprintf("%-8s= %20s", key, value)
	if strings.HasPrefix(value, "'") {
		card = fmt.Sprintf("%-8s= %-20s", key, value)
	}
	i := h.index(key)
	if i < 0 {
		*h = append(*h, fill(card))
		return
	}
	if _, comment := split((*h)[i]); comment != "" {
		card += " / " + comment
	}
	(*h)[i] = fill(card)
}

func fill(card string) string { return (card + strings.Repeat(" ", cardBytes))[:cardBytes] }

func (h *header) setInteger(key string, n int64) { h.set(key, strconv.FormatInt(n, 10)) }

func (h *header) setNumber(key string, v float64) { h.set(key, strconv.FormatFloat(v, 'E', -1, 64)) }

// remove takes out the keywords, with the CONTINUE cards that hold the rest of their text.
func (h *header) remove(keys ...string) {
	var kept header
	drops := false
	for _, card := range *h {
		if keyword(card) != "CONTINUE" {
			drops = slices.Contains(keys, keyword(card))
		}
		if !drops {
			kept = append(kept, card)
		}
	}
	*h = kept
}

// remark adds HISTORY or COMMENT cards. What a card cannot hold is written as Go escapes it.
func (h *header) remark(key, text string) {
	for line := range strings.Lines(text) {
		var plain []byte
		for _, c := range strings.TrimRight(line, "\r\n") {
			if isText(c) {
				plain = append(plain, byte(c))
			} else {
				plain = append(plain, strings.Trim(strconv.QuoteRuneToASCII(c), "'")...)
			}
		}
		for part := range slices.Chunk(plain, cardBytes-keywordBytes) {
			*h = append(*h, fill(fmt.Sprintf("%-8s%s", key, part)))
		}
	}
}

// bytes returns the header as a file has it.
func (h header) bytes() []byte {
	text := strings.Join(h, "") + fill("END")
	return []byte(text + strings.Repeat(" ", int(padded(int64(len(text))))-len(text)))
}
