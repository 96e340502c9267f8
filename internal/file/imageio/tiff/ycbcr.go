package tiff

import (
	"io"
	"slices"

	"github.com/denoise/denoise/internal/compute/pool"
	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/imageio/ycc"
	"github.com/denoise/denoise/internal/picture/raster"
)

func (p *page) isYCbCr() bool { return p.photometric == photometricYCbCr && p.samples > 1 }

// subsampling returns the pixels that share their chroma, across and down.
func (p *page) subsampling() (h, v int) {
	if !p.isYCbCr() {
		return 1, 1
	}
	if s := p.Ints(tagSubsampling); len(s) == 2 {
		return int(s[0]), int(s[1])
	}
	return 2, 2
}

func (p *page) checkYCbCr(g grid) error {
	if !p.isYCbCr() || p.compression == compressionJPEG && g.planes == 1 {
		return nil
	}
	h, v := p.subsampling()
	if p.bits != 8 || p.stored.Type != raster.Uint8 || min(h, v) < 1 || max(h, v) > 4 ||
		h*v > 1 && (g.channels != 3 || p.Int(tagPredictor, predictorNone) != predictorNone) {
		return codec.Unsupported("this form of YCbCr TIFF")
	}
	return nil
}

// subsampledRows reads units of h by v luma samples and two of chroma. Like
// libtiff, it repeats the chroma.
func (r *rowReader) subsampledRows(stream io.Reader, h, v int) rowFunc {
	units, y := make([]byte, pool.CeilDiv(r.grid.width, h)*(h*v+2)), 0
	return func() ([]byte, error) {
		if y == 0 {
			if _, err := io.ReadFull(stream, units); err != nil {
				return nil, err
			}
		}
		for x := range r.grid.width {
			unit := units[x/h*(h*v+2):]
			r.samples[3*x], r.samples[3*x+1], r.samples[3*x+2] = unit[y*h+x%h], unit[h*v], unit[h*v+1]
		}
		y = (y + 1) % v
		return r.samples, nil
	}
}

// toRGB converts m in place.
func (p *page) toRGB(m *raster.Image) {
	space := ycc.JPEG
	if shares := p.Fractions(tagLumaShares); len(shares) == 3 && shares[0]+shares[2] < 1 {
		space.Red, space.Blue = float32(shares[0]), float32(shares[2])
	}
	if ends := p.Fractions(tagBlackWhite); len(ends) == 6 && ends[1] > ends[0] && ends[3] > ends[2] {
		space.Black, space.LumaGain = float32(ends[0]), float32(255/(ends[1]-ends[0]))
		space.Neutral, space.ChromaGain = float32(ends[2]), float32(127/(ends[3]-ends[2]))
	}
	rows := slices.Collect(slices.Chunk(make([]float32, 3*m.Width), m.Width))
	for y := range m.Height {
		pixels := m.Row(y)
		for c, row := range rows {
			for x := range row {
				row[x] = float32(pixels[x*p.samples+c])
			}
		}
		space.ToRGB(rows[0], rows[1], rows[2])
		for c, row := range rows {
			ycc.Store(pixels[c:], p.samples, row)
		}
	}
}
