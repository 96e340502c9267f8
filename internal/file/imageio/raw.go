package imageio

import (
	"fmt"

	"github.com/denoise/denoise/internal/file/imageio/dng"
	"github.com/denoise/denoise/internal/picture/raster"
)

// IsRaw reports whether the format holds what a camera's sensor saw, and so no picture yet.
func (f Format) IsRaw() bool { return f.row().has(original) }

// checkRaw refuses to develop a raw file, to make one of a picture, and to change one's depth.
func checkRaw(from, to Format, depth raster.Depth) error {
	switch {
	case from.IsRaw() && !to.IsRaw():
		return fmt.Errorf("a raw file is not developed into %v here; write a .dng, and open that in a raw developer such as darktable or RawTherapee", to)
	case to.IsRaw() && !from.IsRaw():
		return dng.ErrNotFromDNG
	case to.IsRaw() && depth != "":
		return fmt.Errorf("the depth of a %v follows from its sensor's, and cannot be %s", to, depth)
	}
	return nil
}
