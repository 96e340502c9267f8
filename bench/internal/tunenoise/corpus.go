package main

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"strings"

	"github.com/denoise/denoise/internal/file/imageio"
	"github.com/denoise/denoise/internal/picture/raster"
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

// loadCorpus returns the real pairs, the clean pictures, and simulated pairs of every kind.
func loadCorpus(data string) ([]pair, error) {
	pairs, err := loadReal(data)
	if err != nil {
		return nil, err
	}
	var photographs scene.Photographs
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
			pairs = append(pairs, pair{"clean", filepath.Base(path), clean, clean})
			photographs = photographs.With(clean)
		}
	}
	return append(pairs, simulate(photographs)...), nil
}

// loadReal reads an even sample of each folder. A JPEG comes twice: also without its tables.
func loadReal(data string) (pairs []pair, err error) {
	const mostInFolder = 15
	folders, _ := filepath.Glob(filepath.Join(data, "real", "*"))
	for _, folder := range folders {
		paths, _ := filepath.Glob(filepath.Join(folder, "*_real.*"))
		count := min(len(paths), mostInFolder)
		for i := range count {
			p := pair{group: realPrefix + filepath.Base(folder), name: filepath.Base(paths[i*len(paths)/count])}
			if p.noisy, err = imageio.ReadFile(filepath.Join(folder, p.name)); err != nil {
				return nil, err
			}
			if p.truth, err = imageio.ReadFile(filepath.Join(folder, strings.Replace(p.name, "_real.", "_mean.", 1))); err != nil {
				return nil, err
			}
			pairs = append(pairs, p)
			if p.noisy.Meta.Storage.Steps[0] > 0 {
				p.group += " decoded"
				p.noisy = p.noisy.Clone()
				p.noisy.Meta = raster.Meta{}
				pairs = append(pairs, p)
			}
		}
	}
	return pairs, nil
}

// Each kind of noise has this many cases, of this side.
const casesAKind, caseSide = 8, 128

// simulate returns pairs with every kind of noise, in 8 bits.
func simulate(photographs scene.Photographs) (pairs []pair) {
	const stream = 1 // which neither training nor the tests use
	for k, kind := range cases.Kinds {
		for i := range casesAKind {
			seed := uint64(k*casesAKind + i)
			c := cases.Draw(rand.New(rand.NewPCG(seed, stream)), kind, caseSide, photographs)
			name := fmt.Sprintf("%s at %.2f", strings.Join(c.Story, ", "), c.Severity)
			pairs = append(pairs, pair{kind.Name, name, c.Shoot(c.Scene, seed).Page(raster.Uint8), c.Truth(c.Scene).Page(raster.Uint8)})
		}
	}
	return pairs
}
