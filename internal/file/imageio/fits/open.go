package fits

import (
	"bufio"
	"io"
	"math"
	"slices"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/picture/raster"
)

// ErrNoImage refuses a file that has no page.
const ErrNoImage = codec.Refusal("it has no image to denoise, only tables, spectra, flags or errors; give a FITS file with an image or a cube")

// A source is a file whose headers have been read.
type source struct {
	file     *io.SectionReader
	primary  *unit
	pictures []*unit // the images that are pages
	copied   []*unit // the other images
	pages    []plane
}

// A plane is one page of an image: a plane of a cube, or all three of a picture in colour.
type plane struct {
	*unit
	index   int64
	pattern raster.Pattern // empty unless the cards say that it is a mosaic
}

// offset returns where the page's samples start.
func (p plane) offset() int64 { return p.data + p.index*(p.unit.size/p.pages) }

// Open reads the header of every unit.
func Open(r *io.SectionReader) (*codec.File, error) {
	units, err := readUnits(r)
	s := &source{file: r}
	file := &codec.File{Decode: s.decode, Rewrite: s.rewrite, Attached: []string{"the FITS header cards"}}
	pictures, copied := choose(units, err == nil)
	for _, u := range pictures {
		pattern, err := u.pattern(units[0].header)
		if err != nil {
			return nil, err
		}
		// Of a cube that is cut short, only the pages that it starts are listed.
		pages := min(u.pages, (r.Size()-u.data)/max(u.size/u.pages, 1)+1)
		if pages > int64(codec.MaxPages-len(s.pages)) {
			return nil, codec.Unsupported("a cube of %d planes", u.pages)
		}
		for i := range pages {
			if i%u.stackPages() == 0 {
				file.Starts = append(file.Starts, len(s.pages))
			}
			s.pages, file.Pages = append(s.pages, plane{u, i, pattern}), append(file.Pages, u.layout)
		}
		if u.physical() != raster.Unscaled && len(file.Attached) == 1 {
			file.Attached = append(file.Attached, "BSCALE and BZERO (the samples are the stored numbers)")
		}
	}
	switch {
	case slices.ContainsFunc(units, func(u *unit) bool { return u.text("ZIMAGE") == "T" && !u.isAncillary() }):
		return nil, codec.Refusal("tile-compressed FITS files are not read; unpack it first, for example with `funpack IN`")
	case err != nil:
		return codec.Announced(file.Pages...), err
	case s.pages == nil:
		return nil, ErrNoImage
	}
	s.primary, s.pictures, s.copied = units[0], pictures, copied
	if slices.ContainsFunc(units, func(u *unit) bool { return u.size > 0 && u.pages == 0 }) || copied != nil {
		file.Attached = append(file.Attached, "the other FITS extensions")
	}
	return file, nil
}

// readUnits returns with an error the units before it, and one that is cut short.
func readUnits(r *io.SectionReader) (units []*unit, err error) {
	for offset := int64(0); offset < r.Size(); {
		// What does not start as an extension is a special record, or padding.
		const extension = "XTENSION"
		if b, _ := codec.Bytes(r, offset, min(r.Size()-offset, keywordBytes)); offset > 0 && string(b) != extension[:len(b)] {
			break
		}
		u, err := readUnit(r, offset)
		if err != nil {
			return units, err
		}
		u.position = len(units)
		units = append(units, u)
		if !codec.Within(r, u.data, u.size) { // many writers leave out the last padding
			return units, codec.ErrTruncated
		}
		offset = u.end()
	}
	return units, nil
}

// eachRow gives visit row y of channel c of a page, in the order of the file, while that returns true.
func (s *source) eachRow(p plane, visit func(row []byte, c, y int) bool) error {
	l, rowAt := p.layout, p.rowAt(p.layout.Height)
	blank, hasBlank := p.blank()
	stream := bufio.NewReader(io.NewSectionReader(s.file, p.offset(), p.size/p.pages))
	row := make([]byte, l.Width*p.samples.size())
	for c := range l.Channels() {
		for y := range l.Height {
			if _, err := io.ReadFull(stream, row); err != nil {
				return err
			}
			p.decode(row, blank, hasBlank)
			if !visit(row, c, rowAt(y)) {
				return nil
			}
		}
	}
	return nil
}

func (s *source) decode(page int) (*raster.Image, error) {
	p := s.pages[page]
	m := raster.New(p.layout)
	err := s.eachRow(p, func(row []byte, c, y int) bool {
		codec.Interleave(m.Row(y), row, c, m.Channels(), p.samples.size())
		return true
	})
	if err != nil {
		return nil, err
	}
	m.Meta.Storage.BottomUp = !p.isTopDown()
	if p.pattern != "" {
		m.Meta.Mosaic = &raster.Mosaic{Pattern: p.pattern}
	}
	m.Meta.NoData = p.noData()
	// Whole numbers would need a BLANK, and a cube has one header for all its pages.
	if m.Type.IsFloat() && (p.pages > 1 || hasNaN(m)) {
		m.Meta.NoData = raster.NoData{Set: true, Value: math.NaN()}
	}
	return m, nil
}

func hasNaN(m *raster.Image) bool {
	row := make([]float64, m.Width*m.Channels())
	for y := range m.Height {
		if m.Read(row, 0, y); slices.ContainsFunc(row, math.IsNaN) {
			return true
		}
	}
	return false
}
