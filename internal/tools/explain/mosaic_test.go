package explain

import (
	"image"
	"strings"
	"testing"

	"github.com/denoise/denoise/internal/engine/pipeline"
	"github.com/denoise/denoise/internal/picture/raster"
)

func TestAMosaicIsRefused(t *testing.T) {
	m := edge(raster.Layout{Width: 64, Height: 64})
	m.Meta.Mosaic = &raster.Mosaic{Pattern: raster.RGGB}
	if _, _, err := Sheet(t.Context(), m, image.Pt(9, 9), pipeline.Defaults()); err == nil || !strings.Contains(err.Error(), "mosaic") {
		t.Errorf("got %v", err)
	}
}
