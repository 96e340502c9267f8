package fits

import (
	"regexp"
	"slices"
	"strings"

	"github.com/denoise/denoise/internal/picture/raster"
)

// valueKey matches the cards that are true only of the values on their own scale: the unit, the
// gain, levels such as saturation, and photometry. Those of one amplifier end in its letter or number.
var valueKey = regexp.MustCompile(`^(?:BUNIT|(?:E|CCD|ATOD)?GAIN|ATODGN|SATURATE?|SATLEVEL|PEDESTAL|CBLACK|CWHITE|SKYLEVEL|` +
	`PHOTFLAM|PHOTFNU|PHOTMJSR|PHOTUJA2|PHOTZP|MAGZPT?|MAGZERO|ZEROPT|FLUXMAG0)(?:[A-D]|_?\d+)?$`)

// valueKeys returns the keywords of the header that match valueKey.
func (h header) valueKeys() (keys []string) {
	for _, card := range h {
		if valueKey.MatchString(keyword(card)) {
			keys = append(keys, keyword(card))
		}
	}
	return keys
}

// isRescaled reports whether the depth puts the values of a picture on another scale.
func (u *unit) isRescaled(depth raster.Depth) bool {
	return depth.Rescaling(u.layout) != raster.Unscaled
}

// dropCards takes cards out of h that were for another scale, and says so.
func (e *encoder) dropCards(h *header, keys []string) {
	if len(keys) > 0 {
		h.remove(keys...)
		e.opts.Warn("dropped the cards " + strings.Join(keys, ", ") + ", which are for another depth; -depth counts keeps them")
	}
}

// warnOfCopies names the images that stay as they are.
func (e *encoder) warnOfCopies(rescaled bool) {
	switch names := listNames(e.source.copied); {
	case names == "":
	case rescaled:
		e.opts.Warn("copied, not denoised, and still on the old scale: " + names + "; -depth counts keeps one scale")
	default:
		e.opts.Warn("copied, not denoised: " + names)
	}
}

// revisePrimary deals with the cards that rescaled extensions inherit from the primary header.
// If that has no data they are dropped, and the header is written.
func (e *encoder) revisePrimary(rescaled []*unit) error {
	primary := e.source.primary
	inherits := func(u *unit) bool { return u.text("INHERIT") != "F" }
	if slices.Contains(rescaled, primary) || !slices.ContainsFunc(rescaled, inherits) {
		return nil
	}
	keys := primary.valueKeys()
	if primary.size > 0 {
		if len(keys) > 0 {
			e.opts.Warn("the primary's cards " + strings.Join(keys, ", ") + " no longer hold for the extensions; -depth counts keeps one scale")
		}
		return nil
	}
	for _, key := range []string{"DATAMIN", "DATAMAX"} {
		if primary.has(key) {
			keys = append(keys, key)
		}
	}
	if len(keys) == 0 {
		return nil
	}
	h := slices.Clone(primary.header)
	e.dropCards(&h, keys)
	h.renewChecksums(checksum{})
	e.copied = primary.end()
	_, err := e.w.Write(h.bytes())
	return err
}
