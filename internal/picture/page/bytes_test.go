package page

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/denoise/denoise/internal/picture/frame"
	"github.com/denoise/denoise/internal/picture/raster"
)

// Signed bytes take the general way, and differ by their first bit alone.
func TestBytesAreConvertedAsOtherSamplesAre(t *testing.T) {
	const signBit = 0x80
	r := rand.New(rand.NewPCG(1, 2))
	layout := raster.Layout{Width: 37, Height: 11, Model: raster.RGB, Type: raster.Uint8}
	plain := raster.New(layout)
	layout.Type = raster.Int8
	signed := raster.New(layout)
	for i := range plain.Pix {
		plain.Pix[i] = byte(r.Uint32())
		signed.Pix[i] = plain.Pix[i] ^ signBit
	}
	known := frame.NewMask(layout.Width, layout.Height)
	known.Exclude(5, 3)
	got, want := Masked(plain, known), Masked(signed, known)
	read, general := frame.New(got.Layout), frame.New(want.Layout)
	got.Store.Read(read.Planes)
	want.Store.Read(general.Planes)
	for c, p := range read.Planes {
		if !slices.Equal(p.Pix, general.Planes[c].Pix) {
			t.Fatalf("plane %d is read differently", c)
		}
		for i := range p.Pix {
			p.Pix[i] += float32(r.NormFloat64())
		}
		p.Pix[0], p.Pix[1] = float32(math.NaN()), float32(math.Inf(1))
	}
	got.Store.Write(read.Planes, known)
	want.Store.Write(read.Planes, known)
	for i, v := range plain.Pix {
		if v != signed.Pix[i]^signBit {
			t.Fatalf("sample %d is %d, want %d", i, v, signed.Pix[i]^signBit)
		}
	}
}
