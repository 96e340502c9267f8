package tiff

import (
	"bytes"
	"context"
	"encoding/binary"
	"hash/adler32"
	"io"
	"slices"

	"github.com/denoise/denoise/internal/compute/pool"
	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/imageio/ifd"
)

// A sheet is a directory that is about to be written, with its segments.
type sheet struct {
	dir    *ifd.Dir
	sizes  []int64 // 0 for a segment that is left out
	nested bool
	// write writes segment i.
	write func(w io.Writer, i int) error
}

// rawSheet returns a sheet whose segments are made as they are written.
func rawSheet(d *ifd.Dir, p packing) *sheet {
	p.describe(d)
	d.SetInts(tagCompression, ifd.Short, compressionNone)
	segments, packer := p.segments(), p.newPacker()
	s := &sheet{dir: d, write: func(w io.Writer, i int) error { return packer.write(w, segments[i]) }}
	for _, segment := range segments {
		s.sizes = append(s.sizes, segment.size)
	}
	return s
}

func (p *packer) write(w io.Writer, s segment) error {
	for row := range p.rows(s) {
		if _, err := w.Write(row); err != nil {
			return err
		}
	}
	return nil
}

// compressedSheet returns a sheet in deflate.
func compressedSheet(d *ifd.Dir, p packing, workers int) *sheet {
	p.describe(d)
	d.SetInts(tagCompression, ifd.Short, compressionDeflate)
	return heldSheet(d, p.segments(), workers, func() func(segment) []byte {
		var deflater codec.Deflater
		var plain []byte
		var packed bytes.Buffer
		packer := p.newPacker()
		return func(s segment) []byte {
			plain = plain[:0]
			for row := range packer.rows(s) {
				plain = append(plain, row...)
			}
			packed.Reset()
			if p.predictor == predictorFloat {
				deflater.DeflateMixed(&packed, plain)
			} else {
				deflater.Deflate(&packed, plain, true)
			}
			return slices.Concat([]byte(codec.ZlibHeader), packed.Bytes(), binary.BigEndian.AppendUint32(nil, adler32.Checksum(plain)))
		}
	})
}

// heldSheet returns a sheet that holds its compressed segments, since the directory needs
// their sizes. Each worker gets its own compressor from start.
func heldSheet(d *ifd.Dir, segments []segment, workers int, start func() func(segment) []byte) *sheet {
	var held [][]byte
	s := &sheet{dir: d, write: func(w io.Writer, i int) error {
		_, err := w.Write(held[i])
		return err
	}}
	_ = pool.RunOrdered(context.Background(), max(workers, 1), len(segments), func(int) func(int) []byte { // nothing here fails
		compress := start()
		return func(i int) []byte { return compress(segments[i]) }
	}, func(b []byte) error {
		held, s.sizes = append(held, b), append(s.sizes, int64(len(b)))
		return nil
	})
	return s
}

// copiedSheet returns the directory d of file as it is, or nil if its segments are not all there.
func copiedSheet(d *ifd.Dir, file *io.SectionReader) *sheet {
	offsetsTag, sizesTag := segmentTags(d)
	offsets, sizes, room := d.Ints(offsetsTag), d.Ints(sizesTag), file.Size()
	if offsets == nil || len(offsets) != len(sizes) || d.Int(tagCompression, 0) == compressionOldJPEG {
		return nil
	}
	for i, size := range sizes {
		if room -= size; room < 0 || !codec.Within(file, offsets[i], size) {
			return nil
		}
	}
	d.Entries = slices.DeleteFunc(d.Entries, holdsOffsets)
	return &sheet{dir: d, sizes: sizes, write: func(w io.Writer, i int) error { return codec.Copy(w, file, offsets[i], sizes[i]) }}
}

// segmentTags returns the tags with the offsets and the sizes of the segments of d.
func segmentTags(d *ifd.Dir) (offsets, sizes uint16) {
	if d.Find(tagTileWidth) != nil && (d.Find(tagTileOffsets) != nil || d.Find(tagStripOffsets) == nil) {
		return tagTileOffsets, tagTileBytes
	}
	return tagStripOffsets, tagStripBytes
}

// locate records where the segments are.
func (s *sheet) locate(offsets, sizes []int64, big bool) {
	t := ifd.Long
	if big {
		t = ifd.Long8
	}
	offsetsTag, sizesTag := segmentTags(s.dir)
	s.dir.SetInts(offsetsTag, t, offsets...)
	s.dir.SetInts(sizesTag, t, sizes...)
}

// offsets returns where the segments lie if they start at the given offset, each with
// a margin on both sides, and where they end.
func (s *sheet) offsets(at, margin int64) (offsets []int64, end int64) {
	offsets = make([]int64, len(s.sizes))
	for i, size := range s.sizes {
		if size > 0 {
			offsets[i], at = at+margin, at+size+2*margin
		}
	}
	return offsets, at
}

// writeTo writes the segments, if framed as a cloud-optimised GeoTIFF has them.
func (s *sheet) writeTo(w io.Writer, framed bool) (err error) {
	var b bytes.Buffer
	for i := 0; i < len(s.sizes) && err == nil; i++ {
		switch {
		case s.sizes[i] == 0:
		case !framed:
			err = s.write(w, i)
		default:
			b.Reset()
			b.Write(le.AppendUint32(nil, uint32(s.sizes[i])))
			if err = s.write(&b, i); err == nil {
				_, err = w.Write(append(b.Bytes(), b.Bytes()[b.Len()-frameBytes:]...))
			}
		}
	}
	return err
}
