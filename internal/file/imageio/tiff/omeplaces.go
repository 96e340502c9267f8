package tiff

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"maps"
	"slices"
	"strings"

	"github.com/denoise/denoise/internal/picture/raster"
)

// An omeDocument is what OME's XML says about pages. It may cover a set of files.
type omeDocument struct {
	UUID        string          `xml:",attr"` // of the file that holds it
	Images      []omeImage      `xml:"Image"`
	Annotations []omeAnnotation `xml:"StructuredAnnotations>XMLAnnotation"`
}

// omePlanes says that pages of a file from IFD on hold the planes of an image from the given one on.
type omePlanes struct {
	IFD, PlaneCount, NumPlanes *int `xml:",attr"` // NumPlanes is the older name
	FirstZ, FirstC, FirstT     int  `xml:",attr"`
	UUID                       struct {
		Value    string `xml:",chardata"`
		FileName string `xml:",attr"`
	}
}

// An omeRun is omePlanes with the image that they belong to.
type omeRun struct {
	omePlanes
	series int
	image  *omeImage
}

// omePlaces returns the places of the pages that OME's XML describes. If that does not say
// which file of its set this is, all the files that it could be have to agree.
func omePlaces(description []byte, pages []raster.Layout) ([]Place, error) {
	root := description[omeRoot.FindIndex(description)[0]:]
	decoder := xml.NewDecoder(bytes.NewReader(bytes.ToValidUTF8(root, nil))) // all that counts is ASCII
	var document omeDocument
	if decoder.Decode(&document) != nil {
		return nil, ErrAxes
	}
	document.annotate()
	var best []Place
	bestFit, agreed := noFit, false
	for _, runs := range document.candidates() {
		switch places, fit := placeRuns(runs, pages); {
		case fit > bestFit:
			best, bestFit, agreed = places, fit, true
		case fit == bestFit:
			agreed = agreed && slices.Equal(relative(places), relative(best))
		}
	}
	if !agreed {
		return nil, ErrAxes
	}
	return best, nil
}

// candidates returns the runs of each file that may be the one that holds the document.
func (d *omeDocument) candidates() [][]omeRun {
	var nameless, own []omeRun // those that name no file, and those that name this one
	others := map[string][]omeRun{}
	for series := range d.Images {
		image := &d.Images[series]
		if image.Pixels.TiffData == nil && image.Pixels.MetadataOnly == nil {
			image.Pixels.TiffData = []omePlanes{{}}
		}
		for _, planes := range image.Pixels.TiffData {
			run, uuid := omeRun{planes, series, image}, strings.TrimSpace(planes.UUID.Value)
			switch file := cmp.Or(planes.UUID.FileName, uuid); {
			case file == "":
				nameless = append(nameless, run)
			case uuid != "" && uuid == strings.TrimSpace(d.UUID):
				own = append(own, run)
			default:
				others[file] = append(others[file], run)
			}
		}
	}
	var files [][]omeRun
	for _, name := range slices.Sorted(maps.Keys(others)) {
		files = append(files, others[name])
	}
	switch {
	case own == nil && nameless == nil:
		return files
	case own == nil && len(files) == 1: // the one name may be this file's, or another's
		return [][]omeRun{nameless, slices.Concat(files[0], nameless)}
	}
	return [][]omeRun{slices.Concat(own, nameless)}
}

// A fit says how well runs match the pages of a file.
type fit int

const (
	noFit    fit = iota
	looseFit     // the file has pages beyond the runs, or ends within one
	exactFit
)

// unclaimed is the series of the pages that no run claims. Each stays alone.
const unclaimed = -1

// placeRuns returns the places that runs give to pages.
func placeRuns(runs []omeRun, pages []raster.Layout) ([]Place, fit) {
	places := make([]Place, len(pages))
	for i := range places {
		places[i].Track = Track{unclaimed, i}
	}
	isFree := func(p Place) bool { return p.Track.series == unclaimed }
	// Runs may repeat each other, and this bounds the work that they can ask for.
	const claimsOfAPage = 4
	result, free, left := exactFit, 0, claimsOfAPage*len(pages)
	for _, run := range runs {
		for free < len(places) && !isFree(places[free]) {
			free++
		}
		start := *cmp.Or(run.IFD, &free)
		if start < 0 || start >= len(pages) {
			return nil, noFit
		}
		claimed, runFit := run.places(pages[start], len(pages)-start)
		result, left = min(result, runFit), left-len(claimed)
		if result == noFit || left < 0 {
			return nil, noFit
		}
		for i, place := range claimed {
			if old := places[start+i]; !isFree(old) && old != place {
				return nil, noFit
			}
			places[start+i] = place
		}
	}
	switch {
	case !slices.ContainsFunc(places, func(p Place) bool { return !isFree(p) }):
		return nil, noFit
	case slices.ContainsFunc(places, isFree):
		return places, looseFit
	}
	return places, result
}

// places returns those of the run's pages. The first has the layout l, and the file has room for so many.
func (r omeRun) places(l raster.Layout, room int) ([]Place, fit) {
	stored := r.image.axes(l)
	split := r.image.split(stored)
	if split == nil {
		return nil, noFit
	}
	first := 0
	for k, axis := range stored {
		at := map[rune]int{'Z': r.FirstZ, 'C': r.FirstC, 'T': r.FirstT}[axis.name]
		if at < 0 || at >= axis.size {
			return nil, noFit
		}
		first += at * stored[:k].pages()
	}
	count, result := room, exactFit
	if given := cmp.Or(r.PlaneCount, r.NumPlanes); given != nil {
		count = *given
	} else if r.IFD != nil {
		count = 1
	}
	if count > room {
		count, result = room, looseFit
	}
	var places []Place
	for plane := first; plane < min(first+max(count, 0), stored.pages()); plane++ {
		places = append(places, split.place(r.series, plane))
	}
	return places, result
}

// relative returns places in a form that says only which pages are neighbours: each
// track is named after its first page, and counted from there.
func relative(places []Place) (list []Place) {
	firsts := map[Track]int{}
	for page, p := range places {
		if _, known := firsts[p.Track]; !known {
			firsts[p.Track] = page
		}
		first := firsts[p.Track]
		list = append(list, Place{Track{series: first}, p.At - places[first].At})
	}
	return list
}
