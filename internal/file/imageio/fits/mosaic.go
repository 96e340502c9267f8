package fits

import (
	"slices"
	"strings"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/picture/raster"
)

// xTransSites is the length of a BAYERPAT that spells out Fujifilm's 6x6 pattern.
const xTransSites = 36

// pattern returns the colour filter over the pages of a frame that has not been debayered.
// It is empty if the cards name none, as with BAYERPAT = 'VALID'.
func (u *unit) pattern(primary header) (raster.Pattern, error) {
	h, letters := u.filterCard(primary)
	switch {
	case letters == "" || u.layout.Model != raster.Gray:
		return "", nil
	case len(letters) == xTransSites:
		return "", codec.RefuseMosaic("an X-Trans")
	case !slices.Contains(raster.Patterns, raster.Pattern(letters)):
		return "", codec.RefuseMosaic("the " + letters)
	}
	p := raster.Pattern(letters).Shifted(int(h.integer("XBAYROFF", 0)), int(h.integer("YBAYROFF", 0)))
	// A file that has ROWORDER gives the pattern from the top of the picture, as the
	// sensor's maker does. Any other gives it from its first row, which we take for the bottom.
	if u.isTopDown() || u.text("ROWORDER") == "BOTTOM-UP" {
		return p, nil
	}
	return p.Flipped(u.layout.Height), nil
}

// filterCard returns the letters of a colour filter, and the header that has them.
func (u *unit) filterCard(primary header) (header, string) {
	for _, h := range []header{u.header, primary} {
		for _, key := range []string{"BAYERPAT", "COLORTYP"} {
			if letters := h.text(key); len(letters) >= raster.Sites && strings.Trim(letters, "RGBCMY") == "" {
				return h, letters
			}
		}
	}
	return nil, ""
}

// setPattern records the colour filter of a page that is written from the bottom up.
func (h *header) setPattern(v raster.View) {
	if v.Meta.Mosaic != nil {
		h.set("BAYERPAT", "'"+string(v.Meta.Mosaic.Pattern.Flipped(v.Height))+"    '")
	}
}
