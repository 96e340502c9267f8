package scorecard

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/denoise/denoise/internal/cli/batch"
	"github.com/denoise/denoise/internal/file/imageio"
	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/picture/raster"
)

// OpenClips lists the clean sequences in dir: each folder of frames, stack and YUV4MPEG2
// file. If it holds single images alone, they are one sequence.
func OpenClips(dir string) (*Set, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	set, singles := new(Set), 0
	for _, e := range entries {
		path := filepath.Join(dir, e.Name())
		switch {
		case strings.HasPrefix(e.Name(), "."):
		case e.IsDir() && len(framesIn(path)) > 0:
			set.Test = append(set.Test, Picture{Clean: path, Frames: framesIn(path)})
		case !e.IsDir() && imageio.LooksLikeImage(path):
			if sequences, err := readSequences(path); err != nil {
				return nil, err
			} else if len(sequences) == 1 && len(sequences[0]) == 1 {
				singles++
			}
			set.Test = append(set.Test, Picture{Clean: path, Frames: []string{path}})
		}
	}
	switch {
	case len(set.Test) == 0:
		return nil, fmt.Errorf("%s: holds no folders of frames, stacks or video", dir)
	case singles == len(set.Test):
		set.Test = []Picture{{Clean: dir, Frames: framesIn(dir)}}
	}
	return set, nil
}

// framesIn returns the images of a folder in natural order.
func framesIn(dir string) (paths []string) {
	entries, _ := os.ReadDir(dir) // one that cannot be read holds none
	for _, e := range entries {
		if !e.IsDir() && !strings.HasPrefix(e.Name(), ".") && imageio.LooksLikeImage(e.Name()) {
			paths = append(paths, filepath.Join(dir, e.Name()))
		}
	}
	slices.SortFunc(paths, batch.CompareNatural)
	return paths
}

// readClip returns the sequences of one file, or the one that several files make.
func readClip(paths []string) ([][]*raster.Image, error) {
	if len(paths) == 1 {
		return readSequences(paths[0])
	}
	frames := make([]*raster.Image, len(paths))
	for i, path := range paths {
		var err error
		if frames[i], err = imageio.ReadFile(path); err != nil {
			return nil, err
		}
	}
	return [][]*raster.Image{frames}, nil
}

// readSequences returns those of a stack, or the luma of a video.
func readSequences(path string) (sequences [][]*raster.Image, err error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	info, err := f.Stat()
	if err != nil {
		return nil, err
	}
	r, err := imageio.OpenInput(context.Background(), codec.Input{File: io.NewSectionReader(f, 0, info.Size())})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	defer r.Close()
	read := readPages
	if r.Video != nil {
		read = readLuma
	}
	sequences, err = read(r)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return sequences, nil
}

func readPages(r *imageio.Reader) ([][]*raster.Image, error) {
	lists, err := r.Sequences()
	sequences := make([][]*raster.Image, len(lists))
	for i, pages := range lists {
		for _, page := range pages {
			m, err := r.Decode(page)
			if err != nil {
				return nil, err
			}
			sequences[i] = append(sequences[i], m)
		}
	}
	return sequences, err
}

// readLuma returns a sequence for each field of a video's luma.
func readLuma(r *imageio.Reader) ([][]*raster.Image, error) {
	parts := r.Video.Parts()
	sequences := make([][]*raster.Image, parts[0].Fields)
	for page := 0; ; page++ {
		m, err := r.Decode(page)
		switch {
		case err == io.EOF && page == 0:
			return nil, errors.New("it has no frames")
		case err == io.EOF:
			return sequences, nil
		case err != nil:
			return nil, err
		}
		if part := parts[page%len(parts)]; part.Plane == 0 {
			sequences[part.Field] = append(sequences[part.Field], m)
		}
	}
}
