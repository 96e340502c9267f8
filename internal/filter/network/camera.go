package network

import (
	"context"
	"image"
	"math"

	"github.com/denoise/denoise/internal/compute/kernel"
	"github.com/denoise/denoise/patches"
)

// A Camera corrects the estimate of a picture whose noise is correlated, as that of cameras
// is. It works a band at a time, from the top down, and its result depends neither on the
// bands nor on Workers, of which 0 means all.
//
// No model of such noise is quite right, so the network is told no level of it. Its unit at
// each pixel is what the filters have removed around there. Where they removed nothing, it
// changes nothing.
type Camera struct {
	Conditions

	// Axes has for each of the Spectra the weights of the channels that make its plane.
	// They are orthonormal.
	Axes [][]float64
	// Shares has for each axis how much of the correction is applied.
	Shares []float64
	// Sigma is roughly that of the noise, in samples.
	Sigma float64
	// Ends is set for the three channels of a gamma-coded picture.
	Ends *Ends

	Views   int // how many to average, from 1 to MostViews
	Workers int

	slider
	removed *featureMap // the mean square of what the filters removed
	units   *featureMap
}

// Ends are where a gamma-coded picture clips.
type Ends struct {
	Black []float64 // the sample of each channel
	Span  float64   // from black to white
}

// A Channel is a band of one, at the image's full width.
type Channel struct {
	// Out has the correction added to it. Its rectangle is the same in every channel, and
	// Noisy and Estimate hold the image as far as Reach below that.
	Out, Noisy, Estimate patches.Plane
}

// Reach returns how far below a band the channels are read to correct it.
func (k *Camera) Reach() int { return cameraNetwork().reach() + unitReach }

// Correct does the next band of an image with the given height, or the first of another.
func (k *Camera) Correct(ctx context.Context, channels []Channel, height int) error {
	return k.slide(ctx, channels[0].Out.Rect, height, client{
		workers: k.Workers,
		start:   k.start,
		release: func() { k.removed, k.units = nil, nil },
		feed:    func(w *workers, rows image.Rectangle) { k.describe(w, channels, rows, k.stream.inputRow) },
		take:    func(w *workers, rows image.Rectangle) { k.apply(w, channels, rows) },
	})
}

func (k *Camera) start(size image.Point) (*stream, error) {
	net := cameraNetwork()
	k.startFeatures(size, net.lag())
	return newStream(net, size, k.Views, k.inputs(), k.told())
}

func (k *Camera) startFeatures(size image.Point, lag int) {
	bounds := image.Rectangle{Max: size}
	k.removed = newFeatureMap(bounds, 1, 2*unitReach, unitReach)
	k.units = newFeatureMap(bounds, 1, lag, 0)
}

// told returns the network's conditions: those of the noise, whether the picture is
// gamma-coded, and if so how strong its noise is.
func (k *Camera) told() []float32 {
	const typicalSigma = 8.0 / 255 // of the span
	vector := k.Vector()
	if k.Ends == nil {
		return append(vector[:], 0, 0)
	}
	strength := math.Log(k.Sigma/k.Ends.Span/typicalSigma) / 2
	return append(vector[:], 1, float32(min(max(strength, -1), 1)))
}

// apply adds the corrections in the rows of r to the channels.
func (k *Camera) apply(w *workers, channels []Channel, r image.Rectangle) {
	w.eachRow(r, func(worker, y int) {
		correction := w.scratchOf(worker, r.Dx())
		for i, axis := range k.Axes {
			k.stream.collect(correction, i, y)
			kernel.Multiply(correction, correction, k.units.row(y))
			for c, weight := range axis {
				kernel.Blend(channels[c].Out.Row(y), correction, 1, float32(weight*k.Shares[i]/float64(k.Views)))
			}
		}
	})
}
