package bmff

import (
	"slices"

	"github.com/denoise/denoise/internal/file/imageio/exif"
	"github.com/denoise/denoise/internal/file/imageio/ifd"
	"github.com/denoise/denoise/internal/picture/raster"
)

// An EXIF block is stored after a number of this size, which counts further bytes before it.
const offsetBytes = 4

// The size of the picture, in the EXIF directory.
const tagPixelWidth, tagPixelHeight = 40962, 40963

// WrapEXIF returns an EXIF block as it is stored.
func WrapEXIF(block []byte) []byte { return slices.Concat(make([]byte, offsetBytes), block) }

// AdoptEXIF gives meta the block that is stored in b. A damaged one costs only itself.
func AdoptEXIF(meta *raster.Meta, b []byte) {
	if len(b) < offsetBytes || int64(be.Uint32(b)) >= int64(len(b)-offsetBytes) {
		meta.Dropped = append(meta.Dropped, "the damaged EXIF metadata")
		return
	}
	exif.Adopt(meta, b[offsetBytes+int(be.Uint32(b)):])
}

// TurnInEXIF returns the orientation of a picture of layout l whose format says nothing of one.
// That is EXIF's, unless the size in EXIF shows that the pixels have been turned since.
func TurnInEXIF(meta raster.Meta, l raster.Layout) raster.Orientation {
	block, _ := exif.Parse(meta.EXIF)
	camera := block.Find(ifd.TagEXIF)
	if camera == nil || camera.Sub == nil || l.Width == l.Height {
		return meta.Orientation
	}
	width, height := camera.Sub.Int(tagPixelWidth, 0), camera.Sub.Int(tagPixelHeight, 0)
	if int(width) == l.Height && int(height) == l.Width {
		return raster.Upright
	}
	return meta.Orientation
}

// Upright returns the metadata of a picture once its pixels have been turned for display,
// so that nothing turns them again.
func Upright(meta raster.Meta) raster.Meta {
	if meta.Orientation.Transposes() {
		meta.Resolution.X, meta.Resolution.Y = meta.Resolution.Y, meta.Resolution.X
	}
	meta.Orientation = raster.Upright
	meta.XMP = exif.UprightXMP(meta.XMP)
	return meta
}
