package dng

import (
	"cmp"
	"math"
	"slices"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/imageio/ifd"
	"github.com/denoise/denoise/internal/file/imageio/tiff"
)

const (
	// maxPadding is the most that a writer leaves between two tiles to align them: a page of memory.
	maxPadding = 4096
	// endless is the End of the room after the file's last byte.
	endless = math.MaxInt64
)

// findRoom returns, in order, the parts of the file that a copy may fill anew: where the old
// samples lie, the padding between them, and all after its end.
func (t *tree) findRoom(samples []tiff.Span) ([]tiff.Span, error) {
	slices.SortFunc(samples, byStart)
	used := joined(t.usedSpans())
	var room []tiff.Span
	for _, span := range append(samples, tiff.Span{Start: t.file.Size(), End: endless}) {
		if overlaps(used, span) {
			return nil, codec.Damaged("its raw image overlaps other data")
		}
		if last := len(room) - 1; last >= 0 && t.isPadding(tiff.Span{Start: room[last].End, End: span.Start}, used) {
			room[last].End = max(room[last].End, span.End)
		} else {
			room = append(room, span)
		}
	}
	return room, nil
}

// isPadding reports whether a gap after a strip or tile holds nothing.
func (t *tree) isPadding(gap tiff.Span, used []tiff.Span) bool {
	switch {
	case gap.End <= gap.Start:
		return true
	case gap.End-gap.Start > maxPadding, overlaps(used, gap):
		return false
	case gap.End < t.file.Size():
		return true
	}
	// Programs append data that no tag points to.
	tail, err := codec.Bytes(t.file, gap.Start, gap.End-gap.Start)
	return err == nil && slices.Max(tail) == 0
}

// usedSpans lists all that the directories point to, but for the samples of the raw image.
func (t *tree) usedSpans() []tiff.Span {
	spans := []tiff.Span{{Start: 0, End: int64(len(t.headerBytes(0)))}}
	for _, d := range t.all {
		spans = appendDirectory(spans, d.Dir, d.offset)
		if d != t.raw {
			spans = append(spans, d.segments()...)
		}
	}
	return spans
}

// appendDirectory adds a directory and its values. Where a length is not known, the first byte stands for all.
func appendDirectory(spans []tiff.Span, d *ifd.Dir, offset int64) []tiff.Span {
	const shortestLink = 4
	spans = append(spans, tiff.Span{Start: offset, End: d.LinkAt + shortestLink})
	for _, e := range d.Entries {
		if e.Sub != nil {
			spans = appendDirectory(spans, e.Sub, e.Offset())
		} else if e.Offset() != 0 {
			spans = append(spans, tiff.Span{Start: e.Offset(), End: e.Offset() + int64(len(e.Data))})
		}
	}
	for _, start := range slices.Concat(d.Ints(tagExtraProfiles), d.Ints(tagThumbnail)) {
		spans = append(spans, tiff.Span{Start: start, End: start + 1})
	}
	return spans
}

// segments returns where the directory says that its strips or tiles are.
func (d *directory) segments() (spans []tiff.Span) {
	for _, tags := range [][2]uint16{{tagStripOffsets, tagStripBytes}, {tagTileOffsets, tagTileBytes}} {
		offsets, sizes := d.Ints(tags[0]), d.Ints(tags[1])
		for i := range min(len(offsets), len(sizes)) {
			if sizes[i] > 0 {
				spans = append(spans, tiff.Span{Start: offsets[i], End: offsets[i] + sizes[i]})
			}
		}
	}
	return spans
}

func byStart(a, b tiff.Span) int { return cmp.Compare(a.Start, b.Start) }

// joined sorts spans, and makes one of those that touch.
func joined(spans []tiff.Span) (apart []tiff.Span) {
	slices.SortFunc(spans, byStart)
	for _, span := range spans {
		if last := len(apart) - 1; last >= 0 && span.Start <= apart[last].End {
			apart[last].End = max(apart[last].End, span.End)
		} else {
			apart = append(apart, span)
		}
	}
	return apart
}

// overlaps reports whether span shares a byte with one of a joined list.
func overlaps(list []tiff.Span, span tiff.Span) bool {
	after, _ := slices.BinarySearchFunc(list, tiff.Span{Start: span.End}, byStart)
	return after > 0 && list[after-1].End > span.Start
}

// place returns an even offset in the room for each size, in rising order.
func place(room []tiff.Span, sizes ...int64) (offsets []int64) {
	var at int64
	for _, size := range sizes {
		for {
			at = max(at, room[0].Start)
			if at += at % 2; size <= room[0].End-at {
				break
			}
			room = room[1:] // the last is endless
		}
		offsets = append(offsets, at)
		at += size
	}
	return offsets
}
