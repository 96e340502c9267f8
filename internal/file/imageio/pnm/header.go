// Package pnm reads and writes the Netpbm family: PBM, PGM and PPM as text or
// bytes, PAM, and PFM. Pictures that follow each other in a file are its pages.
package pnm

import (
	"bufio"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/picture/raster"
)

// Name marks the metadata blocks that only PFM holds.
const Name = "PFM"

// maxDepth bounds the channels of a PAM picture.
const maxDepth = 64

type header struct {
	raster.Layout
	kind     byte    // the character after P
	scale    float64 // of PFM; negative for little-endian samples
	comments []string
	start    int64 // where the samples begin
}

func (h *header) isText() bool   { return h.kind >= '1' && h.kind <= '3' }
func (h *header) isBitmap() bool { return h.kind == '1' || h.kind == '4' }

// storedRow returns the bytes of a row in the file, or the fewest it can take as text.
func (h *header) storedRow() int {
	switch {
	case h.isText():
		return h.Width * h.Channels()
	case h.isBitmap():
		return codec.PackedBytes(h.Width, 1)
	}
	return h.RowBytes()
}

// A scanner reads the words of a header or of samples given as text. Its first
// error sticks.
type scanner struct {
	r        *bufio.Reader
	offset   int64
	word     []byte
	space    byte // what ended the word
	comments []string
	err      error
}

func newScanner(r *io.SectionReader, offset int64) *scanner {
	return &scanner{r: bufio.NewReader(io.NewSectionReader(r, offset, r.Size()-offset)), offset: offset}
}

func isSpace(c byte) bool { return c == ' ' || c >= '\t' && c <= '\r' }

// next returns the next byte, with a comment as one space and the end as io.EOF.
func (s *scanner) next() (byte, error) {
	c, err := s.r.ReadByte()
	if err != nil {
		return 0, err
	}
	if s.offset++; c != '#' {
		return c, nil
	}
	var comment []byte
	for {
		if c, err = s.r.ReadByte(); err != nil {
			return 0, err
		}
		if s.offset++; c == '\n' || c == '\r' {
			s.comments = append(s.comments, strings.TrimSpace(string(comment)))
			return ' ', nil
		}
		comment = append(comment, c)
	}
}

// scan returns the next word, cut off at limit bytes, and takes the one space after it.
func (s *scanner) scan(limit int) []byte {
	for s.word = s.word[:0]; s.err == nil && len(s.word) < limit; {
		c, err := s.next()
		switch {
		case len(s.word) > 0 && (err == io.EOF || isSpace(c)):
			s.space = c
			return s.word
		case err != nil:
			s.err = err
		case !isSpace(c):
			s.word = append(s.word, c)
		}
	}
	return s.word
}

// atLineFeed reports whether the last word ended in a carriage return, and a line feed follows.
func (s *scanner) atLineFeed() bool {
	b, _ := s.r.Peek(1)
	return s.space == '\r' && string(b) == "\n"
}

const maxWord = 64

func (s *scanner) text() string { return string(s.scan(maxWord)) }

// number returns the next word as a number from 0 to limit.
func (s *scanner) number(digits, limit int) int {
	n, err := strconv.Atoi(string(s.scan(digits)))
	if s.err == nil && (err != nil || n < 0 || n > limit) {
		s.err = codec.Damaged("%q stands where a number up to %d should", s.word, limit)
	}
	return n
}

func (s *scanner) header() (*header, error) {
	s.comments = nil
	magic := s.text()
	if len(magic) != 2 || magic[0] != 'P' || !strings.Contains("1234567Ff", magic[1:]) {
		return nil, codec.Damaged("a picture starts with %q", magic)
	}
	h, white, windows := &header{kind: magic[1]}, 255, s.atLineFeed()
	if strings.Contains("36F", magic[1:]) {
		h.Model = raster.RGB
	}
	if h.kind != '7' {
		h.Width, h.Height = s.number(maxWord, codec.MaxSide), s.number(maxWord, codec.MaxSide)
	}
	switch h.kind {
	case '2', '3', '5', '6':
		white = s.number(maxWord, math.MaxUint16)
	case '7':
		white = s.pamFields(h)
	case 'F', 'f':
		h.Type = raster.Float32
		h.scale, _ = strconv.ParseFloat(s.text(), 64)
		if s.err == nil && !(math.Abs(h.scale) > 0 && math.Abs(h.scale) <= math.MaxFloat32) {
			s.err = codec.Damaged("its scale is %q", s.word)
		}
	}
	if s.err != nil {
		return nil, s.err
	}
	if white == 0 {
		return nil, codec.Damaged("its largest sample value is 0")
	}
	if white > 255 {
		h.Type = raster.Uint16
	}
	if white != 255 && white != math.MaxUint16 {
		h.Max = uint32(white)
	}
	// One byte ends the header, but some programs on Windows end every line with two.
	if windows && s.atLineFeed() {
		s.next()
	}
	h.comments, h.start = s.comments, s.offset
	return h, codec.CheckSize(h.Width, h.Height)
}

// pamFields reads the named fields of a PAM header, and returns the value of white.
func (s *scanner) pamFields(h *header) (white int) {
	depth, tuple := 0, ""
	for field := s.text(); field != "ENDHDR" && s.err == nil; field = s.text() {
		switch field {
		case "WIDTH":
			h.Width = s.number(maxWord, codec.MaxSide)
		case "HEIGHT":
			h.Height = s.number(maxWord, codec.MaxSide)
		case "DEPTH":
			depth = s.number(maxWord, maxDepth)
		case "MAXVAL":
			white = s.number(maxWord, math.MaxUint16)
		case "TUPLTYPE":
			tuple = s.text()
		}
	}
	switch {
	case strings.HasPrefix(tuple, "CMYK"):
		h.Model = raster.CMYK
	case strings.HasPrefix(tuple, "RGB"), tuple == "" && depth >= 3:
		h.Model = raster.RGB
	}
	h.Extra = depth - h.Model.Channels()
	if h.Extra > 0 && (strings.HasSuffix(tuple, "_ALPHA") || tuple == "" && h.Extra == 1) {
		h.Alpha = raster.Straight
	}
	if h.Extra < 0 && s.err == nil {
		s.err = codec.Damaged("%d channels are too few for %v", depth, h.Model)
	}
	return white
}
