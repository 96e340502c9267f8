// Fetch downloads the images that a manifest lists, checks them, and stores
// them. Images that are already there and right are kept.
package main

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/denoise/denoise/internal/file/imageio"
	"github.com/denoise/denoise/internal/picture/raster"
)

// maxBytes bounds a download; the listed files are smaller.
const maxBytes = 100 << 20

var client = http.Client{Timeout: 2 * time.Minute}

// entry is one line of a manifest.
type entry struct {
	name, repo, commit, path string
	details                  [2]string // their meaning is the set's
}

// A set is a list of images, and the way in which they are kept.
type set struct {
	manifest, dir string

	// suffix is added to a name that does not end with it.
	suffix string
	// prepare turns a downloaded file into the file to keep.
	prepare func(e entry, downloaded []byte) ([]byte, error)
	// check tells whether a file to keep, or one kept earlier, is right.
	check func(e entry, kept []byte) error
}

// options are the flags that say what to fetch, and into which folder.
type options struct {
	manifest, dir string
	train, real   bool
}

func main() {
	log.SetFlags(0)
	log.SetPrefix("fetch-images: ")
	var o options
	base := flag.String("base-url", "https://raw.githubusercontent.com", "the `URL` that serves each file as URL/repo/commit/path")
	flag.StringVar(&o.manifest, "manifest", "", "the `file` that lists the images (default images/classic12.tsv, images/train.tsv or images/real.tsv)")
	flag.StringVar(&o.dir, "dir", "", "the `folder` to fill (default images/classic12, images/train or, with -real, images)")
	flag.BoolVar(&o.train, "train", false, "fetch the network's training photographs, not the test images")
	flag.BoolVar(&o.real, "real", false, "fetch the Kodak crops and the real pairs too, into kodak/ and real/ beside classic12/")
	flag.Parse()
	if flag.NArg() > 0 {
		flag.Usage()
		os.Exit(2)
	}
	sets, err := o.sets()
	if err != nil {
		log.Fatal(err)
	}
	var failures []error
	for _, s := range sets {
		if err := s.fetchAll(*base); err != nil {
			failures = append(failures, err)
			continue
		}
		log.Printf("%s has every file of %s", s.dir, s.manifest)
	}
	if err := errors.Join(failures...); err != nil {
		log.Fatal(err)
	}
}

// sets returns the sets that the options ask for.
func (o options) sets() ([]set, error) {
	switch {
	case o.train && o.real:
		return nil, errors.New("give -train or -real, not both")
	case o.train:
		return []set{train.with(o.manifest, o.dir)}, nil
	case o.real:
		// The tuners want classic12, kodak and real in one folder.
		pairs := realPairs.with(o.manifest, o.dir)
		return []set{classic.with("", filepath.Join(pairs.dir, "classic12")), pairs}, nil
	default:
		return []set{classic.with(o.manifest, o.dir)}, nil
	}
}

// with returns the set with another manifest and folder. An empty one stays as it is.
func (s set) with(manifest, dir string) set {
	s.manifest = cmp.Or(manifest, s.manifest)
	s.dir = cmp.Or(dir, s.dir)
	return s
}

// fetchAll goes on after a failure, and reports every one.
func (s set) fetchAll(base string) error {
	entries, err := readManifest(s.manifest)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(s.dir, 0o777); err != nil {
		return err
	}
	var failures []error
	for _, e := range entries {
		if err := s.fetch(e, base); err != nil {
			failures = append(failures, fmt.Errorf("%s: %w", e.name, err))
		}
	}
	return errors.Join(failures...)
}

func readManifest(path string) ([]entry, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	table := csv.NewReader(bytes.NewReader(text))
	table.Comma, table.FieldsPerRecord = '\t', 6
	rows, err := table.ReadAll()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if len(rows) < 2 {
		return nil, fmt.Errorf("%s lists no images", path)
	}
	var entries []entry
	for _, r := range rows[1:] {
		if !filepath.IsLocal(r[0]) {
			return nil, fmt.Errorf("%s: %q is not a file name", path, r[0])
		}
		entries = append(entries, entry{r[0], r[1], r[2], r[3], [2]string(r[4:])})
	}
	return entries, nil
}

func (s set) fetch(e entry, base string) error {
	target := filepath.Join(s.dir, strings.TrimSuffix(e.name, s.suffix)+s.suffix)
	if kept, err := os.ReadFile(target); err == nil && s.check(e, kept) == nil {
		return nil
	}
	address, err := url.JoinPath(base, e.repo, e.commit, e.path)
	if err != nil {
		return err
	}
	downloaded, err := download(address)
	if err != nil {
		return err
	}
	file, err := s.prepare(e, downloaded)
	if err != nil {
		return err
	}
	if err := s.check(e, file); err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(target), 0o777); err != nil {
		return err
	}
	return os.WriteFile(target, file, 0o666)
}

func download(address string) ([]byte, error) {
	response, err := client.Get(address)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return nil, fmt.Errorf("%s: HTTP status %d", address, response.StatusCode)
	}
	return io.ReadAll(io.LimitReader(response.Body, maxBytes))
}

// decode returns a file's first page, without metadata.
func decode(file []byte) (*raster.Image, error) {
	r, err := imageio.Open(bytes.NewReader(file), int64(len(file)), 0)
	if err != nil {
		return nil, err
	}
	m, err := r.Decode(0)
	if err != nil {
		return nil, err
	}
	m.Meta = raster.Meta{}
	return m, nil
}

func encodePNG(m *raster.Image) ([]byte, error) {
	var file bytes.Buffer
	err := imageio.Encode(&file, m, imageio.EncodeOptions{Format: imageio.PNG})
	return file.Bytes(), err
}
