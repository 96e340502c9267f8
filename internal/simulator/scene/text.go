package scene

import (
	"image"
	"math/rand/v2"
	"sync"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/goitalic"
	"golang.org/x/image/font/gofont/gomono"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"

	sim "github.com/denoise/denoise/internal/simulator"
)

// letters has each about as often as English print does.
const letters = "eeettaaooiinnsshrdlcumwfgypbvkjxqz      .,ETAOINSHRDLCMBG0123456789"

var typefaces = sync.OnceValue(func() (all []*opentype.Font) {
	for _, file := range [][]byte{goregular.TTF, gobold.TTF, goitalic.TTF, gomono.TTF} {
		typeface, err := opentype.Parse(file)
		if err != nil {
			panic("scene: a built-in font does not parse: " + err.Error())
		}
		all = append(all, typeface)
	}
	return all
})

// Text is lines of random letters of one size, from small print to headlines.
func Text(rng *rand.Rand, side int) sim.Picture {
	size := sim.LogUniform(rng, 7, 36)
	typeface := typefaces()[rng.IntN(len(typefaces()))]
	face, _ := opentype.NewFace(typeface, &opentype.FaceOptions{Size: size, DPI: 72}) // it never fails
	mask := image.NewGray(image.Rect(0, 0, side, side))
	leading := size * sim.Uniform(rng, 1.05, 1.6)
	for y := leading / 2; y < float64(side)+size; y += leading {
		pen := font.Drawer{Dst: mask, Src: image.White, Face: face, Dot: fixed.P(0, int(y))}
		for pen.Dot.X.Floor() < side {
			pen.DrawString(string(letters[rng.IntN(len(letters))]))
		}
	}
	paper, ink := anyColour(rng, 180, 255), anyColour(rng, 0, 100)
	if sim.Chance(rng, 0.25) {
		paper, ink = ink, paper
	}
	return sim.Draw(side, side, len(ink), func(x, y, c int) float64 {
		return paper[c] + (ink[c]-paper[c])*float64(mask.Pix[y*side+x])/255
	})
}
