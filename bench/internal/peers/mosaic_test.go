package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/denoise/denoise/internal/tools/quality"
	"github.com/denoise/denoise/internal/tools/scorecard"
)

// Tiles of different grays score the noise alone only if each is found again
// where it was put.
func TestCopyingScoresTheNoise(t *testing.T) {
	if _, err := exec.LookPath("cp"); err != nil {
		t.Skip("cp is not installed")
	}
	for _, tiles := range []int{3, 4} {
		dir := t.TempDir()
		var pictures []scorecard.Picture
		var failed error
		for i := range tiles {
			path := filepath.Join(dir, fmt.Sprint(i, ".pgm"))
			failed = errors.Join(failed, os.WriteFile(path, append([]byte("P5 64 48 255\n"), bytes.Repeat([]byte{byte(80 + 30*i)}, 64*48)...), 0o666))
			pictures = append(pictures, scorecard.Picture{Clean: path})
		}
		m, err := newMosaic(pictures, dir, "in")
		if err := errors.Join(failed, err); err != nil {
			t.Fatal(err)
		}
		got, _, err := m.score(contender{command: func(in, out string) []string { return []string{"cp", in, out} }})
		if want := quality.PSNR(sigma * sigma); err != nil || got < want-0.2 || got > want+0.2 {
			t.Errorf("%d tiles: %.2f dB, %v; want %.2f", tiles, got, err, want)
		}
	}
}
