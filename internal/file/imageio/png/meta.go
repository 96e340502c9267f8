package png

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/klauspost/compress/zlib"

	"github.com/denoise/denoise/internal/file/imageio/cicp"
	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/imageio/exif"
	"github.com/denoise/denoise/internal/picture/raster"
)

const (
	xmpKey = "XML:com.adobe.xmp"
	// ImageMagick and ExifTool keep other formats' metadata as hexadecimal text under such keys.
	rawProfileKey = "Raw profile type "
	// maxInflated bounds all the compressed metadata of a file together.
	maxInflated = 64 << 20
)

// stillValid lists the chunks that depend on the pixels, but not in a way that denoising upsets.
var stillValid = []string{"gAMA", "cHRM", "sRGB", "mDCV", "cLLI", "sCAL", "pCAL", "sPLT", "sTER", "tIME"}

// readMeta takes in an ancillary chunk. A damaged one costs only itself.
func (d *decoder) readMeta(c chunk) {
	b, err := c.read(d.file)
	if err != nil || !d.parseMeta(c.kind, b) {
		d.meta.Dropped = append(d.meta.Dropped, "a damaged "+c.kind+" chunk")
	}
}

func (d *decoder) parseMeta(kind string, b []byte) (ok bool) {
	switch kind {
	case "iCCP":
		_, packed, _ := bytes.Cut(b, []byte{0, 0})
		d.meta.ICC, ok = d.inflate(packed)
		return ok
	case "eXIf":
		d.meta.EXIF = b
	case "pHYs":
		if len(b) != 9 {
			return false
		}
		x, y := float64(be.Uint32(b)), float64(be.Uint32(b[4:]))
		if d.meta.Resolution = (raster.Resolution{X: x, Y: y}); b[8] == 1 {
			d.meta.Resolution = codec.FromPerMetre(x, y)
		}
	case "tEXt", "zTXt", "iTXt":
		return d.parseText(kind, b)
	case "bKGD":
		d.keepBackground(b)
	case "cICP":
		d.readCodedColour(b)
	case "iDOT": // Apple's index of the old compressed data
	default:
		// A small fourth letter marks a chunk that stays valid when the pixels change.
		if kind[3] >= 'a' || slices.Contains(stillValid, kind) {
			d.keep(kind, b)
		} else {
			d.meta.Dropped = append(d.meta.Dropped, "the PNG chunk "+kind)
		}
	}
	return true
}

// fullRangeRGB ends a cICP chunk whose first two code points say all.
const fullRangeRGB = "\x00\x01"

func (d *decoder) readCodedColour(b []byte) {
	if len(b) == 4 && string(b[2:]) == fullRangeRGB {
		if colour := (cicp.Colour{Primaries: b[0], Transfer: b[1]}); colour.IsComplete() {
			colour.AddTo(&d.meta)
			return
		}
	}
	d.keep("cICP", b)
}

func (d *decoder) keep(kind string, b []byte) {
	d.meta.Private = append(d.meta.Private, raster.Block{Format: Name, Name: "the PNG chunk " + kind, Data: appendChunk(nil, kind, b)})
}

func (d *decoder) parseText(kind string, b []byte) bool {
	key, value, ok := bytes.Cut(b, []byte{0})
	switch {
	case kind == "zTXt" && len(value) > 0:
		value, ok = d.inflate(value[1:])
	case kind == "iTXt":
		if len(value) < 2 {
			return false
		}
		fields := bytes.SplitN(value[2:], []byte{0}, 3) // language, translated key, text
		if len(fields) < 3 {
			return false
		}
		if len(fields[0])+len(fields[1]) > 0 && string(key) != xmpKey {
			d.keep(kind, b)
			return true
		}
		compressed := value[0] != 0
		if value = fields[2]; compressed {
			value, ok = d.inflate(value)
		}
	}
	if !ok {
		return false
	}
	if string(key) == xmpKey {
		d.meta.XMP = value
	} else if profile, found := strings.CutPrefix(string(key), rawProfileKey); !found || !d.parseRawProfile(profile, value) {
		if kind != "iTXt" {
			value = fromLatin1(value)
		}
		d.meta.Text = append(d.meta.Text, raster.Text{Key: string(key), Value: string(value)})
	}
	return true
}

// parseRawProfile reads text made of a name, a length and hexadecimal digits.
func (d *decoder) parseRawProfile(name string, text []byte) bool {
	lines := strings.SplitN(string(text), "\n", 4)
	b, err := hex.DecodeString(strings.ReplaceAll(lines[len(lines)-1], "\n", ""))
	switch name = strings.ToLower(name); {
	case err != nil:
		return false
	case (name == "exif" || name == "app1") && bytes.HasPrefix(b, []byte(exif.Prefix)):
		if d.meta.EXIF == nil {
			d.meta.EXIF = b
		}
	case name == "xmp":
		d.meta.XMP = b
	case (name == "8bim" || name == "iptc") && bytes.HasPrefix(b, []byte("8BIM")):
		d.meta.Photoshop = b
	case name == "iptc":
		d.meta.Photoshop = codec.WithIPTC(d.meta.Photoshop, b)
	default:
		return false
	}
	return true
}

// keepBackground keeps the background colour unless decoding changes what its samples mean.
func (d *decoder) keepBackground(b []byte) {
	if d.colourType&hasPalette == 0 && d.depth >= 8 {
		d.keep("bKGD", b)
	} else {
		d.meta.Dropped = append(d.meta.Dropped, "the PNG chunk bKGD")
	}
}

func (d *decoder) inflate(packed []byte) ([]byte, bool) {
	r, err := zlib.NewReader(bytes.NewReader(packed))
	if err != nil {
		return nil, false
	}
	b, err := io.ReadAll(io.LimitReader(r, int64(maxInflated-d.inflated)))
	if d.inflated += len(b); err != nil || d.inflated >= maxInflated {
		return nil, false
	}
	return b, true
}

func fromLatin1(b []byte) (text []byte) {
	if utf8.Valid(b) { // against the standard, but common, and unlikely by chance
		return b
	}
	for _, c := range b {
		text = utf8.AppendRune(text, rune(c))
	}
	return text
}

// appendMeta appends the chunks that hold m.
func appendMeta(out []byte, m raster.Meta, drop func(string)) []byte {
	if len(m.ICC) > 0 {
		packed := bytes.NewBufferString("ICC profile\x00\x00")
		z := zlib.NewWriter(packed) // a bytes.Buffer takes every write
		z.Write(m.ICC)
		z.Close()
		out = appendChunk(out, "iCCP", packed.Bytes())
	}
	for _, block := range m.Private {
		if block.Format == Name {
			out = append(out, block.Data...)
		}
	}
	if colour := cicp.Of(m); colour != cicp.Unspecified {
		out = appendChunk(out, "cICP", append([]byte{colour.Primaries, colour.Transfer}, fullRangeRGB...))
	}
	if m.Resolution.Known() {
		x, y := m.Resolution.PerMetre()
		unit := byte(1)
		if m.Resolution.Unit == raster.NoUnit {
			x, y = codec.WholeRatio(x, y, math.MaxInt32)
			unit = 0
		}
		if min(x, y) >= 0.5 && max(x, y) <= math.MaxInt32 {
			out = appendChunk(out, "pHYs", append(be.AppendUint32(be.AppendUint32(nil, uint32(x+0.5)), uint32(y+0.5)), unit))
		} else {
			drop("the resolution")
		}
	}
	if len(m.EXIF) > 0 {
		out = appendChunk(out, "eXIf", m.EXIF)
	}
	if len(m.XMP) > 0 {
		out = appendChunk(out, "iTXt", append([]byte(xmpKey+"\x00\x00\x00\x00\x00"), m.XMP...))
	}
	if len(m.Photoshop) > 0 {
		out = appendText(out, raster.Text{Key: rawProfileKey + "iptc", Value: rawProfile("IPTC profile", m.Photoshop)})
	}
	for _, text := range m.Text {
		out = appendText(out, text)
	}
	return out
}

func rawProfile(name string, b []byte) string {
	text := fmt.Appendf(nil, "\n%s\n%8d\n", name, len(b))
	for line := range slices.Chunk(b, 36) {
		text = append(hex.AppendEncode(text, line), '\n')
	}
	return string(text)
}

func appendText(out []byte, t raster.Text) []byte {
	value := strings.ReplaceAll(t.Value, "\x00", "")
	if strings.ContainsFunc(value, func(r rune) bool { return r >= utf8.RuneSelf }) {
		return appendChunk(out, "iTXt", append([]byte(t.Key+"\x00\x00\x00\x00\x00"), fromLatin1([]byte(value))...))
	}
	return appendChunk(out, "tEXt", []byte(t.Key+"\x00"+value))
}
