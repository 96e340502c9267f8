package fits

import (
	"bufio"
	"fmt"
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
	file      *io.SectionReader
	pages     []plane
	ancillary []string // the names of the images that are not pages
}

// A plane is one page of an image: a plane of a cube, or all three of a picture in colour.
type plane struct {
	*unit
	index int64
}

// offset returns where the page's samples start.
func (p plane) offset() int64 { return p.data + p.index*(p.unit.size/p.pages) }

// Open reads the header of every unit.
func Open(r *io.SectionReader) (*codec.File, error) {
	units, err := readUnits(r)
	s := &source{file: r}
	file := &codec.File{Decode: s.decode, Rewrite: s.rewrite, Attached: []string{"the FITS header cards"}}
	images := slices.DeleteFunc(slices.Clone(units), func(u *unit) bool { return u.pages == 0 })
	for _, u := range images {
		// A mask or a weight map that is all of its file is the picture that is meant.
		if u.isAncillary() && (len(images) > 1 || err != nil) {
			if name := u.text("EXTNAME"); !slices.Contains(s.ancillary, name) {
				s.ancillary = append(s.ancillary, name)
			}
			continue
		}
		if pattern := u.bayerPattern(units[0].header); pattern != "" {
			return nil, codec.Refusal(fmt.Sprintf("it has not been debayered (BAYERPAT %s), and its colours would be mixed; "+
				"debayer it first, for example with Siril", pattern))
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
			s.pages, file.Pages = append(s.pages, plane{u, i}), append(file.Pages, u.layout)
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
	if slices.ContainsFunc(units, func(u *unit) bool { return u.size > 0 && u.pages == 0 }) || s.ancillary != nil {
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
		if units = append(units, u); !codec.Within(r, u.data, u.size) { // many writers leave out the last padding
			return units, codec.ErrTruncated
		}
		offset = u.end()
	}
	return units, nil
}

func (s *source) decode(page int) (*raster.Image, error) {
	p := s.pages[page]
	m, size, rowAt := raster.New(p.layout), p.samples.size(), p.rowAt(p.layout.Height)
	blank, hasBlank := p.blank()
	stream, row := bufio.NewReader(io.NewSectionReader(s.file, p.offset(), int64(len(m.Pix)))), make([]byte, m.Width*size)
	for c := range m.Channels() {
		for y := range m.Height {
			if _, err := io.ReadFull(stream, row); err != nil {
				return nil, err
			}
			p.decode(row, blank, hasBlank)
			codec.Interleave(m.Row(rowAt(y)), row, c, m.Channels(), size)
		}
	}
	switch v := float64(blank) + p.zero(); {
	case m.Type.IsFloat():
		// Whole numbers would need a BLANK, and a cube has one header for all its pages.
		m.Meta.NoData = raster.NoData{Set: p.pages > 1 || hasNaN(m), Value: math.NaN()}
	case hasBlank && m.Stored(v) == v:
		m.Meta.NoData = raster.NoData{Set: true, Value: v}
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
