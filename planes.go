package denoise

import (
	"context"
	"errors"
	"fmt"

	"github.com/denoise/denoise/internal/picture/raster"
)

// Planes returns the channels of a picture without their noise. Each holds its
// samples row by row, in rows of the given width. One plane is gray, three are red,
// green and blue, and any other number are bands or dyes that show the same scene.
//
// The samples may be in any units, and are neither rounded nor clipped. A pixel
// that is NaN or infinite in any plane neither changes nor affects others.
//
// If ctx ends first, Planes returns its error.
func Planes(ctx context.Context, planes [][]float32, width int, o Options) ([][]float32, error) {
	options, err := o.forPlanes()
	if err != nil {
		return nil, err
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	m, err := interleave(planes, width)
	if err != nil {
		return nil, fmt.Errorf("denoise: %w", err)
	}
	if err := run(ctx, m, options, o.Warn); err != nil {
		return nil, err
	}
	out, row := make([][]float32, len(planes)), make([]float64, width*len(planes))
	for c := range out {
		out[c] = make([]float32, width*m.Height)
	}
	for y := range m.Height {
		m.Read(row, 0, y)
		for i, v := range row {
			out[i%len(out)][y*width+i/len(out)] = float32(v)
		}
	}
	return out, nil
}

func interleave(planes [][]float32, width int) (*raster.Image, error) {
	if len(planes) == 0 {
		return nil, errors.New("there are no planes")
	}
	if width < 1 || len(planes[0])%width != 0 {
		return nil, fmt.Errorf("%d samples do not make rows of %d", len(planes[0]), width)
	}
	for c, p := range planes {
		if len(p) != len(planes[0]) {
			return nil, fmt.Errorf("plane %d has %d samples, and plane 0 has %d", c, len(p), len(planes[0]))
		}
	}
	l := raster.Layout{Width: width, Height: len(planes[0]) / width, Type: raster.Float32}
	if len(planes) == raster.RGB.Channels() {
		l.Model = raster.RGB
	}
	l.Extra = len(planes) - l.Model.Channels()
	m, row := raster.New(l), make([]float64, width*len(planes))
	for y := range l.Height {
		for i := range row {
			row[i] = float64(planes[i%len(planes)][y*width+i/len(planes)])
		}
		m.Write(row, 0, y)
	}
	return m, nil
}
