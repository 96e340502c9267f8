package fits

import (
	"cmp"
	"slices"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/picture/raster"
)

// convertedHistory is the HISTORY of an image that has only got other samples.
const convertedHistory = "Depth changed by denoise"

// editedHistory returns the HISTORY of an image that is not known to be as it was.
func editedHistory(opts codec.Options) string { return cmp.Or(opts.History, "Written by denoise") }

// differs reports whether v, which replaces the page p, has changed by more than its depth.
// For a denoised page it reads little more than a row.
func (s *source) differs(p plane, v raster.View, depth raster.Depth) (found bool, err error) {
	rescaling, rows := depth.Rescaling(p.layout), v.Rows()
	oldLine, newLine := lineOf(v.Width, p.kind, p.noData()), lineOf(v.Width, v.Type, v.Meta.NoData)
	oldValues, newValues := make([]float64, v.Width), make([]float64, v.Width)
	isSame := func(was, is float64) bool {
		if oldLine.Missing(was) && newLine.Missing(is) {
			return true
		}
		return is == v.Stored(v.Meta.NoData.Avoid(rescaling.Apply(was), v.Layout))
	}
	err = s.eachRow(p, func(row []byte, c, y int) bool {
		oldLine.Pix = row
		oldLine.Read(oldValues, 0, 0)
		codec.Deinterleave(newLine.Pix, rows(y), c, v.Channels(), v.Type.Size())
		newLine.Read(newValues, 0, 0)
		found = !slices.EqualFunc(oldValues, newValues, isSame)
		return !found
	})
	return found, err
}
