package inpaint

import "slices"

const (
	// overviewHalvings is how many times the overview of the whole image is halved.
	overviewHalvings = 3
	// The numbers of smoothing passes at each scale of a guess. Too many would
	// flatten the edges of a region, and show as a seam.
	windowSweeps, overviewSweeps = 6, 32
)

// guess fills the unknown pixels smoothly, from the coarsest scale to the
// finest. A region inside a wide hole knows too little for that, so once it is
// halved so many times it takes what it still lacks from the overview, on which
// all regions agree. The overview itself is guessed with -1 halvings, and needs a
// known pixel.
func (c *canvas) guess(halvings int, overview func() (*canvas, error)) error {
	if !slices.Contains(c.known, 0) {
		return nil
	}
	if halvings == 0 {
		whole, err := overview()
		if err != nil {
			return err
		}
		c.eachUnknown(func(x, y int, pixel []float64) { copy(pixel, whole.nearest(x, y)) })
		return nil
	}
	half := c.halve()
	if err := half.guess(halvings-1, overview); err != nil {
		return err
	}
	c.eachUnknown(func(x, y int, pixel []float64) {
		// Bilinear: the pixel lies a quarter of the way to the next ones of half.
		u, v, du, dv := x>>1, y>>1, 2*(x&1)-1, 2*(y&1)-1
		own, across, down, diagonal := half.nearest(u, v), half.nearest(u+du, v), half.nearest(u, v+dv), half.nearest(u+du, v+dv)
		for k := range pixel {
			pixel[k] = own[k] + (3*(across[k]-own[k])+3*(down[k]-own[k])+(diagonal[k]-own[k]))/16
		}
	})
	sweeps := windowSweeps
	if halvings < 0 {
		sweeps = overviewSweeps
	}
	for range sweeps {
		c.eachUnknown(func(x, y int, pixel []float64) {
			left, right, up, down := c.nearest(x-1, y), c.nearest(x+1, y), c.nearest(x, y-1), c.nearest(x, y+1)
			for k := range pixel {
				pixel[k] = ((left[k] + right[k]) + (up[k] + down[k])) / 4
			}
		})
	}
	return nil
}

func (c *canvas) halve() *canvas {
	half := newCanvas(shrink(c.rect, 1), c.channels)
	for i, n := range c.known {
		if n > 0 {
			x, y := c.position(i)
			half.add(x>>1, y>>1, c.pixel(i), n)
		}
	}
	return half
}

func (c *canvas) eachUnknown(visit func(x, y int, pixel []float64)) {
	for i, n := range c.known {
		if n == 0 {
			x, y := c.position(i)
			visit(x, y, c.pixel(i))
		}
	}
}

// position is the inverse of index.
func (c *canvas) position(i int) (x, y int) {
	return c.rect.Min.X + i%c.rect.Dx(), c.rect.Min.Y + i/c.rect.Dx()
}
