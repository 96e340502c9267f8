package pipeline

import (
	"github.com/denoise/denoise/dct"
	"github.com/denoise/denoise/internal/imageio/raster"
	"github.com/denoise/denoise/internal/noise"
)

// page is the medium between an image's samples and planes in units of the noise.
type page struct {
	*raster.Image
	colours int
	planes  []plane
	origin  []float64 // of each colour; taking it off keeps a pedestal from using up float32
	holes   *holes
	clip    *noise.Clipping // nil if there is no bias to undo

	level float64 // the noise relative to the image's contrast, for choosing parameters
}

// plane is one axis of an orthonormal opponent colour space.
type plane struct {
	from []float64 // the plane is the sum of the colours times these
	to   []float64 // and a change in it changes the colours by these times as much
}

// newPage surveys m, whose noise has the given sigma on the 0-255 scale.
func newPage(m *raster.Image, sigma, chroma float64, unclip bool) *page {
	lo, hi := m.Range()
	toFile := (hi - lo) / 255
	p := &page{Image: m, colours: m.Model.Channels()}
	sample := sampleBlocks(m)
	p.origin = sample.medians()
	p.holes = findHoles(m, p.origin, sigma*toFile)
	if unclip && !m.Type.IsFloat() {
		if p.clip = noise.FindClipping(sample.blocks, lo, hi, sigma*toFile); p.clip != nil {
			sigma *= p.clip.Remaining
		}
	}
	p.level = sigma * contrastGain(sample.spread()/toFile)
	p.planes = opponentPlanes(p.colours, isGray(m, p.holes), sigma*toFile, chroma)
	return p
}

// contrastGain returns the factor that brings an image with this spread of
// values to that of the pictures that the parameters were tuned on. It is 1 for
// an ordinary picture, and matters for 12 bits in a 16-bit file or for floats.
func contrastGain(spread float64) float64 {
	const least, most = 128, 768
	if spread == 0 {
		return 1
	}
	return min(max(spread, least), most) / spread
}

// opponentPlanes returns the planes of the DCT across the colours, each divided
// by its noise. Chroma without noise needs no plane, and neither does that of a
// gray picture, whose channels share one noise.
func opponentPlanes(colours int, gray bool, sigma, chroma float64) []plane {
	if gray {
		p := plane{make([]float64, colours), make([]float64, colours)}
		p.from[0] = 1 / sigma
		for c := range p.to {
			p.to[c] = sigma
		}
		return []plane{p}
	}
	var planes []plane
	basis := dct.Basis(colours)
	for i := range colours {
		var p plane
		for _, b := range basis[i*colours:][:colours] {
			p.from, p.to = append(p.from, b/sigma), append(p.to, b*sigma)
		}
		if planes = append(planes, p); i == 0 {
			if chroma < leastChroma {
				break
			}
			sigma *= chroma
		}
	}
	return planes
}

// leastChroma is the factor below which chroma counts as free of noise.
const leastChroma = 1e-3

func (p *page) read(noisy window, top, bottom int) {
	n := p.Channels()
	row := make([]float64, p.Width*n)
	for y := top; y < bottom; y++ {
		p.Read(row, 0, y)
		p.holes.fill(row, y, p.Image, p.origin)
		for i, plane := range p.planes {
			out := noisy[i].Row(y)
			for c, f := range plane.from {
				origin := p.origin[c]
				for x := range out {
					out[x] += float32((row[x*n+c] - origin) * f)
				}
			}
		}
	}
}

// write adds to the samples what the stages changed in the planes, so a file
// keeps any precision that it has beyond float32.
func (p *page) write(clean, noisy window, top, bottom int) {
	n := p.Channels()
	row, kept := make([]float64, p.Width*n), make([]byte, p.RowBytes())
	for y := top; y < bottom; y++ {
		p.Read(row, 0, y)
		for i, plane := range p.planes {
			after := clean[i].Row(y)
			before := noisy[i].Row(y)[:len(after)]
			for c, f := range plane.to {
				for x, v := range after {
					row[x*n+c] += float64(v-before[x]) * f
				}
			}
		}
		for c := range p.colours {
			if p.clip != nil {
				for i := c; i < len(row); i += n {
					row[i] = p.clip.Undo(row[i])
				}
			}
			if p.Alpha == raster.Premultiplied && !p.Type.IsFloat() {
				for i := 0; i < len(row); i += n {
					row[i+c] = min(row[i+c], row[i+p.colours])
				}
			}
		}
		copy(kept, p.Row(y))
		p.Write(row, 0, y)
		p.holes.restore(p.Row(y), kept, y)
	}
}
