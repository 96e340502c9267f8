package tiff

import (
	"bytes"
	"encoding/json"
	"math"
	"regexp"
	"slices"
	"strconv"
)

func isImageJ(description []byte) bool { return bytes.HasPrefix(description, []byte("ImageJ=")) }

var omeRoot = regexp.MustCompile(`<(?:\w+:)?OME\b[^>]*>`)

func isOME(description []byte) bool { return omeRoot.Match(description) }

// A claim is what a description says about the layout of its file.
type claim struct {
	images    int     // ImageJ's count of planes
	shape     []int64 // tifffile's array, of which the page is the first part
	truncated bool    // the other parts have no directories
}

func claimOf(description []byte) (c claim) {
	description = bytes.TrimRight(description, "\x00")
	if isImageJ(description) {
		_, rest, _ := bytes.Cut(description, []byte("\nimages="))
		number, _, _ := bytes.Cut(rest, []byte("\n"))
		c.images, _ = strconv.Atoi(string(number))
		return c
	}
	var shaped struct {
		Shape     []int64
		Truncated bool
	}
	if !bytes.HasPrefix(description, []byte("{")) || json.Unmarshal(description, &shaped) != nil {
		return c
	}
	return claim{shape: shaped.Shape, truncated: shaped.Truncated}
}

// samples returns the size of the array, or 0 if no file could have it.
func (c claim) samples() int64 {
	n := int64(1)
	for _, side := range c.shape {
		if side < 1 || side > math.MaxInt64/n {
			return 0
		}
		n *= side
	}
	return n
}

// isOf reports whether the array is just one page of interleaved samples, as a claim
// that has been through another format or a palette must be.
func (c claim) isOf(width, height, channels int) bool {
	trim := func(shape []int64) []int64 {
		return slices.DeleteFunc(slices.Clone(shape), func(side int64) bool { return side == 1 })
	}
	return slices.Equal(trim(c.shape), trim([]int64{int64(height), int64(width), int64(channels)}))
}

var (
	omeReference = regexp.MustCompile(`<(?:\w+:)?UUID\b([^>]*?)(?:/>|>([^<]*)</(?:\w+:)?UUID\s*>)`)
	omeIdentity  = regexp.MustCompile(`\sUUID\s*=\s*["']([^"']*)["']`)
	omeCompanion = regexp.MustCompile(`<(?:\w+:)?BinaryOnly\b`)
)

// omeSetWarning is for a file that is one of a set.
const omeSetWarning = "its OME description names other files, and readers take planes from those beside the output; " +
	"denoise the whole set with -out-dir"

// anonymous returns a description of the same length in which an OME file does not
// name itself, since under another name that leads readers to the input. It leaves a
// file of a set as it is, and reports that.
func anonymous(description []byte) (_ []byte, inSet bool) {
	root := omeRoot.FindIndex(description)
	if root == nil {
		return description, false
	}
	files := omeReference.FindAllSubmatch(description, -1)
	identity := omeIdentity.FindSubmatchIndex(description[root[0]:root[1]])
	for _, f := range files {
		if !bytes.Equal(f[0], files[0][0]) ||
			identity != nil && !bytes.Equal(bytes.TrimSpace(f[2]), description[root[0]:][identity[2]:identity[3]]) {
			return description, true
		}
	}
	if omeCompanion.Match(description) {
		return description, true
	}
	blank := func(b []byte) []byte { return bytes.Repeat([]byte(" "), len(b)) }
	if description = omeReference.ReplaceAllFunc(description, blank); identity != nil {
		attribute := description[root[0]:][identity[0]:identity[1]]
		copy(attribute, blank(attribute))
	}
	return description, false
}
