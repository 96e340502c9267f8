package examples

import (
	"errors"
	"image"
	"image/png"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/denoise/denoise/internal/simulator/scene"
)

func TestWritesInTheOrderOfTheSeedsAndPassesErrorsOn(t *testing.T) {
	dir := t.TempDir()
	photograph, err := os.Create(filepath.Join(dir, "a.png"))
	if err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(png.Encode(photograph, image.NewGray(image.Rect(0, 0, 2, 2))), photograph.Close()); err != nil {
		t.Fatal(err)
	}
	f := &File{Photographs: dir, First: 5, Count: 3, Path: filepath.Join(dir, "out")}
	err = Write(f, func(seed uint64, all scene.Photographs) ([]int16, error) {
		return []int16{int16(seed), int16(-len(all))}, nil
	})
	got, _ := os.ReadFile(f.Path)
	if want := []byte{5, 0, 255, 255, 6, 0, 255, 255, 7, 0, 255, 255}; err != nil || !slices.Equal(got, want) {
		t.Errorf("wrote %v, with error %v", got, err)
	}
	failure := errors.New("no example")
	if err := Write(f, func(uint64, scene.Photographs) ([]byte, error) { return nil, failure }); !errors.Is(err, failure) {
		t.Errorf("got %v", err)
	}
}
