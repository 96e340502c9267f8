package noise

import (
	"github.com/denoise/denoise/internal/picture/frame"
	"github.com/denoise/denoise/internal/picture/raster"
)

// MosaicSummary is Summary for a picture whose channels are the sites of a pattern, of which
// the middle two are green.
func (m *Model) MosaicSummary(p *frame.Picture, pattern raster.Pattern) *Summary {
	planes := [raster.Sites]string{"luma", "green-green", "red-blue", "green-magenta"}
	curves := [raster.Sites]string{"red", "green-1", "green-2", "blue"}
	if pattern == raster.BGGR {
		curves[0], curves[3] = curves[3], curves[0]
	}
	s := m.Summary(p)
	for c := range s.Planes {
		s.Planes[c].Name = planes[c]
	}
	for c := range s.Curves {
		s.Curves[c].Name = curves[c]
	}
	return s
}
