package main

import "math"

// The picture's size, and the row where the field begins.
const (
	width, height = 512, 384
	horizon       = 272
)

var (
	haze  = colour{240, 196, 168}
	cream = colour{242, 230, 205}
	navy  = colour{38, 62, 112}
	red   = colour{216, 56, 54}
	gold  = colour{242, 186, 56}
	teal  = colour{36, 156, 160}
	brown = colour{84, 54, 40}
)

// scene returns the colour at a point: balloons over tulip fields at sunrise.
// It is continuous in x and y, so the last bits of floating-point results,
// which differ between CPUs, cannot flip a pixel from one shape to another.
func scene(x, y float64) colour {
	c := sky(x, y)
	c = mountains(c, x, y)
	c = pines(c, x, y)
	c = field(c, x, y)
	for _, b := range balloons {
		c = b.over(c, x, y)
	}
	return c
}

func sky(x, y float64) colour {
	c := colour{44, 96, 172}.mix(colour{132, 176, 214}, y/120).mix(colour{246, 204, 160}, ease(70, 215, y))
	sun := math.Hypot(x-404, y-178)
	c = c.mix(colour{250, 224, 164}, 0.9/(1+sun*sun/3000))
	c = c.mix(colour{252, 246, 220}, cover(19-sun))
	cloud := mottle(x/120+y/200+3, y/24, 5)
	return c.mix(colour{246, 226, 216}, 0.8*ease(0.05, 0.6, cloud)*ease(190, 120, y))
}

// mountains paints three ridges, the farthest first and palest.
func mountains(c colour, x, y float64) colour {
	for i, rock := range []colour{{140, 132, 178}, {92, 100, 152}, {54, 82, 116}} {
		near := float64(i)
		crest := 200 + 21*near + (52-13*near)*mottle(x/(84+10*near)+7.7*near+1.2, 2.5+3*near, 5)
		gullies := mottle(x/15+mottle(x/40, y/14, 2), y/34+9*near, 3)
		slope := rock.times(1+0.2*gullies).mix(haze, (y-crest)/(110+40*near))
		c = c.mix(slope, cover(y-crest))
	}
	return c
}

// pines paints the trees along the far edge of the field.
func pines(c colour, x, y float64) colour {
	for i := range 75 {
		centre := 7*float64(i) + 5*hash(i, 1) - 4
		if math.Abs(x-centre) > 20 {
			continue
		}
		size := (9 + 13*hash(i, 2)) * (1 + 1.3*ease(90, 250, math.Abs(centre-270)))
		down := y - (horizon + 2 - size)
		reach := down * (0.23 + 0.05*math.Sin(1.5*down+float64(i)))
		needles := colour{30, 66, 58}.times(0.85 + 0.5*hash(i, 3) + 0.03*(x-centre))
		c = c.mix(needles, cover(reach-math.Abs(x-centre))*cover(down))
	}
	return c
}

// field paints rows of flowers in perspective.
func field(c colour, x, y float64) colour {
	if y < horizon-1 {
		return c
	}
	scale := y - horizon + 22 // pixels to a unit of ground
	across, away := (x-300)/scale, 260/scale
	row := 3.1*across + 0.25*math.Sin(0.55*away)
	pink, violet := colour{230, 112, 156}, colour{134, 84, 184}
	blooms := mottle(22*across, 13*away, 2) * ease(25, 80, scale)
	flowers := bands([]colour{red, red, gold, gold, violet, violet, pink, pink, cream}, row, 0.2).times(0.92 + 0.3*blooms)
	leaves := colour{48, 96, 52}.times(1 - 0.4*blooms)
	ground := leaves.mix(flowers, ease(0.38, 0.62, math.Abs(math.Sin(math.Pi*row))+0.4*blooms))
	return c.mix(ground.mix(haze, 0.4*ease(70, 15, scale)), cover(y-horizon))
}

// balloon is a hot-air balloon whose envelope is widest at (x, y).
type balloon struct {
	x, y, radius float64
	palette      []colour
	zigzag       bool    // chevrons around it, rather than stripes down it
	distance     float64 // how much haze veils it
}

var balloons = []balloon{
	{x: 462, y: 96, radius: 15, palette: []colour{gold, red}, distance: 0.25},
	{x: 330, y: 84, radius: 37, palette: []colour{teal, cream, navy, cream}, distance: 0.08},
	{x: 150, y: 98, radius: 74, palette: []colour{red, {238, 122, 44}, gold, cream, teal, navy}, zigzag: true},
}

// over paints the balloon over c.
func (b balloon) over(c colour, x, y float64) colour {
	// In units of the radius, the envelope is a circle that runs into a cone.
	const shoulder, mouth, basket = 0.6, 1.34, 1.56
	u, v := (x-b.x)/b.radius, (y-b.y)/b.radius
	if math.Abs(u) > 1.2 || math.Abs(v) > 2 {
		return c
	}
	paint := func(d colour, inside float64) { c = c.mix(d.mix(haze, b.distance), cover(inside*b.radius)) }

	for _, rope := range []float64{-1, -0.35, 0.35, 1} {
		paint(brown, min(0.006-math.Abs(u-rope*(0.23-0.55*(v-mouth))), v-mouth+0.05, basket-v))
	}
	weave := 1.6 + 2*u + 0.25*math.Sin(90*u)*math.Sin(90*v)
	paint(brown.times(weave), min(0.12-0.1*(v-basket)-math.Abs(u), v-basket, basket+0.19-v))

	inside, girth := 1-math.Hypot(u, v), math.Sqrt(max(1-v*v, 1e-4))
	cone := ease(shoulder-0.01, shoulder+0.01, v)
	girth += cone * (max(1.25-0.75*v, 0.01) - girth)
	inside += cone * (0.8*(girth-math.Abs(u)) - inside)
	turn := math.Asin(0.98 * min(max(u/girth, -1), 1))
	gore := turn * 12 / math.Pi
	bulge := math.Abs(math.Sin(math.Pi * gore))
	cloth := bands(b.palette, gore, 0.06)
	if b.zigzag {
		cloth = bands(b.palette, 4.2*(v+0.12*girth*math.Cos(turn))+0.7*math.Abs(gore-2*math.Round(gore/2))+3, 0.05)
	}
	light := (0.72 + 0.3*math.Cos(turn-0.55) - 0.07*v) * (0.86 + 0.14*ease(-0.3, 0.8, bulge))
	paint(cloth.times(light), min(inside, mouth-v))
	return c
}
