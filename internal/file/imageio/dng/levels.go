package dng

import (
	"image"
	"math"
	"slices"
	"strings"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/imageio/ifd"
	"github.com/denoise/denoise/internal/file/imageio/tiff"
	"github.com/denoise/denoise/internal/picture/raster"
)

// levels say how the stored values of a raw image stand for light.
type levels struct {
	active image.Rectangle // the part that saw light
	side   int             // of the square of sites: 2 in a mosaic, and else 1
	black  black
	white  []float64 // for each channel
	// curves lead, for each channel, from a stored value to a linear one. They are nil if it is linear.
	curves [][]uint16
	noData raster.NoData // the mark of bad pixels

	// asStored says that opcodes work on the stored values, which therefore keep their scale and curve.
	asStored bool
	// unscaled says that a developer would not notice new levels, so the values keep their scale.
	unscaled bool
	// folded says that the curves include the levels and some linear opcodes. The others are left.
	folded bool
	left   []opcode
}

func readLevels(d *ifd.Dir, sensor *tiff.Sensor) (l *levels, err error) {
	layout := sensor.Layout
	l = &levels{side: 1}
	if d.Int(tagPhotometric, 0) == photometricCFA {
		l.side = 2
	}
	if l.active, err = readActiveArea(d, layout); err != nil {
		return nil, err
	}
	if l.black, err = readBlack(d, l.active.Size(), layout.Channels()); err != nil {
		return nil, err
	}
	if err := l.readWhite(d, sensor); err != nil {
		return nil, err
	}
	table := d.Ints(tagLinearisation)
	if err := l.readStoredOpcodes(d, table != nil); err != nil {
		return nil, err
	}
	if l.asStored || layout.Type.IsFloat() {
		return l, nil
	}
	if table != nil {
		curve := make([]uint16, math.MaxUint16+1)
		for v := range curve {
			curve[v] = uint16(table[min(v, len(table)-1)])
		}
		l.curves = slices.Repeat([][]uint16{curve}, layout.Channels())
	}
	if sensor.Lossy && l.black.isEven(1) {
		err = l.foldPolynomials(d)
	}
	return l, err
}

// hasAssumedLevels reports whether a first directory is one that a Pentax camera has written,
// or one of Samsung's GX series, which Pentax made. RawTherapee takes the levels of those from
// its own list, and would show scaled values far too bright.
func hasAssumedLevels(first *ifd.Dir) bool {
	software := string(first.Bytes(tagSoftware))
	samsung := strings.HasPrefix(string(first.Bytes(tagMake)), "SAMSUNG") && strings.Contains(software, "GX")
	return strings.HasPrefix(software, "PENTAX") || samsung
}

func readActiveArea(d *ifd.Dir, l raster.Layout) (image.Rectangle, error) {
	whole := image.Rect(0, 0, l.Width, l.Height)
	edges := d.Ints(tagActiveArea) // top, left, bottom and right
	if edges == nil {
		return whole, nil
	}
	if len(edges) == 4 {
		area := image.Rectangle{Min: image.Pt(int(edges[1]), int(edges[0])), Max: image.Pt(int(edges[3]), int(edges[2]))}
		if !area.Empty() && area.In(whole) {
			return area, nil
		}
	}
	return whole, codec.Damaged("its active area is not inside its raw image")
}

func (l *levels) readWhite(d *ifd.Dir, sensor *tiff.Sensor) error {
	usual := 1.0
	if !sensor.Layout.Type.IsFloat() {
		usual = gainOf(sensor.Bits) - 1
	}
	if l.white = spread(d.Fractions(tagWhite), l.black.channels, usual); l.white == nil {
		return codec.Damaged("its white levels do not match its raw image")
	}
	for c, white := range l.white {
		if isNotFinite(white) || white <= max(l.black.highest(0, 0, 1, c), 0) {
			return codec.Damaged("its white level is not above its black level")
		}
	}
	return nil
}

// readStoredOpcodes finds out whether those that come before the linearisation still hold for
// values that are linear and scaled, and which value marks bad pixels.
func (l *levels) readStoredOpcodes(d *ifd.Dir, curved bool) error {
	list, err := readOpcodes(d.Bytes(tagStoredOpcodes))
	for _, op := range list {
		mark, marks := op.mark()
		if marks {
			l.noData = raster.NoData{Set: true, Value: float64(mark)}
		}
		anyScale := slices.Contains(proportional, op.id) || marks && mark == 0
		anyCurve := op.id == fixListedPixels || op.id == trimBounds
		if !anyScale || curved && !anyCurve {
			l.asStored = true
		}
	}
	return err
}

// foldPolynomials takes the polynomials by which a lossy file expands its 8 bits into the
// curves. Most developers apply them to lossy files alone, and the output is none.
func (l *levels) foldPolynomials(d *ifd.Dir) error {
	list, err := readOpcodes(d.Bytes(tagLinearOpcodes))
	var polynomials []polynomial
	for ; len(list) > 0; list = list[1:] {
		p, is := list[0].polynomial(l.active.Size())
		if !is {
			break
		}
		polynomials = append(polynomials, p)
	}
	if polynomials == nil {
		return err
	}
	const storedValues = 1 << 12 // the most that lossy JPEG has
	curves := make([][]uint16, len(l.white))
	for c, white := range l.white {
		black := l.black.at(0, 0, c)
		for v := range uint16(storedValues) {
			if l.curves != nil {
				v = l.curves[c][v]
			}
			x := min(max((float64(v)-black)/(white-black), 0), 1)
			for _, p := range polynomials {
				x = p.apply(x, c)
			}
			curves[c] = append(curves[c], uint16(math.Round(x*math.MaxUint16)))
		}
	}
	l.curves, l.folded, l.left = curves, true, list
	l.black = black{repeat: image.Pt(1, 1), channels: len(curves), pattern: make([]float64, len(curves))}
	l.white = spread(nil, len(curves), math.MaxUint16)
	return nil
}

// describe makes the tags of the raw image true of a page whose values are so many bits finer.
func (l *levels) describe(d *ifd.Dir, finer int) {
	gain := gainOf(finer)
	if l.curves != nil {
		remove(d, tagLinearisation)
	}
	if l.folded {
		remove(d, tagBlackRepeat, tagBlackOfColumns, tagBlackOfRows, tagLinearOpcodes)
	}
	if len(l.left) > 0 {
		d.Set(ifd.Entry{Tag: tagLinearOpcodes, Type: ifd.Undefined, Data: joinOpcodes(l.left)})
	}
	if l.folded || finer > 0 {
		setLevels(d, tagBlack, ifd.Rational, l.black.pattern, gain)
		setLevels(d, tagBlackOfColumns, ifd.SRational, l.black.columns, gain)
		setLevels(d, tagBlackOfRows, ifd.SRational, l.black.rows, gain)
	}
	// Without the tag, white would follow the new number of bits.
	if l.folded || finer > 0 || d.Find(tagWhite) == nil {
		setLevels(d, tagWhite, ifd.Rational, l.white, gain)
	}
}

func remove(d *ifd.Dir, tags ...uint16) {
	d.Keep(func(tag uint16) bool { return !slices.Contains(tags, tag) })
}

// setLevels sets a tag to the values times gain, as fractions of a type. Unsigned ones are
// written as integers if they are that. No values leave the tag alone.
func setLevels(d *ifd.Dir, tag uint16, t ifd.Type, values []float64, gain float64) {
	// The largest power of two with which a signed numerator still holds 16 bits.
	const denominator = 1 << 15
	if values == nil {
		return
	}
	var integers, fractions []int64
	for _, v := range values {
		if v *= gain; v == math.Round(v) {
			integers = append(integers, int64(v))
		}
		fractions = append(fractions, int64(math.Round(v*denominator)), denominator)
	}
	if t == ifd.Rational && len(integers) == len(values) {
		d.SetInts(tag, ifd.Long, integers...)
		return
	}
	d.SetInts(tag, ifd.Long, fractions...)
	d.Find(tag).Type = t
}

// gainOf returns the factor that moves values up by so many bits.
func gainOf(bits int) float64 { return math.Ldexp(1, bits) }
