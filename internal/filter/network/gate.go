package network

import "image"

const (
	// Where the stages before removed less than this, there was little noise, and
	// where they removed nothing, as in a flat or clipped area, nothing changes.
	leastResidual = 0.1
	// Between these the detail nears the softLimit, and the network cannot make out its shape.
	strongDetail, blindingDetail = 48, 128
)

// A gate fades the correction out where a picture is unlike the training examples. It goes
// by local means of the squares of the features, which it holds summed over the planes.
type gate struct{ residual, detail *featureMap }

// newGate returns the gate for a correction that is lag rows behind the features.
func newGate(size image.Point, lag int) gate {
	squares := func() *featureMap { return newFeatureMap(image.Rectangle{Max: size}, 1, lag+meanReach, 0) }
	return gate{squares(), squares()}
}

// shares sets the share of the correction for each pixel in row y. It needs a row more than
// the meansScratch.
func (g gate) shares(shares, scratch []float32, planes, y int) {
	details, rest := scratch[:len(shares)], scratch[len(shares):]
	localMeans(shares, rest, g.residual.plane(), y, g.residual.bounds)
	localMeans(details, rest, g.detail.plane(), y, g.detail.bounds)
	full := leastResidual * float32(planes)
	for x, detail := range details {
		if shares[x] >= full && detail <= strongDetail {
			shares[x] = 1 // as nearly everywhere, and without the cost of min and max
			continue
		}
		clarity := (blindingDetail - detail) / (blindingDetail - strongDetail)
		shares[x] = min(shares[x]/full, 1) * min(max(clarity, 0), 1)
	}
}
