package main

import (
	"crypto/sha256"
	"fmt"

	"github.com/denoise/denoise/internal/picture/raster"
)

// classic is the paper's test images. A row ends with the SHA-256, in hexadecimal,
// of the file and of its gray pixels.
var classic = set{
	manifest: "images/classic12.tsv",
	dir:      "images/classic12",
	suffix:   ".png",
	prepare:  toGray,
	check:    checkPixels,
}

// checkPixels compares a file's decoded samples with the checksum that ends its row.
func checkPixels(e entry, file []byte) error {
	m, err := decode(file)
	if err != nil {
		return err
	}
	return checkSum("pixels", m.Pix, e.details[1])
}

// toGray returns a file's first page as an 8-bit gray PNG file.
func toGray(e entry, file []byte) ([]byte, error) {
	if err := checkSum("file", file, e.details[0]); err != nil {
		return nil, err
	}
	m, err := decode(file)
	if err != nil {
		return nil, err
	}
	return encodePNG(m.View().As(raster.Layout{Width: m.Width, Height: m.Height}).Image())
}

func checkSum(what string, data []byte, want string) error {
	if got := fmt.Sprintf("%x", sha256.Sum256(data)); got != want {
		return fmt.Errorf("the SHA-256 of the %s is %s, but the manifest says %s", what, got, want)
	}
	return nil
}
