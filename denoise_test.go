package denoise

import (
	"context"
	"errors"
	"image"
	"image/color"
	"image/color/palette"
	"image/draw"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"
)

// card paints an image with noise of sigma 12 on one colour, under an alpha that
// is 0 at the left and varies elsewhere.
func card[T draw.Image](m T) T {
	rng, r := rand.New(rand.NewPCG(1, 1)), m.Bounds()
	noisy := func(level float64) uint16 { return uint16(257 * (level + 12*rng.NormFloat64())) }
	for y := r.Min.Y; y < r.Max.Y; y++ {
		for x := r.Min.X; x < r.Max.X; x++ {
			c := color.NRGBA64{noisy(90), noisy(120), noisy(150), uint16(0xffff - 257*(y%2))}
			if x < 0 && hasAlpha(m) {
				c.A = 0
			}
			m.Set(x, y, c)
		}
	}
	return m
}

func hasAlpha(m image.Image) bool {
	_, _, _, a := m.ColorModel().Convert(color.Transparent).RGBA()
	return a == 0
}

// roughness returns the mean square step of green along the right part of the rows.
func roughness(m image.Image) (sum float64) {
	r := m.Bounds()
	for y := r.Min.Y; y < r.Max.Y; y++ {
		for x := 1; x < r.Max.X; x++ {
			_, a, _, _ := m.At(x-1, y).RGBA()
			_, b, _, _ := m.At(x, y).RGBA()
			sum += math.Pow(float64(a)-float64(b), 2)
		}
	}
	return sum
}

func colours(m image.Image) (all []color.Color) {
	r := m.Bounds()
	for i := range r.Dx() * r.Dy() {
		all = append(all, m.At(r.Min.X+i%r.Dx(), r.Min.Y+i/r.Dx()))
	}
	return all
}

type foreign struct{ image.Image }

func TestImageKeepsTypeBoundsAlphaAndInput(t *testing.T) {
	r := image.Rect(-8, 5, 40, 45)
	ycc := image.NewNYCbCrA(r, image.YCbCrSubsampleRatio444)
	for i, c := range colours(card(image.NewGray(r))) {
		ycc.Y[i], ycc.Cb[i], ycc.Cr[i], ycc.A[i] = c.(color.Gray).Y, 120, 140, uint8(255-i%2)
	}
	for _, c := range []struct{ in, want image.Image }{
		{in: card(image.NewGray(r))}, {in: card(image.NewGray16(r))}, {in: card(image.NewRGBA(r))}, {in: card(image.NewRGBA64(r))},
		{in: card(image.NewNRGBA(r))}, {in: card(image.NewNRGBA64(r))}, {in: card(image.NewCMYK(r))},
		{in: card(image.NewNRGBA64(r.Inset(-9))).SubImage(r)},
		{card(image.NewPaletted(r, palette.Plan9)), &image.NRGBA{}}, {ycc, &image.NRGBA{}}, {&ycc.YCbCr, &image.RGBA{}},
		{foreign{card(image.NewRGBA(r))}, &image.NRGBA64{}}, {foreign{card(image.NewGray16(r))}, &image.Gray16{}},
	} {
		before := colours(c.in)
		out, err := Image(t.Context(), c.in, Options{Sigma: 20})
		if c.want == nil {
			c.want = c.in
		}
		if err != nil || reflect.TypeOf(out) != reflect.TypeOf(c.want) || out.Bounds() != r {
			t.Fatalf("a %T gave a %T, and the error %v", c.in, out, err)
		}
		if !slices.Equal(colours(c.in), before) {
			t.Errorf("a %T was changed", c.in)
		}
		if roughness(out) > roughness(c.in)/4 {
			t.Errorf("a %T keeps %.2f of its roughness", c.in, roughness(out)/roughness(c.in))
		}
		for i, after := range colours(out) {
			_, _, _, was := before[i].RGBA()
			if _, _, _, is := after.RGBA(); is != was || was == 0 && c.want == c.in && after != before[i] {
				t.Fatalf("a %T: pixel %d went from %v to %v", c.in, i, before[i], after)
			}
		}
	}
	mask := card(image.NewAlpha16(r))
	if out, err := Image(t.Context(), mask, Options{Sigma: 20}); err != nil || out == image.Image(mask) || !reflect.DeepEqual(out, mask) {
		t.Errorf("alpha alone was not copied: %v", err)
	}
}

func noisyPlanes(n, samples int) (planes [][]float32) {
	rng := rand.New(rand.NewPCG(2, 2))
	for c := range n {
		planes = append(planes, make([]float32, samples))
		for i := range samples {
			planes[c][i] = float32(1000*float64(c) + 5*rng.NormFloat64())
		}
	}
	return planes
}

func TestPlanesOfAnyNumber(t *testing.T) {
	const width, height, hole = 70, 50, 1234
	for _, n := range []int{1, 2, 3, 7} {
		for _, sigma := range []float64{0, 5} {
			planes := noisyPlanes(n, width*height)
			planes[n-1][hole] = float32(math.Inf(1))
			first := slices.Clone(planes[0])
			out, err := Planes(t.Context(), planes, width, Options{Sigma: sigma})
			if err != nil || len(out) != n || !slices.Equal(planes[0], first) {
				t.Fatalf("%d planes became %d, or changed; error %v", n, len(out), err)
			}
			for c, p := range out {
				var squares float64
				for i, v := range p {
					if i != hole {
						squares += math.Pow(float64(v)-1000*float64(c), 2)
					}
				}
				if left := math.Sqrt(squares / (width * height)); left > 1.2 || p[hole] != planes[c][hole] {
					t.Errorf("plane %d of %d, sigma %g: an error of %.2f is left, and the hole is %g", c, n, sigma, left, p[hole])
				}
			}
		}
	}
}

func TestBadCallsAreErrors(t *testing.T) {
	m, ctx := card(image.NewGray(image.Rect(0, 0, 40, 40))), t.Context()
	errorOf := func(_ [][]float32, err error) error { return err }
	cases := map[string]error{
		"no planes":     errorOf(Planes(ctx, nil, 1, Options{})),
		"rows of 0":     errorOf(Planes(ctx, noisyPlanes(1, 6), 0, Options{})),
		"rows of 4":     errorOf(Planes(ctx, noisyPlanes(1, 6), 4, Options{})),
		"plane 1 has 3": errorOf(Planes(ctx, append(noisyPlanes(1, 6), make([]float32, 3)), 3, Options{})),
	}
	_, cases["nil"] = Image(ctx, nil, Options{})
	for word, o := range map[string]Options{"slow": {Preset: "slow"}, "l2": {Penalty: "l2"}, "sigma": {Sigma: math.NaN()}, "strength": {Strength: -1}} {
		_, cases[word] = Image(ctx, m, o)
	}
	for word, err := range cases {
		if err == nil || !strings.Contains(err.Error(), word) {
			t.Errorf("got %v, want an error with %q", err, word)
		}
	}
	cancelled, cancel := context.WithCancel(ctx)
	cancel()
	if out, err := Image(cancelled, m, Options{}); out != nil || !errors.Is(err, context.Canceled) {
		t.Errorf("error %v after cancelling", err)
	}
}

func TestUnknownNoiseIsSaid(t *testing.T) {
	for _, side := range []int{0, 9} {
		m, said := card(image.NewGray(image.Rect(0, 0, side, side))), ""
		out, err := Image(t.Context(), m, Options{Warn: func(message string) { said += message }})
		if err != nil || !slices.Equal(colours(out), colours(m)) || side > 0 && !strings.Contains(said, "too small") {
			t.Errorf("side %d: warned %q, with the error %v", side, said, err)
		}
		if _, err := Estimate(m); !errors.Is(err, ErrUnknownNoise) {
			t.Errorf("side %d: the estimate gave the error %v", side, err)
		}
	}
}

func TestConcurrentCallsAgree(t *testing.T) {
	m := card(image.NewNRGBA(image.Rect(0, 0, 64, 64)))
	var results [4]image.Image
	var group sync.WaitGroup
	for i := range results {
		group.Go(func() { results[i], _ = Image(t.Context(), m, Options{Workers: i}) })
	}
	group.Wait()
	for i, out := range results {
		if out == nil || !reflect.DeepEqual(out, results[0]) {
			t.Errorf("call %d differs from the first", i)
		}
	}
}
