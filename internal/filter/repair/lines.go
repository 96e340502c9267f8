package repair

import (
	"math"

	"github.com/denoise/denoise/internal/compute/pool"
)

const (
	// busyReach is how many lines on either side tell how busy the scene is in a segment.
	busyReach = 4

	// reweighings is how often the segments are weighed anew; the steps have settled by then.
	reweighings = 3

	// quietShare of the typical variance is the least that a segment is believed to have.
	quietShare = 0.25

	// parts is the number of stretches of a line that must agree on its step, each
	// within agreement standard errors.
	parts, agreement = 4, 3

	// tiny keeps variances from 0. Samples are of the order of 1.
	tiny = 1e-12
)

// lines holds the differences between each line of one channel and the next, by segment.
type lines struct {
	segments     int
	sums, counts []float32 // line by line
	pixels       []float64 // in each line, that are neither holes nor clipped
}

// A step is how much higher a line is than the one before, in the calm parts of the scene.
type step struct {
	size     float64
	variance float64 // infinite if nothing is known
}

func newLines(count, segments int) *lines {
	n := (count - 1) * segments
	return &lines{segments, make([]float32, n), make([]float32, n), make([]float64, count)}
}

func (l *lines) add(line, segment int, difference float32) {
	l.sums[line*l.segments+segment] += difference
	l.counts[line*l.segments+segment]++
}

// mean returns the mean difference in a segment, if it has one.
func (l *lines) mean(line, segment int) (float64, bool) {
	i := line*l.segments + segment
	return float64(l.sums[i]) / float64(l.counts[i]), l.counts[i] > 0
}

// means returns the mean differences of some segments, in the memory of list.
func (l *lines) means(list []float64, line, from, to int) []float64 {
	list = list[:0]
	for s := from; s < to; s++ {
		if mean, ok := l.mean(line, s); ok {
			list = append(list, mean)
		}
	}
	return list
}

// steps returns the step from each line to the next. A segment counts the less, the
// more it and those beside it depart from the steps of their lines.
func (l *lines) steps() []step {
	steps, list := make([]step, len(l.pixels)-1), make([]float64, l.segments)
	for i := range steps {
		steps[i].size = median(l.means(list, i, 0, l.segments))
	}
	squares := make([]float64, len(l.sums))
	var least float64
	for round := range reweighings {
		for i := range squares {
			mean, _ := l.mean(i/l.segments, i%l.segments)
			departure := mean - steps[i/l.segments].size
			squares[i] = departure * departure // NaN without a mean
		}
		if round == 0 {
			least = quietShare*typical(squares) + tiny
		}
		for i := range steps {
			steps[i] = l.weigh(i, squares, least)
		}
	}
	for i := range steps {
		steps[i].variance += l.dissent(list, i, steps[i].size)
	}
	return steps
}

// typical returns the variance that the squares of mostly normal departures suggest.
func typical(squares []float64) float64 {
	const most = 1 << 14 // enough for a median
	var some []float64
	for i := 0; i < len(squares); i += len(squares)/most | 1 {
		if !math.IsNaN(squares[i]) {
			some = append(some, squares[i])
		}
	}
	return madToSigma * madToSigma * median(some)
}

func (l *lines) weigh(line int, squares []float64, least float64) step {
	var sum, weights float64
	for s := range l.segments {
		mean, ok := l.mean(line, s)
		if !ok {
			continue
		}
		var busy, n float64
		for i := max(line-busyReach, 0); i <= min(line+busyReach, len(l.pixels)-2); i++ {
			if square := squares[i*l.segments+s]; !math.IsNaN(square) {
				busy, n = busy+square, n+1
			}
		}
		weight := 1 / max(busy/n, least)
		sum, weights = sum+weight*mean, weights+weight
	}
	if weights == 0 {
		return step{0, math.Inf(1)}
	}
	return step{sum / weights, 1 / weights}
}

// dissent returns the square by which some stretch of a line clearly has another
// step. What does not run the whole length belongs to the scene.
func (l *lines) dissent(list []float64, line int, size float64) (most float64) {
	for part := range parts {
		from, to := pool.Part(0, l.segments, part, parts)
		means := l.means(list, line, from, to)
		if len(means) == 0 {
			continue
		}
		middle := median(means)
		for i, mean := range means {
			means[i] = math.Abs(mean - middle)
		}
		doubt := agreement * madToSigma * median(means)
		if departure := math.Abs(middle - size); departure > doubt && departure > math.Abs(size)/2 {
			most = max(most, min(departure*departure, size*size))
		}
	}
	return most
}
