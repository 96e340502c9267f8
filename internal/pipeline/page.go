package pipeline

import (
	"math"
	"slices"

	"github.com/denoise/denoise/dct"
	"github.com/denoise/denoise/internal/imageio/raster"
	"github.com/denoise/denoise/internal/noise"
)

// page is the medium between an image's samples and planes in units of the noise.
type page struct {
	*raster.Image
	colours    int
	planes     []plane
	background []float64 // the median of each colour
	origin     []float64 // that, stabilised; taking it off keeps a pedestal from using up float32
	holes      *holes
	stabiliser *stabiliser
	clip       *noise.Clipping // nil if there is no bias to undo

	level float64 // the noise relative to the image's contrast, for choosing parameters
}

// plane is one axis of an orthonormal opponent colour space.
type plane struct {
	from     []float64      // the plane is the sum of the colours times these
	to       []float64      // and a change in it changes the colours by these times as much
	spectrum noise.Spectrum // of its noise, which has variance 1
}

// newPage surveys m, whose noise is as the model says but for o's factors.
func newPage(m *raster.Image, model *noise.Model, o Options) *page {
	lo, hi := m.Range()
	toFile := (hi - lo) / 255
	sigma, gain := model.Sigma()*o.Strength, toFile*o.Strength
	p := &page{Image: m, colours: m.Model.Channels(), stabiliser: newStabiliser(m.Layout, model.Curves, o.Strength)}
	sample := sampleBlocks(m)
	p.background = sample.medians()
	p.origin = append(slices.Clone(p.background), make([]float64, m.Extra)...)
	p.stabiliser.forward(p.origin)
	p.holes = findHoles(m, p.background, sigma*toFile)
	if o.Preset != Paper && !m.Type.IsFloat() && model.IsPlain() {
		if p.clip = noise.FindClipping(sample.blocks, lo, hi, sigma*toFile); p.clip != nil {
			sigma, gain = sigma*p.clip.Remaining, gain*p.clip.Remaining
		}
	}
	p.level = sigma * contrastGain(sample.spread()/toFile)
	spectra := o.correlated().assume(model.Spectra)
	if isGray(m, p.holes) {
		p.planes = []plane{grayPlane(p.colours, spectra[0], gain)}
	} else {
		p.planes = opponentPlanes(p.colours, spectra, gain, o.Chroma)
	}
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

// newPlane returns the plane along a unit vector of colours, divided by its
// noise: that of the spectrum, times gain.
func newPlane(axis []float64, s noise.Spectrum, gain float64) plane {
	p, sigma := plane{spectrum: s.Scaled(1 / s.Variance())}, gain*math.Sqrt(s.Variance())
	for _, a := range axis {
		p.from, p.to = append(p.from, a/sigma), append(p.to, a*sigma)
	}
	return p
}

// grayPlane returns the one plane of a gray picture, whose channels share one noise.
func grayPlane(colours int, s noise.Spectrum, gain float64) plane {
	p := newPlane(slices.Repeat([]float64{1}, colours), s, gain)
	clear(p.from[1:])
	return p
}

// opponentPlanes returns the planes of the DCT across the colours. Chroma
// without noise needs no plane.
func opponentPlanes(colours int, spectra []noise.Spectrum, gain, chroma float64) []plane {
	if len(spectra) == 1 { // gray but for details that the estimate did not meet
		gain *= math.Sqrt(float64(colours))
	}
	basis := dct.Basis(colours)
	planes := []plane{newPlane(basis[:colours], spectra[0], gain)}
	for i := 1; i < len(spectra) && chroma >= leastChroma; i++ {
		planes = append(planes, newPlane(basis[i*colours:][:colours], spectra[i], gain*chroma))
	}
	return planes
}

// leastChroma is the factor below which chroma counts as free of noise.
const leastChroma = 1e-3

func (p *page) spectra() (spectra []noise.Spectrum) {
	for _, plane := range p.planes {
		spectra = append(spectra, plane.spectrum)
	}
	return spectra
}

func (p *page) read(noisy window, top, bottom int) {
	n := p.Channels()
	row := make([]float64, p.Width*n)
	for y := top; y < bottom; y++ {
		p.Read(row, 0, y)
		p.holes.fill(row, y, p.Image, p.background)
		p.stabiliser.forward(row)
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
		p.stabiliser.forward(row)
		for i, plane := range p.planes {
			after := clean[i].Row(y)
			before := noisy[i].Row(y)[:len(after)]
			for c, f := range plane.to {
				for x, v := range after {
					row[x*n+c] += float64(v-before[x]) * f
				}
			}
		}
		p.stabiliser.inverse(row)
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
