package main

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/denoise/denoise/internal/imageio"
	"github.com/denoise/denoise/internal/imageio/raster"
	"github.com/denoise/denoise/internal/synth"
)

// A pair is a noisy image and its truth.
type pair struct {
	group, name  string
	noisy, truth *raster.Image
}

// tuningImages are the clean pictures set aside for tuning, under the data folder.
var tuningImages = []string{"classic12/0[1-3]-*.png", "kodak/kodim0[7-9].png", "kodak/kodim1[0-2].png"}

// loadCorpus returns the real pairs, and synthetic ones of every kind.
func loadCorpus(data string) ([]pair, error) {
	pairs, err := loadReal(data)
	if err != nil {
		return nil, err
	}
	seed := 0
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
			seed++
			made, err := synthesise(clean, filepath.Base(path), seed)
			if err != nil {
				return nil, err
			}
			pairs = append(pairs, made...)
		}
	}
	return pairs, nil
}

func loadReal(data string) (pairs []pair, err error) {
	paths, _ := filepath.Glob(filepath.Join(data, "real", "*", "*_real.*"))
	for _, path := range paths {
		dir, name := filepath.Split(path)
		p := pair{group: filepath.Base(dir), name: name}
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

// synthesise returns pairs made from one clean picture. The levels vary with
// the seed, so that the pictures cover a range between them.
func synthesise(clean *raster.Image, name string, seed int) ([]pair, error) {
	pick := func(levels ...float64) float64 { return levels[seed%len(levels)] }
	var pairs []pair
	add := func(group string, truth *raster.Image, r synth.Recipe) {
		noisy := truth.Clone()
		r.Seed = uint64(seed)
		r.Add(noisy)
		pairs = append(pairs, pair{group, fmt.Sprintf("%s %v", name, r), noisy, truth})
	}
	// The gray pictures are few, so the colour ones lend their green as well.
	gray := clean
	if clean.Model == raster.RGB {
		gray = green(clean)
	}
	add("clean", clean, synth.Recipe{})
	add("clean", busiest(clean), synth.Recipe{})
	add("white", gray, synth.Recipe{Sigma: pick(10, 25, 10, 50)})
	add("photon", gray, synth.Recipe{Photons: pick(8, 30, 120), Sigma: pick(0, 3)})
	add("grain", gray, synth.Recipe{Sigma: pick(6, 15), Grain: pick(0.5, 0.8, 1.2)})
	if clean.Model != raster.RGB {
		return pairs, nil
	}
	add("white", clean, synth.Recipe{Sigma: pick(10, 25, 50)})
	if seed%2 == 0 {
		add("photon", clean, synth.Recipe{Photons: pick(15, 60, 200)})
	} else {
		add("grain", clean, synth.Recipe{Sigma: 10, Grain: pick(0.5, 0.8, 1.2)})
	}
	scene := enlarge(clean)
	pairs = append(pairs, pair{"camera", name, synth.Photograph(scene, pick(150, 500, 1500), uint64(seed)), scene})
	compressed, err := throughJPEG(synth.Photograph(scene, pick(1000, 150, 400), uint64(seed)), int(pick(80, 93)))
	return append(pairs, pair{"jpeg", name, compressed, scene}), err
}
