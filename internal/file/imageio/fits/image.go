package fits

import (
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/spool"
	"github.com/denoise/denoise/internal/picture/raster"
)

// An image is a unit that is being written.
type image struct {
	header
	samples
	physical raster.Rescaling // what BSCALE and BZERO make of the values of its pages
	rescaled bool             // they are not on the scale that the header was written for
	blank    int64
	hasBlank bool
	left     int64  // pages
	edited   bool   // a page so far differs from that of the source, or there is no source
	history  string // what its HISTORY card will say; empty for none

	written     int64        // bytes of data
	held        *spool.Spool // the data so far, while the header has to wait
	hasTotals   bool         // the header has cards that depend on all of the data
	sum         checksum
	least, most float64
}

// describe sets the cards that say how the values of v are stored. Only floats can have a physical scale.
func (m *image) describe(v raster.View, physical raster.Rescaling) {
	m.samples, m.physical = byType[v.Type], physical
	m.setInteger("BITPIX", int64(m.bitpix))
	if physical == raster.Unscaled {
		m.remove("BSCALE", "BZERO")
	}
	if m.flipped {
		m.setInteger("BSCALE", 1)
		m.setInteger("BZERO", int64(m.zero()))
	}
	m.remove("BLANK")
	if v.Meta.NoData.Set && !v.Type.IsFloat() {
		m.setInteger("BLANK", int64(v.Meta.NoData.Value-m.zero()))
	}
}

// add writes the next page, or holds it. old reads the samples that it replaces, if any.
func (m *image) add(w io.Writer, v raster.View, old io.Reader) error {
	if m.written == 0 {
		m.least, m.most = math.Inf(1), math.Inf(-1)
		m.hasTotals = slices.ContainsFunc([]string{"CHECKSUM", "DATASUM", "DATAMIN", "DATAMAX"}, m.has)
		m.held = &spool.Spool{Purpose: "keeping the image until its header is known"}
	}
	m.left--
	historyIsKnown := m.edited || m.left == 0
	if historyIsKnown && !m.hasTotals {
		if err := m.flush(w); err != nil {
			return err
		}
	}
	data := w
	if m.hasTotals {
		data = io.MultiWriter(m.held, &m.sum)
	} else if m.held != nil {
		data = m.held
	}
	if err := m.writePlanes(data, v, old); err != nil {
		return err
	}
	if m.left > 0 {
		return nil
	}
	if err := m.flush(w); err != nil {
		return err
	}
	_, err := w.Write(make([]byte, padded(m.written)-m.written))
	return err
}

// flush completes and writes the header, and the data that has waited for it, unless that is done.
func (m *image) flush(w io.Writer) error {
	if m.held == nil {
		return nil
	}
	defer m.release()
	m.remark("HISTORY", m.history)
	m.renewRange()
	m.renewChecksums(m.sum)
	if _, err := w.Write(m.bytes()); err != nil {
		return err
	}
	return codec.Copy(w, m.held.Reader(), 0, m.held.Size())
}

// lineOf returns a page of one row and one channel.
func lineOf(width int, t raster.Type, noData raster.NoData) *raster.Image {
	line := raster.New(raster.Layout{Width: width, Height: 1, Type: t})
	line.Meta.NoData = noData
	return line
}

func (m *image) writePlanes(w io.Writer, v raster.View, old io.Reader) error {
	line, values := lineOf(v.Width, v.Type, v.Meta.NoData), make([]float64, v.Width)
	rows, rowAt := v.Rows(), m.rowAt(v.Height)
	for c := range v.Channels() {
		for y := range v.Height {
			codec.Deinterleave(line.Pix, rows(rowAt(y)), c, v.Channels(), v.Type.Size())
			line.Read(values, 0, 0)
			m.survey(line, values)
			if m.bitpix != 64 {
				m.encode(line.Pix)
			} else if _, err := io.ReadFull(old, line.Pix); err != nil {
				return err
			} else {
				m.updateWide(line.Pix, values, m.blank, m.hasBlank)
			}
			if _, err := w.Write(line.Pix); err != nil {
				return err
			}
			m.written += int64(len(line.Pix))
		}
	}
	return nil
}

// survey notes the range of the values of line, and makes NaN of missing floats, as FITS has them.
func (m *image) survey(line *raster.Image, values []float64) {
	for x, v := range values {
		switch {
		case !line.Missing(v):
			m.least, m.most = min(m.least, v), max(m.most, v)
		case line.Type.IsFloat() && v == line.Meta.NoData.Value:
			line.Write([]float64{math.NaN()}, x, 0)
		}
	}
}

// renewRange makes DATAMIN and DATAMAX true. Bounds that still hold stay, since some stand for the detector's.
func (m *image) renewRange() {
	if m.least > m.most {
		return
	}
	a, b := m.physical.Apply(m.least), m.physical.Apply(m.most)
	if v := min(a, b); m.has("DATAMIN") && (m.rescaled || v < m.number("DATAMIN", v)) && !math.IsInf(v, 0) {
		m.setNumber("DATAMIN", v)
	}
	if v := max(a, b); m.has("DATAMAX") && (m.rescaled || v > m.number("DATAMAX", v)) && !math.IsInf(v, 0) {
		m.setNumber("DATAMAX", v)
	}
}

// renewChecksums sets those that the header has, last of all its cards.
func (h *header) renewChecksums(data checksum) {
	if h.has("DATASUM") {
		h.set("DATASUM", "'"+strconv.FormatUint(uint64(data.value()), 10)+"'")
	}
	if h.has("CHECKSUM") {
		h.set("CHECKSUM", "'0000000000000000'")
		all := checksum{sum: uint64(data.value())}
		all.Write(h.bytes())
		h.set("CHECKSUM", "'"+spell(^all.value())+"'")
	}
}

func (m *image) release() {
	if m.held != nil {
		m.held.Close()
		m.held = nil
	}
}
