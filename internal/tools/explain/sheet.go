package explain

import (
	"fmt"
	"image"
	"image/color"
	"slices"
	"strconv"

	"github.com/denoise/denoise/internal/picture/raster"
	"github.com/denoise/denoise/internal/tools/sketch"
)

// The sheet has four panels of the image, two by two, and beside them a column
// about the one patch.
const (
	panelWidth, panelHeight = 512, 384
	gap                     = 28
	headerHeight            = 104
	captionHeight           = 56 // a heading and a line, above each part
	rowHeight               = captionHeight + panelHeight + gap
	columnLeft              = gap + 2*(panelWidth+gap) + gap/2
	columnWidth             = 540
	sheetWidth              = columnLeft + columnWidth + gap
	sheetHeight             = headerHeight + 2*rowHeight + 32
)

var (
	backdrop = color.Gray{238}
	ink      = color.Gray{90}
	marker   = color.RGBA{255, 0, 170, 255}

	// countColours run from no path to many, from dark to light.
	countColours = color.Palette{
		color.RGBA{18, 18, 48, 255}, color.RGBA{52, 62, 138, 255}, color.RGBA{36, 122, 168, 255}, color.RGBA{44, 174, 146, 255},
		color.RGBA{146, 210, 88, 255}, color.RGBA{248, 224, 66, 255}, color.RGBA{255, 250, 220, 255},
	}
)

func (f *findings) draw() *raster.Image {
	s, shades := sketch.New(sheetWidth, sheetHeight), fitTone(f.result)
	s.Text(s.Title, image.Pt(gap, 22), "What denoise did")
	s.Text(s.Body, image.Pt(gap, 62), f.summary(shades))

	removed := f.input.minus(f.result)
	gain := shades.gain(removed)
	f.panel(s, 0, shades.show(f.input), "Input", "The pink square marks the patch on the right.")
	f.panel(s, 1, shades.show(f.result), "Result", f.howMade())
	f.panel(s, 2, shades.amplified(gain).show(removed), fmt.Sprintf("What was removed, amplified %.4g times", gain),
		"It should look like noise, with little trace of the picture.")
	f.drawCounts(s)
	f.drawNoiseMap(s)
	s.Fill(image.Rect(columnLeft-gap*3/4, headerHeight, columnLeft-gap*3/4+1, sheetHeight-gap), color.Gray{210})
	f.drawPatch(s)
	return s.Image()
}

func (f *findings) summary(shades tone) string {
	text := fmt.Sprintf("%d × %d pixels", f.bounds.Dx(), f.bounds.Dy())
	if view := f.input.rect; view != f.bounds {
		text += fmt.Sprintf(", of which %d × %d are shown, from %d,%d", view.Dx(), view.Dy(), view.Min.X, view.Min.Y)
	}
	if shades != plainTone {
		text += ", with the contrast stretched"
	}
	if f.report.Sigma == 0 {
		return text + ".  No noise was given or found, so nothing changed."
	}
	source := "given"
	if f.options.Sigma.Auto {
		source = "estimated"
	}
	o, pilot := f.options, f.report.Steps.Pilot()
	return fmt.Sprintf("%s.  Sigma %.3g, %s.  Preset %s, penalty %s, patches of %d × %[6]d, lambda %.4g.",
		text, f.report.Sigma, source, o.Preset, o.Penalty, pilot.Size, pilot.Lambda*o.Penalty.LambdaUnit(f.report.Sigma))
}

func (f *findings) howMade() string {
	if f.report.Sigma == 0 {
		return "The same as the input."
	}
	if len(f.report.Steps) == 1 {
		return "The average of all the overlapping rebuilt patches."
	}
	if len(f.report.Steps.Classic()) < len(f.report.Steps) {
		return "Rebuilt patches, refined among similar ones, then by a network."
	}
	return "Rebuilt patches, averaged, then refined among similar patches."
}

// zoom returns the whole factor by which a picture is enlarged in its panel.
func zoom(size image.Point) int { return min(panelWidth/size.X, panelHeight/size.Y) }

func caption(s *sketch.Sheet, at image.Point, heading, line string) {
	s.Text(s.Heading, at, heading)
	s.Text(s.Body, at.Add(image.Pt(0, 28)), line)
}

// panel draws m, a picture of the part shown, as the i-th panel, and marks the
// patch in it. It returns the panel's place.
func (f *findings) panel(s *sketch.Sheet, i int, m image.Image, heading, line string) image.Rectangle {
	corner := image.Pt(gap+i%2*(panelWidth+gap), headerHeight+i/2*rowHeight)
	caption(s, corner, heading, line)
	box := image.Rect(0, captionHeight, panelWidth, captionHeight+panelHeight).Add(corner)
	s.Fill(box, backdrop)

	view := f.input.rect
	k := zoom(view.Size())
	origin := box.Min.Add(box.Size().Sub(view.Size().Mul(k)).Div(2))
	place := func(r image.Rectangle) image.Rectangle {
		return image.Rectangle{Min: r.Min.Sub(view.Min).Mul(k), Max: r.Max.Sub(view.Min).Mul(k)}.Add(origin)
	}
	s.Picture(place(view), m)
	s.Frame(place(f.patch.rect), 5, color.White)
	s.Frame(place(f.patch.rect), 3, marker)
	return box
}

// drawCounts draws the map of paths, with its key below.
func (f *findings) drawCounts(s *sketch.Sheet) {
	// Each colour stands for as many counts as it takes to reach nearly all.
	last := len(countColours) - 1
	high := int(slices.Sorted(slices.Values(f.counts.Pix))[len(f.counts.Pix)*98/100])
	span := max(1, (high+last-1)/last)
	m := image.NewPaletted(f.counts.Rect, countColours)
	for i, n := range f.counts.Pix {
		m.Pix[i] = uint8(min((int(n)+span-1)/span, last))
	}
	heading := "Paths that each patch needed"
	if !f.probe.hasPaths() {
		heading = "Coefficients that each patch kept"
	}
	box := f.panel(s, 3, m, heading, "Flat areas keep only their mean; edges and texture need more.")

	for i, c := range countColours {
		label := strconv.Itoa(i * span)
		switch low := (i-1)*span + 1; {
		case i == last:
			label = fmt.Sprintf("%d+", low)
		case i > 0 && span > 1:
			label = fmt.Sprintf("%d–%s", low, label)
		}
		left, right := box.Min.X+i*panelWidth/(last+1), box.Min.X+(i+1)*panelWidth/(last+1)
		s.Fill(image.Rect(left, box.Max.Y+10, right, box.Max.Y+22), c)
		s.Text(s.Body, image.Pt((left+right-s.Body.Width(label))/2, box.Max.Y+25), label)
	}
}
