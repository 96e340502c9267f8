package main

import (
	"fmt"
	"os"

	"github.com/denoise/denoise/internal/picture/raster"
)

// A shelf keeps pages until it is their turn to be written. The samples of those that have
// long to wait go to a temporary file. The zero shelf is empty.
type shelf struct {
	pages map[int]shelved
	file  *os.File
	size  int64
}

type shelved struct {
	*raster.Image // without Pix if they are in the file
	offset        int64
}

func (s *shelf) has(page int) bool { return s.pages[page].Image != nil }

// put keeps a page, in memory if it is wanted soon.
func (s *shelf) put(page int, m *raster.Image, soon bool) (err error) {
	if s.pages == nil {
		s.pages = map[int]shelved{}
	}
	if soon {
		s.pages[page] = shelved{Image: m}
		return nil
	}
	if s.file == nil {
		if s.file, err = os.CreateTemp("", "denoise-*.tmp"); err == nil {
			_ = os.Remove(s.file.Name()) // Windows keeps an open file, which close then removes
		}
	}
	if err == nil {
		_, err = s.file.Write(m.Pix)
	}
	if err != nil {
		return fmt.Errorf("keeping pages until their turn: %w; set TMPDIR to a folder with room", err)
	}
	s.pages[page] = shelved{&raster.Image{Layout: m.Layout, Meta: m.Meta}, s.size}
	s.size += int64(len(m.Pix))
	return nil
}

// take returns a page that the shelf has, and forgets it.
func (s *shelf) take(page int) (_ *raster.Image, err error) {
	m := s.pages[page]
	if delete(s.pages, page); m.Pix == nil {
		m.Pix = make([]byte, m.RowBytes()*m.Height)
		_, err = s.file.ReadAt(m.Pix, m.offset)
	}
	return m.Image, err
}

func (s *shelf) close() {
	if s.file != nil {
		_ = s.file.Close() // nothing in it is wanted any more
		_ = os.Remove(s.file.Name())
	}
}
