package main

import (
	"image"
	"image/color"
	"math"
	"math/rand/v2"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/goitalic"
	"golang.org/x/image/font/gofont/gomono"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/gonum/floats"
)

// ink returns a colour whose channels lie between lo and hi.
func ink(r *rand.Rand, lo, hi float64) [3]float64 {
	return [3]float64{uniform(r, lo, hi), uniform(r, lo, hi), uniform(r, lo, hi)}
}

// paint covers each pixel of p with the colour, as far as cover says.
func (p picture) paint(colour [3]float64, cover func(x, y float64) float64) {
	for i := range area {
		if share := min(1, cover(float64(i%side), float64(i/side))); share > 0 {
			for c, v := range colour {
				p[c][i] += share * (v - p[c][i])
			}
		}
	}
}

func plain(colour [3]float64) picture {
	p := newPicture(3)
	p.paint(colour, func(_, _ float64) float64 { return 1 })
	return p
}

func (p picture) blurred(radius float64) picture {
	for c := range p {
		p[c] = blur(p[c], radius, radius)
	}
	return p
}

// text returns lines of random letters.
func text(r *rand.Rand) (picture, error) {
	const letters = "eeettaaooiinnsshrdlcumwfgypbvkjxqz      .,ETAOINSHRDLCMBG0123456789"
	fonts := [][]byte{goregular.TTF, gobold.TTF, goitalic.TTF, gomono.TTF}
	mask := image.NewGray(image.Rect(0, 0, side, side))
	for y := 0; y < side; {
		typeface, err := opentype.Parse(fonts[r.IntN(len(fonts))])
		if err != nil {
			return nil, err
		}
		size := logUniform(r, 8, 40)
		face, err := opentype.NewFace(typeface, &opentype.FaceOptions{Size: size, DPI: 72})
		if err != nil {
			return nil, err
		}
		y += int(1.2 * size)
		pen := font.Drawer{Dst: mask, Src: image.NewUniform(color.White), Face: face, Dot: fixed.P(0, y)}
		for pen.Dot.X.Floor() < side {
			pen.DrawString(string(letters[r.IntN(len(letters))]))
		}
	}
	paper, print := ink(r, 180, 255), ink(r, 0, 100)
	if chance(r, 0.25) {
		paper, print = print, paper
	}
	p := plain(paper)
	p.paint(print, func(x, y float64) float64 { return float64(mask.GrayAt(int(x), int(y)).Y) / 255 })
	return p.blurred(uniform(r, 0, 0.9)), nil
}

// lineArt returns outlined ellipses and rectangles, some of them hatched.
func lineArt(r *rand.Rand) picture {
	p := plain(ink(r, 150, 255))
	for range 8 + r.IntN(25) {
		cx, cy, a, b := uniform(r, 0, side), uniform(r, 0, side), logUniform(r, 8, 120), logUniform(r, 8, 120)
		sin, cos := math.Sincos(uniform(r, 0, math.Pi) * float64(r.IntN(3)))
		round, width, period := chance(r, 0.5), logUniform(r, 0.6, 4), logUniform(r, 2.8, 12)
		// depth is about the distance in pixels from the outline, negative outside.
		depth := func(x, y float64) float64 {
			u, v := (x-cx)*cos+(y-cy)*sin, (y-cy)*cos-(x-cx)*sin
			if !round {
				return min(a-math.Abs(u), b-math.Abs(v))
			}
			radius := math.Sqrt(u*u/(a*a) + v*v/(b*b))
			return (1 - radius) * radius / math.Sqrt(u*u/(a*a*a*a)+v*v/(b*b*b*b))
		}
		p.paint(ink(r, 40, 255), func(x, y float64) float64 { return depth(x, y) + 0.5 })
		if chance(r, 0.25) {
			p.paint(ink(r, 0, 200), func(x, y float64) float64 {
				if depth(x, y) < 0 {
					return 0
				}
				return 0.5 + 0.5*math.Sin(2*math.Pi*(x*cos+y*sin)/period)
			})
		}
		if chance(r, 0.7) {
			p.paint(ink(r, 0, 60), func(x, y float64) float64 { return width/2 + 0.5 - math.Abs(depth(x, y)) })
		}
	}
	return p.blurred(uniform(r, 0, 0.7))
}

// glow returns a dark background with faint clouds.
func glow(r *rand.Rand) picture {
	p, clouds := plain(ink(r, 5, 30)), field(r, logUniform(r, 4, 20))
	strength := logUniform(r, 0.1, 4)
	for c := range p {
		floats.AddScaled(p[c], strength, clouds)
	}
	return p
}

// shine adds a Gaussian spot whose peak is the colour times brightness.
func (p picture) shine(cx, cy, radius, brightness float64, colour [3]float64) {
	reach := 4 * radius
	for y := max(0, int(cy-reach)); y <= min(side-1, int(cy+reach)+1); y++ {
		for x := max(0, int(cx-reach)); x <= min(side-1, int(cx+reach)+1); x++ {
			dx, dy := float64(x)-cx, float64(y)-cy
			light := brightness * math.Exp(-(dx*dx+dy*dy)/(2*radius*radius))
			for c, v := range colour {
				p[c][y*side+x] += light * v
			}
		}
	}
}

// stars returns a field, from sparse to crowded, in which most stars are faint.
func stars(r *rand.Rand) picture {
	p, radius, faintest := glow(r), logUniform(r, 0.6, 2), logUniform(r, 8, 60)
	for range int(logUniform(r, 150, 4000) / radius) {
		p.shine(uniform(r, 0, side), uniform(r, 0, side), radius, faintest/max(r.Float64(), 1e-3), ink(r, 0.6, 1))
	}
	return p
}

// filaments returns wandering fibres and a few beads, as under a microscope.
func filaments(r *rand.Rand) picture {
	const step = 0.7 // pixels between the spots that make up a fibre
	p, thinnest := glow(r), logUniform(r, 0.6, 2)
	stains := [][3]float64{ink(r, 0, 1), ink(r, 0.3, 1)}
	for range int(logUniform(r, 15, 200)) {
		x, y, heading := uniform(r, 0, side), uniform(r, 0, side), uniform(r, 0, 2*math.Pi)
		radius, wander, stain := thinnest*logUniform(r, 1, 1.8), logUniform(r, 0.01, 0.2), stains[r.IntN(len(stains))]
		brightness := logUniform(r, 3, 50) / radius
		for range int(logUniform(r, 3, 500)) {
			p.shine(x, y, radius, brightness, stain)
			heading, brightness = heading+wander*r.NormFloat64(), brightness*logNormal(r, 0.03)
			x, y = x+step*math.Cos(heading), y+step*math.Sin(heading)
		}
	}
	return p
}
