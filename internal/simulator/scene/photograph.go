package scene

import (
	"fmt"
	"image"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"

	"gonum.org/v1/gonum/floats"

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
		m = m.View().As(raster.Layout{Width: m.Width, Height: m.Height, Model: raster.RGB}).Image()
		// A large photograph has more to give, so it is listed more often.
		const pixelsPerEntry, mostEntries = 350_000, 4
		entries := min(1+m.Width*m.Height/pixelsPerEntry, mostEntries)
		all = append(all, slices.Repeat(Photographs{m}, entries)...)
	}
	return all, nil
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
	return resizedAndTransposed(resizedAndTransposed(p, side), side)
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

// resizedAndTransposed brings p to a height by Lanczos's window of two lobes, and swaps its axes.
func resizedAndTransposed(p sim.Picture, height int) sim.Picture {
	const lobes = 2
	sinc := func(x float64) float64 { return math.Sin(math.Pi*x+1e-12) / (math.Pi*x + 1e-12) }
	step := float64(p.Height) / float64(height)
	stretch := max(step, 1)
	out, row := sim.New(height, p.Width, len(p.Planes)), make([]float64, p.Width)
	for y := range height {
		centre := (float64(y)+0.5)*step - 0.5
		first := max(int(math.Ceil(centre-lobes*stretch)), 0)
		last := min(int(centre+lobes*stretch), p.Height-1)
		var weights []float64
		for from := first; from <= last; from++ {
			d := (float64(from) - centre) / stretch
			weights = append(weights, sinc(d)*sinc(d/lobes))
		}
		floats.Scale(1/floats.Sum(weights), weights)
		for c, plane := range out.Planes {
			clear(row)
			for i, weight := range weights {
				floats.AddScaled(row, weight, p.Row(c, first+i))
			}
			for x, v := range row {
				plane[x*height+y] = v
			}
		}
	}
	return out
}
