package main

import (
	"github.com/denoise/denoise/internal/file/imageio"
	"github.com/denoise/denoise/internal/file/imageio/dng"
	"github.com/denoise/denoise/internal/picture/page"
	"github.com/denoise/denoise/internal/picture/raster"
)

// checkDepth refuses a depth that the format cannot hold for a page of layout l. A format
// that is not known yet passes, and so does video, whose depths depend on its header.
func checkDepth(depth raster.Depth, format imageio.Format, l raster.Layout) error {
	if depth != "" && format.IsRaw() {
		return usagef("-depth %s: %w", depth, dng.ErrDepth)
	}
	l = depth.Of(l)
	if depth == "" || format == "" || format.IsVideo() || format.SampleType(l) == l.Type {
		return nil
	}
	others := "TIFF"
	if imageio.PNG.SampleType(l) == l.Type {
		others = "PNG or TIFF"
	}
	return usagef("-depth %s: %v cannot hold %v samples; write %s, or choose another depth", depth, format, l.Type, others)
}

// depthFor returns the depth at which to write the pages of in. That is the one asked
// for, but dithering has to know of a format that would round them again.
func depthFor(o page.Output, in *input, format imageio.Format) (raster.Depth, error) {
	if in.Video != nil {
		if err := in.CheckDepth(o.Depth, format); err != nil {
			return "", usagef("-depth %s: %w", o.Depth, err)
		}
	}
	for _, l := range in.Pages {
		if err := checkDepth(o.Depth, format, l); err != nil {
			return "", err
		}
	}
	if !o.Dither {
		return o.Depth, nil
	}
	l := o.Depth.Of(in.Pages[0])
	switch written := format.SampleType(l); {
	case written.IsFloat():
		stderr.Warnf("%s: -dither has no effect on float samples; add -depth 8 or 16", in.name)
	case written.Size() < l.Type.Size():
		stderr.Warnf("%s: %v cannot hold %v samples: dithered to %v; TIFF keeps them", in.name, format, l.Type, written)
		if written == raster.Uint8 {
			return raster.Depth8, nil
		}
		return raster.Depth16, nil
	}
	return o.Depth, nil
}
