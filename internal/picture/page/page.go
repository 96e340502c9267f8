// Package page presents the samples of a decoded page as a picture of float32
// planes, and takes the result back in place.
package page

import (
	"math/bits"
	"slices"

	"github.com/denoise/denoise/internal/picture/frame"
	"github.com/denoise/denoise/internal/picture/raster"
)

// New returns the colours of m, or all the bands of a page without colour. A pixel is valid if it is visible. An RGB
// page whose valid pixels all have three equal channels is gray, and has one plane.
func New(m *raster.Image) *frame.Picture { return Masked(m, nil) }

// Masked is New with the holes of known, which it does not change, as further holes.
func Masked(m *raster.Image, known *frame.Mask) *frame.Picture {
	return pictureOf(m, parts(m.Layout, dataChannels(m))[0], known)
}

func pictureOf(m *raster.Image, channels []int, known *frame.Mask) *frame.Picture {
	s := &store{Image: m, data: channels}
	valid := s.visible(known)
	roles := slices.Repeat([]frame.Role{frame.Other}, len(channels))
	switch colour := m.Model == raster.RGB && slices.Equal(channels, []int{0, 1, 2}); {
	case len(channels) == 1 || colour && s.isGray(valid):
		roles = []frame.Role{frame.Gray}
	case colour:
		roles = []frame.Role{frame.Red, frame.Green, frame.Blue}
	}
	return s.picture(roles, valid)
}

func (s *store) picture(roles []frame.Role, valid *frame.Mask) *frame.Picture {
	s.scale = s.findScale(len(roles), valid)
	p := &frame.Picture{Layout: frame.Layout{Width: s.Width, Height: s.Height}, Valid: valid, Scale: s.scale, Store: s}
	p.Quantisation = quantisation(s.Meta.Storage, s.scale)
	p.Light = lightOf(s.Image)
	p.Video = s.Meta.Storage.Video
	for _, role := range roles {
		p.Channels = append(p.Channels, frame.Channel{Role: role})
	}
	return p
}

// quantisation returns that of a JPEG, or nil.
func quantisation(stored raster.Storage, scale frame.Scale) *frame.Quantisation {
	if stored.Steps[0] == 0 {
		return nil
	}
	halvings := func(ratio int) int { return max(bits.Len(uint(ratio))-1, 0) }
	return &frame.Quantisation{
		Luma: stored.Steps[0] / scale.Step(), Chroma: stored.Steps[1] / scale.Step(),
		Subsampling: frame.Subsampling{X: halvings(stored.Subsampling[0]), Y: halvings(stored.Subsampling[1])},
	}
}

// visible returns known, less the pixels that do not show.
func (s *store) visible(known *frame.Mask) *frame.Mask {
	valid := known.Clone()
	if !s.Type.IsFloat() && s.Alpha == raster.NoAlpha && !s.Meta.NoData.Any() {
		return valid
	}
	n := s.Channels()
	row := make([]float64, s.Width*n)
	for y := range s.Height {
		s.Image.Read(row, 0, y)
		for x := range s.Width {
			if s.Visible(row[x*n:][:n], s.data) {
				continue
			}
			if valid == nil {
				valid = frame.NewMask(s.Width, s.Height)
			}
			valid.Exclude(x, y)
		}
	}
	return valid
}

func (s *store) isGray(valid *frame.Mask) bool {
	n := s.Channels()
	row := make([]float64, s.Width*n)
	for y := range s.Height {
		s.Image.Read(row, 0, y)
		for x := range s.Width {
			if p := row[x*n:][:3]; (p[0] != p[1] || p[0] != p[2]) && valid.Has(x, y) {
				return false
			}
		}
	}
	return true
}
