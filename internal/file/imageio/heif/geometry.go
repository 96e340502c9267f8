package heif

import (
	"image"
	"math"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/picture/raster"
)

// transforms are the kinds of property that crop, turn and mirror a picture. We apply them
// ourselves, since some versions of libheif cannot at over 8 bits, or leave out the alpha.
var transforms = []string{"clap", "irot", "imir"}

// A move is one step from the coded picture to the one that is shown.
type move struct {
	crop image.Rectangle    // empty for none
	turn raster.Orientation // after the crop
}

var (
	quarterTurns = [4]raster.Orientation{1, 8, 3, 6} // anticlockwise
	mirrorings   = [2]raster.Orientation{4, 2}       // top with bottom, and left with right
)

// movesOf returns the moves that the properties ask of a picture of layout l.
func movesOf(properties boxList, l raster.Layout) (moves []move, err error) {
	for _, p := range properties {
		f := &fields{rest: p.data}
		var m move
		switch p.kind {
		case "irot":
			m.turn = quarterTurns[f.number(1)&3]
		case "imir":
			m.turn = mirrorings[f.number(1)&1]
		case "clap":
			m.crop, err = cleanAperture(f, l)
		default:
			continue
		}
		if err != nil {
			return nil, err
		}
		moves = append(moves, m)
		if f.short || len(moves) > len(transforms) {
			return nil, errIndex
		}
		l = m.layout(l)
	}
	return moves, nil
}

// cleanAperture reads a crop, which is given as its size and the offset of its centre.
func cleanAperture(f *fields, l raster.Layout) (image.Rectangle, error) {
	fraction := func() float64 { return float64(int32(f.number(4))) / float64(f.number(4)) }
	width, height := math.Round(fraction()), math.Round(fraction())
	left := math.Floor(fraction() + (float64(l.Width)-width)/2)
	top := math.Floor(fraction() + (float64(l.Height)-height)/2)
	fitsAcross := width >= 1 && left >= 0 && left+width <= float64(l.Width)
	fitsDown := height >= 1 && top >= 0 && top+height <= float64(l.Height)
	if !fitsAcross || !fitsDown {
		return image.Rectangle{}, codec.Damaged("its crop lies outside the picture")
	}
	return image.Rect(int(left), int(top), int(left+width), int(top+height)), nil
}

// layout returns what the move makes of l.
func (m move) layout(l raster.Layout) raster.Layout {
	if !m.crop.Empty() {
		l.Width, l.Height = m.crop.Dx(), m.crop.Dy()
	}
	if m.turn.Transposes() {
		l.Width, l.Height = l.Height, l.Width
	}
	return l
}

// apply may change the picture that it is given.
func (m move) apply(picture *raster.Image) *raster.Image {
	if !m.crop.Empty() {
		cropped := raster.New(move{crop: m.crop}.layout(picture.Layout))
		for y := range cropped.Height {
			copy(cropped.Row(y), picture.Row(m.crop.Min.Y + y)[m.crop.Min.X*picture.PixelBytes():])
		}
		picture = cropped
	}
	picture.Meta.Orientation = m.turn
	return picture.Oriented(raster.Upright)
}
