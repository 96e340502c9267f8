package scorecard

import (
	"slices"

	"github.com/denoise/denoise/internal/engine/preset"
)

// Sigmas are the noise levels of the paper's tables.
var Sigmas = []float64{5, 10, 15, 20, 25, 50, 100}

// A publishedRow has one figure for each of Sigmas. All are from section 4.2 of
// Mairal and Yu, JMLR 14 (2013).
type publishedRow []float64

var (
	publishedPSNR = map[preset.Penalty]publishedRow{
		preset.L0:  {37.04, 33.15, 31.03, 29.59, 28.48, 25.26, 22.44},
		preset.L1:  {36.42, 32.28, 30.06, 28.59, 27.51, 24.48, 21.96},
		preset.Phi: {37.01, 33.22, 31.21, 29.82, 28.77, 25.73, 22.97},
		preset.Psi: {36.32, 32.17, 29.99, 28.54, 27.49, 24.54, 22.12},
	}
	publishedPatchError = map[preset.Penalty]publishedRow{
		preset.L0:  {3.60, 10.00, 16.65, 23.22, 29.58, 57.97, 95.79},
		preset.L1:  {2.68, 7.65, 13.42, 19.22, 25.23, 52.38, 87.90},
		preset.Phi: {3.26, 8.36, 13.62, 18.83, 23.99, 47.66, 84.74},
		preset.Psi: {2.66, 7.27, 12.29, 17.35, 22.65, 45.04, 76.85},
	}
	publishedRivals = []struct {
		name string
		psnr publishedRow
	}{
		{"GSM", publishedRow{36.96, 33.19, 31.17, 29.78, 28.74, 25.67, 22.96}},
		{"K-SVD", publishedRow{37.11, 33.28, 31.22, 29.81, 28.72, 25.29, 22.02}},
		{"BM3D", publishedRow{37.24, 33.60, 31.68, 30.36, 29.36, 26.11, 23.11}},
		{"LSSC", publishedRow{37.29, 33.64, 31.70, 30.36, 29.33, 26.20, 23.20}},
	}
)

// at returns the figure for sigma, or 0 if the paper has none.
func (r publishedRow) at(sigma float64) float64 {
	if i := slices.Index(Sigmas, sigma); i >= 0 {
		return r[i]
	}
	return 0
}
