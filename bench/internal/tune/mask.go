package main

import (
	"context"
	"log"
	"math"
	"math/rand/v2"
	"reflect"

	"github.com/denoise/denoise/internal/engine/pipeline"
	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/picture/raster"
	"github.com/denoise/denoise/internal/simulator"
	"github.com/denoise/denoise/internal/tools/inpaint"
)

const (
	maskSide  = 144
	maskSigma = 10
)

// tuneMask tunes the filling in with phi, and then the lambda that l1 takes in
// its place.
func tuneMask(set images) error {
	// With a lower First, strong stripes no longer cross a scratch. The tuning
	// images have none to show that.
	axes := []axis{{-6, -5, -2}, {-14, -10, -6}, {5, 6, 9}, {0, 3, 5}, {0, 4, 8}, {-4, -1, 2}}
	tuning := func(at point) inpaint.Tuning {
		root2 := func(i int) float64 { return math.Exp2(float64(at[i]) / 2) }
		return inpaint.Tuning{
			First: root2(0), Last: root2(1), Stretch: 0.2 * float64(at[2]), Momentum: 0.15 * float64(at[3]),
			Dilution: 0.1 * float64(at[4]), ConvexLambda: root2(5),
		}
	}
	at, moves := startOf(axes), unitMoves(len(axes))
	for _, step := range []struct {
		penalty preset.Penalty
		moves   []point
	}{{preset.Phi, moves[:5]}, {preset.L1, moves[5:]}} {
		best, psnr, err := climb(axes, at, step.moves, 0.005, func(p point) (float64, error) { return set.filled(tuning(p), step.penalty) })
		if err != nil {
			return err
		}
		at = best
		log.Printf("mask, %s: %.3f dB at %v", step.penalty, psnr, at)
	}
	return maskFile.Write(reflect.ValueOf(tuning(at)))
}

// filled returns the mean PSNR of the images' middles, with half of the pixels
// missing and with scratches.
func (set images) filled(t inpaint.Tuning, penalty preset.Penalty) (float64, error) {
	o := pipeline.Defaults()
	o.Penalty, o.Sigma = penalty, pipeline.Sigma{Value: maskSigma}
	random := rand.New(rand.NewPCG(1, 1))
	damages := []func(x, y int) bool{
		func(int, int) bool { return random.IntN(2) == 0 },
		func(x, y int) bool { return (x+y/3)%37 < 4 || (y+x/2)%53 < 3 },
	}
	var sum float64
	for i, whole := range set {
		clean := middle(whole, maskSide)
		for _, missing := range damages {
			m, mask := clean.Clone(), raster.New(raster.Layout{Width: clean.Width, Height: clean.Height})
			simulator.AddWhite(m, maskSigma, uint64(i+1))
			for j := range mask.Pix {
				if missing(j%mask.Width, j/mask.Width) {
					mask.Pix[j] = 255
				}
			}
			if _, err := t.Fill(context.Background(), m, mask, o); err != nil {
				return 0, err
			}
			psnr, err := clippedPSNR(clean, m)
			if err != nil {
				return 0, err
			}
			sum += psnr
		}
	}
	return sum / float64(len(set)*len(damages)), nil
}
