package imageio

import (
	"bytes"
	"regexp"
	"slices"

	"github.com/denoise/denoise/internal/file/imageio/png"
	"github.com/denoise/denoise/internal/file/imageio/tiff"
	"github.com/denoise/denoise/internal/file/imageio/y4m"
	"github.com/denoise/denoise/internal/picture/raster"
)

// CheckDepth refuses a depth at which a format cannot hold the video.
func (r *Reader) CheckDepth(depth raster.Depth, format Format) error {
	bits, err := r.Video.BitsAt(depth)
	if err != nil || depth == "" || format != Y4M {
		return err
	}
	return y4m.CheckDepth(*r.Video, bits)
}

var xmpBits = regexp.MustCompile(`(?s)<tiff:BitsPerSample>.*?</tiff:BitsPerSample>|\stiff:BitsPerSample="[^"]*"`)

// redescribe brings the metadata of m, which had the given layout, in line with the
// depth that it has now.
func redescribe(m *raster.Image, from raster.Layout, depth raster.Depth) {
	meta := &m.Meta
	meta.Storage.Bits = 0
	if m.Layout == from {
		return
	}
	meta.Private, meta.Dropped = slices.Clone(meta.Private), slices.Clone(meta.Dropped)
	// Blanks keep the length, which the parts of a JPEG's XMP may refer to.
	meta.XMP = xmpBits.ReplaceAllFunc(meta.XMP, func(b []byte) []byte { return bytes.Repeat([]byte(" "), len(b)) })
	tiff.Redescribe(meta, m.Layout, depth.Rescaling(from))
	png.Redescribe(meta, depth.Rescaling(from))
}
