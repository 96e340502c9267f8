package explain

import (
	"cmp"
	"context"
	"image"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/denoise/denoise/dct"
	"github.com/denoise/denoise/internal/compute/pool"
	"github.com/denoise/denoise/internal/engine/pipeline"
	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/picture/frame"
	"github.com/denoise/denoise/pathprox"
)

// A probe repeats the DCT stage on chosen patches of the luma, with the
// settings of a run, and finds the paths that the denoiser itself has no need to.
// Noise that varies with brightness is taken as it is at a patch's mean.
type probe struct {
	luma    luma
	edge    int
	penalty pathprox.Penalty
	noise   []float64 // the standard deviation of each coefficient of the luma
	curves  []noise.Curve
	levels  *frame.Map

	transform *dct.Transform
	batch     *pathprox.Batch
	solver    *pathprox.Solver
}

// A patch is what the DCT stage made of one patch.
type patch struct {
	rect           image.Rectangle
	noisy, rebuilt []float64 // its luma
	u, w           []float64 // its coefficients before and after, in units of their noise, with DC as 0
	paths          []pathprox.Path

	mean  float64 // of its luma
	level float64 // its noise relative to the whole image's
}

func newProbe(l luma, o pipeline.Options, report pipeline.Report) (p *probe, err error) {
	// Where nothing was removed, every coefficient stays.
	pilot, penalty, spectrum := preset.Pilot{Size: cmp.Or(o.Patch, 8)}, pathprox.L0, noise.White(1)
	p = &probe{luma: l}
	if report.Steps != nil {
		pilot, penalty, spectrum = report.Steps.Pilot(), o.Penalty.Kind(), noise.White(report.Sigma*report.Sigma)
		if model := report.Noise; model != nil {
			spectrum, p.curves = model.Spectra[0].Scaled(o.Strength*o.Strength), model.Curves
			if len(model.Levels) > 0 {
				p.levels = model.Levels[0]
			}
		}
	}
	p.edge, p.penalty = pilot.Size, penalty
	for _, variance := range spectrum.DCT(p.edge) {
		p.noise = append(p.noise, math.Sqrt(max(variance, spectrum.Variance()/1000))/l.gain)
	}
	if p.transform, err = dct.New(p.edge); err != nil {
		return nil, err
	}
	if p.batch, err = pathprox.NewBatch(penalty, p.edge, pilot.Lambda); err != nil {
		return nil, err
	}
	grid, err := pathprox.NewGrid(p.edge)
	if err != nil {
		return nil, err
	}
	p.solver = pathprox.NewSolver(grid)
	return p, nil
}

// hasPaths reports whether the penalty joins coefficients into paths.
func (p *probe) hasPaths() bool { return p.penalty == pathprox.Phi || p.penalty == pathprox.Psi }

// patchAt returns the patch around a pixel, with all its fields.
func (p *probe) patchAt(at image.Point) (patch, error) {
	patches, err := p.solve([]image.Point{at})
	if err != nil {
		return patch{}, err
	}
	t := patches[0]
	t.rect, t.rebuilt = around(at, image.Pt(p.edge, p.edge), p.luma.rect), slices.Clone(t.w)
	for j := range t.rebuilt {
		t.rebuilt[j] *= p.noise[j] * t.level
	}
	p.transform.Inverse(t.rebuilt, t.rebuilt)
	floats.AddConst(t.mean, t.rebuilt)
	return t, nil
}

// solve shrinks the patches around up to pathprox.Lanes pixels.
func (p *probe) solve(places []image.Point) ([]patch, error) {
	// largest keeps a no-data marker within what the solvers take.
	const largest = 1e6
	n := p.edge * p.edge
	patches, lanes := make([]patch, len(places)), make([]float32, n*pathprox.Lanes)
	for lane, at := range places {
		t := patch{noisy: make([]float64, n), u: make([]float64, n), w: make([]float64, n)}
		t.mean = p.luma.cut(t.noisy, at, p.edge)
		t.level = p.levelAt(t.mean) * float64(p.levels.At(at.X, at.Y))
		copy(t.u, t.noisy)
		floats.AddConst(-t.mean, t.u) // so that a flat patch has no wave, even by rounding
		p.transform.Forward(t.u, t.u)
		for j := range t.u {
			if t.u[j] = min(max(t.u[j]/(p.noise[j]*t.level), -largest), largest); j == 0 || math.IsNaN(t.u[j]) {
				t.u[j] = 0
			}
			lanes[j*pathprox.Lanes+lane] = float32(t.u[j])
		}
		patches[lane] = t
	}
	p.batch.Prox(lanes)
	for lane := range patches {
		t := &patches[lane]
		for j := range t.w {
			t.w[j] = float64(lanes[j*pathprox.Lanes+lane])
		}
		paths, err := p.solver.Paths(p.penalty, t.w)
		if err != nil {
			return nil, err
		}
		// Coefficients that psi makes equal may differ by rounding, which shows
		// as a path of next to no flow.
		t.paths = slices.DeleteFunc(paths, func(path pathprox.Path) bool { return path.Flow < 1e-4 })
	}
	return patches, nil
}

func (p *probe) levelAt(brightness float64) float64 {
	if len(p.curves) == 0 {
		return 1
	}
	sum := 0.0
	for _, curve := range p.curves {
		sum += curve.At(brightness)
	}
	return math.Sqrt(sum / float64(len(p.curves)))
}

// countPaths returns the number of paths, up to 255, of patches spread evenly
// over the luma. Large patches and psi cost more, and get a coarser map.
func (p *probe) countPaths(ctx context.Context) (*image.Gray, error) {
	r, step := p.luma.rect, max(p.edge/4, 2)
	if p.penalty == pathprox.Psi {
		step *= 2
	}
	step = pool.CeilDiv(step, zoom(r.Size()))
	counts := image.NewGray(image.Rect(0, 0, pool.CeilDiv(r.Dx(), step), pool.CeilDiv(r.Dy(), step)))
	for first := 0; first < len(counts.Pix); first += pathprox.Lanes {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		var places []image.Point
		for i := first; i < min(first+pathprox.Lanes, len(counts.Pix)); i++ {
			places = append(places, r.Min.Add(image.Pt(i%counts.Stride*step+step/2, i/counts.Stride*step+step/2)))
		}
		patches, err := p.solve(places)
		if err != nil {
			return nil, err
		}
		for i, t := range patches {
			counts.Pix[first+i] = uint8(min(len(t.paths), math.MaxUint8))
		}
	}
	return counts, nil
}
