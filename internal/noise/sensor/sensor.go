// Package sensor finds the noise of a mosaic.
//
// A sensor's noise is white, and its variance is a straight line in the light: a gain for
// the photons, and a floor for the readout. So few numbers can be fitted to the flattest
// blocks of each brightness, or taken from the file and held against those.
//
// Its models have a curve for each site, whose first knot is at black.
package sensor

import (
	"cmp"
	"math"
	"slices"

	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/picture/frame"
	"github.com/denoise/denoise/internal/picture/mosaic"
	"github.com/denoise/denoise/internal/picture/raster"
)

const (
	// leastBlocks give the variance to within about a fifth.
	leastBlocks = 4

	// rounds is how often the flattest blocks are chosen, each time by a better law.
	rounds = 3

	// profileSlack is the logarithm of the factor by which a file's variance may differ from
	// the pixels' and still be believed. It is about the error of the fit on a busy scene.
	profileSlack = 0.2

	// A profile is given up if more than this share of the readings that can tell speak against it.
	mostAgainst = 1.0 / 3

	// unsureTexture is the logarithm of 2: the noise is unsure where it is under half of every reading.
	unsureTexture = math.Ln2

	// headroom is how far a curve goes on if no saturation ends it, in spans of the blocks'
	// brightness. Stars are far brighter than any block.
	headroom = 64
)

// Why the noise is unknown, in the words that it has for any picture.
const tooSmall, tooFlat = "the image is too small", "the image is too flat"

// Noise returns the noise of a mosaic whose sites saturate from the given value. It is what
// the file tells if the pixels bear that out or say nothing, and else what they show.
func Noise(p mosaic.Packed, saturation float64) *noise.Model {
	s := surveyOf(p, saturation)
	told, isTold := s.profile()
	if len(s.blocks) < leastBlocks {
		if isTold {
			return s.model(told)
		}
		if min(p.Width, p.Height) < 2*side {
			return &noise.Model{Doubt: tooSmall}
		}
		return &noise.Model{Doubt: tooFlat}
	}
	if isTold && s.bearsOut(told) {
		return s.model(told)
	}

	found := evenLaw(s.black, math.MaxFloat32)
	var readings []reading
	for range rounds {
		readings = readingsOf(s.blocks, s.overlap, found)
		found = fit(readings, s.black)
	}
	if s.blank >= leastBlocks && !slices.ContainsFunc(readings, func(r reading) bool { return r.plain }) {
		return &noise.Model{Doubt: tooFlat} // it is blank between its things, as a drawing is
	}
	if s.told.White == 0 {
		found = found.downToBlack()
	}
	model := s.model(found)
	model.Unsure = !slices.ContainsFunc(readings, func(r reading) bool { return r.texture < unsureTexture })
	return model
}

// White returns the model of white noise with a sigma on the 0-255 scale.
func White(p mosaic.Packed, saturation, sigma float64) *noise.Model {
	s := surveyOf(p, saturation)
	return s.model(evenLaw(s.black, 1)).Scaled(sigma)
}

// A survey is what is known of a mosaic before any law, on the 0-255 scale.
type survey struct {
	sample     // with its blocks from the darkest up
	told       raster.Mosaic
	scale      frame.Scale
	low, high  float64               // the range of the means of their tiles
	black      [raster.Sites]float64 // as told, or else low
	saturation float64
}

func surveyOf(p mosaic.Packed, saturation float64) survey {
	s := survey{told: believable(p.Told), scale: p.Scale}
	s.saturation = s.onScale(saturation)
	s.sample = sampleOf(p, saturation)
	slices.SortStableFunc(s.blocks, func(a, b block) int { return cmp.Compare(a.brightness(), b.brightness()) })

	s.low = s.onScale(p.Scale.Origin[0])
	s.high = s.low
	for _, b := range s.blocks {
		for _, t := range b.tiles {
			s.low, s.high = min(s.low, t.mean), max(s.high, t.mean)
		}
	}
	for c, black := range s.told.Black {
		s.black[c] = s.low
		if s.told.White != 0 {
			s.black[c] = s.onScale(black)
		}
	}
	return s
}

// believable returns what a file tells, without the levels or the noise if they make no sense.
func believable(m raster.Mosaic) raster.Mosaic {
	const mostUnlike = 100 // the ratio between the variances of two sites at white
	var variances []float64
	for c, black := range m.Black {
		if !(math.Abs(black) < m.White) {
			return raster.Mosaic{}
		}
		variances = append(variances, m.Noise[c].Gain*(m.White-black)+m.Noise[c].Floor)
	}
	least, most := slices.Min(variances), slices.Max(variances)
	if !(least > 0 && most < mostUnlike*least && most < m.White*m.White) {
		clear(m.Noise[:])
	}
	return m
}

// onScale returns a stored value on the 0-255 scale.
func (s survey) onScale(value float64) float64 { return (value - s.scale.Black) / s.scale.Step() }

// profile returns the law that the file tells, if it tells one.
func (s survey) profile() (told law, ok bool) {
	step := s.scale.Step()
	for c, n := range s.told.Noise {
		if n.Gain < 0 || n == (raster.NoiseProfile{}) {
			return law{}, false
		}
		floor := max(n.Floor, leastFloor*n.Gain*n.Gain) // some cameras tell a negative one
		told[c] = line{s.onScale(s.told.Black[c]), n.Gain / step, floor / (step * step)}
	}
	return told, true
}

// bearsOut reports whether the pixels agree with a law. Any reading can show that there is
// less noise, but only a plain one that there is more.
func (s survey) bearsOut(told law) bool {
	var telling, against float64
	for _, r := range readingsOf(s.blocks, s.overlap, told) {
		const margin = 2 // standard deviations above 0, where whole values cut the noise off
		if s.scale.Integer && r.mean < margin*math.Sqrt(told[r.site].at(r.mean)) {
			continue
		}
		excess := r.excess(told[r.site])
		isLess := excess < -profileSlack-significance*r.chance
		isMore := r.plain && excess > r.texture+profileSlack+significance*r.doubt()
		if isLess || isMore {
			against++
		}
		if isLess || r.plain {
			telling++
		}
	}
	return against <= max(mostAgainst*telling, raster.Sites) // one class alone may be odd
}

// model returns a law in the form that the planner takes.
func (s survey) model(l law) *noise.Model {
	blocks := s.blocks
	if len(blocks) == 0 {
		blocks = make([]block, 1)
		for c := range raster.Sites {
			blocks[0].tiles[c].mean = s.low
		}
	}
	var variance float64 // the mean over the picture
	for _, b := range blocks {
		for c, t := range b.tiles {
			variance += l[c].at(t.mean) / float64(raster.Sites*len(blocks))
		}
	}
	model := &noise.Model{Low: s.low, High: s.high}
	for _, own := range l {
		top := s.saturation
		if math.IsInf(top, 1) {
			top = own.black + headroom*(s.high-own.black)
		}
		model.Spectra = append(model.Spectra, noise.White(variance))
		model.Curves = append(model.Curves, own.curve(top, variance))
	}
	return model
}
