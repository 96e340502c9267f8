package tiff

import (
	"errors"

	"github.com/denoise/denoise/internal/file/imageio/exif"
	"github.com/denoise/denoise/internal/picture/raster"
)

// A Place says where a page lies in a hyperstack. The pages of one Track are neighbours
// in the order of At: along time, or along z if there is no time.
type Place struct {
	Track Track
	At    int
}

// A Track is one channel, and one slice if there is time, of one position or series.
type Track struct{ series, others int }

// ErrAxes is the error for a hyperstack whose description does not say which page is which.
var ErrAxes = errors.New("its description does not say which pages are channels, slices and times")

// Description returns the ImageDescription of a decoded page. Of two, it returns
// the one that says more about axes.
func Description(m raster.Meta) []byte {
	block, _ := exif.Parse(m.EXIF)
	best := block.Bytes(exif.TagDescription)
	for _, b := range m.Private {
		if b.Format == Name && entryOf(b).Tag == exif.TagDescription && kindOf(b.Data) >= kindOf(best) {
			best = b.Data
		}
	}
	return best
}

// A kind of description says more about axes than those before it.
type kind int

const (
	prose kind = iota
	brokenArray
	unnamedArray
	imageJSettings
	omeXML
	namedArray
)

func kindOf(description []byte) kind {
	a, isArray := arrayOf(description)
	switch {
	case isArray && a.shape == nil:
		return brokenArray
	case isArray && a.named:
		return namedArray
	case isArray:
		return unnamedArray
	case isImageJ(description):
		return imageJSettings
	case isOME(description):
		return omeXML
	}
	return prose
}

// Places reads the axes that ImageJ, OME or tifffile describe, and returns the place of
// each page. Any other file is one track.
func Places(pages []raster.Layout, description func(page int) ([]byte, error)) ([]Place, error) {
	if len(pages) == 1 {
		return []Place{{}}, nil
	}
	text, err := description(0)
	if err != nil {
		return nil, err
	}
	switch kindOf(text) {
	case omeXML:
		return omePlaces(text, pages)
	case imageJSettings:
		a, ok := settingsOf(text).axes(pages[0], len(pages))
		if !ok {
			return nil, ErrAxes
		}
		places := make([]Place, len(pages))
		a.fill(places, 0)
		return places, nil
	case prose:
		second, err := description(1)
		if err != nil {
			return nil, err
		}
		if interleavesChannels(text, second) {
			return nil, ErrAxes
		}
	}
	return seriesPlaces(pages, description)
}

// seriesPlaces reads the arrays that tifffile describes, each on its first page. Lone pages that
// follow each other are one track, since that is how a film is written a frame at a time.
func seriesPlaces(pages []raster.Layout, description func(page int) ([]byte, error)) ([]Place, error) {
	places := make([]Place, len(pages))
	lone := 0 // the first page after the last series
	for first := 0; first < len(pages); {
		a, err := seriesAxes(pages, first, description)
		if err != nil {
			return nil, err
		}
		end := min(first+a.pages(), len(pages))
		if a.pages() == 1 {
			places[first] = Place{Track{series: lone}, first - lone}
		} else {
			a.fill(places[first:end], first)
			lone = end
		}
		first = end
	}
	return places, nil
}

// seriesAxes returns those of the series that starts at the page first. A lone page has none.
func seriesAxes(pages []raster.Layout, first int, description func(page int) ([]byte, error)) (axes, error) {
	text, err := description(first)
	if err != nil {
		return nil, err
	}
	array, described := arrayOf(text)
	if !described {
		return nil, nil
	}
	l := pages[first]
	a, ok := array.axes().outside(l, l.Channels())
	// The array of a page with a palette has indices, one to a pixel. An axis as long as the
	// colours are many fits both readings, and then the start of the next series decides.
	if indexed, fits := array.axes().outside(l, 1); fits && !ok {
		a, ok = indexed, true
	} else if fits && indexed.pages() > a.pages() && first+indexed.pages() <= len(pages) {
		next, err := description(first + a.pages())
		if err != nil {
			return nil, err
		}
		if kindOf(next) == prose {
			a = indexed
		}
	}
	if !ok && !array.named && len(array.shape) == len("YX") {
		return nil, nil // a picture that was resized since, and has no axes to mistake
	}
	if !ok || !a.survives(len(pages)-first) {
		return nil, ErrAxes
	}
	return a, nil
}
