package refine

import (
	"math"

	"github.com/denoise/denoise/dct"
	"github.com/denoise/denoise/internal/compute/kernel"
	"github.com/denoise/denoise/internal/compute/pool"
)

// group filters the patches of one group in one channel. Below, X and Y are the
// guide's and the noisy patches as rows, less their mean row.
type group struct {
	count, pixels int
	width         int     // pixels, with each frame's padded with zeros to a multiple of kernel.Pivot
	noise         float64 // as Options.Noise
	removal       float32 // the factor on what the ridge filter removes
	power         float64 // the square of the level of the noise at this group

	shortcuts shortcuts // that the ridge filter may take; none at first
	isFlat    bool      // it has found that the mean row is the estimate of every patch

	guide    []float32 // count×width; a filter overwrites it
	estimate []float32 // count×width; a filter turns the noisy patches into its estimate
	weights  []float32 // of the estimates: the inverse of the noise left in each

	// ridge and wiener leave the mean row noisy, for shrinkMean.
	mean struct {
		guide, noisy []float32
		frames       []*meanPatch
	}
	system   *system
	scratch  []float32
	energies []float32 // of each column of the guide

	views struct {
		guide, estimate, scratch kernel.Matrix
		unpadded                 kernel.Matrix   // count×pixels, of guide
		ones                     kernel.Matrix   // count×1
		frames                   []kernel.Matrix // the columns of estimate that each frame has
	}
}

func padded(n int) int { return pool.CeilDiv(n, kernel.Pivot) * kernel.Pivot }

func newGroup(o Options) *group { return newDeepGroup(o, 1) }

// newDeepGroup returns a group whose patches are so many frames deep. Only the ridge
// filter takes more than one.
func newDeepGroup(o Options, depth int) *group {
	layer := padded(o.Size * o.Size)
	k, width := o.Group, depth*layer
	order := k
	if o.Wiener {
		order = width
	}
	g := &group{
		count: k, pixels: depth * o.Size * o.Size, width: width, noise: o.Noise, removal: 1, power: 1,
		guide: aligned(k*width + kernel.Slack), estimate: aligned(k*width + kernel.Slack), weights: make([]float32, k),
		scratch: aligned(order * width), energies: aligned(width),
	}
	g.mean.guide, g.mean.noisy = aligned(width + kernel.Slack)[:width], aligned(width + kernel.Slack)[:width]
	v := &g.views
	v.guide, v.estimate, v.scratch = dense(g.guide, k, width), dense(g.estimate, k, width), dense(g.scratch, width, order)
	v.unpadded, v.ones = v.guide.Block(0, 0, k, g.pixels), kernel.NewMatrix([]float32{1}, k, 1, 0)
	for at := 0; at < width; at += layer {
		g.mean.frames = append(g.mean.frames, newMeanPatch(o.Size, g.mean.guide[at:], g.mean.noisy[at:]))
		v.frames = append(v.frames, v.estimate.Block(0, at, k, layer))
	}
	if o.Wiener {
		g.system = newSystem(g.guide, k, order)
	} else {
		g.system = newSystem(g.scratch, width-layer+o.Size*o.Size, order)
	}
	return g
}

// ridge subtracts (XXᵀ/a + I)⁻¹Y from the noisy patches, where a is the noise
// energy of a patch, times the removal. For a flat group it leaves that to shrinkMean.
func (g *group) ridge() {
	k, s, v := g.count, g.system, &g.views
	kernel.Centre(g.guide, g.mean.guide, g.guide, k, float32(1/math.Sqrt(g.noise*g.power*float64(g.pixels))))
	contrast := g.contrast()
	if g.isFlat = contrast < g.shortcuts.flat; g.isFlat {
		clear(g.mean.noisy)
		kernel.AddRuns(g.mean.noisy, g.estimate, k, g.width, 1/float32(k))
		for i := range g.weights {
			g.weights[i] = float32(k)
		}
		return
	}
	kernel.Transpose(&v.scratch, &v.guide)
	s.gram()
	if contrast < g.shortcuts.faint {
		s.invertRoughly()
	} else {
		s.invert(nil)
	}
	kernel.Centre(g.guide, g.mean.noisy, g.estimate, k, g.removal)
	kernel.Mul(kernel.Add, &v.estimate, &s.views.a, &v.guide)

	// An estimate combines the noisy patches by a row of I + removal*s.a + 11ᵀ/k.
	kernel.ColumnEnergy(g.weights, s.a, k)
	mean := 1 / float32(k)
	for i, energy := range g.weights {
		left := 1 + 2*g.removal*s.a[i*k+i] + g.removal*g.removal*energy
		if left < 0 {
			left = 0
		}
		g.weights[i] = 1 / (left + mean)
	}
}

// wiener subtracts Y(XᵀX/k + N)⁻¹N from the k noisy patches, where N is the
// covariance of the noise, or I if that is nil.
func (g *group) wiener(noise []float32) {
	k, w, s, v := g.count, g.width, g.system, &g.views
	kernel.Centre(g.guide, g.mean.guide, g.guide, k, float32(1/math.Sqrt(g.noise*g.power*float64(k))))
	s.gram()
	s.invert(noise)
	filter := s.a
	if noise != nil {
		filter = g.scratch
		covariance := dense(noise, w, w)
		kernel.Mul(kernel.Set, &v.scratch, &s.views.a, &covariance)
	}
	kernel.Centre(g.guide, g.mean.noisy, g.estimate, k, 1)
	unpadded := dense(filter, g.pixels, w)
	kernel.Mul(kernel.Add, &v.estimate, &v.unpadded, &unpadded)

	var kept float32
	for i := range g.pixels {
		kept += 1 + filter[i*w+i]
	}
	weight := 1 / (max(0, kept) + float32(g.pixels)/float32(k))
	for i := range g.weights {
		g.weights[i] = weight
	}
}

// shrinkMean takes the noise out of the mean of the estimates.
func (g *group) shrinkMean(variance []float32) {
	for i, mean := range g.mean.frames {
		row, mode := mean.noise(variance, float32(g.power)/float32(g.count)), kernel.Sub
		if g.isFlat {
			kernel.Blend(row, mean.noisy, -1, 1)
			mode = kernel.Set
		}
		kernel.Mul(mode, &g.views.frames[i], &g.views.ones, &mean.outView)
	}
}

// covariance returns the covariance of the pixels of an e×e patch whose DCT
// coefficients are independent and have the given variances, padded with the
// identity. It is nil for nil.
func covariance(variance []float32, e int) []float32 {
	if variance == nil {
		return nil
	}
	n, w, basis := e*e, padded(e*e), dct.Basis(e)
	atoms, out := make([]float32, n*w), aligned(w*w)
	for f, v := range variance {
		for p := range n {
			atoms[f*w+p] = float32(math.Sqrt(float64(v)) * basis[f/e*e+p/e] * basis[f%e*e+p%e])
		}
	}
	gram := product{dense(out, w, w), dense(atoms, n, w).T(), dense(atoms, n, w)}
	gram.mul(kernel.Set)
	for p := n; p < w; p++ {
		out[p*w+p] = 1
	}
	return out
}
