package imageio

import (
	"fmt"

	"github.com/denoise/denoise/internal/file/imageio/bmp"
	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/imageio/dng"
	"github.com/denoise/denoise/internal/file/imageio/ffmpeg"
	"github.com/denoise/denoise/internal/file/imageio/fits"
	"github.com/denoise/denoise/internal/file/imageio/gif"
	"github.com/denoise/denoise/internal/file/imageio/heif"
	"github.com/denoise/denoise/internal/file/imageio/jpeg"
	"github.com/denoise/denoise/internal/file/imageio/jxl"
	"github.com/denoise/denoise/internal/file/imageio/png"
	"github.com/denoise/denoise/internal/file/imageio/pnm"
	"github.com/denoise/denoise/internal/file/imageio/tiff"
	"github.com/denoise/denoise/internal/file/imageio/webp"
	"github.com/denoise/denoise/internal/file/imageio/y4m"
	"github.com/denoise/denoise/internal/picture/raster"
)

// The formats that code asks for by name.
const (
	PNG  Format = png.Name
	JPEG Format = jpeg.Name
	TIFF Format = tiff.Name
	DNG  Format = "DNG"
	WebP Format = "WebP"
	BMP  Format = "BMP"
	PGM  Format = "PGM"
	PPM  Format = "PPM"
	PNM  Format = "PNM" // PGM or PPM, whichever fits the picture
	PAM  Format = "PAM"
	PFM  Format = pnm.Name
	FITS Format = "FITS"
	Y4M  Format = "Y4M"
	HEIC Format = heif.HEIC
	AVIF Format = heif.AVIF
	JXL  Format = "JPEG XL"
)

// table has every format that is known. A file has the first that matches it. The refused
// ones come first, since some of those start like a TIFF.
var table = []row{
	{
		name: "camera raw", matches: isRaw, refusal: codec.ErrRaw, features: original,
		suffixes: "3fr arw cr2 cr3 crw dcr erf fff iiq k25 kdc mef mos mrw nef nrw orf pef raf raw rw2 rwl sr2 srf srw x3f",
	},
	refused("JPEG 2000", "jp2 j2k jpf jpx", at(0, "\xff\x4f\xff\x51", "\x00\x00\x00\x0cjP  "), viaMagick),
	refused("JPEG XR", "jxr", at(0, "II\xbc"), viaMagick),
	refused("Photoshop", "psd psb", at(0, "8BPS"), "magick 'IN[0]' out.tif"),
	refused("OpenEXR", "exr", at(0, "\x76\x2f\x31\x01"), viaOpenImageIO),
	refused("Radiance HDR", "hdr", at(0, "#?RADIANCE", "#?RGBE"), viaOpenImageIO),
	refused("QOI", "qoi", at(0, "qoif"), viaMagick),
	refused("gzip", "", at(0, "\x1f\x8b\x08"), "gunzip IN"),
	refused("PDF", "", at(0, "%PDF-"), "pdfimages -all IN out"),
	refused("Zeiss CZI", "czi", at(0, "ZISRAWFILE"), viaBioFormats),
	refused("Nikon ND2", "nd2", at(0, "\xda\xce\xbe\x0a"), viaBioFormats),
	refused("Leica LIF", "lif", at(0, "\x70\x00\x00\x00"), viaBioFormats),
	refused("DICOM", "dcm", at(128, "DICM"), viaMagick),
	{name: "Targa", suffixes: "tga"},               // it has no signature
	{name: "tile-compressed FITS", suffixes: "fz"}, // the reader of FITS refuses it

	{
		name: PNG, suffixes: "png apng", matches: at(0, png.Signature),
		open: fromFile(png.Open), encoder: eachPage(png.Encode),
		features: gray | rgb | alpha | shallow | deep | embedded | strictProfile | photoshop | keywords | codedColour,
	},
	{
		name: JPEG, suffixes: "jpg jpeg jpe jfif", matches: at(0, jpeg.Signature), light: raster.GammaCoded,
		open: fromFile(jpeg.Open), encoder: eachPage(jpeg.Encode), maxSide: jpeg.MaxSide,
		features:         gray | rgb | cmyk | lossy | orientation | embedded | photoshop | comments | trailer,
		resolutionInEXIF: func(v raster.View) bool { return !jpeg.HoldsResolution(v.Model, v.Meta.Resolution) },
	},
	{
		name: DNG, suffixes: "dng", matches: isTIFF, confirms: dng.Is, light: raster.Linear,
		open: fromFile(dng.Open), encoder: dng.NewEncoder,
		features: original | gray | rgb | anyType | halves | noData | mosaics | orientation,
	},
	{
		name: TIFF, suffixes: "tif tiff btf tf8 lsm stk svs", matches: isTIFF,
		open: fromFile(tiff.Open), encoder: tiff.NewEncoder, places: tiffPlaces,
		features: gray | rgb | cmyk | alpha | extras | shallow | anyType | packed | halves | noData | mosaics | pages |
			orientation | embedded | mergedEXIF | photoshop,
	},
	{
		name: WebP, suffixes: "webp", matches: webp.Matches, light: raster.GammaCoded,
		open: fromFile(webp.Open), encoder: eachPage(webp.Encode), maxSide: webp.MaxSide,
		features:         rgb | alpha | embedded,
		resolutionInEXIF: always,
	},
	{
		name: BMP, suffixes: "bmp dib", matches: bmp.Matches,
		open: fromFile(bmp.Open), encoder: eachPage(bmp.Encode),
		features: gray | rgb | alpha | resolution | profile,
	},
	{
		name: PGM, suffixes: "pgm", matches: netpbmKind("25"),
		open: fromFile(pnm.Open), encoder: eachPage(pnm.Encode),
		features: gray | netpbm,
	},
	{
		name: PPM, suffixes: "ppm", matches: netpbmKind("36"),
		open: fromFile(pnm.Open), encoder: eachPage(pnm.Encode),
		features: rgb | netpbm,
	},
	{
		name: PNM, suffixes: "pnm", encoder: eachPage(pnm.Encode),
		features: gray | rgb | netpbm,
	},
	{
		name: PAM, suffixes: "pam", matches: netpbmKind("7"),
		open: fromFile(pnm.Open), encoder: eachPage(pnm.EncodePAM),
		features: gray | rgb | cmyk | alpha | netpbm,
	},
	{
		name: PFM, suffixes: "pfm", matches: netpbmKind("Ff"),
		open: fromFile(pnm.Open), encoder: eachPage(pnm.EncodePFM),
		features: gray | rgb | floatOnly | sequence,
	},
	{
		name: FITS, suffixes: "fits fit fts", matches: at(0, fits.Signature), light: raster.Linear,
		open: fromFile(fits.Open), encoder: fits.NewEncoder,
		features: gray | rgb | bands | anyType | noData | mosaics | pages | comments,
	},
	{
		name: Y4M, suffixes: "y4m", matches: at(0, y4m.Signature), streamed: true, light: raster.GammaCoded,
		open: y4m.Open, encoder: y4m.NewEncoder,
		features: frames | pages | gray | anyWhite,
	},
	{
		name: HEIC, suffixes: "heic heif hif", matches: isHEIC, light: raster.GammaCoded,
		open: heif.Open, encoder: heif.NewHEICEncoder, maxSide: heif.MaxSide,
		features: heifFeatures, resolutionInEXIF: always,
	},
	{
		name: AVIF, suffixes: "avif", matches: isAVIF, light: raster.GammaCoded,
		open: heif.Open, encoder: heif.NewAVIFEncoder, maxSide: heif.MaxSide,
		features: heifFeatures, resolutionInEXIF: always,
	},
	{
		name: JXL, suffixes: "jxl", matches: at(0, jxl.BareSignature, jxl.BoxedSignature),
		open: jxl.Open, encoder: jxl.NewEncoder,
		features:         gray | rgb | alpha | deep | rgbFloats | lossy | embedded | strictProfile | codedColour,
		resolutionInEXIF: always,
	},
	{name: "PBM", suffixes: "pbm", matches: netpbmKind("14"), open: fromFile(pnm.Open), writtenAs: PGM},
	{name: "GIF", suffixes: "gif", matches: at(0, "GIF87a", "GIF89a"), light: raster.GammaCoded, open: fromFile(gif.Open), writtenAs: PNG},

	// The containers come last, since some have only a weak signature.
	container(ffmpeg.MOV, "mov qt", isMOV),
	container(ffmpeg.ThreeGP, "3gp", is3GP),
	container(ffmpeg.MP4, "mp4 m4v", isMP4),
	container(ffmpeg.WebM, "webm", isWebM),
	container(ffmpeg.Matroska, "mkv", isMatroska),
	container(ffmpeg.AVI, "avi", at(8, "AVI ")),
	container(ffmpeg.MXF, "mxf", at(0, "\x06\x0e\x2b\x34\x02\x05\x01\x01")),
	container(ffmpeg.FLV, "flv", at(0, "FLV\x01")),
	container(ffmpeg.WMV, "wmv asf", at(0, "\x30\x26\xb2\x75\x8e\x66\xcf\x11")),
	container(ffmpeg.Ogg, "ogv", at(0, "OggS")),
	container(ffmpeg.NUT, "nut", at(0, "nut/multimedia container")),
	container(ffmpeg.DV, "dv", at(0, "\x1f\x07\x00\x3f", "\x1f\x07\x00\xbf")),
	container(ffmpeg.MPEG, "mpg mpeg vob", at(0, "\x00\x00\x01\xba")),
	container(ffmpeg.TS, "ts m2t", transportStream(ffmpeg.TS.PacketBytes)),
	container(ffmpeg.M2TS, "m2ts mts", transportStream(ffmpeg.M2TS.PacketBytes)),
}

func always(raster.View) bool { return true }

// The commands that convert several of the refused formats.
const (
	viaMagick      = "magick IN out.tif"
	viaOpenImageIO = "oiiotool IN -o out.tif"
	viaBioFormats  = "bfconvert IN out.ome.tif"
)

// container returns the row of a format that ffmpeg reads and writes.
func container(c *ffmpeg.Container, suffixes string, matches sniffer) row {
	return row{
		name: Format(c.Name), suffixes: suffixes, matches: matches, light: raster.GammaCoded,
		open: c.Open, encoder: ffmpeg.NewEncoder,
		features: frames | clips | pages | gray | rgb | anyWhite,
	}
}

// refused returns the row of a format that is not read, but that command converts.
func refused(name Format, suffixes string, matches sniffer, command string) row {
	refusal := fmt.Errorf("%s files are not read; convert it first, for example with `%s`", name, command)
	return row{name: name, suffixes: suffixes, matches: matches, refusal: refusal}
}
