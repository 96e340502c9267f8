package denoise

import (
	"errors"
	"fmt"
	"image"

	"github.com/denoise/denoise/internal/noise/estimate"
	"github.com/denoise/denoise/internal/picture/page"
)

// ErrUnknownNoise is wrapped by the error of Estimate for an image that cannot
// tell its noise, such as a tiny or a blank one.
var ErrUnknownNoise = errors.New("denoise: the noise is unknown")

// Noise describes the noise of an image.
type Noise struct {
	// Sigma is the standard deviation of a sample on a 0-255 scale, as a root mean
	// square over the image and its channels.
	Sigma float64

	// White says that neighbouring pixels are uncorrelated.
	White bool

	// Even says that the noise is as strong at any brightness and in any place. If
	// it is both White and Even, Options.Sigma can stand for it.
	Even bool
}

// Estimate returns the noise that Image would remove from m by default.
func Estimate(m image.Image) (Noise, error) {
	if err := checkImage(m); err != nil {
		return Noise{}, err
	}
	stored := unpack(m)
	model := estimate.Noise(page.New(stored), 0)
	if model.Doubt != "" {
		return Noise{}, fmt.Errorf("%w: %s", ErrUnknownNoise, model.Doubt)
	}
	return Noise{Sigma: model.Sigma(), White: model.IsWhite(), Even: len(model.Curves) == 0 && len(model.Levels) == 0}, nil
}
