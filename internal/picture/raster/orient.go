package raster

// Orientation is the EXIF code, 1 to 8, for how stored pixels are turned for
// display. Any other value means upright.
type Orientation int

// Upright is the orientation of pixels that are stored as they are shown.
const Upright Orientation = 1

// A turn finds the source of a pixel: swap x and y or not, then mirror.
type turn struct{ swap, mirrorX, mirrorY bool }

// turn leads from a displayed position to the stored one.
func (o Orientation) turn() turn {
	return turn{o >= 5 && o <= 8, o == 2 || o == 3 || o == 7 || o == 8, o == 3 || o == 4 || o == 6 || o == 7}
}

// IsUpright reports whether o leaves the pixels as they are stored.
func (o Orientation) IsUpright() bool { return o.turn() == turn{} }

// Transposes reports whether o exchanges width and height.
func (o Orientation) Transposes() bool { return o.turn().swap }

// between leads from a position stored under to, to the same point stored under from.
func between(from, to Orientation) turn {
	f, t := from.turn(), to.turn()
	if f.swap != t.swap {
		t.mirrorX, t.mirrorY = t.mirrorY, t.mirrorX
	}
	return turn{f.swap != t.swap, f.mirrorX != t.mirrorX, f.mirrorY != t.mirrorY}
}

// Oriented returns the picture that m shows, stored as a page of orientation o
// would store it; it is m itself if nothing moves. mask.Oriented(page.Meta.Orientation)
// lines a mask up with a page, and m.Oriented(Upright) is what a viewer shows.
func (m *Image) Oriented(o Orientation) *Image {
	if between(m.Meta.Orientation, o) == (turn{}) {
		return m
	}
	return m.OrientedView(o).Image()
}

// OrientedView is Oriented without the copy.
func (m *Image) OrientedView(o Orientation) View {
	v, t := m.View(), between(m.Meta.Orientation, o)
	v.Meta.Orientation = o
	if t == (turn{}) {
		return v
	}
	if m.Meta.Mosaic != nil {
		v.Meta.Mosaic = m.Meta.Mosaic.turned(t, m.Width, m.Height)
	}
	size := m.PixelBytes()
	origin, across, down := 0, size, m.RowBytes()
	if t.mirrorX {
		origin, across = origin+across*(m.Width-1), -across
	}
	if t.mirrorY {
		origin, down = origin+down*(m.Height-1), -down
	}
	if t.swap {
		across, down = down, across
		v.Width, v.Height = v.Height, v.Width
		v.Meta.Resolution.X, v.Meta.Resolution.Y = v.Meta.Resolution.Y, v.Meta.Resolution.X
	}
	length := v.RowBytes()
	v.Rows = func() RowFunc {
		row := make([]byte, length)
		return func(y int) []byte {
			for i, from := 0, origin+y*down; i < length; i, from = i+size, from+across {
				copy(row[i:i+size], m.Pix[from:])
			}
			return row
		}
	}
	return v
}
