package main

import (
	"context"
	"fmt"
	"log"
	"math"
	"path/filepath"
	"reflect"
	"strings"

	"github.com/denoise/denoise/internal/engine/pipeline"
	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/file/imageio"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/noise/estimate"
	"github.com/denoise/denoise/internal/picture/page"
	"github.com/denoise/denoise/internal/picture/raster"
	"github.com/denoise/denoise/internal/tools/quality"
)

// A realPair is a noisy picture, its noise as estimated, and the mean of many shots.
type realPair struct {
	noisy, truth *raster.Image
	model        *noise.Model
	weight       float64
}

// calibrate finds how far to trust the network on real photon noise.
func calibrate(dir string) error {
	pairs, err := loadPhotonPairs(dir)
	if err != nil {
		return err
	}
	if len(pairs) == 0 {
		return fmt.Errorf("%s has no pairs with photon noise", dir)
	}
	trust, err := fitTrust(pairs)
	if err != nil {
		return err
	}
	return calibrationFile.Write(reflect.ValueOf(trust))
}

// fitTrust returns the best trust. A point counts in quarters. Where the pairs show no
// difference it stays full, as photon noise is simulated well.
func fitTrust(pairs []realPair) (preset.Trust, error) {
	start := point{0, 4, 4, 4, 4}
	trustAt := func(at point) preset.Trust {
		share := func(i int) float64 { return float64(at[i]) / 4 }
		return preset.Trust{Strength: math.Exp2(share(0)), Fine: share(1), Medium: share(2), Coarse: share(3), Chroma: share(4)}
	}
	// A smaller gain is more likely chance than a property of such noise.
	const margin = 0.005
	axes := []axis{{lo: -2, hi: 4}, {hi: 4}, {hi: 4}, {hi: 4}, {hi: 4}}
	best, _, err := climb(axes, start, unitMoves(len(axes)), margin, func(at point) (float64, error) {
		psnr, err := realPSNR(pairs, trustAt(at))
		log.Printf("%d pairs, %+.3v: %.3f dB", len(pairs), trustAt(at), psnr)
		return psnr, err
	})
	if err != nil {
		return preset.Trust{}, err
	}
	return trustAt(best), nil
}

// loadPhotonPairs reads those pairs in the folders of dir whose noise is white.
func loadPhotonPairs(dir string) (photon []realPair, err error) {
	// Of a large folder it takes an even sample. A folder counts for the root of its size, as
	// in the tuning of the estimator.
	const mostInFolder = 20
	folders, _ := filepath.Glob(filepath.Join(dir, "*"))
	for _, folder := range folders {
		paths, _ := filepath.Glob(filepath.Join(folder, "*_real.*"))
		count := min(len(paths), mostInFolder)
		for i := range count {
			name := filepath.Base(paths[i*len(paths)/count])
			p := realPair{weight: math.Sqrt(float64(len(paths))) / float64(count)}
			if p.noisy, err = imageio.ReadFile(filepath.Join(folder, name)); err != nil {
				return nil, err
			}
			if p.truth, err = imageio.ReadFile(filepath.Join(folder, strings.Replace(name, "_real.", "_mean.", 1))); err != nil {
				return nil, err
			}
			if p.model = estimate.Noise(page.New(p.noisy), 0); p.model.Spectra[0].IsWhite() {
				photon = append(photon, p)
			}
		}
	}
	return photon, nil
}

// realPSNR returns the weighted mean PSNR of the default preset.
func realPSNR(pairs []realPair, trust preset.Trust) (float64, error) {
	var sum, total float64
	for _, p := range pairs {
		m, o := p.noisy.Clone(), pipeline.Defaults()
		o.Noise = p.model
		o.Overrides.PhotonTrust = &trust
		if _, err := pipeline.Denoise(context.Background(), page.New(m), o); err != nil {
			return 0, err
		}
		mse, err := quality.MSE(p.truth, m)
		if err != nil {
			return 0, err
		}
		sum, total = sum+p.weight*float64(quality.PSNR(mse)), total+p.weight
	}
	return sum / total, nil
}
