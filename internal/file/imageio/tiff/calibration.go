package tiff

import (
	"math"
	"slices"
	"strconv"

	"github.com/denoise/denoise/internal/file/imageio/exif"
	"github.com/denoise/denoise/internal/file/imageio/ifd"
	"github.com/denoise/denoise/internal/picture/raster"
)

// calibrationName is what warnings call it.
const calibrationName = "ImageJ's calibration of values"

// A calibration is the curve by which ImageJ turns samples of 8 or 16 bits into measurements.
// It has none for floats, so those must hold the measurements themselves.
type calibration struct {
	curve      int        // ImageJ's number for it
	c          [5]float64 // the coefficients
	clipped    bool       // no measurement is below 0
	minIsWhite bool
}

// ImageJ's curves. Those up to quartic are polynomials.
const (
	straightLine = iota
	quadratic
	cubic
	quartic
	exponential
	power
	logarithm
	rodbard
	gammaVariate
	shiftedLogarithm
	inverseRodbard
	decay
	gaussian
	recovery

	noCurve        = 20
	opticalDensity = 21
	unknownCurve   = -1
)

// calibrationOf returns the calibration that the first directory describes, or nil.
func calibrationOf(first *ifd.Dir) *calibration {
	texts := descriptionsOf(first)
	i := slices.IndexFunc(texts, isImageJ)
	if i < 0 {
		return nil
	}
	s := settingsOf(texts[i])
	curve, err := strconv.Atoi(s["cf"])
	if err != nil || curve == noCurve {
		return nil
	}
	c := &calibration{curve: curve, clipped: s["zeroclip"] == "true"}
	c.minIsWhite = first.Int(tagPhotometric, photometricMinIsBlack) == photometricMinIsWhite
	given := 0
	for ; given < len(c.c); given++ {
		v, err := strconv.ParseFloat(s["c"+strconv.Itoa(given)], 64)
		if err != nil {
			break
		}
		c.c[given] = v
	}
	const fewest = 2 // coefficients of any curve that has some
	if curve != opticalDensity && (curve < straightLine || curve > recovery || given < fewest) {
		c.curve = unknownCurve
	}
	return c
}

// isCalibrated reports whether ImageJ applies a calibration to pages of layout l.
func isCalibrated(l raster.Layout) bool {
	return l.Type == raster.Uint16 || l.Type == raster.Int16 || l.Type == raster.Uint8 && l.Model == raster.Gray
}

// apply returns the measurement for x, a sample as ImageJ holds it.
func (c *calibration) apply(x float64) float64 {
	if c.curve > quartic {
		x = max(x, 0) // denoising may leave the range, and some curves end there
	}
	if c.clipped {
		return max(c.at(x), 0)
	}
	return c.at(x)
}

func (c *calibration) at(x float64) float64 {
	const darkest = 0.5 // stands for a sample of 0, which has no logarithm
	p, q, r, s, t := c.c[0], c.c[1], c.c[2], c.c[3], c.c[4]
	switch c.curve {
	case exponential:
		return p * math.Exp(q*x)
	case power:
		return p * math.Pow(x, q)
	case logarithm:
		return p * math.Log(q*max(x, darkest))
	case rodbard:
		return s + (p-s)/(1+math.Pow(x/r, q))
	case gammaVariate:
		x = max(x-p, 0)
		return q * math.Pow(x, r) * math.Exp(-x/s)
	case shiftedLogarithm:
		return p + q*math.Log(x-r)
	case inverseRodbard:
		if ratio := (x - p) / (s - x); ratio > 0 && x != s {
			return r * math.Pow(ratio, 1/q)
		}
		return 0
	case decay:
		return p*math.Exp(-q*x) + r
	case gaussian:
		return p + (q-p)*math.Exp(-(x-r)*(x-r)/(2*s*s))
	case recovery:
		return p*(1-math.Exp(-q*x)) + r
	case opticalDensity:
		if c.minIsWhite {
			x = math.MaxUint8 - x
		}
		return math.Log10(math.MaxUint8 / max(x, darkest))
	}
	return p + x*(q+x*(r+x*(s+x*t)))
}

// calibration returns the one that the next page needs, or nil.
func (e *encoder) calibration() *calibration {
	if e.source == nil || e.opts.Depth != raster.Counts || !isCalibrated(e.origin(e.done).layout) {
		return nil
	}
	c := e.source.hints.calibration
	if c != nil && c.curve == unknownCurve {
		e.opts.Warn(calibrationName + " is of an unknown kind, so the counts are the stored numbers")
		return nil
	}
	return c
}

// measured returns the measurements for v, which has the counts of a page of layout from.
func (c *calibration) measured(v raster.View, from raster.Layout) raster.View {
	black, _ := from.Range() // ImageJ counts signed samples from their lowest value
	counts, line := v, v.Layout
	line.Height = 1
	if n := &v.Meta.NoData; n.Set {
		n.Value = line.Stored(c.apply(n.Value - black))
	}
	v.Meta.NoData.Pixel = slices.Clone(v.Meta.NoData.Pixel)
	for i, count := range v.Meta.NoData.Pixel {
		v.Meta.NoData.Pixel[i] = line.Stored(c.apply(count - black))
	}
	v.Rows = func() raster.RowFunc {
		rows, in, out := counts.Rows(), &raster.Image{Layout: line}, raster.New(line)
		values := make([]float64, line.Width*line.Channels())
		return func(y int) []byte {
			in.Pix = rows(y)
			in.Read(values, 0, 0)
			for i, count := range values {
				isAlpha := line.Alpha != raster.NoAlpha && i%line.Channels() == line.Model.Channels()
				switch {
				case isAlpha:
				case counts.Meta.NoData.Marks(count):
					values[i] = v.Meta.NoData.Value
				default:
					values[i] = v.Meta.NoData.Avoid(c.apply(count-black), line)
				}
			}
			out.Write(values, 0, 0)
			return out.Pix
		}
	}
	return v
}

// describeMeasured makes what d tells ImageJ true of measurements. Their unit stays.
func (c *calibration) describeMeasured(d *ifd.Dir) {
	for i, e := range d.Entries {
		switch {
		case e.Tag == exif.TagDescription && isImageJ(e.Data):
			d.Entries[i].Data = imageJCurve.ReplaceAll(rescaleImageJRange(e.Data, c.apply), nil)
		case e.Tag == tagImageJ:
			d.Entries[i].Data = rescaleImageJRanges(e.Data, d.Ints(tagImageJCounts), c.apply)
		}
	}
}
