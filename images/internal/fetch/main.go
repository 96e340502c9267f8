// Fetch downloads the images that a manifest lists, checks them, and stores
// them as gray PNG files. Images that are already there and right are kept.
package main

import (
	"bytes"
	"crypto/sha256"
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
	"time"

	"github.com/denoise/denoise/internal/imageio"
	"github.com/denoise/denoise/internal/imageio/raster"
)

// maxBytes bounds a download; the listed files are far smaller.
const maxBytes = 16 << 20

var client = http.Client{Timeout: 2 * time.Minute}

// entry is one line of the manifest. The sums are SHA-256 in hexadecimal.
type entry struct{ name, repo, commit, path, fileSum, pixelSum string }

func main() {
	log.SetFlags(0)
	log.SetPrefix("fetch-images: ")
	base := flag.String("base-url", "https://raw.githubusercontent.com", "the `URL` that serves each file as URL/repo/commit/path")
	manifest := flag.String("manifest", "images/classic12.tsv", "the `file` that lists the images")
	dir := flag.String("dir", "images/classic12", "the `folder` to fill")
	flag.Parse()
	if flag.NArg() > 0 {
		flag.Usage()
		os.Exit(2)
	}
	if err := fetchAll(*manifest, *base, *dir); err != nil {
		log.Fatal(err)
	}
	log.Printf("%s is complete", *dir)
}

// fetchAll goes on after a failure, and reports every one.
func fetchAll(manifest, base, dir string) error {
	entries, err := readManifest(manifest)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	var failures []error
	for _, e := range entries {
		if err := e.fetch(base, filepath.Join(dir, e.name+".png")); err != nil {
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
		entries = append(entries, entry{r[0], r[1], r[2], r[3], r[4], r[5]})
	}
	return entries, nil
}

func (e entry) fetch(base, target string) error {
	if m, err := imageio.ReadFile(target); err == nil && check("pixels", m.Pix, e.pixelSum) == nil {
		return nil
	}
	address, err := url.JoinPath(base, e.repo, e.commit, e.path)
	if err != nil {
		return err
	}
	file, err := download(address)
	if err != nil {
		return err
	}
	if err := check("file", file, e.fileSum); err != nil {
		return err
	}
	gray, err := decodeGray(file)
	if err != nil {
		return err
	}
	if err := check("pixels", gray.Pix, e.pixelSum); err != nil {
		return err
	}
	var png bytes.Buffer
	if err := imageio.Encode(&png, gray, imageio.EncodeOptions{Format: imageio.PNG}); err != nil {
		return err
	}
	return os.WriteFile(target, png.Bytes(), 0o666)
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

// decodeGray returns a file's first page as 8-bit gray, without metadata.
func decodeGray(file []byte) (*raster.Image, error) {
	r, err := imageio.Open(bytes.NewReader(file), int64(len(file)), 0)
	if err != nil {
		return nil, err
	}
	m, err := r.Decode(0)
	if err != nil {
		return nil, err
	}
	m.Meta = raster.Meta{}
	return m.View().As(raster.Layout{Width: m.Width, Height: m.Height}).Image(), nil
}

func check(what string, data []byte, want string) error {
	if got := fmt.Sprintf("%x", sha256.Sum256(data)); got != want {
		return fmt.Errorf("the SHA-256 of the %s is %s, but the manifest says %s", what, got, want)
	}
	return nil
}
