package estimate

import (
	"image"
	"math"
	"slices"

	"github.com/denoise/denoise/internal/picture/frame"
)

const (
	// A cell of the map is this many blocks of the grid wide, and is judged together
	// with the cells around it.
	cellBlocks = 2

	// An octave bounds the noise from above only if it holds this share of it.
	boundingShare = 0.15

	// chanceCoherence is about the standard error of the coherence around a cell. That
	// is luma's, so twice as much is allowed for chroma.
	chanceCoherence = 0.015
)

// evidence is what one cell says of its noise, as variances relative to the measured spectrum.
type evidence struct {
	likely    float64 // in the flatter blocks around it
	purity    float64 // from 0 to 1: how much those look like noise alone
	most, own float64 // the upper bounds from the blocks around it, and from its own
}

// evidenceByCell weighs each cell of the map of plane c, whose noise has the given shape.
func (e *estimator) evidenceByCell(g *localGrid, c int, m *frame.Map, s shape) []evidence {
	found := make([]evidence, len(m.Levels))
	e.eachRow(m.Rows, func(y int) {
		var ids []int
		for x := range m.Columns {
			cell, here := image.Rect(x, y, x+1, y+1), &found[y*m.Columns+x]
			cell.Min, cell.Max = cell.Min.Mul(cellBlocks), cell.Max.Mul(cellBlocks)
			ids = g.within(ids[:0], cell.Inset(-cellBlocks))
			*here = e.evidenceOf(g, c, ids, s)
			here.own = upperBound(g.planes[c], g.within(ids[:0], cell), s, 0)
		}
	})
	return found
}

// upperBound returns the least mean power of the blocks in any octave that matters,
// plus so many standard errors.
func upperBound(powers []localPower, ids []int, s shape, errors float64) float64 {
	bound, n := math.Inf(1), float64(len(ids))
	for o, share := range s.shares {
		if share < boundingShare || len(ids) == 0 {
			continue
		}
		var sum, squares float64
		for _, id := range ids {
			v := float64(powers[id][0][o]+powers[id][1][o]) / 2
			sum, squares = sum+v, squares+v*v
		}
		bound = min(bound, sum/n+errors*math.Sqrt(max(squares-sum*sum/n, 0))/n)
	}
	return bound
}

// strictness returns the factor on the signs that a border between two levels shares with texture.
func (t Tuning) strictness(s shape) float64 {
	if s.coarse {
		return 1
	}
	return t.WhiteLenience
}

// flatter returns the mean power by octave in the flattest third of the blocks and in
// the next, and the coherence of both.
func (g *localGrid) flatter(c int, ids []int) (flat, next [len(octaves)]float64, coherence float64) {
	powers, n := g.planes[c], len(ids)/3
	for h := range 2 {
		// A grid has more blocks than sortedBy can number, so it sorts their places in ids.
		order := sortedBy(upTo(len(ids)), func(i int) float64 { p := powers[ids[i]][1-h]; return float64(p[0] + p[1] + p[2]) })
		for rank, i := range order[:2*n] {
			into := &flat
			if rank >= n {
				into = &next
			}
			for o := range into {
				into[o] += float64(powers[ids[i]][h][o]) / float64(2*n)
			}
			coherence += float64(g.agreement[ids[i]]) / float64(4*n)
		}
	}
	return flat, next, coherence
}

// evidenceOf weighs the blocks around a cell. Noise raises all blocks and all octaves
// alike. What raises some blocks or the lower octaves more, or has a direction, is texture.
func (e *estimator) evidenceOf(g *localGrid, c int, ids []int, s shape) evidence {
	if len(ids) < leastBlocks {
		return evidence{most: math.Inf(1)}
	}
	flat, next, coherence := g.flatter(c, ids)
	var both [len(octaves)]float64
	var whole float64
	for o := range both {
		both[o] = (flat[o] + next[o]) / 2
		whole += s.shares[o] * both[o]
	}
	o := slices.Index(both[:], slices.Min(both[:]))
	cell := evidence{likely: both[o], most: upperBound(g.planes[c], ids, s, margin)}
	if flat[o] == 0 {
		return cell
	}
	chance := e.LocalMargin * math.Sqrt(3/float64(len(ids)*(len(octaves[o][0])+len(octaves[o][1]))))
	texture := e.LocalTilt*max(math.Log(both[max(o-1, 0)]/both[o])-chance, 0) + e.strictness(s)*e.LocalGrowth*max(math.Log(next[o]/flat[o])-2*chance, 0)
	if c > 0 {
		texture *= e.ChromaTexture
	}
	if s.coarse { // white noise shows above any texture, coherent or not
		texture += e.LocalCoherence * max(coherence-chanceCoherence*float64(1+min(c, 1)), 0)
	}
	// Without texture every octave counts, and not only the least.
	cell.purity = math.Exp(-square(texture))
	cell.likely *= math.Pow(min(whole/cell.likely, alike*alike), cell.purity)
	return cell
}
