package jpeg

import (
	"slices"

	"github.com/denoise/denoise/internal/compute/pool"
	"github.com/denoise/denoise/internal/file/imageio/codec"
)

// maxScans is far above what encoders write. Each scan costs a pass over the
// picture but may take only a few bytes.
const maxScans = 256

// A scan adds one band of bits of one band of coefficients to some components.
// A sequential file is the case of all bits of all coefficients.
type scan struct {
	bitReader
	parts       []scanPart
	first, last uint // coefficients, in zigzag order
	shift       uint // the lowest bit sent
	refines     bool // earlier scans sent the bits above it
	progressive bool
	emptyBlocks int32 // the blocks to come that get no new coefficient
}

type scanPart struct {
	*component
	dc, ac    *huffman
	predictor int32
}

func (d *decoder) newScan(b []byte) (*scan, error) {
	invalid := codec.Damaged("a scan header is invalid")
	if d.scans++; d.scans > maxScans {
		return nil, codec.Unsupported("a JPEG of more than %d scans", maxScans)
	}
	if len(b) < 6 || len(b) != 4+2*int(b[0]) {
		return nil, invalid
	}
	s := &scan{last: 63, progressive: d.progressive}
	if band := b[len(b)-3:]; d.progressive {
		s.first, s.last, s.shift, s.refines = uint(band[0]), uint(band[1]), uint(band[2]&15), band[2]>>4 != 0
		if s.first > s.last || s.last > 63 || s.shift > 13 || (s.first == 0) != (s.last == 0) || s.first > 0 && b[0] > 1 {
			return nil, invalid
		}
	}
	for spec := range slices.Chunk(b[1:len(b)-3], 2) {
		i := slices.IndexFunc(d.components, func(c *component) bool {
			return c.id == spec[0] && !slices.ContainsFunc(s.parts, func(p scanPart) bool { return p.component == c })
		})
		if i < 0 || spec[1]&0xcc != 0 {
			return nil, invalid
		}
		p := scanPart{component: d.components[i], dc: d.huffman[0][spec[1]>>4], ac: d.huffman[1][spec[1]&15]}
		if p.quant == nil {
			p.quant = d.quant[p.quantID]
		}
		if p.quant == nil || p.dc == nil && s.first == 0 && !s.refines || p.ac == nil && s.last > 0 {
			return nil, codec.Damaged("a scan uses a table that is missing")
		}
		if s.shift == 0 {
			p.complete |= (2<<s.last - 1) &^ (1<<s.first - 1)
		}
		s.parts = append(s.parts, p)
	}
	return s, nil
}

// readScan decodes the scan with this header from data, and returns what follows it.
func (d *decoder) readScan(header, data []byte) ([]byte, error) {
	s, err := d.newScan(header)
	if err != nil {
		return nil, err
	}
	s.data = data
	across, down := d.units()
	only := &s.parts[0]
	if len(s.parts) == 1 { // its units are single blocks (A.2.2)
		across, down = pool.CeilDiv(only.width, 8), pool.CeilDiv(only.height, 8)
	}
	for unit := range across * down {
		if d.interval > 0 && unit > 0 && unit%d.interval == 0 {
			if err := s.restart(unit/d.interval - 1); err != nil {
				return nil, err
			}
		}
		if x, y := unit%across, unit/across; len(s.parts) == 1 {
			s.readBlock(only, only.block(x, y))
		} else {
			s.readUnit(x, y)
		}
		if s.overrun() {
			return nil, codec.ErrTruncated
		}
		if s.invalid {
			return nil, codec.Damaged("its compressed data is invalid")
		}
	}
	// Some cameras pad a scan, so bytes left over are no proof of damage, but they are a sign of it.
	if _, rest := nextMarker(s.data); rest != nil && !isPadding(s.data[:len(s.data)-len(rest)-2]) {
		d.meta.Dropped = append(d.meta.Dropped, "stray bytes after the compressed data; the picture may be damaged")
	}
	return s.data, nil
}

func (s *scan) restart(number int) error {
	marker, rest := nextMarker(s.data)
	if marker == 0 {
		return codec.ErrTruncated
	}
	if marker != markerRestart+byte(number%8) {
		return codec.Damaged("a restart marker is missing")
	}
	s.bitReader, s.emptyBlocks = bitReader{data: rest}, 0
	for i := range s.parts {
		s.parts[i].predictor = 0
	}
	return nil
}

func (s *scan) readUnit(x, y int) {
	for i := range s.parts {
		p := &s.parts[i]
		for v := range p.v {
			for h := range p.h {
				s.readBlock(p, p.block(x*p.h+h, y*p.v+v))
			}
		}
	}
}

func (s *scan) readBlock(p *scanPart, b *[64]int16) {
	switch {
	case !s.refines:
		if s.first == 0 {
			size := s.symbol(p.dc)
			s.invalid = s.invalid || size > 15
			p.predictor += s.signed(size & 15)
			b[0] = int16(p.predictor << s.shift)
		}
		s.readAC(p.ac, b)
	case s.first > 0:
		s.refineAC(p.ac, b)
	case s.bit():
		b[0] |= 1 << s.shift
	}
}

// readAC reads the first bits of the band's AC coefficients (F.2.2.2, G.1.2.2).
func (s *scan) readAC(h *huffman, b *[64]int16) {
	if s.emptyBlocks > 0 {
		s.emptyBlocks--
		return
	}
	for k := max(s.first, 1); k <= s.last; k++ {
		symbol := s.symbol(h)
		run, size := symbol>>4, symbol&15
		if size == 0 && run < 15 {
			if s.progressive {
				s.emptyBlocks = 1<<run + s.take(run) - 1
			}
			return
		}
		if k += run; k <= s.last {
			b[k&63] = int16(s.signed(size) << s.shift)
		} else if size != 0 {
			s.invalid = true
		}
	}
}

// refineAC reads one more bit of the band's AC coefficients (G.1.2.3).
func (s *scan) refineAC(h *huffman, b *[64]int16) {
	k := s.first
	for ; s.emptyBlocks == 0 && k <= s.last; k++ {
		symbol := s.symbol(h)
		run, size := symbol>>4, symbol&15
		if size == 0 && run < 15 {
			s.emptyBlocks = 1<<run + s.take(run)
			break
		}
		value := s.signed(size) << s.shift
		if k = s.refineKnown(b, k, run); k <= s.last && size <= 1 {
			b[k] = int16(value)
		} else if size != 0 {
			s.invalid = true
		}
	}
	if s.emptyBlocks > 0 {
		s.refineKnown(b, k, 64)
		s.emptyBlocks--
	}
}

// refineKnown passes the given number of zeros from k on, reads a bit for each
// other coefficient on the way, and returns the place of the next zero.
func (s *scan) refineKnown(b *[64]int16, k, zeros uint) uint {
	for step := int16(1) << s.shift; k <= s.last; k++ {
		switch c := &b[k&63]; {
		case *c == 0 && zeros == 0:
			return k
		case *c == 0:
			zeros--
		case s.bit() && *c&step == 0:
			*c += step * (*c>>15 | 1) // away from zero
		}
	}
	return k
}
