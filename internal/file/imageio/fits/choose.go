package fits

import (
	"slices"
	"strings"
)

// choose divides the images among the units into pictures, which are denoised, and the rest,
// which are copied. A smoothed map of errors is a silent loss and a copied picture is not, so a
// picture needs a reason: it is called one, or it is a further part of the first one.
// complete says that the file has no more units.
func choose(units []*unit, complete bool) (pictures, copied []*unit) {
	images := slices.DeleteFunc(slices.Clone(units), func(u *unit) bool { return u.pages == 0 })
	if len(images) == 1 && complete { // a mask that is all of its file is the picture that is meant
		return images, nil
	}
	first := firstPicture(images)
	if first == nil {
		return nil, images
	}
	mosaic := newMosaic(first)
	for _, u := range images {
		if !u.isAncillary() && (u.isCalledScience() || mosaic.has(u)) {
			pictures = append(pictures, u)
			mosaic.taken[mosaic.placeOf(u)] = true
		} else {
			copied = append(copied, u)
		}
	}
	return pictures, copied
}

// firstPicture returns the first image that is called a picture, or else the first that may be one, or nil.
func firstPicture(images []*unit) *unit {
	candidates := slices.DeleteFunc(slices.Clone(images), (*unit).isAncillary)
	if len(candidates) == 0 {
		return nil
	}
	called := slices.IndexFunc(candidates, (*unit).isCalledScience)
	return candidates[max(called, 0)]
}

// placeKeys are the cards that say which part of the detector or of the sky an image shows.
// A map of errors repeats those of its picture, or has none.
var placeKeys = []string{"DETSEC", "CCDSEC", "CCDNAME", "CCDNUM", "CCDID", "CHIPID", "DETPOS", "AMPNAME", "AMPID", "CRPIX1", "CRPIX2"}

// A mosaic recognises the chips and amplifiers that belong with a first picture.
type mosaic struct {
	first  *unit
	family string
	// isRaw says that the first picture is whole numbers under a name of the instrument's own.
	// That is a readout, from which no maps have been derived yet.
	isRaw bool
	keys  []string        // those of placeKeys that the first picture has
	taken map[string]bool // the places of the pictures so far
}

func newMosaic(first *unit) *mosaic {
	m := &mosaic{first: first, family: first.family()}
	m.isRaw = first.bitpix >= 16 && first.position > 0 && !first.isCalledScience()
	m.keys = slices.DeleteFunc(slices.Clone(placeKeys), func(key string) bool { return !first.has(key) })
	m.taken = map[string]bool{m.placeOf(first): true}
	return m
}

// placeOf returns the values of the unit's cards of place, or "" if it lacks one.
func (m *mosaic) placeOf(u *unit) string {
	var values []string
	for _, key := range m.keys {
		if !u.has(key) {
			return ""
		}
		values = append(values, u.plain(key))
	}
	return strings.Join(values, "\n")
}

// has reports whether an image is a part of the mosaic.
func (m *mosaic) has(u *unit) bool {
	switch {
	case u.samples != m.first.samples, u.text("BUNIT") != m.first.text("BUNIT"):
		return false
	case u.family() == m.family:
		return true
	case !slices.Equal(u.axes, m.first.axes):
		return false
	case len(m.keys) == 0:
		return m.isRaw
	}
	place := m.placeOf(u)
	return place != "" && !m.taken[place]
}
