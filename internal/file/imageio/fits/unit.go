package fits

import (
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/picture/raster"
)

// maxAxes is the standard's bound on NAXIS.
const maxAxes = 999

// A unit is a header and where its data is.
type unit struct {
	header
	position          int // among the units; the primary has 0
	start, data, size int64
	axes              []int64

	// For an image:
	samples
	layout raster.Layout
	pages  int64
}

func (u *unit) end() int64 { return u.data + padded(u.size) }

// readUnit reads the header at offset. Its data may reach beyond the file.
func readUnit(r *io.SectionReader, offset int64) (*unit, error) {
	h, data, err := readHeader(r, offset)
	if err != nil {
		return nil, err
	}
	u := &unit{header: h, start: offset, data: data}
	bitpix, axes := h.integer("BITPIX", 0), h.integer("NAXIS", -1)
	if !slices.Contains([]int64{8, 16, 32, 64, -32, -64}, bitpix) || axes < 0 || axes > maxAxes {
		return nil, codec.Damaged("a header has BITPIX %q and NAXIS %q", h.text("BITPIX"), h.text("NAXIS"))
	}
	values, groups := float64(min(axes, 1)), offset == 0 && h.text("GROUPS") == "T"
	for i := range axes {
		key := "NAXIS" + strconv.FormatInt(i+1, 10)
		n := h.integer(key, -1)
		if n < 0 {
			return nil, codec.Damaged("a header has %s %q", key, h.text(key))
		}
		if u.axes = append(u.axes, n); i > 0 || !groups {
			values = min(values*float64(n), beyondAnyFile)
		}
	}
	isImage := offset == 0 && !groups || h.text("XTENSION") == "IMAGE"
	if !isImage {
		values = (values + float64(max(h.integer("PCOUNT", 0), 0))) * float64(max(h.integer("GCOUNT", 1), 0))
	}
	u.samples = samplesOf(h, int(bitpix))
	u.size = int64(min(values*float64(u.samples.size()), beyondAnyFile))
	if !isImage || axes < 2 || u.size == 0 {
		return u, nil
	}
	return u, u.findPages(values)
}

// beyondAnyFile caps sizes where a float64 still counts exactly.
const beyondAnyFile = 1 << 52

// findPages takes three planes for the colours of one page, unless their axis is something else.
func (u *unit) findPages(values float64) error {
	u.layout = raster.Layout{Width: int(u.axes[0]), Height: int(u.axes[1]), Type: u.kind}
	if err := codec.CheckSize(u.layout.Width, u.layout.Height); err != nil {
		return err
	}
	u.pages = max(int64(values)/(u.axes[0]*u.axes[1]), 1)
	if u.pages == 3 && u.axes[2] == 3 && slices.Contains([]string{"", "RGB", "COLOR", "COLOUR"}, u.text("CTYPE3")) {
		u.layout.Model, u.pages = raster.RGB, 1
	}
	return nil
}

// physical returns what the values of a page of the unit stand for.
func (u *unit) physical() raster.Rescaling {
	if u.flipped {
		return raster.Unscaled
	}
	return raster.Rescaling{Gain: u.number("BSCALE", 1), Offset: u.number("BZERO", 0)}
}

// blank returns the stored integer that marks a missing sample.
func (u *unit) blank() (stored int64, ok bool) {
	stored = u.integer("BLANK", math.MaxInt64)
	return stored, u.bitpix > 0 && stored == u.integer("BLANK", 0)
}

// noData returns the value that BLANK has in a page of whole numbers.
func (u *unit) noData() raster.NoData {
	blank, hasBlank := u.blank()
	v := float64(blank) + u.zero()
	if !hasBlank || u.kind.IsFloat() || u.layout.Stored(v) != v {
		return raster.NoData{}
	}
	return raster.NoData{Set: true, Value: v}
}

// isTopDown reports whether the first row is the top one, as some cameras' programs note.
func (h header) isTopDown() bool { return h.text("ROWORDER") == "TOP-DOWN" }

// rowAt returns the row of a page that is stored y-th.
func (h header) rowAt(height int) func(y int) int {
	if h.isTopDown() {
		return func(y int) int { return y }
	}
	return func(y int) int { return height - 1 - y }
}

// stackPages returns how many pages in a row are neighbours: those along the first axis
// after the second that is longer than 1.
func (u *unit) stackPages() int64 {
	for _, length := range u.axes[2:] {
		if length > 1 {
			return length
		}
	}
	return 1
}
