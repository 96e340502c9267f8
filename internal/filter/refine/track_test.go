package refine

import (
	"image"
	"slices"
	"testing"
)

// A patch that moves within its tile leaves the search around its first place after one
// frame. It must be found in the later ones all the same.
func TestMatchTracksAPatchBeyondTheSearch(t *testing.T) {
	const frames, now = 7, 3
	velocity := image.Pt(5, 3)
	var shifts []image.Point
	for i := range frames {
		shifts = append(shifts, velocity.Mul(i-now))
	}
	span := gritFrames(96, shifts, slices.Repeat([]Conversion{{Gain: 1}}, frames))
	v := newVolume(Options{Size: 7, Group: 8, Step: 7, Width: 16, Height: 8, Noise: 1, Taper: 1}, Manner{}, span, now)
	defer v.free()
	for i := range v.rects {
		v.rects[i] = span[i].Total.Rect // as if the tile stood still
	}
	v.load()
	reference := image.Pt(44, 44)
	group := v.match(reference)
	for i, shift := range shifts[:frames-1] { // a patch is two frames deep, so none starts in the last
		if !slices.Contains(group, int32(v.offset(i, reference.Add(shift)))) {
			t.Errorf("the group lacks the patch in frame %d, which has moved by %v", i, shift)
		}
	}
}
