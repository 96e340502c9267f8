package imageio

import (
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/denoise/denoise/internal/file/imageio/dng"
)

// IsRaw reports whether the format holds what a camera's sensor saw, and so no picture yet.
func (f Format) IsRaw() bool { return f.row().has(original) }

// CheckRaw refuses to develop a raw file, and to make one of a picture.
func CheckRaw(from, to Format) error {
	switch {
	case from.IsRaw() && !to.IsRaw():
		return fmt.Errorf("a raw file is not developed into %v here; write a .dng, and open that in a raw developer such as darktable or RawTherapee", to)
	case to.IsRaw() && !from.IsRaw():
		return dng.ErrNotFromDNG
	}
	return nil
}

// IsRawFile reports whether a regular file is named as a raw file, or is a DNG under another name.
func IsRawFile(path string) bool {
	named := withSuffix(filepath.Ext(path)).has(original)
	return probe(path, func(file *io.SectionReader) bool { return named || dng.Is(file) })
}

// IsOriginal reports whether a regular file is a raw file that we have not written.
func IsOriginal(path string) bool { return IsRawFile(path) && !probe(path, dng.IsOurs) }

// probe returns what test says of a regular file. One that cannot be read is shown to it as empty.
func probe(path string, test func(*io.SectionReader) bool) bool {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return false
	}
	f, err := os.Open(path)
	if err != nil {
		return test(io.NewSectionReader(nil, 0, 0))
	}
	defer f.Close()
	return test(io.NewSectionReader(f, 0, info.Size()))
}
