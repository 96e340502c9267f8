package main

import (
	"fmt"
	"image"
	"math"
	"math/rand/v2"
	"slices"

	"golang.org/x/image/draw"

	"github.com/denoise/denoise/internal/file/imageio"
	"github.com/denoise/denoise/internal/tools/sketch"
)

func loadPhotographs(paths []string) (photographs []*image.RGBA, err error) {
	for _, path := range paths {
		m, err := imageio.ReadFile(path)
		if err != nil {
			return nil, err
		}
		if min(m.Width, m.Height) < side {
			return nil, fmt.Errorf("%s is smaller than %d×%[2]d pixels", path, side)
		}
		// A large photograph has more to give, so it is listed more often.
		const pixelsPerEntry = 350_000
		entries := 1 + min(m.Width*m.Height/pixelsPerEntry, 3)
		photographs = append(photographs, slices.Repeat([]*image.RGBA{sketch.RGBA(m)}, entries)...)
	}
	return photographs, nil
}

// photograph returns a part of one of the photographs, magnified by about zoom.
// Of two parts it takes the busier, since there is little to learn from sky.
func photograph(r *rand.Rand, photographs []*image.RGBA, zoom float64) picture {
	part := func() *image.RGBA {
		m := photographs[r.IntN(len(photographs))]
		size := min(int(side/zoom), m.Rect.Dx(), m.Rect.Dy())
		corner := image.Pt(r.IntN(m.Rect.Dx()-size+1), r.IntN(m.Rect.Dy()-size+1))
		return m.SubImage(image.Rect(0, 0, size, size).Add(corner)).(*image.RGBA)
	}
	chosen := part()
	if other := part(); busyness(other) > busyness(chosen) {
		chosen = other
	}
	scaled := image.NewRGBA64(image.Rect(0, 0, side, side))
	draw.CatmullRom.Scale(scaled, scaled.Rect, chosen, chosen.Rect, draw.Src, nil)
	p := fromImage(scaled)
	if chance(r, 0.15) {
		r.Shuffle(len(p), func(i, j int) { p[i], p[j] = p[j], p[i] })
	}
	if chance(r, 0.5) {
		// Most cameras and scanners resolve less chroma than a reduced picture has.
		p = p.opponent()
		radius := uniform(r, 0.5, 1.2)
		p[1], p[2] = blur(p[1], radius, radius), blur(p[2], radius, radius)
		p = p.colours()
	}
	return p
}

// busyness grows with the share of m that is not flat.
func busyness(m *image.RGBA) (mean float64) {
	const step = 4
	n := 0
	for y := m.Rect.Min.Y; y < m.Rect.Max.Y-1; y += step {
		for x := m.Rect.Min.X; x < m.Rect.Max.X-1; x += step {
			mean += math.Log1p(math.Abs(float64(m.RGBAAt(x, y).G) - float64(m.RGBAAt(x+1, y+1).G)))
			n++
		}
	}
	return mean / float64(n)
}
