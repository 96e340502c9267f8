package scorecard

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/denoise/denoise/internal/file/imageio"
	"github.com/denoise/denoise/internal/picture/raster"
)

const (
	// classicDigest is the SHA-256 of the pixel checksums in
	// images/classic12.tsv, one after the other.
	classicDigest = "7c5347b732aa696719d4e6ce3436b96949dd2a67768d5907f59559b93d945941"
	classicImages = 12
	classicTuning = 3
)

// A Set is the images of one folder.
type Set struct {
	// Classic says that these are the paper's 12 images, of which the first 3
	// are for Tuning and the rest for the Test. In any other set all images
	// are both.
	Classic      bool
	Tuning, Test []Picture
}

// A Picture is the path of a clean image and, in a set of pairs, that of its
// noisy version. In a set of clips, Frames has the files of one.
type Picture struct {
	Clean, Noisy string
	Frames       []string
}

// Open lists the images in dir. Files named X_real and X_mean are a noisy
// image and its ground truth; a folder holds either such pairs or clean images.
func Open(dir string) (*Set, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	var paths []string
	for _, e := range entries {
		if !e.IsDir() && !strings.HasPrefix(e.Name(), ".") && imageio.LooksLikeImage(e.Name()) {
			paths = append(paths, filepath.Join(dir, e.Name()))
		}
	}
	if len(paths) == 0 {
		return nil, fmt.Errorf("%s: holds no images", dir)
	}
	if slices.ContainsFunc(paths, func(path string) bool { return strings.HasSuffix(stem(path), "_real") }) {
		pairs, err := pairUp(paths)
		return &Set{Tuning: pairs, Test: pairs}, err
	}
	var all []Picture
	for _, path := range paths {
		all = append(all, Picture{Clean: path})
	}
	if isClassic(paths) {
		return &Set{Classic: true, Tuning: all[:classicTuning], Test: all[classicTuning:]}, nil
	}
	return &Set{Tuning: all, Test: all}, nil
}

// Paired reports whether the images come with noise of their own.
func (s *Set) Paired() bool { return s.Test[0].Noisy != "" }

// stem returns path without its extension.
func stem(path string) string { return strings.TrimSuffix(path, filepath.Ext(path)) }

func pairUp(paths []string) (pairs []Picture, err error) {
	byStem := make(map[string]string)
	for _, path := range paths {
		if other, taken := byStem[stem(path)]; taken {
			return nil, fmt.Errorf("%s and %s differ only in their extensions; keep one", other, path)
		}
		byStem[stem(path)] = path
	}
	for _, path := range paths {
		name := stem(path)
		name = name[:max(strings.LastIndexByte(name, '_'), 0)]
		pair := Picture{Clean: byStem[name+"_mean"], Noisy: byStem[name+"_real"]}
		switch {
		case pair.Clean == "" || pair.Noisy == "" || path != pair.Clean && path != pair.Noisy:
			return nil, fmt.Errorf("%s: is in a folder of pairs but belongs to none; name a pair X_real and X_mean", path)
		case path == pair.Noisy:
			pairs = append(pairs, pair)
		}
	}
	return pairs, nil
}

// isClassic goes by the pixels, since published figures mean nothing beside
// other versions of the same pictures.
func isClassic(paths []string) bool {
	if len(paths) != classicImages {
		return false
	}
	digest := sha256.New()
	for _, path := range paths {
		m, err := imageio.ReadFile(path)
		if err != nil || m.Model != raster.Gray {
			return false
		}
		fmt.Fprintf(digest, "%x", sha256.Sum256(m.Pix))
	}
	return fmt.Sprintf("%x", digest.Sum(nil)) == classicDigest
}
