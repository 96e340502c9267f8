package main

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/denoise/denoise/pathprox"
)

// Each is the chain 1-2-4 with vertex 3 alone.
var chainFiles = []string{
	"4 2\n2\n1 4\n\n2\n",
	"\xef\xbb\xbf% a comment\r\n\r\n4 2 0\r\n2 \r\n1\t4\r\n% another\r\n\r\n2\r\n\r\n",
	"4 2 001\n2 7\n1 7 4 9\n\n2 9",
	"4 2 110 2\n1 5 5 2\n1 5 5 1 4\n1 5 5\n1 5 5 2\n",
	"\xff\xfe4\x00 \x002\x00\r\x002\x00\r\x001\x00 \x004\x00\r\x00\r\x002\x00",
}

func TestParseMETIS(t *testing.T) {
	for _, file := range chainFiles {
		g, err := parseMETIS([]byte(file))
		if err != nil || g.vertices != 4 || !slices.Equal(g.edges, []pathprox.Edge{{From: 0, To: 1}, {From: 1, To: 3}}) {
			t.Errorf("%q gives %v and error %v", file, g, err)
		}
	}
}

func TestParseMETISErrors(t *testing.T) {
	for file, want := range map[string]string{
		"":                  "no header",
		"2":                 "line 1: the header must be",
		"2 1 2":             "format 2",
		"2 1\n2\nx":         `line 3: "x" is not`,
		"2 1\n0\n1":         "line 2: neighbour 0",
		"2 1\n1\n1":         "line 2: neighbour 1",
		"2 1 1\n2\n1":       "line 2: a size or a weight",
		"2 1\n2\n1\n1":      "line 4: more lines",
		"999999999 1\n2\n1": "ends after 2 of",
		"2 1\n2 2\n1":       "twice",
		"2 1\n2\n\n":        "does not list it",
		"2 2\n2\n1":         "promises 2 edges",
	} {
		if _, err := parseMETIS([]byte(file)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives error %v, want %q", file, err, want)
		}
	}
}

func formatMETIS(g graph) []byte {
	lines := make([]string, g.vertices)
	for _, e := range g.edges {
		lines[e.From] += fmt.Sprint(" ", e.To+1)
		lines[e.To] += fmt.Sprint(" ", e.From+1)
	}
	return fmt.Appendln(nil, g.vertices, len(g.edges), "\n"+strings.Join(lines, "\n"))
}

// Whatever is accepted is a simple graph that survives writing and reading.
func FuzzParseMETIS(f *testing.F) {
	for _, file := range chainFiles {
		f.Add([]byte(file))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		g, err := parseMETIS(data)
		if err != nil {
			return
		}
		if _, err := pathprox.NewUniform(g.vertices, g.edges, 1); err != nil {
			t.Fatal(err)
		}
		again, err := parseMETIS(formatMETIS(g))
		if err != nil || again.vertices != g.vertices || !slices.Equal(again.edges, g.edges) {
			t.Fatalf("%v comes back as %v, with error %v", g, again, err)
		}
	})
}
