package kernel

import "math"

// These kernels take each value of a row through a curve. Like those of rows.go, they take
// rows of any length, and dst may be a source.

// Unbounded is the limit of a Ramp that has none.
const Unbounded = math.MaxFloat32

// Ramp sets dst to gain*src + offset, held between least and most.
func Ramp(dst, src []float32, gain, offset, least, most float32) {
	require(len(src) >= len(dst), "kernel: bad arguments to Ramp")
	whole := wholeVectors(dst)
	active.ramp(dst[:whole], src, gain, offset, least, most)
	rampGo(dst[whole:], src[whole:], gain, offset, least, most)
}

func rampGo(dst, src []float32, gain, offset, least, most float32) {
	for i, v := range src[:len(dst)] {
		v = gain*v + offset
		if !(v > least) {
			v = least
		}
		if v > most {
			v = most
		}
		dst[i] = v
	}
}

// Root sets dst to the square root of src.
func Root(dst, src []float32) {
	require(len(src) >= len(dst), "kernel: bad arguments to Root")
	whole := wholeVectors(dst)
	active.root(dst[:whole], src)
	rootGo(dst[whole:], src[whole:])
}

func rootGo(dst, src []float32) {
	for i, v := range src[:len(dst)] {
		dst[i] = float32(math.Sqrt(float64(v)))
	}
}

// Log sets dst to the natural logarithm of src + offset, to within 0.001. That sum is
// positive, and not denormal.
func Log(dst, src []float32, offset float32) {
	require(len(src) >= len(dst), "kernel: bad arguments to Log")
	whole := wholeVectors(dst)
	active.log(dst[:whole], src, offset)
	logGo(dst[whole:], src[whole:], offset)
}

// Read as an integer, a float's bits are its logarithm at each power of 2, and a straight line
// in between. A cubic in its fraction, which is 0 at both ends, adds the bend.
const (
	fractionMask = 1<<23 - 1
	bitsOfOne    = 127 << 23
	logPerBit    = math.Ln2 / (1 << 23)
	logBend      = 0.29310
	logBendSlope = -0.11035
)

// LogOf is Log for one value.
func LogOf(v float32) float32 {
	bits := int32(math.Float32bits(v))
	f := float32(bits&fractionMask) / (fractionMask + 1)
	return float32(bits-bitsOfOne)*logPerBit + (f-f*f)*(logBend+logBendSlope*f)
}

func logGo(dst, src []float32, offset float32) {
	for i, v := range src[:len(dst)] {
		dst[i] = LogOf(v + offset)
	}
}

// KeepNoise multiplies u by the share of noise in its power, as a Wiener filter finds it: the
// noise has the positive variance times scale, and the signal the square of guide.
func KeepNoise(u, guide, variance []float32, scale float32) {
	require(len(guide) >= len(u) && len(variance) >= len(u), "kernel: bad arguments to KeepNoise")
	whole := wholeVectors(u)
	active.keepNoise(u[:whole], guide, variance, scale)
	keepNoiseGo(u[whole:], guide[whole:], variance[whole:], scale)
}

func keepNoiseGo(u, guide, variance []float32, scale float32) {
	for i := range u {
		noise := variance[i] * scale
		u[i] *= noise / (guide[i]*guide[i] + noise)
	}
}

// KeepExcess multiplies u by the share of power that lies above a positive bound.
func KeepExcess(u, power, bound []float32) {
	require(len(power) >= len(u) && len(bound) >= len(u), "kernel: bad arguments to KeepExcess")
	whole := wholeVectors(u)
	active.keepExcess(u[:whole], power, bound)
	keepExcessGo(u[whole:], power[whole:], bound[whole:])
}

func keepExcessGo(u, power, bound []float32) {
	for i := range u {
		if power[i] > bound[i] {
			u[i] *= 1 - bound[i]/power[i]
		} else {
			u[i] = 0
		}
	}
}
