package tiff

import (
	"bytes"
	"context"
	"io"
	"slices"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/imageio/exif"
	"github.com/denoise/denoise/internal/file/imageio/ifd"
	"github.com/denoise/denoise/internal/picture/raster"
)

// A source is a file whose directories have been listed.
type source struct {
	file  *io.SectionReader
	dirs  ifd.Reader // copied for each use, so that each has the whole budget
	hints hints
	pages []slice
}

// A directory is what Open keeps of one.
type directory struct {
	offset     int64
	layout     raster.Layout
	tile       [2]int
	stack      stack
	companions []companion
	oneBit     bool // it stores samples of one bit
	trailer    bool // unknown data follows its samples
}

// A slice is one page of a directory. Most directories have only the one.
type slice struct {
	*directory
	index int
}

// Open reads the layout of every page.
func Open(r *io.SectionReader) (*codec.File, error) {
	dirs, err := ifd.NewReader(r)
	if err != nil {
		return nil, err
	}
	s := &source{file: r, dirs: dirs}
	first, err := s.read(dirs.First, ifd.All)
	if err != nil {
		return nil, err
	}
	if isRaw(first) {
		return nil, codec.ErrRaw
	}
	if s.hints = hintsOf(first); s.hints.lsm && r.Size() > classicLimit {
		return nil, codec.Unsupported("a Zeiss LSM over 4 GB, whose offsets wrap around,")
	}
	if s.hasPreamble(microManagerIndex) || s.hasPreamble(microManagerNDTiff) {
		s.hints.record = "the Micro-Manager index and settings"
	}
	file := &codec.File{Decode: s.decode, Rewrite: s.rewrite}
	g := &ledger{file: r, dirs: dirs}
	chain, err := s.readChain(g)
	if err == nil {
		chain, err = s.attach(chain, g)
	}
	if err == nil && chain == nil {
		err = codec.Damaged("it has no pages")
	}
	g.close()
	for i, l := range chain {
		if err != nil && l.isFollower() {
			continue
		}
		stackErr := l.findStack(g, i, len(chain), codec.MaxPages-len(s.pages))
		for index := range l.stack.pages {
			s.pages, file.Pages = append(s.pages, slice{l.directory, index}), append(file.Pages, l.layout)
		}
		if stackErr != nil {
			return codec.Announced(file.Pages...), stackErr
		}
		if file.Previews++; !l.reduced || len(file.Pages) == 1 {
			file.Previews = 0
		}
	}
	if err == nil && s.hints.record == "" { // a microscope's records lie where no tag says
		err = g.audit(chain)
	}
	if err != nil {
		return codec.Announced(file.Pages...), err
	}
	file.Attached = s.attached()
	return file, nil
}

func (s *source) read(offset int64, want func(tag uint16) bool) (*ifd.Dir, error) {
	dirs := s.dirs
	d, _, err := dirs.Read(offset, want)
	if err == nil {
		s.mendLSM(d)
	}
	return d, err
}

// mendLSM reads the bits of two channels from where old Zeiss files have them: they
// would fit in their entry, but that holds an offset.
func (s *source) mendLSM(d *ifd.Dir) {
	if e := d.Find(tagBits); s.hints.lsm && e != nil && e.Type == ifd.Short && e.Count() == 2 && !bytes.Equal(e.Data[:2], e.Data[2:]) {
		if b, err := codec.Bytes(s.file, int64(le.Uint32(e.Data)), 4); err == nil {
			e.Data = b
		}
	}
}

// page reads the directory of page i. A stack's description belongs to its first slice.
func (s *source) page(i int) (*page, error) {
	at := s.pages[i]
	d, err := s.read(at.offset, func(tag uint16) bool {
		return at.index == 0 || slices.Contains(storageTags, tag) || exif.IsLayoutTag(tag) ||
			slices.Contains([]uint16{tagColorMap, tagICC, tagNoData, tagGDALMetadata, tagCFASize, tagCFAPattern}, tag)
	})
	if err != nil {
		return nil, err
	}
	p, err := newPage(d, s.hints)
	if err != nil {
		return nil, err
	}
	if p.shift = int64(at.index) * at.stack.stride; at.stack.stride == 0 {
		p.slice = at.index
	}
	return p, nil
}

func (s *source) decode(i int) (*raster.Image, error) {
	p, err := s.page(i)
	if err != nil {
		return nil, err
	}
	m, err := p.decode(s.file)
	if err == nil && s.pages[i].trailer {
		m.Meta.Dropped = append(m.Meta.Dropped, codec.Trailer)
	}
	return m, err
}

// attached names what only a rewritten TIFF keeps.
func (s *source) attached() (names []string) {
	if s.hints.record != "" {
		names = append(names, s.hints.record)
	}
	if s.hints.calibration != nil && isCalibrated(s.pages[0].layout) {
		names = append(names, calibrationName)
	}
	for _, at := range s.pages {
		for _, c := range at.companions {
			if name := c.name(); !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	return names
}

// rewrite returns the encoder that keeps most of the file.
func (s *source) rewrite(_ context.Context, w io.Writer, pages []raster.Layout, opts codec.Options) (codec.Encoder, error) {
	if s.hints.record != "" {
		if s.canOverlay(pages) {
			return newOverlay(w, s, opts), nil
		}
		opts.Warn("dropped " + s.hints.record + ", which only an uncompressed file at its own depth keeps")
	}
	return &encoder{w: w, pages: pages, opts: opts, source: s, limit: classicLimit}, nil
}

// isRaw recognises the camera files that are TIFF inside. Their first
// directory is often an ordinary preview, with the sensor's data below it.
func isRaw(d *ifd.Dir) bool {
	preview := d.Int(tagSubfileType, 0)&reducedResolution != 0 || d.Find(tagWidth) == nil
	const sony, kodak, samsung, nikon, pentax = 32767, 65000, 32770, 34713, 65535
	// A mosaic is a plain TIFF's unless a camera has put its own records beside it.
	mosaic := d.Find(tagCFAPattern) != nil && d.Int(tagSamples, 1) == 1
	camera := d.Find(ifd.TagEXIF)
	records := d.Find(tagSubIFDs) != nil || camera != nil && camera.Sub.Find(ifd.TagMakerNote) != nil
	return d.Find(tagDNGVersion) != nil || mosaic && records || preview && d.Find(tagSubIFDs) != nil ||
		!mosaic && slices.Contains([]int{photometricCFA, photometricLinearRaw}, d.Int(tagPhotometric, 0)) ||
		slices.Contains([]int{sony, kodak, samsung, nikon, pentax}, d.Int(tagCompression, 0))
}

// hints are what the first page tells about all.
type hints struct {
	// measured says that samples are measurements: a palette only colours them for display.
	measured    bool
	lsm, aperio bool
	sensor      bool // the page is the raw image of a DNG
	profile     []byte
	// record names a microscope's own metadata, which holds offsets into the file.
	record string

	omeOneBit   bool         // OME's description has an image of one bit
	calibration *calibration // ImageJ's, or nil
}

func hintsOf(first *ifd.Dir) hints {
	description := first.Bytes(exif.TagDescription)
	h := hints{lsm: first.Find(tagLSM) != nil, aperio: bytes.HasPrefix(description, []byte("Aperio ")), profile: first.Bytes(tagICC)}
	h.measured = h.lsm || isImageJ(description) || isOME(description)
	h.omeOneBit = isOME(description) && namesOneBit(description)
	h.calibration = calibrationOf(first)
	switch {
	case h.lsm:
		h.record = "the Zeiss LSM metadata"
	case slices.ContainsFunc(first.Entries, func(e ifd.Entry) bool { return e.Tag >= tagMetaMorphFirst && e.Tag <= tagMetaMorphLast }):
		h.record = "the MetaMorph metadata"
	}
	return h
}
