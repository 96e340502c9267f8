package mosaic_test

import (
	"image"
	"math"
	"testing"

	"github.com/denoise/denoise/internal/engine/schedule/scheduletest"
	"github.com/denoise/denoise/internal/picture/frame"
	"github.com/denoise/denoise/internal/picture/mosaic"
	"github.com/denoise/denoise/internal/picture/raster"
)

func painted(width, height int, f func(x, y int) float32) frame.Frame {
	l := frame.Layout{Width: width, Height: height, Channels: []frame.Channel{{}}}
	return scheduletest.Paint(l, func(x, y, _ int) float32 { return f(x, y) })
}

// raise adds 10 to all that a picture gives and takes.
func raise(p *frame.Picture) {
	f := frame.New(p.Layout)
	p.Store.Read(f.Planes)
	for _, plane := range f.Planes {
		for i := range plane.Pix {
			plane.Pix[i] += 10
		}
	}
	p.Store.Write(f.Planes, p.Valid)
}

func TestEachChannelHoldsOneSite(t *testing.T) {
	siteOf := func(x, y int) float32 { return float32(y%2*2 + x%2) }
	for _, pattern := range raster.Patterns {
		for _, active := range []image.Rectangle{image.Rect(0, 0, 9, 8), image.Rect(1, 2, 8, 7), image.Rect(2, 1, 8, 7)} {
			told := raster.Mosaic{Pattern: pattern, Black: [4]float64{0, 1, 2, 3}, Active: active}
			f := painted(9, 8, siteOf)
			f.Valid = frame.NewMask(9, 8)
			f.Valid.Exclude(4, 4)
			f.Planes[0].Row(4)[4] = -99
			packed := mosaic.Pack(scheduletest.Picture(f), told)
			if p := packed.Told.Pattern; p != raster.RGGB && p != raster.BGGR {
				t.Fatalf("%s in %v is packed as %s", pattern, active, p)
			}

			cells := frame.New(packed.Layout)
			packed.Store.Read(cells.Planes)
			for c, plane := range cells.Planes {
				for _, site := range plane.Pix {
					if float64(site) != packed.Told.Black[c] || pattern[int(site)] != packed.Told.Pattern[c] {
						t.Fatalf("%s in %v: channel %d of %v has site %v", pattern, active, c, packed.Told, site)
					}
				}
			}

			raise(packed.Picture)
			for i, got := range f.Planes[0].Pix {
				x, y := i%9, i/9
				want := siteOf(x, y)
				if x == 4 && y == 4 {
					want = -99
				} else if image.Pt(x, y).In(active) {
					want += 10
				}
				if got != want {
					t.Fatalf("%s in %v: pixel %d,%d becomes %v, want %v", pattern, active, x, y, got, want)
				}
			}
		}
	}
}

func TestTheLatticesCoverTheActiveAreaOnce(t *testing.T) {
	const limit = 5
	for _, active := range []image.Rectangle{image.Rect(1, 2, 8, 7), image.Rect(3, 0, 4, 8)} {
		f := painted(9, 8, func(_, y int) float32 { return float32(y) })
		p := scheduletest.Picture(f)
		for _, lattice := range mosaic.Lattices(p, raster.Mosaic{Active: active}) {
			raise(lattice.Of(p, limit))
		}
		for i, v := range f.Planes[0].Pix {
			at := image.Pt(i%9, i/9)
			want := float32(at.Y)
			if at.In(active) && at.Y < limit {
				want += 10
			}
			if v != want {
				t.Fatalf("in %v: pixel %v becomes %v, want %v", active, at, v, want)
			}
		}
	}
}

func TestSaturationIsACeilingThatManySitesShare(t *testing.T) {
	for name, c := range map[string]struct {
		step, ceiling float32
		white, want   float64
		integer       bool
	}{
		"told":       {step: 1, ceiling: 200, white: 150, want: 150},
		"a ceiling":  {step: 1, ceiling: 200, integer: true, want: 200},
		"none":       {step: 1, ceiling: 1000, want: math.Inf(1)},
		"few counts": {step: 0.1, ceiling: 5, integer: true, want: 255},
	} {
		p := scheduletest.Picture(painted(20, 20, func(x, y int) float32 { return min(c.step*float32(20*y+x), c.ceiling) }))
		p.Scale.Integer = c.integer
		if got := mosaic.Saturation(p, raster.Mosaic{White: c.white}); got != c.want {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}
