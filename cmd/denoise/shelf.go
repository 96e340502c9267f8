package main

import (
	"github.com/denoise/denoise/internal/file/spool"
	"github.com/denoise/denoise/internal/picture/raster"
)

// A shelf takes pages in any order and writes them in the file's. The samples of those
// that come before their turn wait in a spool.
type shelf struct {
	write   func(*raster.Image) error
	turn    int // the page to be written next
	waiting map[int]shelved
	samples spool.Spool
}

type shelved struct {
	layout raster.Layout
	meta   raster.Meta
	offset int64 // of its samples
}

func newShelf(write func(*raster.Image) error) *shelf {
	return &shelf{
		write:   write,
		waiting: map[int]shelved{},
		samples: spool.Spool{Purpose: "keeping pages until their turn", NeedsFile: true},
	}
}

// put keeps a page, or writes it and those that have waited for it.
func (s *shelf) put(page int, m *raster.Image) error {
	if page != s.turn {
		s.waiting[page] = shelved{m.Layout, m.Meta, s.samples.Size()}
		_, err := s.samples.Write(m.Pix)
		return err
	}
	for {
		if err := s.write(m); err != nil {
			return err
		}
		s.turn++
		next, isThere := s.waiting[s.turn]
		if !isThere {
			return nil
		}
		delete(s.waiting, s.turn)
		m = raster.New(next.layout)
		m.Meta = next.meta
		if _, err := s.samples.ReadAt(m.Pix, next.offset); err != nil {
			return err
		}
	}
}

func (s *shelf) close() { s.samples.Close() }
