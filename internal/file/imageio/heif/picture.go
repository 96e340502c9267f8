package heif

import (
	"slices"

	"github.com/denoise/denoise/internal/file/imageio/codec"
)

// A picture is an item with all that it takes to decode it, apart from any file.
type picture struct {
	source     *item // has its kind and its data
	properties boxList
	parts      []*picture // of one that is derived, such as the tiles of a grid
	alpha      *picture   // may be nil
}

// What an auxiliary picture that is alpha calls itself, in HEIC and in AVIF.
var alphaTypes = []string{"urn:mpeg:hevc:2015:auxid:1", "urn:mpeg:mpegB:cicp:systems:auxiliary:alpha"}

// auxiliaryType returns the name by which an auxiliary picture says what it shows.
func (it *item) auxiliaryType() string {
	f := &fields{rest: it.properties.find("auxC")}
	f.version()
	return f.text()
}

func (it *item) isAlpha() bool { return slices.Contains(alphaTypes, it.auxiliaryType()) }

// Items may share their parts and their data, so a small file can describe vast pictures.
const (
	maxNesting     = 8        // a cropped grid with alpha has three levels
	maxItems       = 1 << 15  // in all pictures; with their metadata, they can be numbered in 16 bits
	maxSharedBytes = 64 << 20 // by which the data of all pictures may exceed the file
)

// A gatherer makes pictures of the items of one file.
type gatherer struct {
	room  int64 // in bytes
	count int
	used  map[*item]bool
}

func newGatherer(c *container) *gatherer {
	return &gatherer{room: c.file.Size() + maxSharedBytes, used: map[*item]bool{}}
}

func (g *gatherer) gather(it *item, nesting int) (*picture, error) {
	size, _ := it.size() // data that are missing are found by checkData, after the pixels are counted
	g.room -= size
	g.count++
	g.used[it] = true
	if nesting > maxNesting || g.count > maxItems || g.room < 0 {
		return nil, codec.Damaged("its pictures have too many parts")
	}
	p := &picture{source: it, properties: it.properties}
	for _, part := range it.to[madeOf] {
		gathered, err := g.gather(part, nesting+1)
		if err != nil {
			return nil, err
		}
		p.parts = append(p.parts, gathered)
	}
	var err error
	auxiliaries := it.from[auxiliaryOf]
	if i := slices.IndexFunc(auxiliaries, (*item).isAlpha); i >= 0 {
		p.alpha, err = g.gather(auxiliaries[i], nesting+1)
	}
	return p, err
}

// checkData fails unless the file has the data of all that has been gathered.
func (g *gatherer) checkData() error {
	for it := range g.used {
		if _, err := it.size(); err != nil {
			return err
		}
	}
	return nil
}

// firstCoded returns p or, if that is derived, the first of its parts that is not.
func (p *picture) firstCoded() *picture {
	for len(p.parts) > 0 {
		p = p.parts[0]
	}
	return p
}

// withParts returns p and all that it is derived from.
func (p *picture) withParts() []*picture {
	all := []*picture{p}
	for _, part := range p.parts {
		all = append(all, part.withParts()...)
	}
	return all
}

// size returns the width and height as they are coded, or zeros.
func (p *picture) size() (width, height int) {
	f := &fields{rest: p.properties.find("ispe")}
	f.version()
	return int(f.number(4)), int(f.number(4))
}

// colour is boxList.colour for a picture whose colour may be stated only by its tiles.
func (p *picture) colour(types ...string) []byte {
	return slices.Concat(p.properties, p.firstCoded().properties).colour(types...)
}

// claimFullRange relabels p if it has the limited range, and reports whether it did. That is
// for gray, which some versions of libheif stretch at 8 bits only.
func (p *picture) claimFullRange() bool {
	const rangeAt, fullRange = 6, 0x80
	codes := p.colour("nclx")
	if len(codes) <= rangeAt || codes[rangeAt]&fullRange != 0 {
		return false
	}
	p.setColour(box{kind: "colr", data: slices.Concat([]byte("nclx"), codes[:rangeAt], []byte{fullRange})})
	return true
}

// setColour replaces the colour properties of p and of its parts.
func (p *picture) setColour(colours ...box) {
	for _, part := range p.withParts() {
		part.properties = part.properties.without("colr").with(colours...)
	}
}

// A coding is what the decoder's configuration says of the samples.
type coding struct {
	bits       int
	gray       bool
	subsampled bool // 4:2:0
}

func (p *picture) coding() (coding, error) {
	coded := p.firstCoded()
	hevc, av1 := coded.properties.find("hvcC"), coded.properties.find("av1C")
	const chromaAt, depthAt = 16, 17 // in hvcC
	const flagsAt = 2                // in av1C
	switch {
	case len(hevc) > depthAt:
		const monochrome, halved = 0, 1
		chroma := hevc[chromaAt] & 3
		return coding{bits: 8 + int(hevc[depthAt]&7), gray: chroma == monochrome, subsampled: chroma == halved}, nil
	case len(av1) > flagsAt:
		const deep, twelveBits, monochrome, halvedDown = 0x40, 0x20, 0x10, 0x04
		flags := av1[flagsAt]
		c := coding{bits: 8, gray: flags&monochrome != 0, subsampled: flags&halvedDown != 0}
		switch flags & (deep | twelveBits) {
		case deep:
			c.bits = 10
		case deep | twelveBits:
			c.bits = 12
		}
		return c, nil
	}
	return coding{}, codec.Unsupported("a picture that is coded as %q", coded.source.kind)
}
