package network

import (
	"context"
	_ "embed" // for the weights
	"image"
	"math"

	"github.com/denoise/denoise/internal/compute/kernel"
	"github.com/denoise/denoise/internal/picture/raster"
	"github.com/denoise/denoise/patches"
)

// The weights that bench/train/raw.py makes.
var (
	//go:embed mosaic.weights
	mosaicWeights []byte

	mosaicNetwork = trained(mosaicWeights)
)

// Where the features of the first site are among the inputs. Those of the others follow each.
const (
	siteResidual   = iota * raster.Sites // noisy less estimate
	siteDetail                           // noisy less the estimate's local mean
	siteBrightness                       // of that mean, which tells how the colours share detail
	siteFeatures
)

const (
	// mostBrightness, in units of the noise, is about the most in training.
	mostBrightness = 400
	// Where the mean square of the residual is below this, the picture has far less noise than
	// the network assumes. Its correction would be the larger error, and fades out.
	leastSiteResidual = 0.05
)

// A Mosaic corrects the estimate of a packed mosaic a band at a time, from the top down. Its
// planes are the sites of a cell, stabilised and in units of the noise, with the greens in the
// middle. The result depends neither on the bands nor on Workers, of which 0 means all.
type Mosaic struct {
	Black   [raster.Sites]float32
	Workers int

	slider
	squares *featureMap // of the residuals, summed over the sites
}

// Reach returns how far below a band the planes are read to correct it.
func (k *Mosaic) Reach() int { return mosaicNetwork().reach() + meanReach }

// Correct sets out to the next band of an image with the given height, or to the first of
// another. The noisy planes and the estimate hold the image as far as Reach below that.
func (k *Mosaic) Correct(ctx context.Context, out, noisy, estimate []patches.Plane, height int) error {
	band := out[0].Rect
	bounds := image.Rect(0, 0, band.Dx(), height)
	feed := func(w *workers, rows image.Rectangle) {
		k.squares.advance(rows.Dy())
		w.eachRow(rows.Intersect(bounds), func(worker, y int) {
			clear(k.squares.row(y))
			for c := range raster.Sites {
				k.describe(w.scratchOf(worker, meansScratch(bounds)), c, y, noisy[c], estimate[c])
			}
		})
	}
	take := func(w *workers, rows image.Rectangle) {
		w.eachRow(rows, func(worker, y int) {
			k.apply(w.scratchOf(worker, bounds.Dx()+meansScratch(bounds)), y, out, estimate)
		})
	}
	release := func() { k.squares = nil }
	return k.slide(ctx, band, height, client{workers: k.Workers, start: k.start, release: release, feed: feed, take: take})
}

func (k *Mosaic) start(size image.Point) (*stream, error) {
	k.squares = newFeatureMap(image.Rectangle{Max: size}, 1, mosaicNetwork().lag()+meanReach, 0)
	inputs := make([]int, siteFeatures)
	for i := range inputs {
		inputs[i] = i
	}
	return newStream(mosaicNetwork(), size, 1, inputs, nil)
}

// describe gives the stream the features of site c in row y.
func (k *Mosaic) describe(scratch []float32, c, y int, noisy, estimate patches.Plane) {
	residual := k.stream.inputRow(siteResidual+c, y)
	detail := k.stream.inputRow(siteDetail+c, y)
	brightness := k.stream.inputRow(siteBrightness+c, y)
	localMeans(detail, scratch, estimate, y, k.squares.bounds)
	for x, mean := range detail {
		brightness[x] = brightnessOf(mean - k.Black[c])
	}
	kernel.Combine(residual, estimate.Row(y), noisy.Row(y), -1, 1)
	kernel.Soften(residual, k.squares.row(y), softLimit)
	kernel.Blend(detail, noisy.Row(y), -1, 1)
	kernel.Soften(detail, scratch, softLimit) // its squares are not wanted
}

// apply sets row y to the corrected estimate.
func (k *Mosaic) apply(scratch []float32, y int, out, estimate []patches.Plane) {
	bounds := k.squares.bounds
	shares := scratch[:bounds.Dx()]
	localMeans(shares, scratch[bounds.Dx():], k.squares.plane(), y, bounds)
	for x, squares := range shares {
		shares[x] = min(squares/(raster.Sites*leastSiteResidual), 1)
	}
	for c, plane := range out {
		row := plane.Row(y)
		k.stream.collect(row, c, y)
		kernel.Multiply(row, row, shares)
		kernel.Blend(row, estimate[c].Row(y), 1, 1)
	}
}

// brightnessOf compresses light by a fourth root, which is much like a logarithm, and quicker.
func brightnessOf(light float32) float32 {
	if light <= 0 {
		return 0
	}
	if light > mostBrightness {
		light = mostBrightness
	}
	root := float32(math.Sqrt(float64(1 + light)))
	return float32(math.Sqrt(float64(root))) - 1
}
