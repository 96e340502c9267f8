package tiff

import (
	"bytes"
	"io"
	"slices"
	"strconv"

	"github.com/denoise/denoise/internal/imageio/codec"
	"github.com/denoise/denoise/internal/imageio/exif"
	"github.com/denoise/denoise/internal/imageio/ifd"
	"github.com/denoise/denoise/internal/imageio/raster"
)

// Open reads the layout of every page.
func Open(r *io.SectionReader) (*codec.File, error) {
	fresh, err := ifd.NewReader(r)
	if err != nil {
		return nil, err
	}
	dirs := fresh
	first, _, err := dirs.Read(dirs.First, ifd.All)
	if err != nil {
		return nil, err
	}
	if isRaw(first) {
		return nil, codec.ErrRaw
	}
	hints := hintsOf(first)
	file, seen := new(codec.File), map[int64]bool{0: true}
	var offsets []int64
	for offset := dirs.First; !seen[offset]; { // a chain that loops has shown all its pages
		seen[offset], offsets = true, append(offsets, offset)
		var d *ifd.Dir
		if d, offset, err = dirs.Read(offset, func(tag uint16) bool { return slices.Contains(layoutTags, tag) }); err != nil {
			return nil, err
		}
		p, err := newPage(d, hints)
		if err != nil {
			return nil, err
		}
		if file.Previews++; d.Int(tagSubfileType, 0)&reducedResolution == 0 || file.Pages == nil {
			file.Previews = 0
		}
		file.Pages = append(file.Pages, p.layout)
	}
	if offsets == nil {
		return nil, codec.Damaged("it has no pages")
	}
	var stride int64
	if len(offsets) == 1 {
		var planes int
		if planes, stride, err = contiguousStack(first, hints, r.Size()); err != nil {
			return nil, err
		}
		file.Pages, offsets = slices.Repeat(file.Pages, planes), slices.Repeat(offsets, planes)
	}
	file.Decode = func(i int) (*raster.Image, error) {
		dirs := fresh
		d, _, err := dirs.Read(offsets[i], func(tag uint16) bool {
			return stride == 0 || i == 0 || slices.Contains(storageTags, tag) || exif.IsLayoutTag(tag) || tag == tagColorMap || tag == tagICC
		})
		if err != nil {
			return nil, err
		}
		p, err := newPage(d, hints)
		if err != nil {
			return nil, err
		}
		return p.decode(r, int64(i)*stride)
	}
	return file, nil
}

// isRaw recognises the camera files that are TIFF inside. Their first
// directory is often an ordinary preview, with the sensor's data below it.
func isRaw(d *ifd.Dir) bool {
	preview := d.Int(tagSubfileType, 0)&reducedResolution != 0 || d.Find(tagWidth) == nil
	const sony, kodak, samsung, nikon, pentax = 32767, 65000, 32770, 34713, 65535
	return d.Find(tagDNGVersion) != nil || d.Find(tagCFAPattern) != nil || preview && d.Find(tagSubIFDs) != nil ||
		slices.Contains([]int{photometricCFA, photometricLinearRaw}, d.Int(tagPhotometric, 0)) ||
		slices.Contains([]int{sony, kodak, samsung, nikon, pentax}, d.Int(tagCompression, 0))
}

// hints are what the first page tells about all.
type hints struct {
	// measured says that samples are measurements: a palette only colours them for display.
	measured bool
	profile  []byte
}

func hintsOf(first *ifd.Dir) hints {
	description := first.Bytes(exif.TagDescription)
	return hints{isImageJ(description) || bytes.Contains(description, []byte("<OME")), first.Bytes(tagICC)}
}

func isImageJ(description []byte) bool { return bytes.HasPrefix(description, []byte("ImageJ=")) }

// maxPlanes bounds the list of pages that a single number can ask for.
const maxPlanes = 1 << 22

// contiguousStack returns the number of planes in a file of one directory, and
// the bytes from one to the next. ImageJ writes stacks over 4 GB that way, and
// MetaMorph all of them.
func contiguousStack(d *ifd.Dir, h hints, fileSize int64) (planes int, stride int64, err error) {
	if description := d.Bytes(exif.TagDescription); isImageJ(description) {
		_, rest, _ := bytes.Cut(description, []byte("\nimages="))
		number, _, _ := bytes.Cut(bytes.TrimRight(rest, "\x00"), []byte("\n"))
		planes, _ = strconv.Atoi(string(number))
	} else if e := d.Find(tagMetaMorphPlanes); e != nil {
		planes = e.Count()
	}
	p, err := newPage(d, h)
	offsets := d.Ints(tagStripOffsets)
	if err != nil || planes < 2 || p.compression != compressionNone || offsets == nil {
		return 1, 0, err
	}
	row, height := int64(codec.PackedBytes(p.layout.Width*p.samples, p.bits)), int64(p.layout.Height)
	switch room := (fileSize - offsets[0]) / row / height; {
	case room >= int64(planes) && planes > maxPlanes:
		return 0, 0, codec.Unsupported("a stack of %d planes", planes)
	case room >= int64(planes):
		return planes, row * height, nil
	case room < 2:
		return 1, 0, nil // a plane that was saved alone, still with the stack's description
	}
	return 0, 0, codec.ErrTruncated
}
