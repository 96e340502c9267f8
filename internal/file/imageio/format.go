// Package imageio turns image and video files into pages of samples with their
// metadata, and back. It recognises a file by its content, leaves the bytes to one
// sub-package a format, and fits a page to what the output format can hold,
// with a warning for all that it cannot. A format is one row in table.go.
package imageio

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/denoise/denoise/internal/picture/raster"
)

// Format is the name of a file format, as prose spells it. The zero value is none.
type Format string

// find returns the first row of the table that is wanted, or the zero row.
func find(wanted func(row) bool) row {
	if i := slices.IndexFunc(table, wanted); i >= 0 {
		return table[i]
	}
	return row{}
}

func (f Format) row() row {
	return find(func(r row) bool { return r.name == f })
}

// withSuffix returns the row that has a suffix, in any case, with its dot or without.
func withSuffix(suffix string) row {
	suffix = strings.ToLower(strings.TrimPrefix(suffix, "."))
	return find(func(r row) bool { return slices.Contains(strings.Fields(r.suffixes), suffix) })
}

// Extension returns the usual ending of a file name, with its dot.
func (f Format) Extension() string { return "." + strings.Fields(f.row().suffixes)[0] }

// Output returns the format in which a file of format f is written when the
// user names none: f itself, unless that is only read.
func (f Format) Output() Format { return cmp.Or(f.row().writtenAs, f) }

// IsVideo reports whether the format holds video, and so no images.
func (f Format) IsVideo() bool { return f.row().has(frames) }

// IsContainer reports whether the format holds compressed video, which ffmpeg reads and writes.
func (f Format) IsContainer() bool { return f.row().has(clips) }

// IsLossy reports whether the format is written at a chosen quality.
func (f Format) IsLossy() bool { return f.row().has(lossy) }

// SampleType returns the type in which a writable format stores a page of layout l.
func (f Format) SampleType(l raster.Layout) raster.Type { return f.row().layout(l).Type }

// WritableNames lists one name for each format that ParseFormat accepts.
func WritableNames() (names []string) {
	for _, r := range table {
		if r.encoder != nil {
			names = append(names, r.word())
		}
	}
	return names
}

// word returns the format's name in small letters or, if that is no suffix of it, the usual suffix.
func (r row) word() string {
	name, suffixes := strings.ToLower(string(r.name)), strings.Fields(r.suffixes)
	if slices.Contains(suffixes, name) {
		return name
	}
	return suffixes[0]
}

// ParseFormat returns the writable format with this name or extension.
func ParseFormat(name string) (Format, error) {
	r := withSuffix(name)
	choices := strings.Join(WritableNames(), ", ")
	switch {
	case r.encoder != nil:
		return r.name, nil
	case r.open != nil:
		return "", fmt.Errorf("%v is read but not written; use one of %s", r.name, choices)
	}
	return "", fmt.Errorf("%q is not a format that can be written; use one of %s", name, choices)
}

// FormatOf returns the writable format that path's extension names.
func FormatOf(path string) (Format, error) {
	if filepath.Ext(path) == "" {
		return "", fmt.Errorf("no extension names the format; use one of %s", strings.Join(WritableNames(), ", "))
	}
	return ParseFormat(filepath.Ext(path))
}

// OutputName returns the name that a batch gives to the output of path: path
// itself, but with the extension of Format.Output where path's is only read.
func OutputName(path string) string {
	extension := filepath.Ext(path)
	if standIn := withSuffix(extension).writtenAs; standIn != "" {
		return strings.TrimSuffix(path, extension) + standIn.Extension()
	}
	return path
}

// LooksLikeImage reports whether path's extension is that of an image, be it
// one that Open refuses by name, so that a folder walk passes over none in silence.
// That of a container is none.
func LooksLikeImage(path string) bool {
	r := withSuffix(filepath.Ext(path))
	return r.name != "" && !r.has(clips)
}
