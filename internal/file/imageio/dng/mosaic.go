package dng

import (
	"slices"

	"github.com/denoise/denoise/internal/picture/raster"
)

// mosaic describes the page of a raw image with a colour filter, whose values are so many bits finer.
func (s *source) mosaic(finer int) *raster.Mosaic {
	l, gain := s.levels, gainOf(finer)
	// The file counts sites from the corner of the active area.
	corner := l.active.Min
	m := &raster.Mosaic{Pattern: s.filter.Pattern.Shifted(corner.X, corner.Y), Active: l.active}
	if l.asStored {
		return m // the levels are those of other values
	}
	m.White = gain * l.white[0]
	for site := range raster.Sites {
		x, y := (site%2+corner.X)%2, (site/2+corner.Y)%2
		m.Black[site] = gain * l.black.highest(x, y, l.side, 0)
		// The file's noise is that of values from 0 at black to 1 at white.
		span := m.White - m.Black[site]
		scale, offset := s.noise(s.filter.Planes[2*y+x])
		m.Noise[site] = raster.NoiseProfile{Gain: scale * span, Floor: offset * span * span}
	}
	return m
}

// noise returns the two terms of the variance in a colour plane, or zeros if the file gives
// none that can be true. Adobe's programs used to put them in the first directory.
func (s *source) noise(plane int) (scale, offset float64) {
	terms := s.raw.Fractions(tagNoiseProfile)
	if terms == nil {
		terms = s.first.Fractions(tagNoiseProfile)
	}
	if len(terms) == 2 { // one pair for all
		plane = 0
	}
	const planes = 3
	if len(terms) != 2 && len(terms) < 2*planes || len(terms) < 2*plane+2 || slices.ContainsFunc(terms, isNotFinite) || slices.Min(terms) < 0 {
		return 0, 0
	}
	return terms[2*plane], terms[2*plane+1]
}
