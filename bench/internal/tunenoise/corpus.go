package main

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"strings"

	"github.com/denoise/denoise/internal/file/imageio"
	"github.com/denoise/denoise/internal/picture/raster"
	"github.com/denoise/denoise/internal/simulator"
	"github.com/denoise/denoise/internal/simulator/cases"
	"github.com/denoise/denoise/internal/simulator/scene"
)

// A pair is a noisy image and its truth.
type pair struct {
	group, name  string
	noisy, truth *raster.Image
}

// realPrefix marks the groups of real pairs.
const realPrefix = "real "

// tuningImages are the clean pictures set aside for tuning, under the data folder.
var tuningImages = []string{"classic12/0[1-3]-*.png", "kodak/kodim0[7-9].png", "kodak/kodim1[0-2].png"}

// loadCorpus returns the real pairs, and synthetic ones of every kind.
func loadCorpus(data string) ([]pair, error) {
	pairs, err := loadReal(data)
	if err != nil {
		return nil, err
	}
	var photos []*raster.Image
	for _, pattern := range tuningImages {
		paths, _ := filepath.Glob(filepath.Join(data, pattern))
		if len(paths) == 0 {
			return nil, fmt.Errorf("%s has no %s", data, pattern)
		}
		for _, path := range paths {
			clean, err := imageio.ReadFile(path)
			if err != nil {
				return nil, err
			}
			busy := busiest(clean)
			pairs = append(pairs, pair{"clean", filepath.Base(path), clean, clean}, pair{"clean", filepath.Base(path), green(busy), green(busy)})
			if photos = append(photos, busy); clean.Model == raster.RGB {
				photos = append(photos, green(crop(clean, 0, 0, madeSide)))
			}
		}
	}
	return append(pairs, synthesise(photos)...), nil
}

func loadReal(data string) (pairs []pair, err error) {
	paths, _ := filepath.Glob(filepath.Join(data, "real", "*", "*_real.*"))
	for _, path := range paths {
		dir, name := filepath.Split(path)
		p := pair{group: realPrefix + filepath.Base(dir), name: name}
		if p.noisy, err = imageio.ReadFile(path); err != nil {
			return nil, err
		}
		if p.truth, err = imageio.ReadFile(dir + strings.Replace(name, "_real.", "_mean.", 1)); err != nil {
			return nil, err
		}
		pairs = append(pairs, p)
	}
	return pairs, nil
}

// Each kind of noise spoils this many photographs, and as many drawn scenes of this side.
const picturesAKind, madeSide = 6, 250

// synthesise returns pairs with every kind of noise, over the range of its severity.
func synthesise(photos []*raster.Image) (pairs []pair) {
	rng, next := rand.New(rand.NewPCG(1, 1)), 0
	for _, kind := range cases.Kinds {
		for i := range picturesAKind {
			next++
			painter := scene.Painters[(next+next/picturesAKind)%len(scene.Painters)]
			channels := raster.Model(rng.IntN(2)).Channels()
			drawn := painter.Paint(rng, madeSide).Channels(0, channels).Page(raster.Uint8)
			for k, clean := range []*raster.Image{photos[7*next%len(photos)], drawn} {
				severity := (float64(i) + rng.Float64()) / picturesAKind
				noisy := kind.Chain(rng, severity).Shoot(simulator.Of(clean), uint64(next)).Page(raster.Uint8)
				name := fmt.Sprintf("%v %s at %.2f", clean.Model, [...]string{"photograph", painter.Name}[k], severity)
				pairs = append(pairs, pair{kind.Name, name, noisy, clean})
			}
		}
	}
	return pairs
}
