package scene

import (
	"fmt"
	"image"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"

	"github.com/denoise/denoise/internal/file/imageio"
	"github.com/denoise/denoise/internal/picture/raster"
	sim "github.com/denoise/denoise/internal/simulator"
)

// Photographs are clean pictures in 8-bit RGB, from which scenes are cut.
type Photographs []*raster.Image

// LoadPhotographs reads the PNG files of a folder.
func LoadPhotographs(dir string) (Photographs, error) {
	paths, _ := filepath.Glob(filepath.Join(dir, "*.png"))
	if len(paths) == 0 {
		return nil, fmt.Errorf("%s has no PNG files; run scripts/fetch-images.sh -train", dir)
	}
	var all Photographs
	for _, path := range paths {
		m, err := imageio.ReadFile(path)
		if err != nil {
			return nil, err
		}
		all = all.With(m)
	}
	return all, nil
}

// With returns the photographs and one more. A large one has more to give, so it is listed
// more often.
func (all Photographs) With(m *raster.Image) Photographs {
	const pixelsPerEntry, mostEntries = 350_000, 4
	m = m.View().As(raster.Layout{Width: m.Width, Height: m.Height, Model: raster.RGB}).Image()
	entries := min(1+m.Width*m.Height/pixelsPerEntry, mostEntries)
	return append(all, slices.Repeat(Photographs{m}, entries)...)
}

// Part returns a square of one of the photographs, magnified by about zoom. Of so many
// tries it takes the busiest, since there is little to learn from sky.
func (all Photographs) Part(rng *rand.Rand, side int, zoom float64, tries int) sim.Picture {
	var chosen *raster.Image
	var square image.Rectangle
	most := -1.0
	for range tries {
		m := all[rng.IntN(len(all))]
		size := min(int(float64(side)/zoom), m.Width, m.Height)
		corner := image.Pt(rng.IntN(m.Width-size+1), rng.IntN(m.Height-size+1))
		r := image.Rect(0, 0, size, size).Add(corner)
		if busy := busyness(m, r); busy > most {
			chosen, square, most = m, r, busy
		}
	}
	p := sim.New(square.Dx(), square.Dy(), 3)
	for c := range p.Planes {
		for y := range p.Height {
			row, from := p.Row(c, y), chosen.Row(square.Min.Y + y)[3*square.Min.X+c:]
			for x := range row {
				row[x] = float64(from[3*x])
			}
		}
	}
	return p.Resized(side, side)
}

// busyness grows with the share of a part of m that is not flat.
func busyness(m *raster.Image, r image.Rectangle) float64 {
	const spots = 16 // along each axis
	var sum float64
	for i := range spots * spots {
		x := r.Min.X + (r.Dx()-1)*(i%spots)/spots
		y := r.Min.Y + (r.Dy()-1)*(i/spots)/spots
		step := float64(m.Row(y)[3*x+1]) - float64(m.Row(y + 1)[3*x+4])
		sum += math.Log1p(math.Abs(step))
	}
	return sum
}
