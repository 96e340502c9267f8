package tiff

import (
	"bytes"
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/denoise/denoise/internal/picture/raster"
)

// isImageJ reports whether a description is ImageJ's, or that of SCIFIO, with which ImageJ2 writes.
func isImageJ(description []byte) bool {
	text := trimmed(description)
	return bytes.HasPrefix(text, []byte("ImageJ=")) || bytes.HasPrefix(text, []byte("SCIFIO="))
}

// settings are the lines "key=value" of such a description.
type settings map[string]string

func settingsOf(description []byte) settings {
	s := settings{}
	isBreak := func(r rune) bool { return r == '\n' || r == '\r' || r == 0 }
	for line := range strings.FieldsFuncSeq(string(description), isBreak) {
		key, value, _ := strings.Cut(line, "=")
		s[strings.TrimSpace(key)] = strings.TrimSpace(value)
	}
	return s
}

// sideOf reads the length of an axis, which ImageJ takes in any form of number. It returns 0 if it is none.
func sideOf(text string) int {
	v, err := strconv.ParseFloat(text, 64)
	if err != nil || !(v >= 1 && v <= longestAxis) {
		return 0
	}
	return int(v)
}

// images returns the count of planes.
func (s settings) images() int { return cmp.Or(sideOf(s["images"]), s.hyperstack().pages()) }

// hyperstack returns ImageJ's three axes, or nil if they cannot be read.
func (s settings) hyperstack() (a axes) {
	order := strings.TrimPrefix(strings.ToUpper(s["order"]), "XY")
	if order == "" || order == "DEFAULT" {
		order = "CZT"
	}
	if !isOrder(order) {
		return nil
	}
	keys := map[rune]string{'C': "channels", 'Z': "slices", 'T': "frames"}
	for _, name := range order {
		size := sideOf(cmp.Or(s[keys[name]], "1"))
		if size == 0 {
			return nil
		}
		a = append(a, axis{name, size})
	}
	return a
}

// scifio returns the axes that SCIFIO lists, with those within a page, or nil if they cannot be read.
func (s settings) scifio() (a axes) {
	words, lengths := strings.Split(s["axes"], ","), strings.Split(s["lengths"], ",")
	if len(words) != len(lengths) {
		return nil
	}
	for i, word := range words {
		size := sideOf(strings.TrimSpace(lengths[i]))
		if size == 0 {
			return nil
		}
		a = append(a, axis{axisName(word), size})
	}
	return a
}

// axes returns those along which the pages of a file follow each other, if they can be read.
// The first page has the layout l.
func (s settings) axes(l raster.Layout, pages int) (a axes, ok bool) {
	if s["lengths"] != "" {
		a, ok = s.scifio().outside(l, l.Channels())
	} else {
		a = s.hyperstack()
		ok = a != nil
		// Bio-Formats counts the colours of a page among the channels.
		c := slices.IndexFunc(a, func(x axis) bool { return x.name == 'C' })
		if ok && a.pages() == pages*l.Channels() && a[c].size%l.Channels() == 0 {
			a[c].size /= l.Channels()
		}
	}
	if !ok || !a.survives(pages) {
		return nil, false
	}
	repeats := (pages + a.pages() - 1) / a.pages()
	return append(a, newAxis(unnamed, repeats)), true
}
