package tiff

import (
	"cmp"
	"slices"

	"github.com/denoise/denoise/internal/imageio/codec"
	"github.com/denoise/denoise/internal/imageio/ifd"
	"github.com/denoise/denoise/internal/imageio/raster"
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
}

func newPage(d *ifd.Dir, h hints) (*page, error) {
	for _, tag := range d.Damaged {
		if slices.Contains(layoutTags, tag) && tag != tagSubIFDs {
			return nil, codec.Damaged("its tag %d cannot be read", tag)
		}
	}
	p := &page{Dir: d, samples: d.Int(tagSamples, 1), bits: d.Int(tagBits, 1), compression: d.Int(tagCompression, compressionNone)}
	p.stored = raster.Layout{Width: d.Int(tagWidth, 0), Height: d.Int(tagHeight, 0)}
	if err := codec.CheckSize(p.stored.Width, p.stored.Height); err != nil {
		return nil, err
	}
	if _, known := maxRatio[p.compression]; !known {
		names := map[int]string{6: " (old-style JPEG)", 34712: " (JPEG 2000)", 33003: " (JPEG 2000)", 33005: " (JPEG 2000)",
			34887: " (LERC)", 34925: " (LZMA)", 50001: " (WebP)", 50002: " (JPEG XL)"}
		return nil, codec.Unsupported("TIFF compression %d%s", p.compression, names[p.compression])
	}
	if err := p.readType(); err != nil {
		return nil, err
	}
	if err := p.readChannels(); err != nil {
		return nil, err
	}
	p.layout = p.stored
	if p.photometric == photometricPalette && !(h.measured && p.bits == 8) {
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
		{formatFloat, 16}: raster.Float32, {formatFloat, 32}: raster.Float32, {formatFloat, 64}: raster.Float64,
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
		if p.samples > 1 {
			l.Model = raster.RGB
		}
	case photometricInks:
		if l.Model = raster.CMYK; p.Int(tagInkSet, 1) != 1 || p.samples < 4 {
			return codec.Unsupported("TIFF with inks other than CMYK")
		}
	case photometricCFA, photometricLinearRaw:
		return codec.ErrRaw
	case 8, 9, 10:
		return codec.Unsupported("TIFF in Lab colour")
	default:
		return codec.Unsupported("TIFF with photometric interpretation %d", p.photometric)
	}
	if l.Extra = p.samples - l.Model.Channels(); l.Extra < 0 || p.samples > maxSamples || isFax(p.compression) && p.samples*p.bits != 1 {
		return codec.Damaged("it has %d samples a pixel", p.samples)
	}
	meaning := 0
	if l.Extra == 1 && l.Model == raster.RGB {
		meaning = extraStraight // what writers that leave out the tag mean
	}
	if l.Extra > 0 {
		l.Alpha = map[int]raster.Alpha{extraPremultiplied: raster.Premultiplied, extraStraight: raster.Straight}[p.Int(tagExtraSamples, meaning)]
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
	return nil
}

// applyPalette looks up the first channel of indices.
func (p *page) applyPalette(indices *raster.Image) *raster.Image {
	m, colours := raster.New(p.layout), p.layout.Model.Channels()
	in, out := make([]float64, m.Width*p.samples), make([]float64, m.Width*m.Channels())
	_, white := m.Range()
	for y := range m.Height {
		indices.Read(in, 0, y)
		for x := range m.Width {
			src, dst := in[x*p.samples:][:p.samples], out[x*m.Channels():]
			for c := range colours {
				dst[c] = float64(p.palette[c<<p.bits+int(src[0])])
			}
			for c, extra := range src[1:] {
				dst[colours+c] = extra * white / float64(int(1)<<p.bits-1)
			}
		}
		m.Write(out, 0, y)
	}
	return m
}
