package imageio

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/denoise/denoise/internal/file/imageio/cicp"
	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/imageio/exif"
	"github.com/denoise/denoise/internal/file/imageio/jpeg"
	"github.com/denoise/denoise/internal/picture/raster"
)

// fitMeta moves the metadata of v, which shows m, to where the format keeps
// it, and takes out what the format cannot hold.
func (f *fitter) fitMeta(v *raster.View, m *raster.Image) {
	meta := &v.Meta
	for _, what := range meta.Dropped {
		f.warnf("dropped %s", what)
	}
	f.fitProfile(v, m)
	f.fitCodedColour(v)
	f.fitXMP(meta, m)
	meta.Text = slices.Clone(meta.Text)
	if f.has(exifData) {
		f.updateEXIF(v)
	} else if len(meta.EXIF) > 0 {
		f.dropEXIF(meta.EXIF)
		meta.EXIF = nil
	}
	for _, part := range []struct {
		data  *[]byte
		needs feature
		name  string
	}{
		{&meta.ICC, profile, "the ICC colour profile"},
		{&meta.XMP, xmpData, "the XMP metadata"},
		{&meta.Photoshop, photoshop, "the IPTC and Photoshop metadata"},
	} {
		if len(*part.data) > 0 && !f.has(part.needs) {
			f.drop(part.name)
			*part.data = nil
		}
	}
	if meta.Mosaic != nil && !f.has(mosaics) {
		f.drop(fmt.Sprintf("the Bayer pattern (%s)", meta.Mosaic.Pattern))
	}
	if isTelling(meta.Resolution) && !f.has(resolution) {
		f.drop("the resolution")
	}
	meta.Text = slices.DeleteFunc(meta.Text, func(t raster.Text) bool {
		if !f.holdsText(t) {
			f.drop(fmt.Sprintf("the text %.40q", t.Key))
		}
		return !f.holdsText(t)
	})
	meta.Private = slices.DeleteFunc(slices.Clone(meta.Private), func(b raster.Block) bool {
		shared := b.Format == cicp.Name && f.has(codedColour)
		foreign := b.Format != string(f.name) && !shared
		if foreign && b.Name != "" {
			f.drop(b.Name)
		}
		return foreign
	})
}

// fitProfile takes out a profile of other channels than those of v, which shows m. PNG
// forbids it, and other formats keep it only where the input had the same fault.
func (f *fitter) fitProfile(v *raster.View, m *raster.Image) {
	model, known := codec.ProfileModel(v.Meta.ICC)
	if !known {
		model = m.Model
	}
	asItWas := f.source.name == f.name && !f.has(strictProfile) && v.Model == m.Model
	if len(v.Meta.ICC) > 0 && f.has(profile) && model != v.Model && !asItWas {
		f.warnf("dropped the %v ICC colour profile, which does not describe the %v output", model, v.Model)
		v.Meta.ICC = nil
	}
}

// fitCodedColour gives v a profile for colour that only code points describe. A format that
// holds those gets one too, for older viewers, unless it would spoil HDR or the input did without.
func (f *fitter) fitCodedColour(v *raster.View) {
	colour := cicp.Of(v.Meta)
	held := f.has(codedColour)
	if colour.IsPlain() || held && (colour.IsHDR() || f.source.name == f.name) {
		return
	}
	if len(v.Meta.ICC) == 0 && f.has(profile) {
		v.Meta.ICC = colour.Profile(v.Model)
	}
	switch {
	case held:
	case len(v.Meta.ICC) == 0 || !f.has(profile):
		f.drop(fmt.Sprintf("the colour space (%v)", colour))
	case colour.IsHDR():
		f.warnf("%s", cicp.OnlyAsProfile(colour))
	}
}

// fitXMP makes the XMP in meta true of the output of m.
func (f *fitter) fitXMP(meta *raster.Meta, m *raster.Image) {
	if len(meta.XMP) == 0 || !f.has(xmpData) {
		return
	}
	if f.source.name != "" && f.source.has(trailer) != f.has(trailer) { // a file has only its own trailer
		jpeg.JoinXMP(meta)
		meta.XMP = jpeg.WithoutClaims(meta.XMP)
	}
	if !m.Meta.Orientation.IsUpright() && meta.Orientation.IsUpright() {
		flat := jpeg.WithoutDepthMap(meta.XMP)
		if len(flat) < len(meta.XMP) {
			f.warnf("dropped the depth map, which does not line up with the turned picture; JPEG and TIFF keep it")
		}
		meta.XMP = exif.UprightXMP(flat)
	}
}

// isTelling reports whether r says more than that pixels are square.
func isTelling(r raster.Resolution) bool { return r.Known() && (r.Unit != raster.NoUnit || r.X != r.Y) }

func (f *fitter) holdsText(t raster.Text) bool {
	return f.has(keywords) || f.has(comments) && t.Key == raster.Comment
}

func (f *fitter) dropEXIF(b []byte) {
	if block, _ := exif.Parse(b); len(bytes.Trim(block.Bytes(exif.TagDescription), "\x00 ")) > 0 {
		f.drop("the image description")
	}
	f.drop("the EXIF metadata")
}

// updateEXIF brings the EXIF block in line with v, and puts into it what the
// format has no other place for. A block that needs neither stays as it is.
func (f *fitter) updateEXIF(v *raster.View) {
	meta := &v.Meta
	block, readable := exif.Parse(meta.EXIF)
	changed := block.SetOrientation(meta.Orientation)
	needed := f.resolutionInEXIF != nil && f.resolutionInEXIF(*v)
	if isTelling(meta.Resolution) && (needed || f.source.name != f.name && block.Resolution().Known()) {
		changed = block.SetResolution(meta.Resolution) || changed
	}
	meta.Text = slices.DeleteFunc(meta.Text, func(t raster.Text) bool {
		moved := !f.holdsText(t) && block.SetText(t)
		changed = changed || moved
		return moved
	})
	if !changed && !f.has(mergedEXIF) {
		return
	}
	lost := block.Unreadable()
	if !readable {
		lost = append(lost, "the damaged EXIF metadata")
	}
	if block.Thumbnail {
		lost = append(lost, "the EXIF thumbnail")
	}
	for _, what := range lost {
		f.warnf("dropped %s", what)
	}
	if changed {
		meta.EXIF = block.Encode()
	}
}
