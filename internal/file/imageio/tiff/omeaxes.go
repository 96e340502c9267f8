package tiff

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/denoise/denoise/internal/picture/raster"
)

// An omeImage is one series of planes along Z, C and T.
type omeImage struct {
	AnnotationRef []omeRef
	Pixels        struct {
		DimensionOrder      string `xml:",attr"`
		SizeZ, SizeC, SizeT int    `xml:",attr"`
		Channel             []struct {
			SamplesPerPixel int `xml:",attr"`
		}
		TiffData      []omePlanes
		MetadataOnly  *struct{} // the image has no pages
		AnnotationRef []omeRef
	}

	modulo     map[rune]*omeModulo // by the axis that each is folded into
	unreadable bool                // an annotation has further axes, in a form that is not known
}

type omeRef struct {
	ID string `xml:",attr"`
}

type omeAnnotation struct {
	ID, Namespace string `xml:",attr"`
	Modulo        *struct {
		ModuloAlongZ, ModuloAlongC, ModuloAlongT *omeModulo
	} `xml:"Value>Modulo"`
}

// An omeModulo is a further axis, such as lifetime, tile or phase. It is folded into
// one of Z, C and T, as the quicker part of that.
type omeModulo struct {
	Type, TypeDescription string   `xml:",attr"`
	Start, Step           float64  `xml:",attr"`
	End                   *float64 `xml:",attr"`
	Label                 []struct{}
}

// annotate gives each image the further axes that it refers to.
func (d *omeDocument) annotate() {
	annotations := map[string]omeAnnotation{}
	for _, a := range d.Annotations {
		annotations[a.ID] = a
	}
	for i := range d.Images {
		image := &d.Images[i]
		image.modulo = map[rune]*omeModulo{}
		for _, ref := range slices.Concat(image.AnnotationRef, image.Pixels.AnnotationRef) {
			a := annotations[ref.ID]
			if m := a.Modulo; m != nil {
				image.modulo['Z'] = cmp.Or(m.ModuloAlongZ, image.modulo['Z'])
				image.modulo['C'] = cmp.Or(m.ModuloAlongC, image.modulo['C'])
				image.modulo['T'] = cmp.Or(m.ModuloAlongT, image.modulo['T'])
			} else if strings.HasSuffix(a.Namespace, "modulo") {
				image.unreadable = true
			}
		}
	}
}

// axes returns Z, C and T in their order for pages of layout l, or nil if they cannot be read.
func (m *omeImage) axes(l raster.Layout) (a axes) {
	p := &m.Pixels
	order := strings.TrimPrefix(p.DimensionOrder, "XY")
	if m.unreadable || !isOrder(order) || min(p.SizeZ, p.SizeC, p.SizeT) < 1 {
		return nil
	}
	for _, name := range order {
		a = append(a, newAxis(name, map[rune]int{'Z': p.SizeZ, 'C': m.channels(l), 'T': p.SizeT}[name]))
	}
	return a
}

// channels returns the pages along C. SizeC counts each colour of a page.
func (m *omeImage) channels(l raster.Layout) int {
	p, samples := &m.Pixels, 0
	for _, channel := range p.Channel {
		samples += channel.SamplesPerPixel
	}
	switch {
	case samples == p.SizeC:
		return len(p.Channel)
	case p.SizeC%l.Channels() == 0:
		return p.SizeC / l.Channels()
	}
	return p.SizeC
}

// split returns the axes with the further ones unfolded, or nil if those do not divide them.
func (m *omeImage) split(folded axes) (a axes) {
	for _, outer := range folded {
		if modulo := m.modulo[outer.name]; modulo != nil {
			inner := modulo.axis(outer.name)
			if inner.size < 1 || outer.size%inner.size != 0 {
				return nil
			}
			a = append(a, inner)
			outer.size /= inner.size
		}
		a = append(a, outer)
	}
	return a
}

// axis returns the further axis that is folded into the named one. Its size is 0 if it has none.
func (m *omeModulo) axis(into rune) axis {
	a := axis{'C', len(m.Label)} // like channels, its pages stay apart
	if m.Type == "other" && m.TypeDescription == "" && into != 'C' {
		a.name = unnamed
	}
	if a.size == 0 && m.End != nil {
		if steps := math.Round((*m.End - m.Start) / cmp.Or(m.Step, 1)); steps >= 0 && steps < longestAxis {
			a.size = int(steps) + 1
		}
	}
	return a
}
