package dng

import (
	"io"
	"slices"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/imageio/ifd"
	"github.com/denoise/denoise/internal/file/imageio/tiff"
)

// maxDirectories bounds those of a file. A phone's, with previews, depth and masks, has a dozen.
const maxDirectories = 256

// A tree is the directories of a file.
type tree struct {
	file   *io.SectionReader
	header ifd.Header
	all    []*directory
	first  *directory
	raw    *directory // first, or one of its sub-directories
}

// A directory describes one image.
type directory struct {
	*ifd.Dir
	offset, next int64
}

// readTree follows every chain and sub-directory, and finds the raw image.
func readTree(file *io.SectionReader) (*tree, error) {
	dirs, err := ifd.NewReader(file)
	if err != nil {
		return nil, err
	}
	t := &tree{file: file, header: dirs.Header}
	seen := map[int64]bool{0: true}
	for queue := []int64{dirs.First}; len(queue) > 0; queue = queue[1:] {
		if seen[queue[0]] {
			continue
		}
		if len(t.all) == maxDirectories {
			return nil, codec.Damaged("it has over %d images", maxDirectories)
		}
		d := &directory{offset: queue[0]}
		if d.Dir, d.next, err = dirs.Read(d.offset, ifd.All); err != nil {
			return nil, err
		}
		if err := d.checkWhole(file); err != nil {
			return nil, err
		}
		seen[d.offset] = true
		t.all = append(t.all, d)
		queue = append(queue, d.next)
		queue = append(queue, d.Ints(tagSubIFDs)...)
	}
	return t, t.findRaw()
}

// checkWhole refuses a directory that has lost a part of its picture.
func (d *directory) checkWhole(file *io.SectionReader) error {
	if i := slices.IndexFunc(d.Damaged, isEssential); i >= 0 {
		return unreadable(d.Damaged[i])
	}
	if d.isRawImage() {
		return nil // package tiff knows better how much it needs
	}
	for _, span := range d.segments() {
		if !codec.Within(file, span.Start, span.End-span.Start) {
			return codec.ErrTruncated
		}
	}
	return nil
}

func unreadable(tag uint16) error {
	return codec.Damaged("it is cut short, or its tag %d cannot be read", tag)
}

// checkEnd refuses any damage to the metadata, unless whole samples end the file and so
// show that it has not been cut short.
func (t *tree) checkEnd(room []tiff.Span) error {
	for _, d := range t.all {
		if len(d.Damaged) > 0 && room[len(room)-1].Start == t.file.Size() {
			return unreadable(d.Damaged[0])
		}
	}
	return nil
}

func (d *directory) isRawImage() bool {
	photometric := d.Int(tagPhotometric, 0)
	return d.Int(tagSubfileType, mainImage) == mainImage && (photometric == photometricCFA || photometric == photometricLinearRaw)
}

func (t *tree) findRaw() error {
	i := slices.IndexFunc(t.all, (*directory).isRawImage)
	if i < 0 {
		return codec.Damaged("it has no raw image")
	}
	t.first, t.raw = t.all[0], t.all[i]
	if t.raw != t.first && !slices.Contains(t.first.Ints(tagSubIFDs), t.raw.offset) {
		return codec.Unsupported("DNG whose raw image is not in or right below the first directory")
	}
	// Both are going to move, and a list of sub-directories cannot follow them.
	var subs []int64
	for _, d := range t.all {
		subs = append(subs, d.Ints(tagSubIFDs)...)
	}
	i = slices.Index(subs, t.raw.offset)
	if slices.Contains(subs, t.first.offset) || slices.Contains(subs[i+1:], t.raw.offset) {
		return codec.Damaged("its directories form a loop")
	}
	return nil
}
