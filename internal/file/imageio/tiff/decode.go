package tiff

import (
	"io"

	"github.com/denoise/denoise/internal/compute/pool"
	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/picture/raster"
)

// maxTileOverhang bounds how much wider and taller than its page a tile may be.
const maxTileOverhang = 4096

// maxTileDepth bounds the slices in a tile, each of which decodes those before it again.
const maxTileDepth = 1024

// A grid is how a page is cut into segments, which are its strips or its tiles.
type grid struct {
	width, height        int // of a segment
	across, down, planes int
	depth, layers        int // the slices of a volume in a segment, and the segments through it
	channels             int // in a segment
	offsets, sizes       []int64
}

// A segment is the part of a page that one strip or tile covers, and where it is in the file.
type segment struct {
	x, y, width, height, plane int
	offset, size               int64
}

func (p *page) grid() (grid, error) {
	l := p.stored
	g := grid{width: l.Width, height: min(p.Int(tagRowsPerStrip, 0), l.Height), planes: 1, depth: 1, channels: p.samples,
		offsets: p.Ints(tagStripOffsets), sizes: p.Ints(tagStripBytes)}
	if p.Find(tagTileWidth) != nil {
		g.width, g.height = p.Int(tagTileWidth, 0), p.Int(tagTileHeight, 0)
		g.depth = min(max(p.Int(tagTileDepth, 1), 1), p.depth)
		if p.Find(tagTileOffsets) != nil {
			g.offsets, g.sizes = p.Ints(tagTileOffsets), p.Ints(tagTileBytes)
		}
	} else if g.height == 0 {
		g.height = l.Height
	}
	if min(g.width, g.height) < 1 || max(g.width-l.Width, g.height-l.Height) > maxTileOverhang {
		return g, codec.Damaged("its tiles are %dx%d", g.width, g.height)
	}
	if p.isPlanar() {
		g.planes, g.channels = p.samples, 1
	}
	g.across, g.down = pool.CeilDiv(l.Width, g.width), pool.CeilDiv(l.Height, g.height)
	if g.layers = pool.CeilDiv(p.depth, g.depth); g.depth > 1 && (p.compression == compressionJPEG || g.depth > maxTileDepth) {
		return g, codec.Unsupported("this form of TIFF with tiles %d slices deep", g.depth)
	}
	if p.lsm && p.compression != compressionNone {
		g.sizes = nil // Zeiss gives those before compression
	}
	if len(g.offsets)/g.planes/g.layers < g.across*g.down || g.sizes != nil && len(g.sizes)/g.planes/g.layers < g.across*g.down {
		return g, codec.Damaged("it lists too few strips or tiles")
	}
	return g, nil
}

// segments returns those that the file stores, and checks that each could hold its samples.
func (p *page) segments(g grid, file *io.SectionReader) ([]segment, error) {
	var list []segment
	for k := range g.across * g.down * g.planes {
		s := segment{x: k % g.across * g.width, y: k / g.across % g.down * g.height, plane: k / (g.across * g.down)}
		i := (s.plane*g.layers+p.slice/g.depth)*g.across*g.down + k%(g.across*g.down)
		offset := g.offsets[i]
		s.offset = offset + p.shift
		s.width, s.height = min(g.width, p.stored.Width-s.x), min(g.height, p.stored.Height-s.y)
		if s.size = file.Size() - s.offset; g.sizes != nil {
			if offset == 0 && g.sizes[i] == 0 {
				continue // GDAL leaves out empty tiles
			}
			// Writers often get the size of a single raw strip wrong, and it is not needed.
			if p.compression != compressionNone || len(g.offsets) > 1 {
				s.size = min(s.size, g.sizes[i])
			}
		}
		least := int64(codec.PackedBytes(g.width*g.channels, p.bits))
		if p.photometric == photometricYCbCr {
			least /= 3
		}
		if s.size <= 0 || least > s.size*maxRatio[p.compression]/int64(s.height) {
			return nil, codec.ErrTruncated
		}
		list = append(list, s)
	}
	if list == nil && tileOf(p.Dir) == [2]int{} && !p.noData().Set {
		return nil, codec.Damaged("a page has no data")
	}
	return list, nil
}

func (p *page) decode(file *io.SectionReader) (*raster.Image, error) {
	g, err := p.grid()
	if err != nil {
		return nil, err
	}
	segments, err := p.segments(g, file)
	if err != nil {
		return nil, err
	}
	r, err := p.newRowReader(g)
	if err != nil {
		return nil, err
	}
	defer r.close()
	m := raster.New(p.stored)
	if len(segments) < g.across*g.down*g.planes {
		p.fillNoData(m)
	}
	for _, s := range segments {
		if err := r.decodeSegment(m, file, s); err != nil {
			return nil, err
		}
	}
	moveExtra(m, p.alphaIndex, 0)
	switch {
	case p.palette != nil:
		m = p.applyPalette(m)
	case p.isStretched():
		codec.Stretch(m.Pix, p.bits)
	case p.isYCbCr() && (p.compression != compressionJPEG || g.planes > 1):
		p.toRGB(m)
	}
	if m.Meta = p.meta(); m.Meta.Storage.MinIsWhite {
		invert(m)
	}
	return m, nil
}

// decodeSegment fills the part of m that s covers.
func (r *rowReader) decodeSegment(m *raster.Image, file *io.SectionReader, s segment) error {
	next, err := r.open(io.NewSectionReader(file, s.offset, s.size), s)
	for above := r.slice % r.grid.depth * r.grid.height; above > 0 && err == nil; above-- {
		_, err = next()
	}
	if err != nil {
		return err
	}
	size, pixel := m.Type.Size(), m.PixelBytes()
	for y := range s.height {
		row, err := next()
		if err != nil {
			return err
		}
		codec.Interleave(m.Row(s.y + y)[s.x*pixel:][:s.width*pixel], row, s.plane, r.grid.planes, size)
	}
	return r.finish()
}

// isStretched reports whether samples of 1, 2 or 4 bits become 8-bit ones.
func (p *page) isStretched() bool { return p.palette == nil && p.bits < 8 && p.stored.Max == 0 }

// invert converts between MinIsWhite and the raster's sense. Floats have no
// white to count down from, and stay as they are.
func invert(m *raster.Image) {
	if !m.Type.IsFloat() {
		codec.Invert(m)
	}
}
