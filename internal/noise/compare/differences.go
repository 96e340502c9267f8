package compare

import (
	"cmp"
	"image"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/denoise/denoise/internal/compute/kernel"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/picture/frame"
)

const (
	// The size of a block.
	side = 8
	area = side * side

	// leastBlocks is the fewest that tell anything.
	leastBlocks = 12

	// A block is matched by the four blocks around it, at matchShifts² shifts. It takes no
	// part itself, or the search would find noise like its own.
	matchShifts = 16
	matchSide   = 3*side + matchShifts // of the square that is read

	// One block is compared for so many pixels, within these bounds.
	pixelsAComparison                 = 512
	leastComparisons, mostComparisons = 48, 320

	// quietShare is the share of the blocks that is measured: those with the quietest surroundings.
	quietShare = 0.4
	// steadyShare is the share of them all in which nothing is taken to have changed.
	steadyShare = 0.7

	// The differences are sure to be noise if they have less than this share of the
	// variance of the blocks themselves, so that texture has cancelled,
	cancelled = 0.8
	// and their third quartile is within this factor of the first. White noise gives 1.27.
	evenSpread = 1.45

	// whiteCorrelation is that of neighbouring differences below which the noise is white.
	whiteCorrelation = 0.06
)

// Differences holds blocks of a frame, each compared with where it was in the frame before.
// Texture that is in both cancels, and noise does not.
type Differences struct {
	integer bool
	blocks  []comparison
}

// A comparison has variances of a sample on the 0-255 scale, over all channels.
type comparison struct {
	at          image.Point
	means       []float64 // by channel
	own, change spread    // the block's, and half that of the difference
	correlation float64   // of neighbouring differences
}

// A spread is the variance in a block, and one by which to choose it without bias.
type spread struct{ inside, around float64 }

// Differences compares the two frames, which must not have been denoised. A cut has none.
func (c Change) Differences() Differences {
	if c.Cut {
		return Differences{}
	}
	p := c.after
	d := Differences{integer: p.Scale.Integer}
	layout := frame.Layout{Width: matchSide, Height: matchSide, Channels: p.Channels}
	now, before := frame.New(layout), frame.New(layout)
	bounds, centre := image.Rect(0, 0, p.Width, p.Height), image.Pt(matchSide-side, matchSide-side).Div(2)
	for _, at := range frame.Scatter(p.Width, p.Height, matchSide, min(max(p.Width*p.Height/pixelsAComparison, leastComparisons), mostComparisons)) {
		from := image.Rect(0, 0, matchSide, matchSide).Add(at.Add(c.shift))
		if !from.In(bounds) {
			continue
		}
		p.ReadAt(now, at)
		c.before.ReadAt(before, from.Min)
		shift, ok := c.compare(&d, now, before, centre)
		block := image.Rect(0, 0, side, side).Add(centre)
		if ok && !(p.Valid.HasAll(block.Add(at)) && c.before.Valid.HasAll(block.Add(from.Min).Add(shift))) {
			d.blocks = d.blocks[:len(d.blocks)-1]
		}
	}
	return d
}

// compare matches the block at the centre of now in before, and adds it unless it repeats.
func (c Change) compare(d *Differences, now, before frame.Frame, centre image.Point) (shift image.Point, added bool) {
	n := float64(len(now.Planes))
	for _, part := range []struct {
		frame.Frame
		frame.Scale
	}{{now, c.after.Scale}, {before, c.before.Scale}} {
		for i, plane := range part.Planes { // to the 0-255 scale, about the origin of now
			unit, zero := float32(part.Unit/part.Step()), float32((part.Origin[i]-c.after.Scale.Origin[i])/part.Step())
			for k, v := range plane.Pix {
				plane.Pix[k] = zero + unit*v
			}
		}
	}
	offset := func(at image.Point) int { return at.Y*matchSide + at.X }
	flanks := [...]image.Point{centre.Add(image.Pt(-side, 0)), centre.Add(image.Pt(side, 0)), centre.Add(image.Pt(0, -side)), centre.Add(image.Pt(0, side))}
	half := image.Pt(matchShifts/2, matchShifts/2)
	var keys [matchShifts * matchShifts]int32
	var costs [len(keys)]float64
	matched := len(now.Planes) / 2 // green, if there is one
	for _, at := range flanks {
		kernel.Distances(keys[:], now.Planes[matched].Pix[offset(at):], before.Planes[matched].Pix[offset(at.Sub(half)):], matchSide, side, matchShifts, matchShifts)
		for i, key := range keys {
			costs[i] += float64(math.Float32frombits(uint32(key)))
		}
	}
	best := floats.MinIdx(costs[:])
	shift = image.Pt(best%matchShifts, best/matchShifts).Sub(half)

	found := comparison{at: now.Planes[0].Rect.Min.Add(centre).Add(image.Pt(side/2, side/2))}
	found.change.around = costs[best]
	read := func(pix []float32, at image.Point) (b [area]float64, mean float64) {
		for i := range b {
			b[i] = float64(pix[offset(at)+i/side*matchSide+i%side])
		}
		mean = floats.Sum(b[:]) / area
		floats.AddConst(-mean, b[:])
		return b, mean
	}
	for _, at := range flanks {
		b, _ := read(now.Planes[matched].Pix, at)
		found.own.around += floats.Dot(b[:], b[:])
	}
	for i, plane := range now.Planes {
		b, mean := read(plane.Pix, centre)
		old, _ := read(before.Planes[i].Pix, centre.Add(shift))
		found.means = append(found.means, mean+(c.after.Scale.Origin[i]-c.after.Scale.Black)/c.after.Scale.Step())
		found.own.inside += floats.Dot(b[:], b[:]) / (area - 1) / n
		floats.Sub(b[:], old[:])
		found.change.inside += floats.Dot(b[:], b[:]) / (area - 1) / n / 2
		found.correlation += (floats.Dot(b[1:], b[:area-1]) + floats.Dot(b[side:], b[:area-side])) / (2*area - side - 1) / n / 2
	}
	// A frame that is shown twice, a caption and a blank border tell nothing of the noise.
	const repeats = 1e-6
	if !(found.change.inside > repeats*found.own.inside && found.own.inside > 0 && found.change.inside+found.own.inside < math.MaxFloat32) {
		return shift, false
	}
	found.correlation /= found.change.inside
	d.blocks = append(d.blocks, found)
	return shift, true
}

// A Verdict is what the differences between frames say of a model.
type Verdict struct {
	Factor float64 // the factor on its sigma that they bear out, at most; 0 if they tell nothing
	Sure   bool    // they hold noise alone, so the factor is no mere bound
	Misfit float64 // how unevenly it explains them, as a ratio of quantiles; 0 if they tell nothing
	White  bool    // neighbouring differences are not correlated
}

// Judge holds a model against the differences of some frames.
func Judge(m *noise.Model, frames ...Differences) Verdict {
	var factors, misfits, correlations []float64
	sure := 0
	for _, d := range frames {
		if len(d.blocks) < leastBlocks || !(m.Sigma() > 0) {
			continue
		}
		expected := expectedOf(m, d)
		var changes, owns []spread
		var ratios []float64
		for i, b := range d.blocks {
			changes = append(changes, spread{b.change.inside / expected[i], b.change.around / expected[i]})
			owns = append(owns, spread{b.own.inside / expected[i], b.own.around / expected[i]})
			ratios, correlations = append(ratios, changes[i].inside), append(correlations, b.correlation)
		}
		misfits = append(misfits, quantileOf(ratios, steadyShare)/quantileOf(ratios, 0.1))
		change, own := quietest(changes), quietest(owns)
		middle, bound := quantileOf(change, 0.5), quantileOf(own, 0.5)
		if middle < cancelled*bound && quantileOf(change, 0.75) < evenSpread*quantileOf(change, 0.25) {
			sure++
		}
		factors = append(factors, math.Sqrt(min(middle, bound)))
	}
	if factors == nil {
		return Verdict{}
	}
	slices.Sort(factors)
	return Verdict{
		Factor: (factors[(len(factors)-1)/2] + factors[len(factors)/2]) / 2, Sure: 2*sure > len(factors),
		Misfit: quantileOf(misfits, 0.5), White: quantileOf(correlations, 0.5) < whiteCorrelation,
	}
}

// quietest returns the variances inside the blocks whose surroundings have least.
func quietest(blocks []spread) (variances []float64) {
	slices.SortFunc(blocks, func(a, b spread) int { return cmp.Compare(a.around, b.around) })
	for _, b := range blocks[:int(quietShare*float64(len(blocks)))] {
		variances = append(variances, b.inside)
	}
	return variances
}

// expectedOf returns the variance that the model gives each block about its own mean.
func expectedOf(m *noise.Model, d Differences) (variances []float64) {
	var kept, all float64
	for _, s := range m.Spectra {
		kept, all = kept+floats.Sum(s.DCT(side)[1:])/(area-1), all+s.Variance()
	}
	for _, b := range d.blocks {
		variance := m.VarianceAt(b.means, b.at)
		if whole := variance; d.integer && len(m.Curves) == 0 {
			variance = 0
			for _, mean := range b.means {
				variance += noise.ClippedVariance(mean, whole) / float64(len(b.means))
			}
		}
		variances = append(variances, variance*kept/all)
	}
	return variances
}
