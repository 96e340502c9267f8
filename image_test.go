package denoise

import (
	"context"
	"errors"
	"image"
	"image/color"
	"math"
	"reflect"
	"runtime"
	"strings"
	"testing"
)

// painted is an image of a type that the package does not know.
type painted struct {
	bounds image.Rectangle
	at     func() color.Color
}

func (p painted) ColorModel() color.Model { return color.NRGBAModel }
func (p painted) Bounds() image.Rectangle { return p.bounds }
func (p painted) At(_, _ int) color.Color { return p.at() }

func TestImpossibleBoundsAreErrors(t *testing.T) {
	for _, m := range []image.Image{
		image.White,
		foreign{image.Black},
		painted{bounds: image.Rect(math.MinInt, 0, math.MaxInt, 1)},
		painted{bounds: image.Rect(0, 0, 0, math.MaxInt)},
		painted{bounds: image.Rectangle{Max: image.Pt(-4, 4)}},
	} {
		if _, err := Image(t.Context(), m, Options{}); err == nil || !strings.Contains(err.Error(), "bounds") {
			t.Errorf("%v: error %v", m.Bounds(), err)
		}
	}
}

func TestHugeWorkersGiveTheSameImage(t *testing.T) {
	m := card(image.NewGray(image.Rect(0, 0, 48, 48)))
	want, _ := Image(t.Context(), m, Options{Workers: 1})
	got, err := Image(t.Context(), m, Options{Workers: math.MaxInt})
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("the images differ; error %v", err)
	}
}

func TestAlphaAloneFollowsOptionsAndContext(t *testing.T) {
	m := image.NewAlpha(image.Rect(0, 0, 1, 1))
	m.Pix[0] = 0x12
	for _, o := range []Options{{Preset: "slow"}, {Sigma: -1}, {Depth: 12}} {
		if _, err := Image(t.Context(), m, o); err == nil {
			t.Errorf("%+v gives no error", o)
		}
	}
	if out, err := Image(t.Context(), m, Options{Depth: 16}); err != nil || out.At(0, 0) != (color.Alpha16{0x1212}) {
		t.Errorf("at depth 16 it is %v; error %v", out, err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Image(ctx, m, Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("error %v after cancelling", err)
	}
}

func TestHiddenColoursStay(t *testing.T) {
	r := image.Rect(0, 0, 2, 2)
	filled := func(c color.Color) image.Image { return painted{r, func() color.Color { return c }} }
	for _, c := range []struct {
		in   image.Image
		want color.Color
	}{
		{filled(color.NRGBA{0x10, 0x20, 0x30, 0}), color.NRGBA64{0x1010, 0x2020, 0x3030, 0}},
		{filled(color.NRGBA{0x10, 0x20, 0x30, 1}), color.NRGBA64{0x1010, 0x2020, 0x3030, 0x0101}},
		{filled(color.NRGBA64{1, 2, 3, 0}), color.NRGBA64{1, 2, 3, 0}},
		{filled(color.NYCbCrA{color.YCbCr{0x40, 0x80, 0x80}, 0}), color.NRGBA64{0x4040, 0x4040, 0x4040, 0}},
		{image.NewPaletted(r, color.Palette{color.NRGBA64{0x1010, 0x2020, 0x3030, 0}}), color.NRGBA{0x10, 0x20, 0x30, 0}},
	} {
		out, err := Image(t.Context(), c.in, Options{})
		if err != nil {
			t.Fatal(err)
		}
		if got := out.At(1, 1); got != c.want {
			t.Errorf("%#v became %#v", c.in.At(1, 1), got)
		}
	}
}

// allocated returns the bytes that a call takes from the heap, as a measure of its work.
func allocated(call func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	call()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func TestNoStepStartsAfterCancelling(t *testing.T) {
	const side = 512
	const copyBytes = 8 * side * side // of the image, as NRGBA64
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	gray := color.Color(color.NRGBA64{1, 1, 1, 0xffff})
	cancelling := painted{image.Rect(0, 0, side, side), func() color.Color {
		cancel()
		return gray
	}}
	planes := noisyPlanes(1, side*side)

	var err error
	check := func(name string, most uint64, call func()) {
		if got := allocated(call); got > most || !errors.Is(err, context.Canceled) {
			t.Errorf("%s took %d bytes, and gave the error %v", name, got, err)
		}
	}
	// With Amount, the next step would be a second copy.
	check("Image, cancelled while it copies,", copyBytes*3/2, func() { _, err = Image(ctx, cancelling, Options{Amount: 0.5}) })
	check("Image", copyBytes/8, func() { _, err = Image(ctx, cancelling, Options{}) })
	check("Planes", copyBytes/8, func() { _, err = Planes(ctx, planes, side, Options{}) })
}

func TestEstimateRefusesAnImageWithoutEnd(t *testing.T) {
	if _, err := Estimate(image.NewUniform(color.White)); err == nil {
		t.Error("no error")
	}
}
