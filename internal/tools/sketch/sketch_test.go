package sketch

import (
	"image"
	"image/color"
	"strings"
	"testing"
)

// inked returns the smallest rectangle that holds all that was drawn.
func inked(s *Sheet) (box image.Rectangle) {
	m := s.Image()
	for i, v := range m.Pix {
		if x, y := i/3%m.Width, i/3/m.Width; v != 255 {
			box = box.Union(image.Rect(x, y, x+1, y+1))
		}
	}
	return box
}

func TestParagraphKeepsToItsWidth(t *testing.T) {
	s := New(300, 300)
	s.Paragraph(s.Body, image.Pt(20, 20), 150, strings.Repeat("some words ", 8))
	if box := inked(s); !box.In(image.Rect(20, 20, 170, 200)) || box.Dx() < 100 || box.Dy() < 60 {
		t.Errorf("the text covers %v", box)
	}
}

func TestArrowPointsAtItsEnd(t *testing.T) {
	s := New(100, 100)
	s.Arrow(image.Pt(50, 10), image.Pt(50, 90), 5, color.Black)
	if box := inked(s); box != image.Rect(42, 10, 58, 90) {
		t.Errorf("the arrow covers %v", box)
	}
	if head, tail := s.rgba.RGBAAt(45, 77).R, s.rgba.RGBAAt(45, 23).R; head != 0 || tail != 255 {
		t.Errorf("beside the shaft, the head is %d and the tail %d", head, tail)
	}
}
