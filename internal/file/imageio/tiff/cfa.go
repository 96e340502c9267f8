package tiff

import (
	"fmt"
	"slices"
	"strings"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/imageio/ifd"
	"github.com/denoise/denoise/internal/picture/raster"
)

// A CFA is a Bayer filter, as the tags of TIFF/EP and DNG describe it.
type CFA struct {
	Pattern raster.Pattern
	Planes  [raster.Sites]int // the number that the file gives to the colour of each site
}

// colourLetters names the colours of TIFF/EP by their codes: red, green, blue, cyan, magenta, yellow and white.
const colourLetters = "RGBCMYW"

// ReadCFA returns the colour filter of a directory. It refuses by name any that is not Bayer's.
func ReadCFA(d *ifd.Dir) (*CFA, error) {
	const maxSide, rectangular = 16, 1
	size, codes := d.Ints(tagCFASize), d.Ints(tagCFAPattern)
	if size == nil && len(codes) == raster.Sites {
		size = []int64{2, 2}
	}
	if len(size) != 2 || slices.Max(size) > maxSide || codes == nil || size[0]*size[1] != int64(len(codes)) {
		return nil, codec.Damaged("its colour filter is not described")
	}
	if d.Int(tagCFALayout, rectangular) != rectangular {
		return nil, codec.RefuseMosaic("a staggered (SuperCCD)")
	}
	rows, columns := int(size[0]), int(size[1])
	at := func(x, y int) int64 { return codes[y%rows*columns+x%columns] }
	for y := range 2 * rows {
		for x := range 2 * columns {
			if at(x, y) != at(x%2, y%2) {
				return nil, codec.RefuseMosaic(filterName(rows, columns))
			}
		}
	}
	planeColours := d.Ints(tagCFAPlaneColours)
	cfa := new(CFA)
	for site := range cfa.Planes {
		code := at(site%2, site/2)
		if code >= int64(len(colourLetters)) {
			return nil, codec.RefuseMosaic(filterName(rows, columns))
		}
		cfa.Pattern += raster.Pattern(colourLetters[code])
		if cfa.Planes[site] = slices.Index(planeColours, code); cfa.Planes[site] < 0 {
			cfa.Planes[site] = int(code)
		}
	}
	if !slices.Contains(raster.Patterns, cfa.Pattern) {
		return nil, codec.RefuseMosaic("the " + string(cfa.Pattern))
	}
	return cfa, nil
}

// filterName returns what photographers call a pattern of this size.
func filterName(rows, columns int) string {
	switch [2]int{rows, columns} {
	case [2]int{6, 6}:
		return "an X-Trans or other 6x6"
	case [2]int{4, 4}:
		return "a Quad Bayer or other 4x4"
	}
	return fmt.Sprintf("an unusual %dx%d", columns, rows)
}

// readFilter notes the colour filter of a plain TIFF's page of one channel, if it has one.
func (p *page) readFilter() (err error) {
	if p.Find(tagCFAPattern) != nil && p.samples == 1 && !p.sensor {
		p.filter, err = ReadCFA(p.Dir)
	}
	return err
}

// describeFilter gives d the tags of a mosaic, unless it has the input's own.
func describeFilter(d *ifd.Dir, m *raster.Mosaic) {
	if m == nil || d.Find(tagCFAPattern) != nil {
		return
	}
	var codes []byte
	for _, letter := range m.Pattern {
		codes = append(codes, byte(strings.IndexRune(colourLetters, letter)))
	}
	d.SetInts(tagCFASize, ifd.Short, 2, 2)
	d.Set(ifd.Entry{Tag: tagCFAPattern, Type: ifd.Byte, Data: codes})
}
