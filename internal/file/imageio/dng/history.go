package dng

import (
	"bytes"
	"cmp"
	"io"

	"github.com/denoise/denoise/internal/file/imageio/ifd"
)

// signature is part of each line of history that we write.
const signature = " by denoise"

// addHistory adds a line to what the first directory says has been done to the picture.
func addHistory(first *ifd.Dir, line string) {
	text := bytes.Clone(bytes.TrimRight(first.Bytes(tagHistory), "\x00"))
	if len(text) > 0 {
		text = append(text, '\n')
	}
	text = append(text, cmp.Or(line, "Rewritten"+signature)...)
	first.Set(ifd.Entry{Tag: tagHistory, Type: ifd.ASCII, Data: append(text, 0)})
}

// IsOurs reports whether a file is a DNG that this package has written, and so no camera's original.
func IsOurs(file *io.SectionReader) bool {
	return bytes.Contains(firstTag(file, tagHistory), []byte(signature))
}
