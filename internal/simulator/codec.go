package simulator

import (
	"bytes"
	"math/rand/v2"

	"github.com/denoise/denoise/internal/file/imageio"
	"github.com/denoise/denoise/internal/picture/raster"
)

// JPEG is the saving of a gray or RGB picture as a JPEG file, and its opening again.
type JPEG struct {
	Quality     int
	Subsampling [2]int // as in raster.Storage
}

// Link returns the link that does so.
func (j JPEG) Link() Link {
	return Link{Spoils: true, Apply: func(p Picture, _ *rand.Rand) Picture {
		m := p.Page(raster.Uint8)
		m.Meta.Storage.Subsampling = j.Subsampling
		m, err := j.through(m)
		if err != nil {
			panic("simulator: our own JPEG does not open: " + err.Error())
		}
		p = Of(m)
		p.Stored = m.Meta.Storage
		return p
	}}
}

func (j JPEG) through(m *raster.Image) (*raster.Image, error) {
	var file bytes.Buffer
	if err := imageio.Encode(&file, m, imageio.EncodeOptions{Format: imageio.JPEG, Quality: j.Quality}); err != nil {
		return nil, err
	}
	r, err := imageio.Open(bytes.NewReader(file.Bytes()), int64(file.Len()), 0)
	if err != nil {
		return nil, err
	}
	return r.Decode(0)
}
