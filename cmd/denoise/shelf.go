package main

import (
	"github.com/denoise/denoise/internal/file/spool"
	"github.com/denoise/denoise/internal/picture/raster"
)

// A shelf keeps pages until it is their turn to be written. The samples of those that have
// long to wait go to a temporary file. The zero shelf is empty.
type shelf struct {
	pages map[int]shelved
	spool spool.Spool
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
		s.spool = spool.Spool{Purpose: "keeping pages until their turn", NeedsFile: true}
	}
	if soon {
		s.pages[page] = shelved{Image: m}
		return nil
	}
	s.pages[page] = shelved{&raster.Image{Layout: m.Layout, Meta: m.Meta}, s.spool.Size()}
	_, err = s.spool.Write(m.Pix)
	return err
}

// take returns a page that the shelf has, and forgets it.
func (s *shelf) take(page int) (_ *raster.Image, err error) {
	m := s.pages[page]
	if delete(s.pages, page); m.Pix == nil {
		m.Pix = make([]byte, m.RowBytes()*m.Height)
		_, err = s.spool.ReadAt(m.Pix, m.offset)
	}
	return m.Image, err
}

func (s *shelf) close() { s.spool.Close() }
