package tiff

import (
	"slices"

	"github.com/denoise/denoise/internal/file/imageio/ifd"
	"github.com/denoise/denoise/internal/picture/raster"
)

// companions returns the sheets of the next page's companions. That page is v, with the directory base.
func (e *encoder) companions(v raster.View, base *ifd.Dir) (sheets []*sheet, err error) {
	larger := v
	for _, c := range e.origin(e.done).companions {
		var s *sheet
		if c.role != broken {
			d, err := e.source.read(c.offset, ifd.All)
			if err != nil {
				return nil, err
			}
			if c.role != overview {
				s = copiedSheet(d, e.source.file)
			} else {
				// An overview comes from the one before, unless a thumbnail stands between them.
				if larger.Width < 2*c.layout.Width-1 {
					larger = v
				}
				larger = reduced(larger, c)
				s = e.sheet(overviewTags(d, base), larger)
			}
		}
		if s == nil {
			e.opts.Warn("dropped " + companion{role: broken}.name())
			continue
		}
		if c.role == preview {
			e.opts.Warn("its labels, previews or other sub-images are copied, not denoised")
		}
		s.nested, sheets = c.nested, append(sheets, s)
	}
	return sheets, nil
}

// reduced returns the overview c of v, in the same bits.
func reduced(v raster.View, c companion) raster.View {
	m := v.Reduced(c.layout.Width, c.layout.Height)
	m.Meta.Storage.Tile = c.tile
	roundToBits(m)
	return m.View()
}

// roundToBits gives the samples of m the nearest values that its Storage.Bits can hold.
func roundToBits(m *raster.Image) {
	if bits := m.Meta.Storage.Bits; bits != 0 && !m.Type.IsFloat() {
		step := 255 / (1<<bits - 1)
		for i, s := range m.Pix {
			m.Pix[i] = byte((int(s) + step/2) / step * step)
		}
	}
}

// overviewTags returns d, the old directory of an overview, without what it said about samples,
// and with the look-up table of the new base.
func overviewTags(d, base *ifd.Dir) *ifd.Dir {
	d.Entries = slices.DeleteFunc(d.Entries, func(e ifd.Entry) bool {
		return holdsOffsets(e) || slices.Contains(storageTags, e.Tag) || slices.Contains(rangeTags, e.Tag) || slices.Contains(curveTags, e.Tag) ||
			e.Tag == tagNoData
	})
	if table := base.Find(tagColorMap); table != nil {
		d.Set(*table)
	}
	return d
}
