package tiff

import (
	"bytes"
	"encoding/json"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/denoise/denoise/internal/picture/raster"
)

// An array is what tifffile says of a series of pages, on the first of them.
type array struct {
	shape     []int64 // the slowest axis first; nil if it cannot be read
	names     []rune  // one for each axis; nil if none are given or they cannot be read
	named     bool    // names are given
	truncated bool    // only the first page has a directory
}

var (
	// pythonNumber finds the numbers that Python adds to JSON, and the strings in which they are just words.
	pythonNumber = regexp.MustCompile(`(?s)"(?:[^"\\]|\\.)*"|NaN|-?Infinity`)
	shapeList    = regexp.MustCompile(`"shape"\s*:\s*\[`)
)

// arrayOf reads a description in JSON, or in the older form "shape=(3, 4, 5)". It reports
// whether the description is one of an array, even if that cannot be read.
func arrayOf(description []byte) (a array, described bool) {
	text := trimmed(description)
	if tuple, old := bytes.CutPrefix(text, []byte("shape=(")); old {
		sides, _, _ := bytes.Cut(tuple, []byte(")"))
		sides = bytes.ReplaceAll(sides, []byte("L"), nil) // Python 2 marks long integers
		a.shape = shapeOf(slices.Concat([]byte("["), bytes.TrimRight(sides, ", "), []byte("]")))
		return a, true
	}
	if !bytes.HasPrefix(text, []byte("{")) || !shapeList.Match(text) {
		return a, false
	}
	// A struct would take the user's key "Shape" for "shape".
	var fields map[string]json.RawMessage
	if json.NewDecoder(bytes.NewReader(strictJSON(text))).Decode(&fields) != nil {
		return a, true
	}
	a.shape = shapeOf(fields["shape"])
	a.truncated = string(fields["truncated"]) == "true"
	a.named = fields["axes"] != nil && string(fields["axes"]) != "null"
	if names := namesOf(fields["axes"]); len(names) == len(a.shape) {
		a.names = names
	}
	return a, bytes.HasPrefix(fields["shape"], []byte("["))
}

// strictJSON returns text with null for each NaN and infinity.
func strictJSON(text []byte) []byte {
	return pythonNumber.ReplaceAllFunc(text, func(token []byte) []byte {
		if token[0] == '"' {
			return token
		}
		return []byte("null")
	})
}

func shapeOf(list []byte) (shape []int64) {
	if json.Unmarshal(list, &shape) != nil {
		return nil
	}
	return shape
}

// namesOf reads the names of axes from a string of letters, or from a list of letters or words.
func namesOf(value json.RawMessage) (names []rune) {
	var letters string
	if json.Unmarshal(value, &letters) == nil {
		return []rune(strings.ToUpper(letters))
	}
	var words []string
	if json.Unmarshal(value, &words) != nil {
		return nil
	}
	for _, word := range words {
		names = append(names, axisName(word))
	}
	return names
}

// parts returns how many pages of the given samples the array has, or 0 if that is no whole number.
func (a array) parts(samples int64) int64 {
	n := int64(1)
	for _, side := range a.shape {
		if side < 1 || side > math.MaxInt64/n {
			return 0
		}
		n *= side
	}
	if samples < 1 || n%samples != 0 {
		return 0
	}
	return n / samples
}

// isOf reports whether the array is just one page of interleaved samples, as one
// that has been through another format or a palette must be.
func (a array) isOf(l raster.Layout) bool {
	trim := func(shape []int64) []int64 {
		return slices.DeleteFunc(slices.Clone(shape), func(side int64) bool { return side == 1 })
	}
	return slices.Equal(trim(a.shape), trim([]int64{int64(l.Height), int64(l.Width), int64(l.Channels())}))
}

// axes returns all those of the array, or nil if they cannot be read.
func (a array) axes() (all axes) {
	if a.named && a.names == nil {
		return nil
	}
	for i, side := range slices.Backward(a.shape) {
		name := unnamed
		if a.named {
			name = a.names[i]
		}
		all = append(all, newAxis(name, int(side)))
	}
	return all
}
