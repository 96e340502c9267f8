package jxl

import (
	"fmt"
	"io"
	"slices"

	"github.com/andybalholm/brotli"

	"github.com/denoise/denoise/internal/file/imageio/bmff"
	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/imageio/jpeg"
	"github.com/denoise/denoise/internal/picture/raster"
)

// A file starts with one of these: it is a bare codestream, or one in boxes.
const (
	BareSignature  = "\xff\x0a"
	BoxedSignature = "\x00\x00\x00\x0cJXL "
)

// The kinds of box.
const (
	wholeStream = "jxlc"
	streamPart  = "jxlp"
	level       = "jxll"
	exifBox     = "Exif"
	xmpBox      = "xml "
	compressed  = "brob" // another box, after its kind, in Brotli
)

// headerBytes is far more than a header takes, even with many named channels.
const headerBytes = 1 << 16

// listBoxes is bmff.List, to which a bare codestream is one box.
func listBoxes(file *io.SectionReader) ([]bmff.Box, error) {
	start, _ := codec.Bytes(file, 0, int64(len(BareSignature))) // a shorter file is no list of boxes either
	if string(start) == BareSignature {
		return []bmff.Box{{Kind: wholeStream, Data: file}}, nil
	}
	return bmff.List(file)
}

// headerOf reads the header of the codestream that the boxes hold.
func headerOf(boxes []bmff.Box) (*header, error) {
	var parts []io.Reader
	for _, box := range boxes {
		switch box.Kind {
		case wholeStream:
			parts = append(parts, io.NewSectionReader(box.Data, 0, headerBytes))
		case streamPart:
			const numberBytes = 4
			parts = append(parts, io.NewSectionReader(box.Data, numberBytes, headerBytes))
		}
	}
	start, err := io.ReadAll(io.LimitReader(io.MultiReader(parts...), headerBytes))
	if err != nil {
		return nil, err
	}
	return readHeader(start)
}

// maxUnpacked bounds all the compressed metadata of a file together.
const maxUnpacked = 64 << 20

// readMeta returns what the boxes hold beside the codestream. A damaged box costs only itself.
func readMeta(boxes []bmff.Box) (meta raster.Meta) {
	room := int64(maxUnpacked)
	for _, box := range boxes {
		kind, content := box.Kind, io.Reader(box.Data)
		if kind == compressed {
			inner := make([]byte, len(compressed))
			_, _ = io.ReadFull(box.Data, inner) // without it, the box is of no known kind
			kind, content = string(inner), brotli.NewReader(box.Data)
		}
		switch kind {
		case exifBox, xmpBox:
			data, err := io.ReadAll(io.LimitReader(content, room))
			room -= int64(len(data))
			switch {
			case err != nil || room == 0:
				meta.Dropped = append(meta.Dropped, boxName(kind)+", which is damaged or too large")
			case kind == exifBox:
				bmff.AdoptEXIF(&meta, data)
			default:
				meta.XMP = jpeg.WithoutClaims(data)
			}
		case "JXL ", "ftyp", "free", wholeStream, streamPart, level:
		case "jxli", "jbrd": // an index of the old codestream, and the way back from it to a JPEG
		default:
			meta.Dropped = append(meta.Dropped, boxName(kind))
		}
	}
	return meta
}

// boxName returns what a warning calls a box.
func boxName(kind string) string {
	switch kind {
	case exifBox:
		return "the EXIF metadata"
	case xmpBox:
		return "the XMP metadata"
	case "jhgm":
		return "the HDR gain map"
	case "jumb":
		return "the content credentials or other JUMBF metadata"
	}
	return fmt.Sprintf("the JPEG XL box %q", kind)
}

// writeBoxes writes the codestream that the boxes hold, with the EXIF and XMP of meta.
func writeBoxes(w io.Writer, boxes []bmff.Box, meta raster.Meta) error {
	var levels, metadata, stream []byte
	for _, box := range boxes {
		data, err := box.Bytes()
		if err != nil {
			return err
		}
		switch box.Kind {
		case level:
			levels = bmff.Make(level, data)
		case wholeStream, streamPart:
			stream = append(stream, bmff.Make(box.Kind, data)...)
		}
	}
	if len(meta.EXIF) > 0 {
		metadata = bmff.Make(exifBox, bmff.WrapEXIF(meta.EXIF))
	}
	if len(meta.XMP) > 0 {
		metadata = append(metadata, bmff.Make(xmpBox, meta.XMP)...)
	}
	signature := []byte(BoxedSignature + "\r\n\x87\n")
	brands := bmff.Make("ftyp", []byte("jxl \x00\x00\x00\x00jxl "))
	_, err := w.Write(slices.Concat(signature, brands, levels, metadata, stream))
	return err
}
