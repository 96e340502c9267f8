package imageio

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/denoise/denoise/internal/file/imageio/bmp"
	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/imageio/fits"
	"github.com/denoise/denoise/internal/file/imageio/gif"
	"github.com/denoise/denoise/internal/file/imageio/jpeg"
	"github.com/denoise/denoise/internal/file/imageio/png"
	"github.com/denoise/denoise/internal/file/imageio/pnm"
	"github.com/denoise/denoise/internal/file/imageio/tiff"
	"github.com/denoise/denoise/internal/file/imageio/webp"
	"github.com/denoise/denoise/internal/file/imageio/y4m"
)

// An opener reads a file's headers. With an error, it may still return the
// pages that it found.
type opener func(*io.SectionReader) (*codec.File, error)

// A test looks at the first bytes of a file.
type test func(head []byte) bool

// at tests for one of the signatures at an offset.
func at(offset int, signatures ...string) test {
	return func(head []byte) bool {
		return slices.ContainsFunc(signatures, func(s string) bool { return bytes.HasPrefix(head[min(offset, len(head)):], []byte(s)) })
	}
}

// brand tests for an ISO base media file that lists one of the brands.
func brand(brands ...string) test {
	return func(head []byte) bool {
		if !at(4, "ftyp")(head) {
			return false
		}
		for offset := 8; offset < int(head[3]); offset += 4 {
			if at(offset, brands...)(head) {
				return true
			}
		}
		return false
	}
}

// netpbmKind tests for P, one of the kinds, and white space or a comment.
func netpbmKind(kinds string) test {
	return func(head []byte) bool {
		return at(0, "P")(head) && at(2, " ", "\t", "\r", "\n", "#")(head) && bytes.ContainsAny(head[1:2], kinds)
	}
}

var isTIFF = at(0, "II*\x00", "MM\x00*", "II+\x00", "MM\x00+")

var readers = []struct {
	matches test
	format  Format
	open    opener
}{
	{at(0, png.Signature), PNG, png.Open},
	{at(0, jpeg.Signature), JPEG, jpeg.Open},
	{isTIFF, TIFF, tiff.Open},
	{webp.Matches, WebP, webp.Open},
	{bmp.Matches, BMP, bmp.Open},
	{at(0, "GIF87a", "GIF89a"), GIF, gif.Open},
	{at(0, fits.Signature), FITS, fits.Open},
	{netpbmKind("14"), PBM, pnm.Open},
	{netpbmKind("25"), PGM, pnm.Open},
	{netpbmKind("36"), PPM, pnm.Open},
	{netpbmKind("7"), PAM, pnm.Open},
	{netpbmKind("Ff"), PFM, pnm.Open},
}

func notRead(name, command string) error {
	return fmt.Errorf("%s files are not read; convert it first, for example with `%s`", name, command)
}

const (
	viaMagick     = "magick IN out.tif"
	viaBioFormats = "bfconvert IN out.ome.tif"
)

// refusals name the kinds of file that are known and not read. The first that matches counts.
var refusals = []struct {
	matches test
	err     error
}{
	{at(0, "IIRO", "IIRS", "MMOR", "IIU\x00", "FUJIFILMCCD-RAW", "FOVb", "\x00MRM", "II\x1a\x00\x00\x00HEAPCCDR"), codec.ErrRaw},
	{func(head []byte) bool { return isTIFF(head) && at(8, "CR\x02\x00", "IIIICwaR", "MMMMRaw")(head) }, codec.ErrRaw},
	{brand("crx "), codec.ErrRaw},
	{brand("avif", "avis"), notRead("AVIF", "avifdec IN out.png")},
	{brand("heic", "heix", "heim", "heis", "hevc", "hevx", "mif1", "msf1"), notRead("HEIC (HEIF)", "heif-convert IN out.png")},
	{at(4, "ftyp"), errPackedVideo},
	{at(0, "\x1a\x45\xdf\xa3"), errPackedVideo}, // Matroska and WebM
	{at(8, "AVI "), errPackedVideo},
	{at(0, y4m.Signature), ErrVideo},
	{at(0, "\xff\x0a", "\x00\x00\x00\x0cJXL "), notRead("JPEG XL", "djxl IN out.png")},
	{at(0, "\xff\x4f\xff\x51", "\x00\x00\x00\x0cjP  "), notRead("JPEG 2000", viaMagick)},
	{at(0, "II\xbc"), notRead("JPEG XR", viaMagick)},
	{at(0, "8BPS"), notRead("Photoshop", "magick 'IN[0]' out.tif")},
	{at(0, "\x76\x2f\x31\x01"), notRead("OpenEXR", "oiiotool IN -o out.tif")},
	{at(0, "#?RADIANCE", "#?RGBE"), notRead("Radiance HDR", "oiiotool IN -o out.tif")},
	{at(0, "qoif"), notRead("QOI", viaMagick)},
	{at(0, "\x1f\x8b\x08"), notRead("gzip", "gunzip IN")},
	{at(0, "%PDF-"), notRead("PDF", "pdfimages -all IN out")},
	{at(0, "ZISRAWFILE"), notRead("Zeiss CZI", viaBioFormats)},
	{at(0, "\xda\xce\xbe\x0a"), notRead("Nikon ND2", viaBioFormats)},
	{at(0, "\x70\x00\x00\x00"), notRead("Leica LIF", viaBioFormats)},
	{at(128, "DICM"), notRead("DICOM", viaMagick)},
}

func recognise(r *io.SectionReader) (Format, opener, error) {
	if r.Size() == 0 {
		return 0, nil, errors.New("the file is empty")
	}
	head, err := codec.Bytes(r, 0, min(r.Size(), 256))
	if err != nil {
		return 0, nil, err
	}
	for _, refusal := range refusals {
		if refusal.matches(head) {
			return 0, nil, refusal.err
		}
	}
	for _, reader := range readers {
		if reader.matches(head) {
			return reader.format, reader.open, nil
		}
	}
	return 0, nil, errors.New("not a PNG, JPEG, TIFF, WebP, BMP, GIF, PNM, PFM or FITS image")
}
