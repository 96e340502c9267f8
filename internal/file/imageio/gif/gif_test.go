package gif

import (
	"image"
	"image/color"
	"image/draw"
	stdgif "image/gif"
	"io"
	"testing"

	it "github.com/denoise/denoise/internal/file/imageio/imagetest"
)

func animation() *stdgif.GIF {
	colours := color.Palette{color.Transparent, color.RGBA{200, 0, 9, 255}, color.White}
	g := &stdgif.GIF{Delay: make([]int, 3), Disposal: []byte{stdgif.DisposalNone, stdgif.DisposalBackground, stdgif.DisposalNone}}
	for i, area := range []image.Rectangle{image.Rect(0, 0, 9, 7), image.Rect(2, 1, 6, 5), image.Rect(5, 4, 9, 7)} {
		frame := image.NewPaletted(area, colours)
		for k := range frame.Pix {
			frame.Pix[k] = byte((k/2 + i) % 3)
		}
		g.Image = append(g.Image, frame)
	}
	return g
}

func encode(g *stdgif.GIF) []byte {
	return it.Written(func(w io.Writer) error { return stdgif.EncodeAll(w, g) })
}

func TestPagesShowTheCanvas(t *testing.T) {
	g := animation()
	pages, canvas := it.Must(it.Pages(Open, encode(g))), image.NewRGBA(g.Image[0].Rect)
	for i, frame := range g.Image {
		draw.Over.Draw(canvas, frame.Rect, frame, frame.Rect.Min)
		if it.Near(t, pages[i], canvas, it.Exact); g.Disposal[i] == stdgif.DisposalBackground {
			draw.Src.Draw(canvas, frame.Rect, image.Transparent, image.Point{})
		}
	}
}

func TestInterlaced(t *testing.T) {
	m := image.NewPaletted(image.Rect(0, 0, 1, 5), color.Palette{color.Gray{'a'}, color.Gray{'b'}, color.Gray{'c'}, color.Gray{'d'}, color.Gray{'e'}})
	m.Pix = []byte{0, 4, 2, 1, 3}
	b := encode(&stdgif.GIF{Image: []*image.Paletted{m}, Delay: []int{0}, Config: image.Config{ColorModel: m.Palette, Width: 1, Height: 5}})
	b[13+3*8+9] |= 0x40 // the flags of the frame, after the header and the palette
	if got := it.Decode(Open, b).Pix; string(got) != "abcde" {
		t.Errorf("got %q", got)
	}
}

func FuzzOpen(f *testing.F) { it.Fuzz(f, Open, append(it.Corpus("*.gif"), encode(animation()))...) }
