package main

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"image"
	"image/draw"
	"image/png"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"golang.org/x/image/bmp"
	"golang.org/x/image/tiff"
)

// mirror serves one gray picture in several formats, with a manifest to match.
type mirror struct {
	gray     *image.Gray
	files    fstest.MapFS
	manifest string
	dir      string
}

func newMirror(t *testing.T) *mirror {
	m := &mirror{gray: image.NewGray(image.Rect(0, 0, 16, 16)), files: fstest.MapFS{}, manifest: "a\tb\tc\td\te\tf\n", dir: t.TempDir()}
	for i := range m.gray.Pix {
		m.gray.Pix[i] = byte(i)
	}
	rgb := image.NewRGBA(m.gray.Rect)
	draw.Draw(rgb, rgb.Rect, m.gray, image.Point{}, draw.Src)
	for name, encode := range map[string]func(io.Writer) error{
		"gray": func(w io.Writer) error { return png.Encode(w, m.gray) },
		"rgb":  func(w io.Writer) error { return png.Encode(w, rgb) },
		"bmp":  func(w io.Writer) error { return bmp.Encode(w, m.gray) },
		"tiff": func(w io.Writer) error { return tiff.Encode(w, m.gray, nil) },
	} {
		var file bytes.Buffer
		if err := encode(&file); err != nil {
			t.Fatal(err)
		}
		m.files["o/r/abc/set/"+name] = &fstest.MapFile{Data: file.Bytes()}
		m.manifest += fmt.Sprintf("%s\to/r\tabc\tset/%[1]s\t%x\t%x\n", name, sha256.Sum256(file.Bytes()), sha256.Sum256(m.gray.Pix))
	}
	return m
}

// serve lets a set fetch from the mirror.
func (m *mirror) serve(t *testing.T, s set) error {
	server := httptest.NewServer(http.FileServerFS(m.files))
	defer server.Close()
	s.manifest, s.dir = filepath.Join(t.TempDir(), "manifest.tsv"), m.dir
	if err := os.WriteFile(s.manifest, []byte(m.manifest), 0o666); err != nil {
		t.Fatal(err)
	}
	return s.fetchAll(server.URL)
}

// fetch returns the names of the files that are right afterwards.
func (m *mirror) fetch(t *testing.T) (right string, err error) {
	err = m.serve(t, classic)
	files, _ := os.ReadDir(m.dir)
	for _, f := range files {
		data, _ := os.ReadFile(filepath.Join(m.dir, f.Name()))
		got, _ := png.Decode(bytes.NewReader(data))
		if gray, ok := got.(*image.Gray); !ok || !bytes.Equal(gray.Pix, m.gray.Pix) {
			t.Errorf("%s is not the gray picture", f.Name())
		}
		right += f.Name() + " "
	}
	return right, err
}

func TestFetchesOnlyWhatIsMissingOrDamaged(t *testing.T) {
	m := newMirror(t)
	for range 2 {
		if got, err := m.fetch(t); err != nil || got != "bmp.png gray.png rgb.png tiff.png " {
			t.Fatalf("fetched %q, %v", got, err)
		}
		delete(m.files, "o/r/abc/set/gray")
		if err := os.Truncate(filepath.Join(m.dir, "rgb.png"), 40); err != nil {
			t.Fatal(err)
		}
	}
}

func TestBadFilesAreReportedAndNotKept(t *testing.T) {
	m := newMirror(t)
	delete(m.files, "o/r/abc/set/bmp")
	m.files["o/r/abc/set/rgb"].Data[50]++
	m.manifest += fmt.Sprintf("other\to/r\tabc\tset/gray\t%x\t00\n", sha256.Sum256(m.files["o/r/abc/set/gray"].Data))
	got, err := m.fetch(t)
	if got != "gray.png tiff.png " {
		t.Errorf("kept %q", got)
	}
	for _, want := range []string{"status 404", "rgb: the SHA-256 of the file", "other: the SHA-256 of the pixels"} {
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("error %q lacks %q", err, want)
		}
	}
}

func TestManifestListsTwelveImages(t *testing.T) {
	if entries, err := readManifest("../../classic12.tsv"); err != nil || len(entries) != 12 {
		t.Errorf("%d entries, %v", len(entries), err)
	}
}

func TestTrainingPhotographsAreReduced(t *testing.T) {
	m := newMirror(t)
	m.files["o/r/abc/set/a ramp"] = m.files["o/r/abc/set/rgb"]
	m.manifest = "a\tb\tc\td\te\tf\nramp.png\to/r\tabc\tset/a ramp\t8x8\tCC0\nbad.png\to/r\tabc\tset/rgb\t8\tCC0\n"
	if err := m.serve(t, train); !strings.Contains(fmt.Sprint(err), `bad.png: "8" is not a size`) {
		t.Errorf("error %q lacks the bad size", err)
	}
	data, _ := os.ReadFile(filepath.Join(m.dir, "ramp.png"))
	got, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	// The ramp is 16y+x, and pixel (4, 3) covers the pixels around (8.5, 6.5).
	if r, _, b, _ := got.At(4, 3).RGBA(); got.Bounds().Max != image.Pt(8, 8) || r != b || r>>8 < 112 || r>>8 > 113 {
		t.Errorf("size %v, with %v at (4, 3)", got.Bounds().Max, got.At(4, 3))
	}
}

func TestTrainingManifestGivesSizesAndTerms(t *testing.T) {
	entries, err := readManifest("../../train.tsv")
	if err != nil {
		t.Fatal(err)
	}
	for _, e := range entries {
		if _, err := sizeOf(e); err != nil || e.details[1] == "" {
			t.Errorf("%s: terms %q, %v", e.name, e.details[1], err)
		}
	}
}

func TestOptionsChooseManifestsAndFolders(t *testing.T) {
	for o, want := range map[options]string{
		{}:                                    "images/classic12.tsv>images/classic12 ",
		{manifest: "m", dir: "d"}:             "m>d ",
		{train: true}:                         "images/train.tsv>images/train ",
		{train: true, dir: "d"}:               "images/train.tsv>d ",
		{real: true}:                          "images/classic12.tsv>images/classic12 images/real.tsv>images ",
		{real: true, manifest: "m", dir: "d"}: "images/classic12.tsv>d/classic12 m>d ",
	} {
		sets, err := o.sets()
		got := ""
		for _, s := range sets {
			got += s.manifest + ">" + filepath.ToSlash(s.dir) + " "
		}
		if err != nil || got != want {
			t.Errorf("%+v chose %q, %v; want %q", o, got, err, want)
		}
	}
	if _, err := (options{train: true, real: true}).sets(); err == nil {
		t.Error("-train with -real was accepted")
	}
}
