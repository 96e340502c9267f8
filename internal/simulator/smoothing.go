package simulator

import (
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Smoothing is a camera's own noise reduction. It parts the planes into bands of ever coarser
// detail, and takes from each band where it has no more power than in the flat parts. So noise
// stays near edges, and its strongest grains stay everywhere.
type Smoothing struct {
	Luma, Chroma []Band // from the finest
	// Reach is the radius over which the power of a band is taken. The smaller it is, the
	// longer are the tails of the noise that stays.
	Reach float64
	// Edges is how much the slope of what is coarser than a band adds to its power, so that
	// all of the noise stays along an edge.
	Edges float64
}

// A Band is the detail that a blur takes from what the finer bands have left.
type Band struct {
	Radius    float64 // of the blur
	Threshold float64 // the power, over that of the flat parts, at which half of the band stays
	Keep      float64 // the share that stays however flat it is
	Boost     float64 // the share that is added where it is far from flat, which sharpens
}

// Link returns the link that smooths.
func (s Smoothing) Link() Link {
	return Link{Spoils: true, Apply: func(p Picture, _ *rand.Rand) Picture {
		p = p.Opponent()
		s.core(p.Channels(0, 1), s.Luma)
		if len(p.Planes) > 1 {
			s.core(p.Channels(1, len(p.Planes)), s.Chroma)
		}
		return p.Colours()
	}}
}

// core smooths the planes of p in place. They share their gains.
func (s Smoothing) core(p Picture, bands []Band) {
	rest := p.Clone()
	for _, band := range bands {
		coarser := Blur(band.Radius, band.Radius).Of(rest)
		detail := rest.Add(-1, coarser)
		changes := band.changes(s.powers(detail, coarser))
		for _, plane := range detail.Planes {
			floats.Mul(plane, changes)
		}
		p.Add(1, detail)
		rest = coarser
	}
}

// powers returns how busy a band is around each pixel.
func (s Smoothing) powers(detail, coarser Picture) []float64 {
	powers := New(detail.Width, detail.Height, 1)
	for c := range detail.Planes {
		for y := range detail.Height {
			sums, row, below := powers.Row(0, y), coarser.Row(c, y), coarser.Row(c, min(y+1, detail.Height-1))
			for x, v := range detail.Row(c, y) {
				across, down := row[min(x+1, len(row)-1)]-row[x], below[x]-row[x]
				sums[x] += v*v + s.Edges*(across*across+down*down)
			}
		}
	}
	return Blur(s.Reach, s.Reach).Of(powers).Planes[0]
}

// changes turns each power into the band's gain there, less 1.
func (b Band) changes(powers []float64) []float64 {
	const (
		flatShare = 0.35  // of a picture
		stride    = 37    // between the pixels that find its power there
		tiny      = 1e-30 // keeps a band without any power from dividing by 0
	)
	var sample []float64
	for i := 0; i < len(powers); i += stride {
		sample = append(sample, powers[i])
	}
	slices.Sort(sample)
	half := b.Threshold * sample[int(flatShare*float64(len(sample)))]
	for i, power := range powers {
		busy := power * power / (power*power + half*half + tiny)
		powers[i] = b.Keep + (1+b.Boost-b.Keep)*busy - 1
	}
	return powers
}

// Baked returns the link for noise that is smoothed before anything is stored. What the
// smoothing takes of the scene is lost, so the truth is the mean of finished shots. Two with
// opposite noise come near that, since most of what the finish leaves of it cancels.
func Baked(noise, finish Chain) Link {
	both := slices.Concat(noise, finish)
	return Link{Spoils: true, Apply: both.apply, Mean: func(p Picture) Picture {
		shot := noise.Shoot(p, meanSeed)
		opposite := New(p.Width, p.Height, len(p.Planes)).Add(2, noise.Truth(p)).Add(-1, shot)
		sum := finish.Shoot(shot, meanSeed).Add(1, finish.Shoot(opposite, meanSeed))
		return sum.Map(func(v float64) float64 { return v / 2 })
	}}
}

// OnLuma returns the link that filters the luma of a picture, and leaves its chroma.
func (f Filter) OnLuma() Link {
	return exact(func(p Picture) Picture {
		p = p.Opponent()
		p.Planes[0] = f.Of(p.Channels(0, 1)).Planes[0]
		return p.Colours()
	})
}
