package network

import "image"

// A view shows the network the image mirrored, turned or moved against its grid.
// The network errs differently in each, so the mean of several is cleaner than any.
type view struct {
	flipX, flipY, transpose bool
	shift                   image.Point
}

// views are ordered so that any first few differ much, in turn and in phase.
var views = [MostViews]view{
	{},
	{true, true, true, image.Pt(5, 5)},
	{true, false, false, image.Pt(2, 7)},
	{false, true, true, image.Pt(7, 2)},
	{true, true, false, image.Pt(3, 3)},
	{false, false, true, image.Pt(6, 6)},
	{false, true, false, image.Pt(1, 4)},
	{true, false, true, image.Pt(4, 1)},
}

// MostViews is the number of ways to mirror and turn a square.
const MostViews = 8

// point returns where a pixel of the image is in the view.
func (v view) point(x, y int) image.Point {
	if v.flipX {
		x = -1 - x
	}
	if v.flipY {
		y = -1 - y
	}
	if v.transpose {
		x, y = y, x
	}
	return image.Pt(x, y).Add(v.shift)
}

// rect does the same for a rectangle.
func (v view) rect(r image.Rectangle) image.Rectangle {
	corners := image.Rectangle{v.point(r.Min.X, r.Min.Y), v.point(r.Max.X-1, r.Max.Y-1)}.Canon()
	return image.Rectangle{corners.Min, corners.Max.Add(image.Pt(1, 1))}
}

// alongX returns the move in the view for a step to the right in the image.
func (v view) alongX() image.Point { return v.point(1, 0).Sub(v.point(0, 0)) }

// wholeCells returns the cells that cover r.
func wholeCells(r image.Rectangle) image.Rectangle {
	const within = cell - 1
	return image.Rect(r.Min.X&^within, r.Min.Y&^within, (r.Max.X+within)&^within, (r.Max.Y+within)&^within)
}
