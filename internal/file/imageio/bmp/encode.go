package bmp

import (
	"encoding/binary"
	"errors"
	"io"
	"math"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/picture/raster"
)

// Encode writes v, which is gray or RGB at 8 bits with at most straight alpha.
// It uses the oldest header that holds v, since more programs read that.
func Encode(w io.Writer, v raster.View, opts codec.Options) error {
	profile := v.Meta.ICC
	if len(profile) > 0 && v.Model == raster.Gray && !codec.IsRGBProfile(profile) {
		opts.Drop("a gray ICC colour profile")
		profile = nil
	}
	h := infoHeader{Size: infoHeaderSize, Width: int32(v.Width), Height: int32(v.Height), Planes: 1, Space: spaceSRGB, Intent: 4}
	var palette []byte
	if v.Extra > 0 {
		l := v.Layout
		l.Model = raster.RGB
		v, h.Size, h.Compression, h.Masks = v.As(l), v5HeaderSize, compressionFields, byteMasks
	} else if v.Model == raster.Gray {
		for h.Colours = 0; h.Colours < 256; h.Colours++ {
			palette = le.AppendUint32(palette, h.Colours*0x010101)
		}
	}
	if r := v.Meta.Resolution; r.Known() {
		if x, y := r.PerMetre(); r.Unit != raster.NoUnit && min(x, y) >= 0.5 && max(x, y) < math.MaxInt32 {
			h.XPerMetre, h.YPerMetre = int32(x+0.5), int32(y+0.5)
		} else if r.Unit != raster.NoUnit || x != y {
			opts.Drop("the resolution")
		}
	}
	h.Bits = uint16(8 * v.Channels())
	stored := make([]byte, stride(v.Width, int(h.Bits)))
	if h.ImageSize = uint32(len(stored) * v.Height); len(profile) > 0 {
		h.Size, h.Space = v5HeaderSize, spaceEmbedded
		h.ProfileOffset, h.ProfileSize = h.Size+uint32(len(palette))+h.ImageSize, uint32(len(profile))
	}
	start := fileHeaderSize + int(h.Size) + len(palette)
	size := start + len(stored)*v.Height + len(profile)
	if int64(size) > math.MaxUint32 {
		return errors.New("BMP holds at most 4 GB; write PNG or TIFF")
	}
	head := le.AppendUint32(le.AppendUint32(le.AppendUint32([]byte("BM"), uint32(size)), 0), uint32(start))
	head, err := binary.Append(head, le, h)
	if err == nil {
		_, err = w.Write(append(head[:fileHeaderSize+h.Size], palette...))
	}
	row := v.Rows()
	for y := v.Height - 1; y >= 0 && err == nil; y-- {
		if n := copy(stored, row(y)); v.Model == raster.RGB {
			swapRedBlue(stored[:n], v.Channels())
		}
		_, err = w.Write(stored)
	}
	if err == nil {
		_, err = w.Write(profile)
	}
	return err
}
