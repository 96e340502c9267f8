package simulator

import (
	"math/rand/v2"
	"slices"
)

// Smoothing is a camera's own noise reduction. It takes fine detail from luma where there
// is no more of it than in the flat parts, so noise stays near edges. It blurs chroma.
type Smoothing struct {
	Radius    float64 // of the blur that parts the detail from the rest
	Threshold float64 // the power of detail, over that of the flat parts, of which half goes
	Keep      float64 // the share of luma's detail that stays everywhere

	ChromaRadius, ChromaKeep float64
}

// Link returns the link that smooths.
func (s Smoothing) Link() Link {
	return Link{Spoils: true, Apply: func(p Picture, _ *rand.Rand) Picture {
		p = p.Opponent()
		s.core(p.Channels(0, 1))
		chroma := p.Channels(1, len(p.Planes))
		detail := Blur(s.ChromaRadius, s.ChromaRadius).Of(chroma).Add(-1, chroma)
		chroma.Add(1-s.ChromaKeep, detail)
		return p.Colours()
	}}
}

func (s Smoothing) core(luma Picture) {
	const (
		neighbourhood = 1.2  // the radius over which the power of detail is taken
		flatShare     = 0.25 // of a picture
		stride        = 37   // between the pixels that find its power there
	)
	lacking := Blur(s.Radius, s.Radius).Of(luma).Add(-1, luma)
	powers := Blur(neighbourhood, neighbourhood).Of(lacking.Clone().Map(func(v float64) float64 { return v * v })).Planes[0]
	var sample []float64
	for i := 0; i < len(powers); i += stride {
		sample = append(sample, powers[i])
	}
	slices.Sort(sample)
	half := s.Threshold * sample[int(flatShare*float64(len(sample)))]
	for i, power := range powers {
		if power > 0 {
			luma.Planes[0][i] += lacking.Planes[0][i] * (1 - s.Keep) * half * half / (half*half + power*power)
		}
	}
}

// OnLuma returns the link that filters the luma of a picture, and leaves its chroma.
func (f Filter) OnLuma() Link {
	return exact(func(p Picture) Picture {
		p = p.Opponent()
		p.Planes[0] = f.Of(p.Channels(0, 1)).Planes[0]
		return p.Colours()
	})
}
