package heif

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/denoise/denoise/internal/file/imageio/bmff"
	"github.com/denoise/denoise/internal/file/imageio/cicp"
	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/imageio/jpeg"
	"github.com/denoise/denoise/internal/picture/raster"
)

// The names of the two formats, which mark the metadata blocks that only they hold.
const (
	HEIC = "HEIC"
	AVIF = "AVIF"
)

const xmpType = "application/rdf+xml"

// stillValid names the properties that denoising and turning do not upset.
var stillValid = map[string]string{
	"clli": "the light levels of HDR",
	"mdcv": "the mastering display of HDR",
	"cclv": "the colour volume of HDR",
	"amve": "the viewing conditions of HDR",
	"udes": "the picture's description",
	"altt": "the picture's alternative text",
	"crtt": "the picture's time of creation",
}

// readMeta returns what the file says of p, with the orientation that its EXIF has.
func (g *gatherer) readMeta(p *picture, c coding) raster.Meta {
	meta := raster.Meta{ICC: p.colour("prof", "rICC")}
	if c.bits > 8 {
		meta.Storage.Bits = c.bits
	}
	if c.subsampled {
		meta.Storage.Subsampling = [2]int{2, 2}
	}
	if codes := p.colour("nclx"); len(codes) >= 4 {
		// Each has 16 bits, of which H.273 uses the low 8.
		colour := cicp.Colour{Primaries: codes[1], Transfer: codes[3]}
		if meta.ICC == nil || colour.IsHDR() { // else the profile overrides them
			colour.AddTo(&meta)
		}
	}
	readProperties(&meta, p)
	for _, it := range p.source.from[describes] {
		isEXIF := it.kind == "Exif" && meta.EXIF == nil
		isXMP := it.mime == xmpType && meta.XMP == nil
		if !isEXIF && !isXMP {
			continue
		}
		data, ok := g.readBlock(it)
		switch {
		case !ok:
		case isEXIF:
			bmff.AdoptEXIF(&meta, data)
		default:
			meta.XMP = jpeg.WithoutClaims(data)
		}
	}
	return meta
}

// readBlock returns the data of an item of metadata. One that is damaged is left over.
func (g *gatherer) readBlock(it *item) (data []byte, ok bool) {
	size, err := it.size()
	if err != nil || size > g.room {
		return nil, false
	}
	g.room -= size
	data, err = it.read()
	g.used[it] = err == nil
	return data, err == nil
}

func readProperties(meta *raster.Meta, p *picture) {
	format := HEIC
	if p.firstCoded().source.kind == "av01" {
		format = AVIF
	}
	for _, b := range p.properties {
		if name := stillValid[b.kind]; name != "" {
			meta.Private = append(meta.Private, raster.Block{Format: format, ID: int(be.Uint32([]byte(b.kind))), Name: name, Data: b.data})
		}
	}
	aspect := p.properties.find("pasp") // a width and a height
	if !bytes.Equal(aspect[:len(aspect)/2], aspect[len(aspect)/2:]) {
		meta.Dropped = append(meta.Dropped, "the shape of the pixels, which are not square")
	}
}

// leftOver names what the file has beside the items that are used.
func (c *container) leftOver(used map[*item]bool) []string {
	var names []string
	for _, it := range c.items {
		if !used[it] {
			names = append(names, it.loss(used))
		}
	}
	for _, kind := range c.others {
		if kind == "mpvd" {
			names = append(names, "the video of the motion photo")
		} else {
			names = append(names, codec.Trailer)
		}
	}
	slices.Sort(names)
	return slices.DeleteFunc(slices.Compact(names), func(name string) bool { return name == "" })
}

// loss returns what a warning calls an item that is not used, or "" if it goes with another such.
func (it *item) loss(used map[*item]bool) string {
	owners := slices.Concat(it.from[madeOf], it.to[describes], it.to[auxiliaryOf], it.to[thumbnailOf])
	isUsed := func(owner *item) bool { return used[owner] }
	shows := it.auxiliaryType()
	switch {
	case len(owners) > 0 && !slices.ContainsFunc(owners, isUsed):
		return ""
	case it.kind == gainMapped || strings.Contains(shows, "gainmap"):
		return "the HDR gain map"
	case strings.HasSuffix(shows, ":auxid:2") || strings.HasSuffix(shows, ":depth"):
		return "the depth map"
	case shows != "":
		return fmt.Sprintf("the auxiliary picture %.80q", shows)
	case len(it.to[thumbnailOf]) > 0:
		return "the thumbnail"
	case slices.Contains(pictureKinds, it.kind):
		return "a hidden picture"
	case it.kind == "Exif":
		return "a damaged or second block of EXIF metadata"
	}
	return fmt.Sprintf("the metadata of type %.80q", cmp.Or(it.mime, it.kind))
}
