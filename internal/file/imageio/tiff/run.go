package tiff

import (
	"slices"

	"github.com/denoise/denoise/internal/file/imageio/ifd"
	"github.com/denoise/denoise/internal/picture/raster"
)

// A run is uncompressed pages of one layout that lie back to back after the first one's
// directory, as ImageJ requires of a stack. The other directories follow them, if at all.
type run struct {
	left   int  // pages
	single bool // the first directory stands for all
	volume bool // and lists the strips of all

	bits   int        // the Storage.Bits of every page
	packed bool       // and its Storage.Packed
	held   []*ifd.Dir // the directories that follow
}

// alike counts the pages from the next on that could form a run.
func (e *encoder) alike() (n int) {
	for i := e.done; i < len(e.pages); i++ {
		at := e.origin(i)
		if e.pages[i] != e.pages[e.done] || at.tile != [2]int{} || at.companions != nil || at.stack.single || e.staysOneBit(i) {
			break
		}
		n++
	}
	return n
}

// planRun returns the run that starts with v, the next page, or an empty one.
func (e *encoder) planRun(v raster.View) run {
	switch stack := e.origin(e.done).stack; {
	case stack.single && (stack.stride == 0 || !v.Meta.Storage.Palette || v.Channels() == 1):
		return run{left: stack.pages, single: true, volume: stack.stride == 0}
	case e.raw && (v.Max == 0 || v.Channels() == 1) && e.alike() > 1:
		return run{left: e.alike()}
	}
	return run{}
}

// runSheet packs a page of the run, in a way that does not depend on its samples.
func (e *encoder) runSheet(d *ifd.Dir, v raster.View) *sheet {
	v.Meta.Storage.Bits, v.Meta.Storage.Packed, v.Meta.Storage.Tile = e.run.bits, e.run.packed, [2]int{}
	return rawSheet(d, newPacking(v, e.header.BigEndian, false))
}

func (e *encoder) beginRun(block *ifd.Block, d *ifd.Dir, v raster.View) error {
	r := &e.run
	r.packed = v.Meta.Storage.Packed
	if r.single && (v.Type.IsFloat() || e.staysOneBit(e.done)) {
		r.bits = v.Meta.Storage.Bits
	}
	if e.origin(e.done).companions != nil {
		e.opts.Drop("the sub-images of a stack with a single directory")
	}
	s := e.runSheet(d, v)
	_, stride := s.offsets(0, 0)
	err := e.writeDirectories(block, func(b *ifd.Block, start int64) int64 {
		offsets, last := s.offsets(start, 0)
		sizes, end := s.sizes, start+stride*int64(r.left)
		if r.volume {
			planes := offsets
			offsets, sizes, last = nil, slices.Repeat(sizes, r.left), end
			for _, plane := range planes {
				for z := range int64(r.left) {
					offsets = append(offsets, plane+z*stride)
				}
			}
			d.SetInts(tagDepth, ifd.Long, int64(r.left))
		}
		s.locate(offsets, sizes, e.header.Big)
		if b.Append(d); !r.single || e.done+r.left < len(e.pages) {
			last = end + end%2
			b.Link(last)
		}
		return last
	})
	if err != nil {
		return err
	}
	return e.writeInRun(s)
}

func (e *encoder) continueRun(v raster.View) error {
	s := e.runSheet(e.describe(v), v)
	if !e.run.single {
		offsets, _ := s.offsets(e.written, 0)
		s.locate(offsets, s.sizes, e.header.Big)
		e.run.held = append(e.run.held, s.dir)
	}
	return e.writeInRun(s)
}

// writeInRun writes the samples of a page, and after the last the directories that were held.
func (e *encoder) writeInRun(s *sheet) error {
	err := s.writeTo(e, false)
	if e.run.left--; err != nil || e.run.left > 0 {
		return err
	}
	if err := e.align(); err != nil || e.run.held == nil {
		return err
	}
	return e.writeDirectories(&ifd.Block{Header: e.header, Start: e.written}, func(b *ifd.Block, _ int64) int64 {
		for _, d := range e.run.held {
			b.Append(d)
		}
		if e.done+1 < len(e.pages) {
			b.Link(b.End())
		}
		return b.End()
	})
}
