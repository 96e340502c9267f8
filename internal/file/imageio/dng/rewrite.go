package dng

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/imageio/ifd"
	"github.com/denoise/denoise/internal/file/imageio/tiff"
	"github.com/denoise/denoise/internal/picture/raster"
)

// ErrDepth refuses another depth, at which the file's levels would be untrue.
var ErrDepth = errors.New("a DNG is written with the finest values that it can hold; leave -depth out")

// A rewriter copies a file with new samples. Maker notes, private data and camera profiles
// hold offsets that only their makers know of, so every other byte stays where it is. The new
// samples take the room of the old, and then go on after the end. Last come new versions of the
// first directory and of the raw image's, which point to the old values where those still hold.
type rewriter struct {
	*source
	w    io.Writer
	opts codec.Options
	old  *io.SectionReader // the file, with links to the new directories
	at   int64             // how far it has been written
}

func (s *source) rewrite(_ context.Context, w io.Writer, _ []raster.Layout, opts codec.Options) (codec.Encoder, error) {
	if opts.Depth != "" {
		return nil, ErrDepth
	}
	return &rewriter{source: s, w: w, opts: opts}, nil
}

func (r *rewriter) Close() error { return nil }

func (r *rewriter) Page(v raster.View) error {
	r.warn()
	first := r.first.renewed()
	raw := first
	if r.raw != r.first {
		raw = r.raw.renewed()
	}
	raiseVersion(first.Dir)
	addHistory(first.Dir, r.opts.History)
	r.levels.describe(raw.Dir, v.Meta.Storage.Finer)
	sheet := tiff.NewSensorSheet(raw.Dir, r.levels.fromPage(v), r.compresses(), r.opts.Workers)

	// The length of the directories does not depend on the offsets in them.
	sheet.Locate(place(r.room, sheet.Sizes()...), r.header.Big)
	trial, _ := r.directories(first, raw, 0)
	offsets := place(r.room, append(slices.Clone(sheet.Sizes()), trial.End())...)
	segments, start := offsets[:len(offsets)-1], offsets[len(offsets)-1]
	sheet.Locate(segments, r.header.Big)
	block, firstAt := r.directories(first, raw, start)
	if !r.header.Big && block.End() > math.MaxUint32 {
		return errors.New("the DNG would be larger than the 4 GB that it can hold; develop it into a TIFF first")
	}

	r.old = r.relink(map[int64]int64{r.raw.offset: start, r.first.offset: firstAt})
	for i, offset := range segments {
		if err := r.copyTo(offset); err != nil {
			return err
		}
		if err := sheet.Write(r.w, i); err != nil {
			return err
		}
		r.at += sheet.Sizes()[i]
	}
	if err := r.copyTo(start); err != nil {
		return err
	}
	if _, err := r.w.Write(block.Bytes); err != nil {
		return err
	}
	r.at = block.End()
	return r.copyTo(r.room[len(r.room)-1].Start)
}

// compresses reports whether the new samples are compressed. Plain ones must lie in one
// piece, so they too are compressed if they would leave all the room of the old ones empty.
func (r *rewriter) compresses() bool {
	bits := 16
	if r.layout.Type.IsFloat() && r.sensor.Bits > 16 {
		bits = 32
	}
	size := int64(r.layout.Width) * int64(r.layout.Height) * int64(r.layout.Channels()*bits/8)
	return r.sensor.IsCompressed() || place(r.room, size)[0] >= r.room[0].End
}

// warn tells of what the output loses, and of images that a developer may show in place of ours.
func (r *rewriter) warn() {
	for _, d := range r.all {
		switch {
		case d.Int(tagSubfileType, mainImage) == enhancedImage:
			r.opts.Warn("its enhanced image is copied and not denoised, and Adobe's programs show that one; denoise the file from before it was enhanced")
		case d != r.raw && d.isRawImage():
			r.opts.Warn("only the first of its raw images is denoised; the others are copied")
		}
	}
	for _, tag := range slices.Concat(r.first.Damaged, r.raw.Damaged) {
		r.opts.Warn(fmt.Sprintf("its tag %d cannot be read, and is lost", tag))
	}
	if r.first.Find(tagCredentials) != nil {
		r.opts.Warn("dropped the content credentials, which sign the old pixels")
	}
}

// renewed returns a copy of d for the output, without what is untrue of new samples.
func (d *directory) renewed() *directory {
	c := &directory{Dir: &ifd.Dir{BigEndian: d.BigEndian, Entries: slices.Clone(d.Entries)}, next: d.next}
	c.Keep(func(tag uint16) bool { return !slices.Contains(staleTags, tag) })
	c.LeaveInPlace()
	return c
}

// raiseVersion makes a file of DNG 1.0 one of 1.1. Readers expect a flaw in the older one's
// lossless JPEG at 16 bits, and ours does not have it.
func raiseVersion(first *ifd.Dir) {
	const least = "\x01\x01\x00\x00"
	for _, tag := range []uint16{tagVersion, tagBackwardVersion} {
		if e := first.Find(tag); e != nil && string(e.Data) < least {
			first.Set(ifd.Entry{Tag: tag, Type: ifd.Byte, Data: []byte(least)})
		}
	}
}

// directories returns the new ones as they lie from an offset on, and where the first is.
func (r *rewriter) directories(first, raw *directory, start int64) (b *ifd.Block, firstAt int64) {
	b = &ifd.Block{Header: r.header, Start: start}
	if raw != first {
		nested := &ifd.Block{Header: r.header, Start: start}
		nested.Append(raw.Dir)
		nested.Link(raw.next)
		b.Bytes = nested.Bytes

		subs, pointer := r.first.Ints(tagSubIFDs), ifd.Long
		if r.header.Big {
			pointer = ifd.Pointer8
		}
		subs[slices.Index(subs, r.raw.offset)] = start
		first.SetInts(tagSubIFDs, pointer, subs...)
	}
	firstAt = b.End()
	b.Append(first.Dir)
	b.Link(first.next)
	return b, firstAt
}

// copyTo copies the file as far as an offset, with zeros in place of the old samples.
func (r *rewriter) copyTo(end int64) error {
	for r.at < end {
		// The first room that is not yet behind us. The last is endless.
		i, _ := slices.BinarySearchFunc(r.room, r.at, func(room tiff.Span, at int64) int {
			if room.End <= at {
				return -1
			}
			return 1
		})
		var err error
		from := r.at
		if room := r.room[i]; from < room.Start {
			r.at = min(end, room.Start)
			err = codec.Copy(r.w, r.old, from, r.at-from)
		} else {
			r.at = min(end, room.End, from+maxPadding)
			_, err = r.w.Write(make([]byte, r.at-from))
		}
		if err != nil {
			return err
		}
	}
	return nil
}
