// Package heif reads and writes HEIC and AVIF, which are HEVC and AV1 pictures in one container,
// HEIF. The container, with its metadata and its turns, is handled here. vips sees only files
// of one bare picture, so nothing is lost with what it does not know.
package heif

import (
	"context"
	"io"
	"slices"

	"github.com/denoise/denoise/internal/file/imageio/bmff"
	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/imageio/vips"
	"github.com/denoise/denoise/internal/picture/raster"
)

// MaxSide is the longest side that vips writes, and that it reads without being told to.
const MaxSide = 16384

// maxPadding is how many pixels over the limit a file may code and crop away: encoders fill up blocks and tiles.
const maxPadding = 1 << 20

// A page is a picture that stands by itself.
type page struct {
	*picture
	bits    int
	limited bool // it is gray, and vips gives it in the limited range of video
	stored  raster.Layout
	moves   []move
	meta    raster.Meta
}

// Open reads the index of a file. Its primary picture is the first page. It runs no program until a page is decoded.
func Open(ctx context.Context, in codec.Input) (*codec.File, error) {
	c, err := readContainer(in.File)
	if err != nil {
		return nil, err
	}
	g := newGatherer(c)
	var pages []*page
	var stored, shown []raster.Layout
	for _, it := range c.standalone() {
		p, err := newPage(g, it)
		if err != nil {
			return nil, err
		}
		pages = append(pages, p)
		stored = append(stored, p.decodedArea())
		shown = append(shown, p.shown())
	}
	if codec.Pixels(stored)-maxPadding > in.MaxPixels {
		return codec.Announced(stored...), codec.Damaged("it codes far more pixels than it shows")
	}
	if err := g.checkData(); err != nil {
		return codec.Announced(shown...), err
	}
	pages[0].meta.Dropped = append(pages[0].meta.Dropped, c.leftOver(g.used)...)
	decode := func(i int) (*raster.Image, error) { return pages[i].decode(ctx, c.brands) }
	return &codec.File{Pages: shown, Decode: decode}, nil
}

// gainMapped is the kind of item that is made of a picture and its gain map.
const gainMapped = "tmap"

// pictureKinds has the kinds of item that show something by themselves.
var pictureKinds = []string{"hvc1", "av01", "grid", "iden", "iovl", "avc1", "vvc1", "jpeg", "j2k1", "unci"}

// standalone returns the primary picture, and then the others that serve no further one.
func (c *container) standalone() []*item {
	primary := c.primary
	if primary.kind == gainMapped && len(primary.to[madeOf]) > 0 {
		primary = primary.to[madeOf][0]
	}
	found := []*item{primary}
	for _, it := range c.items {
		serves := it.isPart() || len(it.to[auxiliaryOf]) > 0 || len(it.to[thumbnailOf]) > 0
		if it != primary && slices.Contains(pictureKinds, it.kind) && !it.hidden && !serves {
			found = append(found, it)
		}
	}
	return found
}

// isPart reports whether another picture is made of it, other than by applying a gain map to it.
func (it *item) isPart() bool {
	return slices.ContainsFunc(it.from[madeOf], func(whole *item) bool {
		return whole.kind != gainMapped || whole.to[madeOf][0] != it
	})
}

func newPage(g *gatherer, it *item) (*page, error) {
	pic, err := g.gather(it, 0)
	if err != nil {
		return nil, err
	}
	coding, err := pic.coding()
	if err != nil {
		return nil, err
	}
	p := &page{picture: pic, bits: coding.bits, stored: pic.layout(coding), meta: g.readMeta(pic, coding)}
	if err := codec.CheckSize(p.stored.Width, p.stored.Height); err != nil {
		return nil, err
	}
	p.limited = coding.gray && pic.claimFullRange()
	p.moves, err = movesOf(pic.properties, p.stored)
	if pic.properties.find("irot") == nil && pic.properties.find("imir") == nil {
		p.moves = append(p.moves, move{turn: bmff.TurnInEXIF(p.meta, p.shown())})
	}
	return p, err
}

func (p *picture) layout(c coding) raster.Layout {
	var l raster.Layout
	l.Width, l.Height = p.size()
	if !c.gray {
		l.Model = raster.RGB
	}
	if c.bits > 8 {
		l.Type = raster.Uint16
	}
	if p.alpha != nil || p.firstCoded().alpha != nil {
		l.Extra, l.Alpha = 1, raster.Straight
		if len(p.source.to[premultipliedBy]) > 0 {
			l.Alpha = raster.Premultiplied
		}
	}
	return l
}

// decodedArea returns the stored layout, at the size of any part or alpha that is larger.
func (p *page) decodedArea() raster.Layout {
	l := p.stored
	all := p.withParts()
	if p.alpha != nil {
		all = append(all, p.alpha.withParts()...)
	}
	for _, part := range all {
		width, height := part.size()
		if float64(width)*float64(height) > float64(l.Width)*float64(l.Height) {
			l.Width, l.Height = min(width, codec.MaxSide), min(height, codec.MaxSide)
		}
	}
	return l
}

func (p *page) shown() raster.Layout {
	l := p.stored
	for _, m := range p.moves {
		l = m.layout(l)
	}
	return l
}

func (p *page) decode(ctx context.Context, brands []byte) (*raster.Image, error) {
	var options []string
	if max(p.stored.Width, p.stored.Height) > MaxSide {
		options = append(options, "--unlimited")
	}
	fill := func(w io.Writer) error { return write(w, brands, []entry{{picture: p.untransformed()}}) }
	m, err := vips.Load(ctx, "heifload", fill, p.stored, options...)
	if err != nil {
		return nil, err
	}
	if p.bits > 8 || p.limited {
		stretch(m, p.bits, p.limited)
	}
	for _, move := range p.moves {
		m = move.apply(m)
	}
	m.Meta = bmff.Upright(p.meta)
	return m, nil
}

// untransformed returns p, and its alpha, as they are coded.
func (p *picture) untransformed() *picture {
	bare := *p
	bare.properties = p.properties.without(transforms...)
	if p.alpha != nil {
		bare.alpha = p.alpha.untransformed()
	}
	return &bare
}
