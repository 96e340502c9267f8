package estimate

import (
	"image"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/denoise/denoise/dct"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/picture/frame"
)

// blocks holds the transformed blocks of one channel.
type blocks []block

// A survey is the blocks of a picture that can tell something about its noise.
// A block's id is its index in each slice.
type survey struct {
	channels     []blocks
	at           []image.Point
	skew         []float64       // of the samples of the channels' mean; 0 where clipping accounts for it
	orientations [][]orientation // by opponent plane
	leaning      float64         // of the noise's own orientation

	overlap  float64 // how many blocks count as one independent block
	typical  float64 // the median variance within a block
	drawn    float64 // the share of the picture's contrast that lies in hard-edged drawn blocks
	contrast float64 // the mean standard deviation within a block
	holed    int     // the blocks that were left out for their holes
}

// takeSurvey reads up to limit blocks. It leaves out those without noise by
// construction: blank areas and drawn graphics.
func takeSurvey(p *frame.Picture, limit int) *survey {
	at, r := frame.Scatter(p.Width, p.Height, side, limit), newReader(p, side)
	s := &survey{channels: make([]blocks, len(p.Channels)), orientations: make([][]orientation, len(p.Channels))}
	s.overlap = max(1, float64(len(at))*area/max(float64(p.Width)*float64(p.Height), 1))
	for c := range s.channels {
		s.channels[c] = make(blocks, 0, len(at))
	}
	var all []traits
	read, opponent, toOpponent := make([]block, len(s.channels)), make([]block, len(s.channels)), newWhitener(len(s.channels), nil)
	for _, corner := range at {
		if !r.read(read, corner) {
			s.holed++
			continue
		}
		t := traitsOf(read)
		if t.repeats == innerPixels {
			continue
		}
		skew := t.skew
		if t.clipped = p.Scale.Integer && isClipped(read); t.clipped {
			skew = 0
		}
		toOpponent.apply(opponent, read)
		for c := range read {
			s.orientations[c] = append(s.orientations[c], orientationOf(&opponent[c]))
			read[c].transform()
			s.channels[c] = append(s.channels[c], read[c])
		}
		t.addPowers(read)
		s.at, s.skew, all = append(s.at, corner), append(s.skew, skew), append(all, t)
	}
	if len(all) > 0 {
		s.typical = all[sortedBy(upTo(len(all)), func(id int) float64 { return all[id].variance })[len(all)/2]].variance
		drawn := findDrawn(all, s.typical, roundingVariance(p.Scale), len(read))
		s.measureContrast(all, drawn)
		s.drop(drawn)
	}
	return s
}

func (s *survey) measureContrast(all []traits, drawn []bool) {
	var total, hard float64
	for id, t := range all {
		deviation := math.Sqrt(t.variance)
		if total += deviation; drawn[id] && t.isHard() {
			hard += deviation
		}
	}
	s.drawn, s.contrast = hard/total, total/float64(len(all))
}

// isClipped reports whether several samples lie at an end of the 0-255 scale.
func isClipped(channels []block) bool {
	const several, rounding = 3, 1e-9
	n := 0
	for c := range channels {
		for _, v := range &channels[c] {
			if v < rounding || v > 255-rounding {
				n++
			}
		}
	}
	return n >= several
}

func (s *survey) drop(unwanted []bool) {
	if !slices.Contains(unwanted, true) {
		return
	}
	for c, b := range s.channels {
		s.channels[c], s.orientations[c] = without(b, unwanted), without(s.orientations[c], unwanted)
	}
	s.at, s.skew = without(s.at, unwanted), without(s.skew, unwanted)
}

func without[T block | image.Point | float64 | orientation](all []T, unwanted []bool) []T {
	kept := all[:0]
	for i := range all {
		if !unwanted[i] {
			kept = append(kept, all[i])
		}
	}
	return kept
}

// brightness returns the mean sample of each block, over the given channels.
func brightness(channels ...blocks) []float64 {
	out := make([]float64, len(channels[0]))
	for _, b := range channels {
		for id := range out {
			out[id] += b[id].mean() / float64(len(channels))
		}
	}
	return out
}

// A whitener takes the blocks of one place to opponent colour, the orthonormal DCT
// across the channels, with the dependence of their noise on brightness taken out.
type whitener struct {
	curves []noise.Curve // none, one for each channel, or one for luma
	basis  []float64
}

func newWhitener(channels int, curves []noise.Curve) whitener {
	return whitener{curves, dct.Basis(channels)}
}

func (w whitener) channels() int { return int(math.Sqrt(float64(len(w.basis)))) }

func (w whitener) apply(dst, src []block) {
	n := len(src)
	for from := range src {
		scale := 1.0
		if len(w.curves) == n {
			scale = 1 / math.Sqrt(w.curves[from].At(src[from].mean()))
		}
		for to := range dst {
			if from == 0 {
				floats.ScaleTo(dst[to][:], scale*w.basis[to*n], src[0][:])
			} else {
				floats.AddScaled(dst[to][:], scale*w.basis[to*n+from], src[from][:])
			}
		}
	}
	if len(w.curves) == 1 && n > 1 {
		floats.Scale(1/math.Sqrt(w.curves[0].At(dst[0].mean()*w.basis[0])), dst[0][:])
	}
}

// planes writes to dst, which it makes if that is nil, all the blocks after apply.
func (w whitener) planes(dst, channels []blocks) []blocks {
	for len(dst) < len(channels) {
		dst = append(dst, make(blocks, len(channels[0])))
	}
	in, out := make([]block, len(channels)), make([]block, len(channels))
	for id := range channels[0] {
		for c, b := range channels {
			in[c] = b[id]
		}
		w.apply(out, in)
		for c, b := range dst {
			b[id] = out[c]
		}
	}
	return dst
}
