package tiff

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	it "github.com/denoise/denoise/internal/file/imageio/imagetest"
)

// variants returns a description in the forms that programs and editors leave it in.
func variants(text string) []string {
	return []string{text, strings.ReplaceAll(text, "\n", "\r\n"), "\ufeff" + text, " \n" + text + " \r\n", text + "\x00\x00 \x00"}
}

// stackDescriptions each say that a directory stands for three planes of 2x2.
var stackDescriptions = [][]string{
	{"dish 4", `{"shape": [3, 2, 2], "truncated": true}`},
	{`{"shape": "round"}`, `{"truncated": true, "shape": [3, 2, 2]}`},
	{`{"a": NaN, "b": [Infinity, -Infinity], "c": "\"NaN\\", "truncated": true, "shape": [3, 2, 2]}`},
	{`{"shape": [3, 2, 2], "truncated": true, "Shape": "round", "Truncated": "no", "roi": {"shape": [1]}}`},
	{`{"axes": 7, "shape": [1, 3, 2, 2, 1]}`},
	{"shape=(3, 2, 2)"},
	{"shape=(3L,2L,2L,)"},
	{"ImageJ=1.54\nimages=3\n"},
	{"ImageJ=1.54\nframes=3\n"},
	{"dish 4", "SCIFIO=0.41\nimages = 3\n"},
}

func stackOf(descriptions []string) []byte {
	d := handDir{segments: []string{"abcdefghijkl"}}
	for _, text := range descriptions {
		d.texts = append(d.texts, described(text)...)
	}
	return assemble("", d)
}

func TestStacksKeepTheirPlanesHoweverDescribed(t *testing.T) {
	for _, descriptions := range stackDescriptions {
		last := len(descriptions) - 1
		for _, text := range variants(descriptions[last]) {
			out, warnings := rewritten(stackOf(append(descriptions[:last:last], text)), capitals)
			if got := pagesOf(out); got != "ABCD EFGH IJKL" || warnings != "" || !strings.Contains(string(out), text) {
				t.Errorf("%q: the pages are %q, with warnings %q", text, got, warnings)
			}
		}
	}
}

func TestPlanesWithDirectoriesAreNoStack(t *testing.T) {
	first := handDir{texts: described(`{"truncated": true, "shape": [2, 2, 2]}`), segments: []string{"abcd"}}
	if got := pagesOf(assemble("", first, handDir{segments: []string{"efgh"}})); got != "abcd efgh" {
		t.Errorf("the user's key \"truncated\" gives the pages %q", got)
	}
	// What follows the plane is its description, and is long enough to pass for the others.
	for _, text := range []string{"shape=(3, 2, 2)", "ImageJ=1\nimages=3\n"} {
		if got := pagesOf(assemble("", handDir{texts: described(text), segments: []string{"abcd"}})); got != "abcd" {
			t.Errorf("a plane saved alone with %q gives the pages %q", text, got)
		}
	}
}

func TestBytesThatNothingAccountsFor(t *testing.T) {
	square, plane := tags{tagWidth: {8}, tagHeight: {8}}, strings.Repeat("abcdefgh", 8)
	deadDirectory := string(assemble("", handDir{tags: square})[8:])
	deadDirectory += strings.Repeat("x", 2*len(plane)-len(deadDirectory))
	const refused, warned, silent = "refused", "warned", "silent"
	for name, c := range map[string]struct{ description, after, want string }{
		"planes with no description":    {"", plane + plane, refused},
		"planes with a broken one":      {`{"shape": [3, 8, 8], "trunc`, plane + plane + "\x00", refused},
		"planes beyond those described": {"ImageJ=1\nimages=2\n", plane + plane, refused},
		"part of the planes described":  {"shape=(4, 8, 8)", plane + "cut", refused},
		"planes after a blank one":      {"", string(make([]byte, len(plane))) + plane, refused},
		"a maker's notes":               {"", plane + "notes", warned},
		"slack":                         {"", plane[1:], silent},
		"padding":                       {"", strings.Repeat("\xff", 3*len(plane)), silent},
		"padding after a plane of many": {"shape=(9, 8, 8)", string(make([]byte, 3*len(plane))), silent},
		"a dead directory":              {"", deadDirectory, silent},
		"one after a plane saved alone": {"shape=(3, 8, 8)", deadDirectory, silent},
	} {
		pages, err := it.Pages(Open, build(square, c.description, plane+c.after))
		got := silent
		switch {
		case errors.Is(err, codec.ErrDamaged):
			got = refused
		case err != nil || len(pages) != 1:
			t.Fatalf("%s: %d pages, error %v", name, len(pages), err)
		case slices.Contains(pages[0].Meta.Dropped, codec.Trailer):
			got = warned
		}
		if got != c.want {
			t.Errorf("%s: %s, want %s", name, got, c.want)
		}
	}
	between := assemble("", handDir{tags: square, segments: []string{plane + plane}}, handDir{segments: []string{"abcd"}})
	if _, err := it.Pages(Open, between); err == nil || !strings.Contains(err.Error(), "save it again") {
		t.Errorf("a plane between two pages: error %v", err)
	}
}
