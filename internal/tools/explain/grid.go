package explain

import (
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"

	"github.com/denoise/denoise/dct"
	"github.com/denoise/denoise/internal/tools/sketch"
	"github.com/denoise/denoise/pathprox"
)

const (
	thumbnail = 144 // the edge of an enlarged patch
	gridTop   = headerHeight + captionHeight + thumbnail + 46
	// loud is the size of a coefficient, in units of the noise, whose dot fills its cell.
	loud = 12
)

var (
	keptCell = color.RGBA{255, 233, 166, 255}
	keptDot  = color.RGBA{226, 172, 40, 255}
	lostDot  = color.Gray{178}

	pathColours = []color.RGBA{
		{200, 24, 36, 255}, {16, 84, 200, 255}, {0, 124, 72, 255}, {128, 44, 168, 255}, {20, 20, 20, 255}, {0, 140, 168, 255},
	}
)

// drawPatch fills the column about the one patch.
func (f *findings) drawPatch(s *sketch.Sheet) {
	caption(s, image.Pt(columnLeft, headerHeight), fmt.Sprintf("One patch, at %d,%d", f.at.X, f.at.Y),
		"Each patch is taken apart into waves and rebuilt from a few.")
	labels, steps := []string{"its brightness", "rebuilt", "in the result"}, [][]float64{f.patch.noisy, f.patch.rebuilt, f.final}
	all := slices.Concat(steps...)
	shades := tone{slices.Min(all), slices.Max(all)}
	for i, values := range steps {
		box := image.Rect(0, 0, thumbnail, thumbnail).Add(image.Pt(columnLeft+i*(columnWidth-thumbnail)/2, headerHeight+captionHeight))
		s.Frame(box, 1, ink)
		s.Picture(box, shades.square(values))
		s.Text(s.Body, image.Pt(box.Min.X+(thumbnail-s.Body.Width(labels[i]))/2, box.Max.Y+5), labels[i])
		if middle := box.Min.Y + thumbnail/2; i > 0 {
			s.Arrow(image.Pt(box.Min.X-44, middle), image.Pt(box.Min.X-10, middle), 4, ink)
		}
	}

	heading, story := f.story()
	caption(s, image.Pt(columnLeft, gridTop), heading, "One cell a wave, finer to the right and down. A dot shows its strength.")
	e := f.probe.edge
	g := grid{s, image.Pt(columnLeft, gridTop+captionHeight), e, columnWidth / (e + 1)}
	g.drawWaves()
	g.drawCells(f.patch)
	if f.probe.hasPaths() {
		g.drawPaths(f.patch.paths)
	}
	s.Paragraph(s.Body, image.Pt(columnLeft, g.corner.Y+(e+1)*g.cell+12), columnWidth, story)
}

// story returns the heading of the grid and the text under it.
func (f *findings) story() (heading, text string) {
	kept := 0
	for j := range f.patch.w {
		if f.patch.keeps(j) {
			kept++
		}
	}
	heading = fmt.Sprintf("%d of its %d waves are kept", kept, len(f.patch.w))
	if kept == 1 {
		heading = "Only its mean is kept"
	}
	if n := len(f.patch.paths); f.probe.hasPaths() && n == 1 {
		heading += ", on 1 path"
	} else if f.probe.hasPaths() && n > 1 {
		heading += fmt.Sprintf(", on %d paths", n)
	}
	if f.report.Sigma == 0 {
		return heading, "Without noise, every wave that the patch has is kept."
	}
	return heading, map[pathprox.Penalty]string{
		pathprox.Phi: "Yellow cells are kept. They must lie on paths (arrows) that start at the mean and go right or down. " +
			"Every step has a price, so a lone strong wave far out is dropped as noise.",
		pathprox.Psi: "Yellow cells are kept, but weakened. Their strength has to flow along paths (arrows) from the mean. " +
			"Every step has a price, so a lone strong wave far out is dropped as noise.",
		pathprox.L0: "Yellow cells are kept. Each wave is judged alone, with no paths: it stays if it is stronger than a threshold, wherever it lies.",
		pathprox.L1: "Yellow cells are kept. Each wave is judged alone, with no paths: it is weakened by a fixed amount, and dropped if nothing is left.",
	}[f.probe.penalty]
}

func (t patch) keeps(j int) bool { return j == 0 || t.w[j] != 0 }

// grid is the drawing of an e×e frequency grid, behind a row and a column that
// show the waves.
type grid struct {
	*sketch.Sheet
	corner  image.Point
	e, cell int
}

// box returns the cell in a row and column, which are -1 for the waves.
func (g grid) box(row, column int) image.Rectangle {
	return image.Rect(0, 0, g.cell, g.cell).Add(g.corner).Add(image.Pt(column+1, row+1).Mul(g.cell))
}

func (g grid) centre(j int) image.Point {
	box := g.box(j/g.e, j%g.e)
	return box.Min.Add(box.Max).Div(2)
}

func (g grid) drawWaves() {
	basis, shades := dct.Basis(g.e), tone{-1.2 * math.Sqrt(2/float64(g.e)), 1.2 * math.Sqrt(2/float64(g.e))}
	for k := range g.e {
		across, down := make([]float64, g.e*g.e), make([]float64, g.e*g.e)
		for j := range across {
			across[j], down[j] = basis[k*g.e+j%g.e], basis[k*g.e+j/g.e]
		}
		g.Picture(g.box(-1, k).Inset(g.cell/8), shades.square(across))
		g.Picture(g.box(k, -1).Inset(g.cell/8), shades.square(down))
	}
	if label, box := "mean", g.box(-1, -1); g.Body.Width(label) < g.cell {
		g.Text(g.Body, box.Min, label)
		g.Arrow(box.Min.Add(image.Pt(g.cell/2, g.cell/2)), box.Max, 2.5, ink)
	}
}

func (g grid) drawCells(t patch) {
	for j, u := range t.u {
		var cell, dot color.Color = backdrop, lostDot
		if t.keeps(j) {
			cell, dot = keptCell, keptDot
		}
		g.Fill(g.box(j/g.e, j%g.e).Inset(1), cell)
		if j == 0 {
			u = loud
		}
		g.Dot(g.centre(j), 0.45*float64(g.cell)*math.Sqrt(min(math.Abs(u)/loud, 1)), dot)
	}
}

// drawPaths gives each path a colour and a lane of its own, so that paths show
// side by side where they share cells.
func (g grid) drawPaths(paths []pathprox.Path) {
	lanes := min(len(paths), len(pathColours))
	spacing := 0.72 * float64(g.cell) / float64(max(lanes, 3))
	// Ordered from the one that goes down first, paths cross least.
	paths = slices.SortedFunc(slices.Values(paths), func(a, b pathprox.Path) int { return slices.Compare(b.Vertices, a.Vertices) })
	for i, path := range paths {
		offset := int(math.Round(spacing * (float64(i*lanes/len(paths)) - float64(lanes-1)/2)))
		shift := image.Pt(offset, -offset)
		for k, to := range path.Vertices[1:] {
			g.Arrow(g.centre(path.Vertices[k]).Add(shift), g.centre(to).Add(shift), max(spacing/3, 1.2), pathColours[i%lanes])
		}
	}
}
