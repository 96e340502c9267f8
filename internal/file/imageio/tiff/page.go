package tiff

import (
	"cmp"
	"slices"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/imageio/ifd"
	"github.com/denoise/denoise/internal/picture/raster"
)

// maxSamples bounds the channels of a pixel; hyperspectral cameras have some hundreds.
const maxSamples = 1024

// A page is what a directory says about its samples.
type page struct {
	*ifd.Dir
	layout raster.Layout // after decoding
	stored raster.Layout // before a palette is applied

	samples, bits            int
	compression, photometric int
	palette                  []uint16 // all reds, then greens, then blues
	alphaIndex               int      // among the extra samples
	filter                   *CFA     // nil unless it is a mosaic
	lsm                      bool
	sensor                   bool // it is the raw image of a DNG
	lossless                 bool // its JPEG is of the lossless kind

	depth, slice int   // of a volume, and the one to decode
	shift        int64 // how far the samples lie after where the directory says
}

func (p *page) isPlanar() bool { return p.samples > 1 && p.Int(tagPlanar, 1) == planarSeparate }

// tileOf returns the size of the tiles of d, or zeros.
func tileOf(d *ifd.Dir) [2]int {
	tile := [2]int{d.Int(tagTileWidth, 0), d.Int(tagTileHeight, 0)}
	if codec.CheckSize(tile[0], tile[1]) != nil {
		return [2]int{}
	}
	return tile
}

func newPage(d *ifd.Dir, h hints) (*page, error) {
	for _, tag := range d.Damaged {
		if slices.Contains(layoutTags, tag) && !slices.Contains([]uint16{tagSubIFDs, tagNoData, tagMetaMorphPlanes, tagStripOffsets}, tag) {
			return nil, codec.Damaged("its tag %d cannot be read", tag)
		}
	}
	p := &page{Dir: d, samples: d.Int(tagSamples, 1), bits: d.Int(tagBits, 1), compression: d.Int(tagCompression, compressionNone)}
	p.lsm, p.depth = h.lsm, min(max(d.Int(tagDepth, 1), 1), codec.MaxSide)
	p.stored = raster.Layout{Width: d.Int(tagWidth, 0), Height: d.Int(tagHeight, 0)}
	if err := codec.CheckSize(p.stored.Width, p.stored.Height); err != nil {
		return nil, err
	}
	if p.sensor = h.sensor; p.sensor && p.compression == compressionLossyDNG {
		p.compression = compressionJPEG
	}
	if _, known := maxRatio[p.compression]; !known {
		names := map[int]string{6: " (old-style JPEG)", 34712: " (JPEG 2000)", 33003: " (JPEG 2000)", 33005: " (JPEG 2000)",
			34887: " (LERC)", 34925: " (LZMA)", 50001: " (WebP)", 50002: " (JPEG XL)", 52546: " (JPEG XL)"}
		return nil, codec.Unsupported("TIFF compression %d%s", p.compression, names[p.compression])
	}
	if err := p.readType(); err != nil {
		return nil, err
	}
	if err := p.readChannels(); err != nil {
		return nil, err
	}
	if err := p.readFilter(); err != nil {
		return nil, err
	}
	p.layout = p.stored
	// Microscopes give samples of any depth a look-up table of 256 colours.
	table := d.Find(tagColorMap)
	lookUp := h.measured && (p.bits == 8 || p.bits > 8 && (h.lsm || table != nil && table.Count() == 3<<8))
	if p.photometric == photometricPalette && !lookUp {
		return p, p.readPalette(h.profile)
	}
	return p, nil
}

func (p *page) readType() error {
	for _, tag := range []uint16{tagBits, tagSampleFormat} {
		if values := p.Ints(tag); len(slices.Compact(values[:min(len(values), p.samples)])) > 1 {
			return codec.Unsupported("TIFF with channels of different types")
		}
	}
	format := p.Int(tagSampleFormat, formatUnsigned)
	if (format == formatUnsigned || format == formatUnknown) && p.bits >= 1 && p.bits <= 32 {
		p.stored.Type = [...]raster.Type{raster.Uint8, raster.Uint16, raster.Uint32, raster.Uint32}[(p.bits-1)/8]
		if 8%p.bits != 0 && p.bits < 8*p.stored.Type.Size() { // 1, 2 and 4 bits stretch exactly
			p.stored.Max = 1<<p.bits - 1
		}
		return nil
	}
	var ok bool
	p.stored.Type, ok = map[[2]int]raster.Type{
		{formatSigned, 8}: raster.Int8, {formatSigned, 16}: raster.Int16, {formatSigned, 32}: raster.Int32,
		{formatFloat, 16}: raster.Float32, {formatFloat, 24}: raster.Float32,
		{formatFloat, 32}: raster.Float32, {formatFloat, 64}: raster.Float64,
	}[[2]int{format, p.bits}]
	if !ok {
		kind := map[int]string{formatUnsigned: "unsigned", formatSigned: "signed", formatFloat: "float", 5: "complex", 6: "complex"}
		return codec.Unsupported("TIFF with %d-bit %s samples", p.bits, cmp.Or(kind[format], "untyped"))
	}
	return nil
}

func (p *page) readChannels() error {
	usual := photometricMinIsBlack
	if p.samples >= 3 {
		usual = photometricRGB
	} else if isFax(p.compression) {
		usual = photometricMinIsWhite
	}
	l := &p.stored
	switch p.photometric = p.Int(tagPhotometric, usual); p.photometric {
	case photometricMinIsWhite, photometricMinIsBlack, photometricPalette, photometricMask:
	case photometricRGB, photometricYCbCr:
		if p.samples > 1 && (!p.lsm || p.samples == 3) { // Zeiss calls any number of dyes RGB
			l.Model = raster.RGB
		}
	case photometricInks:
		if l.Model = raster.CMYK; p.Int(tagInkSet, 1) != 1 || p.samples < 4 {
			return codec.Unsupported("TIFF with inks other than CMYK")
		}
	case photometricCFA, photometricLinearRaw:
		plainMosaic := p.photometric == photometricCFA && p.samples == 1 && p.Find(tagCFAPattern) != nil
		if !p.sensor && !plainMosaic {
			return codec.ErrRaw
		}
		if p.samples >= 3 {
			l.Model = raster.RGB
		}
	case 8, 9, 10:
		return codec.Unsupported("TIFF in Lab colour")
	default:
		return codec.Unsupported("TIFF with photometric interpretation %d", p.photometric)
	}
	if l.Extra = p.samples - l.Model.Channels(); l.Extra < 0 || p.samples > maxSamples || isFax(p.compression) && p.samples*p.bits != 1 {
		return codec.Damaged("it has %d samples a pixel", p.samples)
	}
	meanings := p.Ints(tagExtraSamples)
	if meanings == nil && l.Extra == 1 && l.Model == raster.RGB {
		meanings = []int64{extraStraight} // what writers that leave out the tag mean
	}
	for i, meaning := range meanings[:min(len(meanings), l.Extra)] {
		if l.Alpha = map[int64]raster.Alpha{extraPremultiplied: raster.Premultiplied, extraStraight: raster.Straight}[meaning]; l.Alpha != raster.NoAlpha {
			p.alphaIndex = i
			break
		}
	}
	return nil
}

// readPalette reads the colours, and decides on the layout that they need:
// 8 bits if they are 8-bit colours, and gray if they are all gray.
func (p *page) readPalette(profile []byte) error {
	values := p.Ints(tagColorMap)
	if p.stored.Type > raster.Uint16 || len(values) < 3<<p.bits {
		return codec.Damaged("its palette does not match its samples")
	}
	size, mask := 1<<p.bits, int64(0xff)
	scaled := slices.Max(values) > 255 // early writers stored 8-bit colours as they are
	if p.layout.Type = raster.Uint8; scaled && slices.ContainsFunc(values, func(v int64) bool { return v%257 != 0 }) {
		p.layout.Type, mask = raster.Uint16, 0xffff
	}
	for _, v := range values[:3*size] {
		p.palette = append(p.palette, uint16(v&mask))
	}
	red, green, blue := p.palette[:size], p.palette[size:2*size], p.palette[2*size:]
	if p.layout.Max = 0; !slices.Equal(red, green) || !slices.Equal(red, blue) || codec.IsRGBProfile(profile) {
		p.layout.Model = raster.RGB
	}
	if p.noData().Set && p.layout.Extra == 0 { // denoising makes new colours, so none can be the mark
		p.layout.Extra, p.layout.Alpha = 1, raster.Straight
	}
	return nil
}

// applyPalette looks up the first channel of indices.
func (p *page) applyPalette(indices *raster.Image) *raster.Image {
	m, colours := raster.New(p.layout), p.layout.Model.Channels()
	in, out := make([]float64, m.Width*p.samples), make([]float64, m.Width*m.Channels())
	_, white := m.Range()
	noData := p.noData()
	for y := range m.Height {
		indices.Read(in, 0, y)
		for x := range m.Width {
			src, dst := in[x*p.samples:][:p.samples], out[x*m.Channels():]
			for c := range colours {
				dst[c] = float64(p.palette[c<<p.bits+int(src[0])])
			}
			if m.Extra > p.stored.Extra {
				if dst[colours] = white; noData.Marks(src[0]) {
					dst[colours] = 0
				}
			}
			for c, extra := range src[1:] {
				dst[colours+c] = extra * white / float64(int(1)<<p.bits-1)
			}
		}
		m.Write(out, 0, y)
	}
	return m
}
