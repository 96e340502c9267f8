package imageio

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/denoise/denoise/internal/file/imageio/tiff"
)

// Sequences divides the pages of an image file into lists of neighbours. In a hyperstack they
// run along time, or along z if there is no time, and never across channels or positions.
// A page of another layout starts a new list, and a preview is alone.
func (r *Reader) Sequences() (sequences [][]int, err error) {
	places := make([]tiff.Place, len(r.Pages))
	if r.row.places != nil {
		places, err = r.row.places(r)
	}
	if err != nil {
		return nil, err
	}
	var tracks [][]int
	numbers := map[tiff.Track]int{}
	for page, place := range places {
		if _, known := numbers[place.Track]; !known {
			numbers[place.Track], tracks = len(tracks), append(tracks, nil)
		}
		tracks[numbers[place.Track]] = append(tracks[numbers[place.Track]], page)
	}
	for _, track := range tracks {
		slices.SortStableFunc(track, func(a, b int) int { return cmp.Compare(places[a].At, places[b].At) })
		for i, page := range track {
			_, starts := slices.BinarySearch(r.file.Starts, page)
			if i == 0 || starts || r.Pages[page] != r.Pages[track[i-1]] || page >= len(r.Pages)-r.file.Previews {
				sequences = append(sequences, nil)
			}
			sequences[len(sequences)-1] = append(sequences[len(sequences)-1], page)
		}
	}
	return sequences, nil
}

// tiffPlaces reads the places of a TIFF's pages from their descriptions.
func tiffPlaces(r *Reader) ([]tiff.Place, error) {
	places, err := tiff.Places(r.Pages, func(page int) ([]byte, error) {
		m, err := r.Decode(page)
		if err != nil {
			return nil, err
		}
		return tiff.Description(m.Meta), nil
	})
	if errors.Is(err, tiff.ErrAxes) {
		return nil, fmt.Errorf("%w; leave -frames out, or save it again from Fiji", err)
	}
	return places, err
}
