package scorecard

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/denoise/denoise/dct"
	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/file/imageio"
	"github.com/denoise/denoise/pathprox"
)

const (
	patchEdge = 10
	patchArea = patchEdge * patchEdge
	batchSize = patchArea * pathprox.Lanes

	// How many patches, at most, are drawn to choose lambda and to measure it.
	// Every penalty gets the same ones with the same noise.
	tuningPatches, testPatches = 10_000, 100_000
)

// PatchResult is the error that one penalty leaves in single patches, with the
// lambda that makes it least on the tuning images.
type PatchResult struct {
	Penalty   preset.Penalty `json:"penalty"`
	Sigma     float64        `json:"sigma"`
	Lambda    float64        `json:"lambda"`
	MSE       float64        `json:"mse"`
	Published float64        `json:"published,omitempty"`
}

// patchTable returns a result for each penalty and sigma, and calls step after
// each. It returns none if no image is as large as a patch.
func patchTable(ctx context.Context, set *Set, penalties []preset.Penalty, sigmas []float64, step func()) ([]PatchResult, error) {
	if len(penalties) == 0 {
		return nil, nil
	}
	tuning, err := drawPatches(set.Tuning, tuningPatches)
	if err != nil {
		return nil, err
	}
	test, err := drawPatches(set.Test, testPatches)
	if err != nil || len(test) == 0 {
		return nil, err
	}
	var results []PatchResult
	for _, penalty := range penalties {
		for _, sigma := range sigmas {
			r := PatchResult{Penalty: penalty, Sigma: sigma}
			// The convex penalties grow with the coefficients, and the others do not.
			start := sigma
			if penalty == preset.Phi || penalty == preset.L0 {
				start = 2 * sigma * sigma
			}
			r.Lambda, err = Minimise(start, func(lambda float64) (float64, error) { return tuning.mse(ctx, penalty, sigma, lambda) })
			if err != nil {
				return nil, err
			}
			if r.MSE, err = test.mse(ctx, penalty, sigma, r.Lambda); err != nil {
				return nil, err
			}
			if set.Classic {
				r.Published = publishedPatchError[penalty].at(sigma)
			}
			results = append(results, r)
			step()
		}
	}
	return results, nil
}

// A patchBatch holds the DCT coefficients of clean patches, and noise of
// variance 1 for them, as pathprox.Batch lays them out. The DCT is orthonormal,
// so noise and errors can be taken in coefficients as well as in pixels.
type patchBatch struct{ clean, noise [batchSize]float32 }

type patchSample []*patchBatch

// drawPatches takes about limit patches from random places and channels, as
// many from each picture, but no more than a picture has.
func drawPatches(pictures []Picture, limit int) (patchSample, error) {
	transform, err := dct.New(patchEdge)
	if err != nil {
		return nil, err
	}
	var sample patchSample
	random := rand.New(rand.NewPCG(uint64(limit), 0))
	for _, picture := range pictures {
		m, err := imageio.ReadFile(picture.Clean)
		if err != nil {
			return nil, err
		}
		m = toFloat(m)
		n, across, down := m.Channels(), max(m.Width-patchEdge+1, 0), max(m.Height-patchEdge+1, 0)
		row, patch := make([]float64, patchEdge*n), make([]float64, patchArea)
		for left := min(limit/len(pictures)+1, across*down*n); left > 0; left -= pathprox.Lanes {
			batch := new(patchBatch)
			for lane := range pathprox.Lanes {
				x, y, channel := random.IntN(across), random.IntN(down), random.IntN(n)
				for i := range patchEdge {
					m.Read(row, x, y+i)
					for j := range patchEdge {
						patch[i*patchEdge+j] = 255 * row[j*n+channel]
					}
				}
				transform.Forward(patch, patch)
				for j, u := range patch {
					batch.clean[j*pathprox.Lanes+lane] = float32(u)
					batch.noise[j*pathprox.Lanes+lane] = float32(random.NormFloat64())
				}
			}
			if !slices.ContainsFunc(batch.clean[:], func(u float32) bool { return u*0 != 0 }) { // NaN or infinite
				sample = append(sample, batch)
			}
		}
	}
	return sample, nil
}

// mse returns the mean squared error of a pixel after one proximal step.
func (s patchSample) mse(ctx context.Context, penalty preset.Penalty, sigma, lambda float64) (float64, error) {
	solver, err := pathprox.NewBatch(penalty.Kind(), patchEdge, lambda)
	if err != nil {
		return 0, err
	}
	sum, u := 0.0, make([]float32, batchSize)
	for _, batch := range s {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		for j := range u {
			u[j] = batch.clean[j] + float32(sigma)*batch.noise[j]
		}
		solver.Prox(u)
		for j, w := range u {
			miss := float64(w - batch.clean[j])
			sum += miss * miss
		}
	}
	return sum / float64(len(s)*batchSize), nil
}
