package network

import "image"

// The gate fades the correction out where a picture is unlike the training
// examples. It goes by local mean squares, in units of the noise.
const (
	// Where the stages before removed less than this, there was little noise, and
	// where they removed nothing, as in a flat or clipped area, nothing changes.
	leastResidual = 0.1
	// Between these the detail nears the softLimit, and the network cannot make out its shape.
	strongDetail, blindingDetail = 48, 128
)

// gate returns the share of the correction for each pixel in row y of r. It needs
// twice the meansScratch.
func (d *description) gate(scratch []float32, job Job, r image.Rectangle, y int) []float32 {
	shares := localMeans(scratch, d.residual, r, y, job.Bounds)
	full := leastResidual * float32(len(job.Planes))
	for x, detail := range localMeans(scratch[meansScratch(r):], d.detail, r, y, job.Bounds) {
		if shares[x] >= full && detail <= strongDetail {
			shares[x] = 1 // as nearly everywhere, and without the cost of min and max
			continue
		}
		shares[x] = min(shares[x]/full, 1) * min(max((blindingDetail-detail)/(blindingDetail-strongDetail), 0), 1)
	}
	return shares
}
