package png

import (
	"image"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/picture/raster"
)

// animation returns the frames of an APNG as pages.
func (d *decoder) animation(control chunk, chunks []chunk) (*codec.File, error) {
	var frames []codec.Frame
	var data [][]chunk // of each frame
	for _, c := range chunks {
		switch {
		case c.kind == "fcTL":
			b, err := c.read(d.file)
			if err != nil {
				return nil, err
			}
			if len(b) != 26 || b[24] > byte(codec.Restore) {
				return nil, codec.Damaged("an fcTL chunk is invalid")
			}
			l, i := d.layout, len(frames)
			l.Width, l.Height = int(be.Uint32(b[4:])), int(be.Uint32(b[8:]))
			data, frames = append(data, nil), append(frames, codec.Frame{
				Area:     image.Rect(0, 0, l.Width, l.Height).Add(image.Pt(int(be.Uint32(b[12:])), int(be.Uint32(b[16:])))),
				HasAlpha: l.Extra > 0, Blend: b[25] != 0, Disposal: codec.Disposal(b[24]),
				Decode: func() (*raster.Image, error) { return d.decode(l, data[i]) },
			})
		case c.kind != "IDAT" && (c.kind != "fdAT" || c.size < 4):
		case frames != nil:
			data[len(data)-1] = append(data[len(data)-1], c)
		default:
			d.meta.Dropped = append(d.meta.Dropped, "the still picture that stands in for the animation")
		}
	}
	b, err := control.read(d.file)
	if err != nil {
		return nil, err
	}
	if len(b) != 8 || int(be.Uint32(b)) > len(frames) {
		return nil, codec.ErrTruncated
	}
	return codec.Animation(d.layout, d.meta, frames)
}
