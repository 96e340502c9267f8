package pipeline

import (
	"context"
	"image"
	"math"

	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/pool"
	"github.com/denoise/denoise/internal/refine"
	"github.com/denoise/denoise/patches"
	"github.com/denoise/denoise/pathprox"
)

// A stage makes an estimate of the image from the noisy planes and a guide, the
// estimate of the stage before.
type stage interface {
	state() *progress
	allocate(newWindow func() window)
	// advance finishes what it can, given that the guide is final above row ready.
	advance(ctx context.Context, noisy, guide window, ready int) error
}

// progress is what a stream knows of a stage.
type progress struct {
	name   string
	bounds image.Rectangle
	out    window
	done   int // the rows of out above this are final
	next   int // the first row not yet worked on
	margin int // how far from a row its work reads
}

func (p *progress) state() *progress { return p }

// short returns the row that lies the margin above row y, or the end of the
// image if y is.
func (p *progress) short(y int) int {
	if y == p.bounds.Dy() {
		return y
	}
	return max(0, y-p.margin)
}

// pilotStage shrinks the DCT of overlapping patches.
type pilotStage struct {
	progress
	Pilot
	filters []*patches.Filter // for each plane; white planes share one
}

func newPilotStage(bounds image.Rectangle, spectra []noise.Spectrum, p Pilot, o Options) (*pilotStage, error) {
	s := &pilotStage{progress: progress{name: "DCT and " + string(o.Penalty), bounds: bounds}, Pilot: p}
	for i, spectrum := range spectra {
		if i > 0 && spectrum.IsWhite() && spectra[i-1].IsWhite() {
			s.filters = append(s.filters, s.filters[i-1])
			continue
		}
		filter, err := newFilter(p, variances(spectrum, p.Size), o)
		if err != nil {
			return nil, err
		}
		s.filters, s.margin = append(s.filters, filter), filter.Margin()
	}
	return s, nil
}

func newFilter(p Pilot, variance []float32, o Options) (*patches.Filter, error) {
	newBatch := func() (*pathprox.Batch, error) { return pathprox.NewBatch(o.Penalty.Kind(), p.Size, p.Lambda) }
	spare, err := newBatch()
	if err != nil {
		return nil, err
	}
	return patches.New(patches.Options{
		Size: p.Size, Stride: p.Stride, Variance: variance, Weighted: p.Weighted, Taper: p.Taper, Workers: o.Workers,
		NewShrinker: func() patches.Shrinker {
			batch := spare
			if spare = nil; batch == nil {
				batch, _ = newBatch() // it has worked once
			}
			return batch
		},
	})
}

// variances returns the variance of each coefficient of a patch of noise, or
// nil if it is the white noise of variance 1 that the filters assume.
func variances(s noise.Spectrum, size int) []float32 {
	if s.IsWhite() && math.Abs(s.Variance()-1) < 1e-9 {
		return nil
	}
	// Less than this would only make the filters ill-conditioned.
	const least = 1e-3
	var out []float32
	for _, v := range s.DCT(size) {
		out = append(out, float32(max(v, least)))
	}
	return out
}

// count returns the number of patches in a plane.
func (s *pilotStage) count() int {
	along := func(n int) int { return 1 + pool.CeilDiv(max(0, n-s.Size), s.Stride) }
	return along(s.bounds.Dx()) * along(s.bounds.Dy())
}

func (s *pilotStage) allocate(newWindow func() window) { s.out = newWindow() }

func (s *pilotStage) advance(ctx context.Context, noisy, _ window, ready int) error {
	band := image.Rect(0, s.done, s.bounds.Dx(), s.short(ready))
	s.out.extend(band.Max.Y)
	for i, plane := range noisy {
		if err := s.filters[i].Apply(ctx, s.out[i].Sub(band), plane, s.bounds); err != nil {
			return err
		}
	}
	s.done, s.next = band.Max.Y, band.Max.Y
	return nil
}

// groupStage filters groups of similar patches. Below the row done, out holds
// weighted sums that are yet to be divided by total.
type groupStage struct {
	progress
	pass    *refine.Pass
	total   window
	workers int
}

func newGroupStage(name string, bounds image.Rectangle, o refine.Options) (*groupStage, error) {
	pass, err := refine.New(o)
	if err != nil {
		return nil, err
	}
	return &groupStage{progress: progress{name: name, bounds: bounds, margin: pass.Margin()}, pass: pass, workers: o.Workers}, nil
}

func (s *groupStage) allocate(newWindow func() window) { s.out, s.total = newWindow(), newWindow() }

func (s *groupStage) advance(ctx context.Context, noisy, guide window, ready int) error {
	s.out.extend(ready)
	s.total.extend(ready)
	next := s.short(ready)
	if err := s.pass.Add(ctx, refine.Planes{Noisy: noisy, Guide: guide, Sum: s.out, Total: s.total}, s.bounds, s.next, next); err != nil {
		return err
	}
	done := s.short(next)
	err := eachRows(ctx, s.workers, s.done, done, func(top, bottom int) {
		for i, plane := range s.out {
			for y := top; y < bottom; y++ {
				sums := plane.Row(y)
				for x, total := range s.total[i].Row(y)[:len(sums)] {
					sums[x] /= total
				}
			}
		}
	})
	s.next, s.done = next, done
	s.total.drop(done)
	return err
}
