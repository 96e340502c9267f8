package pipeline

import (
	"context"
	"image"
	"slices"

	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/pool"
	"github.com/denoise/denoise/patches"
)

const (
	binning     = 4 // the side of the square of pixels that make one coarse pixel
	coarsePatch = 8 // in coarse pixels
)

// A coarseScale is a medium without the colour blotches of another: noise too
// wide for a patch to tell from the picture. It finds them in a reduced copy,
// where they are small, and takes them off before the stages see the planes.
type coarseScale struct {
	medium
	blotches window // of each plane but the first, reduced
}

// hasBlotches reports whether the noise of any chroma plane is correlated.
func hasBlotches(spectra []noise.Spectrum) bool {
	return slices.ContainsFunc(spectra[1:], func(s noise.Spectrum) bool { return !s.IsWhite() })
}

// newCoarseScale reads all of fine, and filters its chroma much as p does.
func newCoarseScale(ctx context.Context, fine medium, bounds image.Rectangle, spectra []noise.Spectrum, p Pilot, o Options) (*coarseScale, error) {
	small := image.Rect(0, 0, pool.CeilDiv(bounds.Dx(), binning), pool.CeilDiv(bounds.Dy(), binning))
	s := &coarseScale{medium: fine, blotches: newWindow(len(spectra)-1, small.Dx(), small.Dy())}
	s.blotches.extend(small.Dy())
	if err := eachRows(ctx, o.Workers, 0, small.Dy(), func(top, bottom int) { s.reduce(bounds, top, bottom) }); err != nil {
		return nil, err
	}
	p.Size, p.Stride = coarsePatch, min(p.Stride, 2)
	clean := patches.NewPlane(small)
	for i, plane := range s.blotches {
		filter, err := newFilter(p, variances(spectra[1+i].Binned(binning).Scaled(o.correlated().Coarse), p.Size), o)
		if err != nil {
			return nil, err
		}
		if err := filter.Apply(ctx, clean, plane, small); err != nil {
			return nil, err
		}
		for k, v := range clean.Pix {
			plane.Pix[k] -= v
		}
	}
	return s, nil
}

// reduce sets the coarse rows from top up to bottom to the means of their pixels.
func (s *coarseScale) reduce(bounds image.Rectangle, top, bottom int) {
	rows := newWindow(1+len(s.blotches), bounds.Dx(), binning)
	for y := top; y < bottom; y++ {
		from, to := y*binning, min((y+1)*binning, bounds.Dy())
		rows.restart(from)
		rows.extend(to)
		s.medium.read(rows, from, to)
		for i, plane := range s.blotches {
			sums := plane.Row(y)
			for fineY := from; fineY < to; fineY++ {
				for x, v := range rows[1+i].Row(fineY) {
					sums[x/binning] += v
				}
			}
			for x := range sums {
				sums[x] /= float32((to - from) * min(binning, bounds.Dx()-x*binning))
			}
		}
	}
}

func (s *coarseScale) read(noisy window, top, bottom int) {
	s.medium.read(noisy, top, bottom)
	s.subtract(noisy, top, bottom)
}

// write takes the blotches off once more, since the medium applies the
// difference between clean and noisy, and both are without them.
func (s *coarseScale) write(clean, noisy window, top, bottom int) {
	s.subtract(clean, top, bottom)
	s.medium.write(clean, noisy, top, bottom)
}

// subtract takes the blotches, enlarged by linear interpolation, from rows of w.
func (s *coarseScale) subtract(w window, top, bottom int) {
	for i, plane := range s.blotches {
		width := plane.Rect.Dx()
		line := make([]float32, width+2) // with its ends repeated
		for y := top; y < bottom; y++ {
			next, share := between(y)
			above, below := plane.Row(max(next-1, 0)), plane.Row(min(next, plane.Rect.Dy()-1))
			for x, v := range above {
				line[x+1] = v + share*(below[x]-v)
			}
			line[0], line[width+1] = line[1], line[width]
			row := w[1+i].Row(y)
			for x := range row {
				next, share := between(x)
				row[x] -= line[next] + share*(line[next+1]-line[next])
			}
		}
	}
}

// between returns the first coarse pixel whose centre lies past that of a fine
// pixel, and its share in the interpolation with the one before.
func between(fine int) (next int, share float32) {
	at := fine + binning/2
	return at / binning, (float32(at%binning) + 0.5) / float32(binning)
}
