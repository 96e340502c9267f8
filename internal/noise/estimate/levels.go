package estimate

import (
	"context"
	"math"

	"github.com/denoise/denoise/internal/compute/pool"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/picture/frame"
)

// The levels are found as the spectrum is. A place bounds its noise from above by all
// that it holds. It raises the level only as far as it, or the places around it, look
// like noise alone. Otherwise the model of the whole picture stands.
const (
	// Levels lie between these, so that the filters stay well-conditioned.
	leastLevel, largestLevel = 0.05, 50

	// A cell takes its level from those that lie this near.
	fieldReach = 4

	// The log of a level may be this far from 0 by chance. There are no levels unless
	// the mean square beyond that exceeds leastUneven, as a ratio of 1.4 does in 2% of the cells.
	chanceLevel, leastUneven = 0.1, 0.001

	// Coarse noise in a single plane has neither chroma nor a white floor to vouch for it.
	// It is raised only to this power of what is seen.
	unvouched = 0.5
)

// addLevels gives the model its Levels, if the noise is uneven.
func (e *estimator) addLevels(m *noise.Model, x expectation) {
	g := e.measureGrid(x)
	if len(x.planes) == 1 && x.planes[0].measured.Crowding() < noise.Coarse {
		// Grass and gravel look much like stronger white noise, and gray has no chroma to tell
		// them apart. Only cells without any sign of texture, and far from the rest, can show
		// that it is uneven at all.
		sceptic := *e
		sceptic.WhiteLenience, sceptic.LocalMargin = 1, e.LocalMargin/2
		if sceptic.levels(g, x, math.Log(alike)) == nil {
			return
		}
	}
	m.Levels = e.levels(g, x, chanceLevel)
}

// levels returns a map for each plane, or none if no log of a level is far beyond chance.
func (e *estimator) levels(g *localGrid, x expectation, chance float64) (found []*frame.Map) {
	n := len(x.planes)
	maps, cells, fields := make([]*frame.Map, n), make([][]evidence, n), make([][]float64, n)
	for c, plane := range x.planes {
		maps[c] = frame.NewMap(e.picture.Width, e.picture.Height, cellBlocks*g.step)
		s := shapeOf(plane.measured)
		cells[c] = e.evidenceByCell(g, c, maps[c], s)
		fields[c] = e.interpolate(cells[c], maps[c], e.strictness(s)*e.Evenness)
	}
	e.vouch(fields, cells[0], x)
	for c, plane := range x.planes {
		prior, uneven := plane.assumed.Variance()/plane.measured.Variance(), 0.0
		for i, cell := range cells[c] {
			variance := max(prior, plane.trust*fields[c][i])
			if !x.law { // where a law expects few photons, a place may have none by chance
				variance = min(variance, cell.most*e.Slack*max(prior, 1))
			}
			level := min(max(math.Sqrt(variance/prior), leastLevel), largestLevel)
			maps[c].Levels[i] = float32(level)
			uneven += square(max(math.Abs(math.Log(level))-chance, 0)) / float64(len(cells[c]))
		}
		if uneven > leastUneven {
			found = maps
		}
	}
	return found
}

// vouch corrects the field of luma by those of chroma, which has less texture.
func (e *estimator) vouch(fields [][]float64, luma []evidence, x expectation) {
	alone := len(fields) == 1
	if alone && x.planes[0].measured.Crowding() < noise.Coarse {
		return
	}
	for i, own := range fields[0] {
		var chroma float64
		for _, field := range fields[1:] {
			chroma += field[i] / float64(len(fields)-1)
		}
		switch {
		case alone:
			fields[0][i] = math.Pow(own, unvouched)
		case x.independent:
			fields[0][i] = chroma
		default:
			fields[0][i] = max(own, min(math.Pow(chroma, e.Follow), luma[i].likely))
		}
	}
}

// interpolate returns the variance in each cell, from the cells around that look like noise.
// A variance of 1 takes part with the weight evenness.
func (e *estimator) interpolate(cells []evidence, m *frame.Map, evenness float64) []float64 {
	bounded := func(variance float64) float64 {
		return math.Log(min(max(variance, square(leastLevel)), square(largestLevel)))
	}
	field, logs := make([]float64, len(cells)), make([]float64, len(cells))
	for i, cell := range cells {
		logs[i] = bounded(cell.likely)
	}
	e.eachRow(m.Rows, func(y int) {
		for x := range m.Columns {
			i, sum, total := y*m.Columns+x, 0.0, evenness
			own := bounded(cells[i].own)
			for v := max(y-fieldReach, 0); v < min(y+fieldReach+1, m.Rows); v++ {
				for u := max(x-fieldReach, 0); u < min(x+fieldReach+1, m.Columns); u++ {
					// A cell counts less if it is far, or so unlike this one that a border lies between.
					j, far := v*m.Columns+u, float64((u-x)*(u-x)+(v-y)*(v-y))/2
					weight := cells[j].purity / ((1 + far) * (1 + square(square(logs[j]-own))))
					sum, total = sum+weight*logs[j], total+weight
				}
			}
			field[i] = min(math.Exp(sum/total), alike*cells[i].own)
		}
	})
	return field
}

// eachRow shares rows among the workers.
func (e *estimator) eachRow(rows int, do func(y int)) {
	_ = pool.Run(context.Background(), e.workers, rows, func(_, y int) { do(y) }) // only a context could fail it
}
