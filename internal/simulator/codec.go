package simulator

import (
	"bytes"
	"image"
	"math/rand/v2"

	"github.com/denoise/denoise/internal/file/imageio"
	"github.com/denoise/denoise/internal/picture/raster"
)

// JPEG is the saving of a gray or RGB picture as a JPEG file, and its opening again.
type JPEG struct {
	Quality     int
	Subsampling [2]int // as in raster.Storage
}

// Link returns the link that does so. Further shots have their blocks elsewhere. So two shots
// differ by the blocking and ringing, which can be removed, and not by the detail that is lost.
func (j JPEG) Link() Link {
	return Link{
		Spoils: true,
		Apply:  func(p Picture, _ *rand.Rand) Picture { return j.of(p) },
		Again: func(p Picture, rng *rand.Rand) Picture {
			whole := image.Rect(0, 0, p.Width, p.Height)
			margin := image.Pt(2+rng.IntN(5), 2+rng.IntN(5))
			return j.of(p.part(image.Rectangle{margin.Mul(-1), whole.Max})).part(whole.Add(margin))
		},
	}
}

func (j JPEG) of(p Picture) Picture {
	m := p.Page(raster.Uint8)
	m.Meta.Storage.Subsampling = j.Subsampling
	m, err := j.through(m)
	if err != nil {
		panic("simulator: our own JPEG does not open: " + err.Error())
	}
	p = Of(m)
	p.Stored = m.Meta.Storage
	return p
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
