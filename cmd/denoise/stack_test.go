package main

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/denoise/denoise/internal/file/imageio"
	"github.com/denoise/denoise/internal/file/imageio/exif"
	"github.com/denoise/denoise/internal/picture/raster"
	"github.com/denoise/denoise/internal/simulator"
)

// throughStack denoises a TIFF whose pages have the noise of these seeds, and returns its pages.
func throughStack(t *testing.T, description string, seeds ...uint64) (pages [][]byte) {
	const side = 32
	blank := slices.Repeat(append([]byte("P5 32 32 255\n"), make([]byte, side*side)...), len(seeds))
	r, err := imageio.Open(bytes.NewReader(blank), int64(len(blank)), 0)
	check(t, err)
	var stack bytes.Buffer
	check(t, imageio.Convert(t.Context(), &stack, r, imageio.EncodeOptions{Format: imageio.TIFF}, func(page int, m *raster.Image) error {
		m.Pix = bytes.Repeat([]byte{100}, side*side)
		simulator.AddWhite(m, 20, seeds[page])
		block, _ := exif.Parse(nil)
		block.SetText(raster.Text{Key: raster.Description, Value: description})
		m.Meta.EXIF = block.Encode()
		return nil
	}))
	path := filepath.Join(t.TempDir(), "stack.tif")
	check(t, os.WriteFile(path, stack.Bytes(), 0o666))
	check(t, run(t.Context(), []string{"-frames", "1", "-sigma", "20", "-preset", "fast", path, path}))
	in, err := openInput(t.Context(), path, 0)
	check(t, err)
	defer in.close()
	for page := range in.Pages {
		m, err := in.Decode(page)
		check(t, err)
		pages = append(pages, m.Pix)
	}
	return pages
}

func TestChannelsOfAHyperstackNeverMix(t *testing.T) {
	both := throughStack(t, "ImageJ=1\nchannels=2\nframes=3\n", 1, 11, 2, 12, 3, 13)
	for c, alone := range [][][]byte{throughStack(t, "a", 1, 2, 3), throughStack(t, "b", 11, 12, 13)} {
		for i, want := range alone {
			if !bytes.Equal(both[2*i+c], want) {
				t.Errorf("frame %d of channel %d is not as in a stack of its own", i, c)
			}
		}
	}
}
