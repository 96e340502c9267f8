package tiff

import (
	"github.com/denoise/denoise/internal/file/imageio/codec"
)

var errFax = codec.Damaged("its CCITT data is invalid")

// faxReader decodes the CCITT schemes into rows of bits with 1 for black.
// x/image/ccitt lacks two of them: plain run lengths, and Group 3 in two dimensions.
type faxReader struct {
	data   []byte
	bit    int // the position in data
	scheme int
	mixed  bool // a bit before each Group 3 row says how it is coded
	width  int
	// The places where the colour changes, first to black, in this row and in the one above.
	changes, above []int
}

// peek returns the next n bits, at most 16, with zeros after the end.
func (f *faxReader) peek(n int) int {
	var b [3]byte
	copy(b[:], f.data[min(f.bit/8, len(f.data)):])
	return (int(b[0])<<16 | int(b[1])<<8 | int(b[2])) >> (24 - f.bit%8 - n) & (1<<n - 1)
}

func (f *faxReader) word(code *faxCode) (int, error) {
	w := code[f.peek(longestFaxCode)]
	if f.bit += int(w.length); f.bit > 8*len(f.data) {
		return 0, codec.ErrTruncated
	}
	if w.length == 0 {
		return 0, errFax
	}
	return int(w.number), nil
}

// Read decodes the next row into row, which has its exact length.
func (f *faxReader) Read(row []byte) (int, error) {
	f.above, f.changes = f.changes, f.above[:0]
	relative := f.scheme == compressionGroup4
	switch f.scheme {
	case compressionRuns:
		f.bit = (f.bit + 7) &^ 7
	case compressionGroup3:
		if f.peek(11) == 0 { // an end-of-line code, perhaps after fill bits
			for f.peek(1) == 0 && f.bit < 8*len(f.data) {
				f.bit++
			}
			f.bit++
		}
		if f.mixed {
			relative = f.peek(1) == 0
			f.bit++
		}
	}
	var err error
	if relative {
		err = f.readRelative()
	}
	for x := 0; !relative && x < f.width && err == nil; {
		x, err = f.readRun(x)
	}
	if err != nil {
		return 0, err
	}
	clear(row)
	for i := 0; i < len(f.changes); i += 2 {
		for x, end := f.changes[i], f.change(f.changes, i+1); x < end; x++ {
			row[x/8] |= 0x80 >> (x % 8)
		}
	}
	return len(row), nil
}

// change returns the i-th of changes, or the end of the row.
func (f *faxReader) change(changes []int, i int) int {
	if i < len(changes) {
		return changes[i]
	}
	return f.width
}

// readRun reads a run that starts at x, and returns its end.
func (f *faxReader) readRun(x int) (int, error) {
	for code := &faxCodes()[len(f.changes)%2]; ; {
		number, err := f.word(code)
		if err != nil {
			return 0, err
		}
		if number < 64 {
			return x + number, f.changeAt(x + number)
		}
		x += 64 * (number - 63)
	}
}

func (f *faxReader) changeAt(x int) error {
	if x > f.width || x < 0 || len(f.changes) > 0 && x < f.changes[len(f.changes)-1] {
		return errFax
	}
	f.changes = append(f.changes, x)
	return nil
}

// readRelative reads a row that is coded against the one above (T.4, 4.2.1.3).
func (f *faxReader) readRelative() error {
	for x, passed := -1, 0; x < f.width; {
		for f.change(f.above, passed) <= x {
			passed++
		}
		b1 := passed + (passed+len(f.changes))%2 // the next change above to the other colour
		mode, err := f.word(&faxCodes()[2])
		switch {
		case err != nil:
		case mode == modePass:
			x = f.change(f.above, b1+1)
		case mode == modeHorizontal:
			if x, err = f.readRun(max(x, 0)); err == nil {
				x, err = f.readRun(x)
			}
		default:
			x = f.change(f.above, b1) + mode - modeVertical
			err = f.changeAt(x)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
