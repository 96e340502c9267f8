package heif

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math/bits"
	"slices"

	"github.com/denoise/denoise/internal/file/imageio/cicp"
	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/imageio/vips"
	"github.com/denoise/denoise/internal/picture/raster"
)

// The encoders take gray and RGB of up to 16 bits, with at most straight alpha.
var (
	NewHEICEncoder = newEncoder("--compression=hevc")
	// This effort is the default of libavif, a step quicker than that of vips.
	NewAVIFEncoder = newEncoder("--compression=av1", "--effort=3")
)

// maxBits is the deepest that AV1 and the usual encoder of HEVC go.
const maxBits = 12

// An encoder has vips code each page, and writes the file once it has them all.
type encoder struct {
	ctx     context.Context
	w       io.Writer
	opts    codec.Options
	options []string // for vips
	brands  []byte
	entries []entry
}

func newEncoder(options ...string) codec.NewEncoder {
	return func(ctx context.Context, w io.Writer, _ []raster.Layout, opts codec.Options) (codec.Encoder, error) {
		return &encoder{ctx: ctx, w: w, opts: opts, options: options}, vips.Find()
	}
}

func (e *encoder) Page(v raster.View) error {
	code := e.codeColour
	if v.Model == raster.Gray {
		code = e.codeGray
	}
	p, err := code(v, e.depthFor(v))
	if err != nil {
		return err
	}
	describe(p, v.Meta)
	e.entries = append(e.entries, entry{p, v.Meta.EXIF, v.Meta.XMP})
	return nil
}

func (e *encoder) Close() error {
	if err := e.ctx.Err(); err != nil {
		return err
	}
	return write(e.w, e.brands, e.entries)
}

// depthFor returns the least of 8, 10 and 12 bits that holds the samples of v, or else 12.
func (e *encoder) depthFor(v raster.View) int {
	_, white := v.Range()
	needed := cmp.Or(v.Meta.Storage.Bits, bits.Len(uint(white)))
	switch {
	case needed <= 8:
		return 8
	case needed <= 10 && e.codesTenBits():
		return 10
	case needed <= 10:
		e.opts.Warn("the installed vips cannot write this format with 10 bits: written with 12, which fewer viewers read")
	case needed > maxBits:
		e.opts.Warn(fmt.Sprintf("the %d-bit samples are written with %d bits; JPEG XL, PNG and TIFF keep them", needed, maxBits))
	}
	return maxBits
}

// codesTenBits tries a tiny picture, since libheif 1.15 fails at 10 bits of AV1 only after all the work.
func (e *encoder) codesTenBits() bool {
	trial := raster.New(raster.Layout{Width: 16, Height: 16, Model: raster.RGB, Type: raster.Uint16})
	_, err := e.codeColour(trial.View(), 10)
	return err == nil
}

func (e *encoder) codeColour(v raster.View, depth int) (*picture, error) {
	chroma := "--subsample-mode=auto"
	if v.Meta.Storage.Subsampling == [2]int{2, 2} {
		chroma = "--subsample-mode=on"
	}
	return e.code(arranged(v, depth, []int{0, 1, 2, 3}[:v.Channels()]), depth, chroma)
}

func (e *encoder) codeGray(v raster.View, depth int) (*picture, error) {
	p, err := e.codePlane(v, depth, 0)
	if err != nil {
		return nil, err
	}
	p.properties = p.properties.without("auxC")
	if v.Extra > 0 {
		p.alpha, err = e.codePlane(v, depth, 1)
	}
	return p, err
}

// codePlane returns one channel of v as a monochrome picture. vips makes those
// only of alpha, so the channel goes through as the alpha of a black picture.
func (e *encoder) codePlane(v raster.View, depth, channel int) (*picture, error) {
	p, err := e.code(arranged(v, depth, []int{black, black, black, channel}), depth, "--subsample-mode=on")
	if err != nil {
		return nil, err
	}
	return p.alpha, nil
}

// code returns the picture that vips makes of v.
func (e *encoder) code(v raster.View, depth int, chroma string) (*picture, error) {
	options := append([]string{fmt.Sprint("--Q=", e.opts.Quality), fmt.Sprint("--bitdepth=", depth), chroma}, e.options...)
	file, err := vips.Save(e.ctx, "heifsave", v, options...)
	if err != nil {
		return nil, err
	}
	c, err := readContainer(section(file))
	if err != nil {
		return nil, vips.ErrResult
	}
	g := newGatherer(c)
	p, err := g.gather(c.primary, 0)
	if err != nil || g.checkData() != nil || v.Extra > 0 && p.alpha == nil {
		return nil, vips.ErrResult
	}
	if e.brands == nil {
		e.brands = c.brands
	}
	return p, nil
}

// libheifMatrix is how libheif turns RGB into YCbCr where it does not say: by BT.601, over the full range.
const libheifMatrix = "\x00\x06\x80"

// describe gives p the colour and the further properties that meta has.
func describe(p *picture, meta raster.Meta) {
	matrix := []byte(libheifMatrix)
	if codes := p.colour("nclx"); len(codes) > 4 {
		matrix = codes[4:]
	}
	var colours boxList
	if len(meta.ICC) > 0 {
		colours = append(colours, box{kind: "colr", data: slices.Concat([]byte("prof"), meta.ICC)})
	}
	c := cicp.Of(meta)
	colours = append(colours, box{kind: "colr", data: slices.Concat([]byte("nclx"), []byte{0, c.Primaries, 0, c.Transfer}, matrix)})
	p.setColour(colours...)
	for _, b := range meta.Private {
		if b.Format != cicp.Name {
			p.properties = p.properties.with(box{kind: string(uint32Of(b.ID)), data: b.Data})
		}
	}
}
