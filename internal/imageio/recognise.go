package imageio

import (
	"errors"
	"io"
	"strings"

	"github.com/denoise/denoise/internal/imageio/codec"
	"github.com/denoise/denoise/internal/imageio/png"
	"github.com/denoise/denoise/internal/imageio/pnm"
)

// An opener reads a file's headers. With an error, it may still return the
// pages that it found.
type opener func(*io.SectionReader) (*codec.File, error)

// signatures lists how the files that are read begin.
var signatures = []struct {
	pattern string
	format  Format
	open    opener
}{
	{png.Signature, PNG, png.Open},
	{"P1", PBM, pnm.Open}, {"P2", PGM, pnm.Open}, {"P3", PPM, pnm.Open},
	{"P4", PBM, pnm.Open}, {"P5", PGM, pnm.Open}, {"P6", PPM, pnm.Open},
	{"P7", PAM, pnm.Open}, {"PF", PFM, pnm.Open}, {"Pf", PFM, pnm.Open},
}

func recognise(r *io.SectionReader) (Format, opener, error) {
	if r.Size() == 0 {
		return 0, nil, errors.New("the file is empty")
	}
	head, err := codec.Bytes(r, 0, min(r.Size(), 256))
	if err != nil {
		return 0, nil, err
	}
	for _, s := range signatures {
		if strings.HasPrefix(string(head), s.pattern) {
			return s.format, s.open, nil
		}
	}
	return 0, nil, errors.New("not a PNG, JPEG, TIFF, WebP, BMP, GIF, PNM or PFM image")
}
