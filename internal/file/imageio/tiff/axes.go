package tiff

import (
	"slices"
	"strings"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/picture/raster"
)

// axes are those along which samples or pages follow each other, the quickest first.
type axes []axis

type axis struct {
	name rune // tifffile's capital for it: T, Z, C, S for the samples of a pixel, and so on
	size int  // from 1 to longestAxis
}

const (
	unnamed     = 'Q'           // an axis of which nothing is known
	longestAxis = codec.MaxSide // which keeps the product of two within an int64
)

func newAxis(name rune, size int) axis { return axis{name, min(max(size, 1), longestAxis)} }

// axisName returns the name for a letter or a word. Any word but those for time, depth
// and no name at all is as good as a channel, since pages along it must stay apart.
func axisName(word string) rune {
	switch word = strings.ToUpper(strings.TrimSpace(word)); word {
	case "TIME":
		return 'T'
	case "DEPTH":
		return 'Z'
	case "UNKNOWN", "OTHER", "SEQUENCE":
		return unnamed
	}
	if len(word) == 1 {
		return rune(word[0])
	}
	return 'C'
}

// isOrder reports whether names has each of C, Z and T once, and no other.
func isOrder(names string) bool { return string(slices.Sorted(slices.Values([]byte(names)))) == "CTZ" }

func (a axes) pages() int {
	n := 1
	for _, axis := range a {
		n = int(min(int64(n)*int64(axis.size), codec.MaxPages))
	}
	return n
}

// long returns the axes of more than one step.
func (a axes) long() axes {
	return slices.DeleteFunc(slices.Clone(a), func(x axis) bool { return x.size == 1 })
}

// survives reports whether the axes still tell which page is which if a file has only so many.
// With pages missing it takes a single axis, for they may be missing from anywhere.
func (a axes) survives(pages int) bool { return a.pages() <= pages || len(a.long()) == 1 }

// outside returns the axes that are left once the quickest have made up a page of
// layout l, with the given samples to a pixel. It reports whether they do so evenly.
func (a axes) outside(l raster.Layout, samples int) (rest axes, ok bool) {
	rest, left := a.long(), int64(l.Width)*int64(l.Height)
	// The planes of a volume lie outside its slices, and yet within a page.
	if s := slices.Index(rest, axis{'S', samples}); s >= 0 {
		rest = slices.Delete(rest, s, s+1)
	} else {
		left *= int64(samples)
	}
	for len(rest) > 0 && left%int64(rest[0].size) == 0 {
		left /= int64(rest[0].size)
		rest = rest[1:]
	}
	return rest, a != nil && left == 1
}

// place returns that of the i-th page of a series.
func (a axes) place(series, i int) Place {
	for _, names := range []string{"T", "Z", "QI"} { // I is tifffile's plain sequence
		for k, axis := range slices.Backward(a) {
			if axis.size > 1 && strings.ContainsRune(names, axis.name) {
				stride := a[:k].pages()
				at := i / stride % axis.size
				return Place{Track{series, i - at*stride}, at}
			}
		}
	}
	return Place{Track: Track{series, i}}
}

func (a axes) fill(places []Place, series int) {
	for i := range places {
		places[i] = a.place(series, i)
	}
}
