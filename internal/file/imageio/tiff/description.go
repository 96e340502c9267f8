package tiff

import (
	"bytes"

	"github.com/denoise/denoise/internal/file/imageio/exif"
	"github.com/denoise/denoise/internal/file/imageio/ifd"
)

// trimmed returns a description without the byte order mark, blanks and NULs around it.
func trimmed(description []byte) []byte { return bytes.Trim(description, "\ufeff\x00 \t\r\n") }

// descriptionsOf returns those of d. It may have two.
func descriptionsOf(d *ifd.Dir) (texts [][]byte) {
	for _, e := range d.Entries {
		if e.Tag == exif.TagDescription {
			texts = append(texts, e.Data)
		}
	}
	return texts
}

// A claim is what the descriptions of a directory say about the layout of its file.
type claim struct {
	images int   // ImageJ's count of planes
	array  array // tifffile's, of which the page is the first part
}

func claimOf(d *ifd.Dir) (c claim) {
	for _, text := range descriptionsOf(d) {
		if isImageJ(text) {
			c.images = settingsOf(text).images()
		}
		// tifffile's own description is the last.
		if a, _ := arrayOf(text); a.shape != nil {
			c.array = a
		}
	}
	return c
}
