package main

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"image/jpeg"
	"maps"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"testing/fstest"
)

// Where the mirror serves each file of its manifest of real pairs.
var realSources = map[string]string{
	"kodak/a.png":        "o/r/abc/set/gray",
	"real/x/b_real.tif":  "o/r/abc/set/tiff",
	"real/y/c_real.JPG":  "o/r/abc/set/jpeg",
	"real/y/License.txt": "o/r/abc/set/terms",
}

func newRealMirror(t *testing.T) *mirror {
	m := newMirror(t)
	var photo bytes.Buffer
	if err := jpeg.Encode(&photo, m.gray, nil); err != nil {
		t.Fatal(err)
	}
	terms := []byte("Non-commercial.")
	m.files["o/r/abc/set/jpeg"] = &fstest.MapFile{Data: photo.Bytes()}
	m.files["o/r/abc/set/terms"] = &fstest.MapFile{Data: terms}
	m.manifest = "a\tb\tc\td\te\tf\n"
	m.list("kodak/a.png", "gray", "pixels", m.gray.Pix)
	m.list("real/x/b_real.tif", "tiff", "pixels", m.gray.Pix)
	m.list("real/y/c_real.JPG", "jpeg", "file", photo.Bytes())
	m.list("real/y/License.txt", "terms", "file", terms)
	return m
}

// list adds a row to the manifest, with the checksum of data.
func (m *mirror) list(name, source, what string, data []byte) {
	m.manifest += fmt.Sprintf("%s\to/r\tabc\tset/%s\t%s\t%x\n", name, source, what, sha256.Sum256(data))
}

func TestRealPairsAreKeptByteForByteAndRepaired(t *testing.T) {
	m := newRealMirror(t)
	served := maps.Clone(m.files)
	fetchAndCompare := func() {
		t.Helper()
		if err := m.serve(t, realPairs); err != nil {
			t.Fatal(err)
		}
		for name, source := range realSources {
			got, err := os.ReadFile(filepath.Join(m.dir, name))
			if err != nil || !bytes.Equal(got, served[source].Data) {
				t.Errorf("%s is not the file that was served: %v", name, err)
			}
		}
	}
	fetchAndCompare()

	// A second run needs only the damaged files.
	delete(m.files, realSources["real/x/b_real.tif"])
	delete(m.files, realSources["real/y/License.txt"])
	for _, name := range []string{"kodak/a.png", "real/y/c_real.JPG"} {
		if err := os.Truncate(filepath.Join(m.dir, name), 40); err != nil {
			t.Fatal(err)
		}
	}
	fetchAndCompare()
}

func TestWrongRealFilesAreReportedAndNotKept(t *testing.T) {
	m := newRealMirror(t)
	// One more byte leaves the JPEG file's pixels as they are.
	photo := m.files["o/r/abc/set/jpeg"]
	photo.Data = append(photo.Data, 0)
	m.list("other.png", "gray", "pixels", nil)
	m.list("unknown.png", "gray", "size", m.gray.Pix)
	err := m.serve(t, realPairs)
	for name, want := range map[string]string{
		"real/y/c_real.JPG": "the SHA-256 of the file",
		"other.png":         "the SHA-256 of the pixels",
		"unknown.png":       "a checksum is of",
	} {
		if !strings.Contains(fmt.Sprint(err), name+": "+want) {
			t.Errorf("error %q lacks %q for %s", err, want, name)
		}
		if _, err := os.Stat(filepath.Join(m.dir, name)); err == nil {
			t.Errorf("%s was kept", name)
		}
	}
}

func TestRealManifestListsWholePairs(t *testing.T) {
	entries, err := readManifest("../../real.tsv")
	if err != nil {
		t.Fatal(err)
	}
	listed := map[string]bool{}
	for _, e := range entries {
		listed[e.name] = true
	}
	pinned := regexp.MustCompile(`^[0-9a-f]{40} (file|pixels) [0-9a-f]{64}$`)
	otherHalf := strings.NewReplacer("_real.", "_mean.", "_mean.", "_real.")
	counts := map[string]int{}
	for _, e := range entries {
		counts[path.Dir(e.name)]++
		if !pinned.MatchString(e.commit + " " + e.details[0] + " " + e.details[1]) {
			t.Errorf("%s lacks a commit or a checksum", e.name)
		}
		if !listed[otherHalf.Replace(e.name)] {
			t.Errorf("%s is half a pair", e.name)
		}
		if path.Ext(e.name) != path.Ext(e.path) {
			t.Errorf("%s is not in the format of %s", e.name, e.path)
		}
		if path.Ext(e.name) == ".JPG" && e.details[0] != "file" {
			t.Errorf("the checksum of %s leaves out its tables", e.name)
		}
	}
	want := map[string]int{
		"kodak":      12,
		"real/cc":    2*5 + 1, // with the licence
		"real/fmd":   2 * 3,
		"real/fmd2":  2 * 7,
		"real/fur":   2 * 1,
		"real/polyu": 2*10 + 1, // with the licence
		"real/sidd":  2 * 60,
	}
	if !maps.Equal(counts, want) {
		t.Errorf("the folders have %v files, want %v", counts, want)
	}
}
