// Package imageio turns image files into pages of samples with their metadata,
// and back. It recognises a file by its content, leaves the bytes to one
// sub-package a format, and fits a page to what the output format can hold,
// with a warning for all that it cannot.
package imageio

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
)

// Format is a file format. The zero value is none.
type Format int

// The formats. GIF and PBM are read but not written; PNM is PGM or PPM,
// whichever fits the picture.
const (
	PNG Format = iota + 1
	JPEG
	TIFF
	WebP
	BMP
	PGM
	PPM
	PNM
	PAM
	PFM
	FITS
	Y4M // only package y4m reads and writes it
	PBM
	GIF
)

// names lists each format's extensions, the usual one first.
var names = [...][]string{
	PNG: {"png", "apng"}, JPEG: {"jpg", "jpeg", "jpe", "jfif"}, TIFF: {"tif", "tiff", "btf", "tf8", "lsm", "stk", "svs"},
	WebP: {"webp"}, BMP: {"bmp", "dib"}, PGM: {"pgm"}, PPM: {"ppm"}, PNM: {"pnm"}, PAM: {"pam"},
	PFM: {"pfm"}, FITS: {"fits", "fit", "fts"}, Y4M: {"y4m"}, PBM: {"pbm"}, GIF: {"gif"},
}

// String returns the format's name as prose spells it.
func (f Format) String() string {
	return [...]string{"no format", "PNG", "JPEG", "TIFF", "WebP", "BMP", "PGM", "PPM", "PNM", "PAM", "PFM", "FITS", "Y4M", "PBM", "GIF"}[f]
}

// Extension returns the usual ending of a file name, with its dot.
func (f Format) Extension() string { return "." + names[f][0] }

// Output returns the format in which a file of format f is written when the
// user names none: f itself, but PNG for GIF and PGM for PBM.
func (f Format) Output() Format {
	switch f {
	case GIF:
		return PNG
	case PBM:
		return PGM
	}
	return f
}

// WritableNames lists one name for each format that ParseFormat accepts.
func WritableNames() []string {
	var list []string
	for f := PNG; f < PBM; f++ {
		list = append(list, strings.ToLower(f.String()))
	}
	return list
}

// lookup returns the format with this name or extension, in any case, or 0.
func lookup(name string) Format {
	name = bareName(name)
	return Format(max(0, slices.IndexFunc(names[:], func(list []string) bool { return slices.Contains(list, name) })))
}

func bareName(name string) string { return strings.ToLower(strings.TrimPrefix(name, ".")) }

// ParseFormat returns the writable format with this name or extension.
func ParseFormat(name string) (Format, error) {
	f, choices := lookup(name), strings.Join(WritableNames(), ", ")
	switch {
	case f == 0:
		return 0, fmt.Errorf("%q is not a format that can be written; use one of %s", name, choices)
	case f != f.Output():
		return 0, fmt.Errorf("%v is read but not written; use one of %s", f, choices)
	}
	return f, nil
}

// FormatOf returns the writable format that path's extension names.
func FormatOf(path string) (Format, error) {
	if filepath.Ext(path) == "" {
		return 0, fmt.Errorf("no extension names the format; use one of %s", strings.Join(WritableNames(), ", "))
	}
	return ParseFormat(filepath.Ext(path))
}

// OutputName returns the name that a batch gives to the output of path: path
// itself, but with the extension of Format.Output where path's is only read.
func OutputName(path string) string {
	extension := filepath.Ext(path)
	if f := lookup(extension); f != f.Output() {
		return strings.TrimSuffix(path, extension) + f.Output().Extension()
	}
	return path
}

// LooksLikeImage reports whether path's extension is that of an image, be it
// one that Open refuses by name, so that a folder walk passes over none in silence.
func LooksLikeImage(path string) bool {
	extension := filepath.Ext(path)
	return lookup(extension) != 0 || slices.Contains(refusedExtensions, bareName(extension))
}

var refusedExtensions = strings.Fields(`heic heif hif avif jxl jp2 j2k jpf jpx jxr psd psb exr hdr qoi tga
	fz dcm czi nd2 lif
	3fr arw cr2 cr3 crw dcr dng erf fff iiq k25 kdc mef mos mrw nef nrw orf pef raf raw rw2 rwl sr2 srf srw x3f`)
