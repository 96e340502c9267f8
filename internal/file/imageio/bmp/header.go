// Package bmp reads Windows and OS/2 bitmaps with palettes, run lengths or bit
// fields, and writes 8-bit gray, RGB and RGBA. x/image/bmp lacks the run
// lengths and most bit fields, and keeps neither resolution nor profile.
package bmp

import (
	"encoding/binary"
	"io"
	"slices"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/picture/raster"
)

var le = binary.LittleEndian

// The sizes of the file header, and of three versions of the one after it.
const (
	fileHeaderSize = 14
	coreHeaderSize = 12
	infoHeaderSize = 40
	v5HeaderSize   = 124
)

const (
	compressionNone        = 0
	compressionRLE8        = 1
	compressionRLE4        = 2
	compressionFields      = 3
	compressionAlphaFields = 6
)

// The colour spaces of a version 5 header.
const (
	spaceSRGB     = 0x73524742
	spaceEmbedded = 0x4d424544
)

// infoHeader is BITMAPV5HEADER. The earlier versions are its beginning.
type infoHeader struct {
	Size                       uint32
	Width, Height              int32
	Planes, Bits               uint16
	Compression, ImageSize     uint32
	XPerMetre, YPerMetre       int32
	Colours, ImportantColours  uint32
	Masks                      [4]uint32 // red, green, blue, alpha
	Space                      uint32
	Calibration                [12]uint32
	Intent                     uint32
	ProfileOffset, ProfileSize uint32
	Reserved                   uint32
}

// Matches reports whether a file that begins with head is a BMP.
func Matches(head []byte) bool {
	return len(head) >= fileHeaderSize+4 && string(head[:2]) == "BM" &&
		slices.Contains([]uint32{coreHeaderSize, 16, infoHeaderSize, 52, 56, 64, 108, v5HeaderSize}, le.Uint32(head[fileHeaderSize:]))
}

type decoder struct {
	infoHeader
	file    *io.SectionReader
	start   int64 // of the pixels
	layout  raster.Layout
	meta    raster.Meta
	palette *codec.Palette
}

// Open reads the headers of a BMP file.
func Open(r *io.SectionReader) (*codec.File, error) {
	d := &decoder{file: r}
	if err := d.readHeader(); err != nil {
		return nil, err
	}
	d.layout = raster.Layout{Width: int(d.Width), Height: max(int(d.Height), -int(d.Height)), Model: raster.RGB}
	if err := codec.CheckSize(d.layout.Width, d.layout.Height); err != nil {
		return nil, err
	}
	d.readMeta()
	var err error
	switch kind := [2]int{int(d.Compression), int(d.Bits)}; kind {
	case [2]int{compressionNone, 1}, [2]int{compressionNone, 2}, [2]int{compressionNone, 4}, [2]int{compressionNone, 8},
		[2]int{compressionRLE4, 4}, [2]int{compressionRLE8, 8}:
		err = d.readPalette()
	default:
		err = d.readMasks()
	}
	if err != nil {
		return nil, err
	}
	return codec.OnePage(d.layout, d.decode), nil
}

func (d *decoder) readHeader() error {
	b, err := codec.Bytes(d.file, 0, min(d.file.Size(), fileHeaderSize+v5HeaderSize))
	if err != nil {
		return err
	}
	if !Matches(b) {
		return codec.Damaged("it has no BMP header")
	}
	d.start, b = int64(le.Uint32(b[10:])), b[fileHeaderSize:]
	size := le.Uint32(b)
	if len(b) < int(size) {
		return codec.ErrTruncated
	}
	if size == coreHeaderSize {
		d.infoHeader = infoHeader{Size: size, Width: int32(le.Uint16(b[4:])), Height: int32(le.Uint16(b[6:])), Bits: le.Uint16(b[10:])}
		return nil
	}
	if size == infoHeaderSize && le.Uint32(b[16:]) >= compressionFields {
		size += 12 + 4*(le.Uint32(b[16:])/compressionAlphaFields&1) // the masks follow the header
	}
	var padded [v5HeaderSize]byte
	copy(padded[:size], b)
	_, err = binary.Decode(padded[:], le, &d.infoHeader)
	return err
}

func (d *decoder) readMeta() {
	d.meta.Resolution = codec.FromPerMetre(float64(d.XPerMetre), float64(d.YPerMetre))
	if d.Space == spaceEmbedded {
		var err error
		if d.meta.ICC, err = codec.Bytes(d.file, fileHeaderSize+int64(d.ProfileOffset), int64(d.ProfileSize)); err != nil {
			d.meta.Dropped = []string{"an incomplete ICC colour profile"}
		}
	} else if d.Space == 0 && d.Size > 64 && d.Calibration != [12]uint32{} || d.ProfileSize != 0 {
		d.meta.Dropped = []string{"the BMP's colour calibration"}
	}
}

func (d *decoder) readPalette() error {
	entry, count, at := int64(4), int64(1)<<d.Bits, fileHeaderSize+int64(d.Size)
	if d.Size == coreHeaderSize {
		entry = 3
	}
	if d.Colours != 0 {
		count = min(count, int64(d.Colours))
	}
	if count = min(count, (d.start-at)/entry); count < 1 {
		return codec.Damaged("it has no palette")
	}
	b, err := codec.Bytes(d.file, at, count*entry)
	if err != nil {
		return err
	}
	d.palette = codec.NewPalette(b, int(entry))
	for i := range d.palette {
		slices.Reverse(d.palette[i][:3])
	}
	d.layout.Model, d.meta.Storage.Palette = d.palette.Model(d.meta.ICC), true
	return nil
}

func (d *decoder) readMasks() error {
	switch fields := d.Compression == compressionFields || d.Compression == compressionAlphaFields; {
	case d.Bits != 16 && d.Bits != 24 && d.Bits != 32, !fields && d.Compression != compressionNone:
		return codec.Unsupported("BMP of %d bits with compression %d", d.Bits, d.Compression)
	case fields:
	case d.Bits == 16:
		d.Masks = [4]uint32{0x7c00, 0x3e0, 0x1f}
	default:
		if d.Masks = byteMasks; d.Bits == 24 || !d.usesFourthByte() {
			d.Masks[3] = 0
		}
	}
	if d.Masks[3] != 0 {
		d.layout.Extra, d.layout.Alpha = 1, raster.Straight
	}
	if slices.ContainsFunc(d.Masks[:], func(mask uint32) bool { return newField(mask).white > 255 }) {
		d.layout.Type = raster.Uint16
	}
	return nil
}

// byteMasks select the bytes blue, green, red and alpha.
var byteMasks = [4]uint32{0xff0000, 0xff00, 0xff, 0xff000000}

// usesFourthByte reports whether the byte that plain 32-bit pixels should
// leave at zero is not. Many programs put alpha there.
func (d *decoder) usesFourthByte() bool {
	pixels := io.NewSectionReader(d.file, d.start, 4*min(int64(d.layout.Width)*int64(d.layout.Height), d.file.Size()))
	for b := make([]byte, 1<<16); ; {
		n, err := io.ReadFull(pixels, b)
		for i := 3; i < n; i += 4 {
			if b[i] != 0 {
				return true
			}
		}
		if err != nil {
			return false
		}
	}
}
