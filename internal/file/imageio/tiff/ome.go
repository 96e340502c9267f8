package tiff

import (
	"bytes"
	"regexp"
)

// omePrefix matches the namespace prefix that an element may have.
const omePrefix = `(?:[\w.-]+:)?`

var omeRoot = regexp.MustCompile(`<` + omePrefix + `OME(?:[\s/][^>]*)?>`)

// isOME reports whether a description is OME's XML, and does not merely mention it.
func isOME(description []byte) bool {
	text := trimmed(description)
	isXML := bytes.HasPrefix(text, []byte("<")) || bytes.HasSuffix(text, []byte("OME>"))
	return isXML && !isImageJ(text) && omeRoot.Match(text)
}

var (
	omeReference = regexp.MustCompile(`<` + omePrefix + `UUID\b([^>]*?)(?:/>|>([^<]*)</` + omePrefix + `UUID\s*>)`)
	omeIdentity  = regexp.MustCompile(`\sUUID\s*=\s*["']([^"']*)["']`)
	omeTiffData  = regexp.MustCompile(`<` + omePrefix + `TiffData\b`)
	omeCompanion = regexp.MustCompile(`<` + omePrefix + `BinaryOnly\b`)
)

// omeSetWarning is for a file that is one of a set.
const omeSetWarning = "its OME description names other files, and readers take planes from those beside the output; " +
	"denoise the whole set with -out-dir"

// anonymous returns a description of the same length in which an OME file does not
// name itself, since under another name that leads readers to the input. It leaves a
// file of a set as it is, and reports that.
func anonymous(description []byte) (_ []byte, inSet bool) {
	if !isOME(description) {
		return description, false
	}
	root := omeRoot.FindIndex(description)
	files := omeReference.FindAllSubmatch(description, -1)
	identity := omeIdentity.FindSubmatchIndex(description[root[0]:root[1]])
	for _, f := range files {
		if !bytes.Equal(f[0], files[0][0]) ||
			identity != nil && !bytes.Equal(bytes.TrimSpace(f[2]), description[root[0]:][identity[2]:identity[3]]) {
			return description, true
		}
	}
	// Where some planes name a file and others do not, that file may well be another.
	partlyNamed := identity == nil && files != nil && len(files) < len(omeTiffData.FindAllIndex(description, -1))
	if partlyNamed || omeCompanion.Match(description) {
		return description, true
	}
	blank := func(b []byte) []byte { return bytes.Repeat([]byte(" "), len(b)) }
	if description = omeReference.ReplaceAllFunc(description, blank); identity != nil {
		attribute := description[root[0]:][identity[0]:identity[1]]
		copy(attribute, blank(attribute))
	}
	return description, false
}
