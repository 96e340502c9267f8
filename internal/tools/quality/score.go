package quality

import (
	"errors"

	"github.com/denoise/denoise/internal/picture/raster"
)

// Score holds the measures over the pages added so far, each page weighing as
// much as it has pixels. Its JSON is the report of "denoise compare".
type Score struct {
	PSNR DB      `json:"psnr"`
	SSIM float64 `json:"ssim"`
	MSE  float64 `json:"mse"`

	pixels float64
}

// Add takes one more page and its reference into the score.
func (s *Score) Add(reference, m *raster.Image) error {
	mse, err := MSE(reference, m)
	if err != nil {
		return err
	}
	ssim, err := SSIM(reference, m)
	if err != nil {
		return err
	}
	if !finite(mse) || !finite(ssim) {
		return errors.New("the samples are too large to compare")
	}
	pixels := float64(m.Width) * float64(m.Height)
	s.pixels += pixels
	s.MSE += (mse - s.MSE) * (pixels / s.pixels)
	s.SSIM += (ssim - s.SSIM) * (pixels / s.pixels)
	s.PSNR = PSNR(s.MSE)
	return nil
}
