package tiff

import (
	"context"
	"errors"
	"io"
	"math"
	"slices"

	"github.com/denoise/denoise/internal/compute/pool"
	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/imageio/exif"
	"github.com/denoise/denoise/internal/file/imageio/ifd"
	"github.com/denoise/denoise/internal/picture/raster"
)

// classicLimit is the largest offset outside BigTIFF.
const classicLimit = math.MaxUint32

// An encoder writes pages to a stream. The directories of a page and its companions
// come first, and then their segments from the smallest overview up, so that a reader over
// a network finds all it needs at the start. Uncompressed pages form runs instead.
type encoder struct {
	w      io.Writer
	pages  []raster.Layout
	opts   codec.Options
	source *source // nil if the pages come from another format
	limit  int64   // classicLimit, but in tests

	header  ifd.Header
	raw     bool // the first page came uncompressed, and so all are written
	framed  bool // as a cloud-optimised GeoTIFF
	widened bool // pages may have other types than OME gave them, and none has one bit
	done    int  // pages
	written int64
	run     run
}

// NewEncoder is a codec.NewEncoder. The Max of each page is 0 or all ones.
func NewEncoder(_ context.Context, w io.Writer, pages []raster.Layout, opts codec.Options) (codec.Encoder, error) {
	return &encoder{w: w, pages: pages, opts: opts, limit: classicLimit}, nil
}

func (e *encoder) Close() error { return nil }

// Write counts what goes to the stream.
func (e *encoder) Write(b []byte) (int, error) {
	n, err := e.w.Write(b)
	e.written += int64(n)
	return n, err
}

// origin returns the source's directory of page i, or an empty one.
func (e *encoder) origin(i int) slice {
	if e.source == nil {
		return slice{directory: new(directory)}
	}
	return e.source.pages[i]
}

// mayPassLimit leaves room for data that does not compress, and for directories.
func (e *encoder) mayPassLimit() bool {
	const directoryBytes, share = 1 << 12, 1.0 / 64
	var size float64
	add := func(d *directory, l raster.Layout) {
		if d.tile != [2]int{} {
			w, h := validTile(d.tile, l)
			l.Width, l.Height = pool.CeilDiv(l.Width, w)*w, pool.CeilDiv(l.Height, h)*h
		}
		size += float64(l.RowBytes())*float64(l.Height) + directoryBytes
	}
	for i, l := range e.pages {
		add(e.origin(i).directory, l)
		for _, c := range e.origin(i).companions {
			if c.role != broken {
				l.Width, l.Height = c.layout.Width, c.layout.Height
				add(c.directory, l)
			}
		}
	}
	return size*(1+share) > float64(e.limit)*(1-share)
}

func (e *encoder) Page(v raster.View) error {
	defer func() { e.done++ }()
	v = e.withOMEBits(v)
	if c := e.calibration(); c != nil {
		v = c.measured(v, e.origin(e.done).layout)
	}
	if e.run.left > 0 {
		return e.continueRun(v)
	}
	d := e.describe(v)
	block := &ifd.Block{Header: e.header, Start: e.written}
	if e.done == 0 {
		block = e.begin(d, v.Meta.Storage)
	}
	if e.run.left == 0 {
		e.run = e.planRun(v)
	}
	if e.run.left > 0 {
		return e.beginRun(block, d, v)
	}
	sheets, err := e.companions(v, d)
	if err != nil {
		return err
	}
	return e.writeSheets(block, append([]*sheet{e.sheet(d, v)}, sheets...))
}

// begin settles the kind of file from its first page, and returns its header.
func (e *encoder) begin(d *ifd.Dir, stored raster.Storage) *ifd.Block {
	e.raw = stored.Uncompressed && stored.Bits == 0
	e.header = ifd.Header{BigEndian: d.BigEndian, Big: e.mayPassLimit()}
	// ImageJ reads no BigTIFF. It takes a stack of any size from the first directory alone.
	if n := len(e.pages); e.header.Big && n > 1 && claimOf(d).images == n && e.alike() == n &&
		int64(e.pages[0].RowBytes())*int64(e.pages[0].Height) < e.limit {
		e.header.Big, e.run = false, run{left: n, single: true}
	}
	preamble := ""
	if e.framed = e.source != nil && len(e.pages) == 1 && stored.Tile != [2]int{} && e.source.hasPreamble(gdalStructure); e.framed {
		preamble = cloudOptimised()
	}
	return ifd.Begin(e.header, d, preamble)
}

// describe returns the directory of a page without its layout, and with a description that is true of the output.
func (e *encoder) describe(v raster.View) *ifd.Dir {
	d := describe(v.Meta)
	if entry := d.Find(exif.TagDescription); entry != nil {
		var inSet bool
		if entry.Data, inSet = anonymous(entry.Data); inSet {
			e.opts.Warn(omeSetWarning)
		}
	}
	for i, entry := range d.Entries {
		if entry.Tag == exif.TagDescription && e.widened && isOME(entry.Data) {
			d.Entries[i].Data = retyped(entry.Data, e.opts.Depth)
		}
	}
	if c := e.calibration(); c != nil {
		c.describeMeasured(d)
	}
	expanded := v.Meta.Storage.Palette && (v.Model != raster.Gray || v.Extra > 0)
	if e.source == nil || expanded {
		e.dropOtherShapes(d, v.Layout)
	}
	return d
}

// dropOtherShapes removes from d the descriptions of arrays that are not just one page of layout l.
func (e *encoder) dropOtherShapes(d *ifd.Dir, l raster.Layout) {
	d.Entries = slices.DeleteFunc(d.Entries, func(entry ifd.Entry) bool {
		if entry.Tag != exif.TagDescription {
			return false
		}
		a, _ := arrayOf(entry.Data)
		other := a.shape != nil && !a.isOf(l)
		if other {
			e.opts.Warn("dropped the description of an array whose shape the output does not have")
		}
		return other
	})
}

func (e *encoder) sheet(d *ifd.Dir, v raster.View) *sheet {
	p := newPacking(v, e.header.BigEndian, !e.raw)
	if e.raw {
		return rawSheet(d, p)
	}
	return compressedSheet(d, p, e.opts.Workers)
}

// writeSheets writes block, the directories of a page and its companions, and their segments.
func (e *encoder) writeSheets(block *ifd.Block, sheets []*sheet) error {
	var margin, end int64
	if e.framed {
		margin = frameBytes
	}
	var nested, chained []*ifd.Dir
	for _, s := range sheets[1:] {
		if s.nested {
			nested = append(nested, s.dir)
		} else {
			chained = append(chained, s.dir)
		}
	}
	pointer, subs := ifd.Pointer, make([]int64, len(nested))
	if e.header.Big {
		pointer = ifd.Pointer8
	}
	err := e.writeDirectories(block, func(b *ifd.Block, start int64) int64 {
		end = start
		for _, s := range slices.Backward(sheets) {
			var offsets []int64
			offsets, end = s.offsets(end, margin)
			s.locate(offsets, s.sizes, e.header.Big)
		}
		if nested != nil {
			sheets[0].dir.SetInts(tagSubIFDs, pointer, subs...)
		}
		b.Append(sheets[0].dir)
		subs = b.AppendNested(nested)
		for _, d := range chained {
			b.Append(d)
		}
		if end += end % 2; e.done+1 < len(e.pages) {
			b.Link(end)
		}
		return end
	})
	for i := len(sheets) - 1; i >= 0 && err == nil; i-- {
		err = sheets[i].writeTo(e, e.framed)
	}
	if err != nil {
		return err
	}
	return e.align()
}

// writeDirectories writes block with what fill appends to it. The directories hold offsets of
// segments that start where they end, so fill runs twice. It returns the largest offset.
func (e *encoder) writeDirectories(block *ifd.Block, fill func(b *ifd.Block, start int64) int64) error {
	trial := block.Clone()
	fill(trial, 0)
	if last := fill(block, trial.End()); !e.header.Big && last > classicLimit {
		return errors.New("its metadata takes the TIFF past 4 GB; split the stack")
	}
	_, err := e.Write(block.Bytes)
	return err
}

// align makes the next offset even, as that of a directory must be.
func (e *encoder) align() error {
	_, err := e.Write(make([]byte, e.written%2))
	return err
}
