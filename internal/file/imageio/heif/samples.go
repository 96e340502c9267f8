package heif

import (
	"math"

	"github.com/denoise/denoise/internal/picture/raster"
)

// padding returns the factor by which vips has samples of so many bits: from 9 on, followed by zeros up to 16.
func padding(bits int) float64 {
	if bits <= 8 {
		return 1
	}
	return math.Ldexp(1, 16-bits)
}

// stretch takes the samples of m, as vips gave them, to the whole range of their type.
func stretch(m *raster.Image, bits int, limited bool) {
	_, white := m.Range()
	top := (math.Ldexp(1, bits) - 1) * padding(bits)
	// The limited range is from 16 to 235 in 8 bits, and shifted up in more. Alpha never has it.
	step := (white + 1) / 256
	row := make([]float64, m.Width*m.Channels())
	for y := range m.Height {
		m.Read(row, 0, y)
		for i, sample := range row {
			if limited && i%m.Channels() == 0 {
				row[i] = white * (sample/step - 16) / (235 - 16)
			} else {
				row[i] = white * sample / top
			}
		}
		m.Write(row, 0, y)
	}
}

// black stands for a channel of zeros.
const black = -1

// arranged returns RGB or RGBA made of the listed channels of v, without metadata. The
// samples are rounded to the depth, since vips would only cut off their low bits.
func arranged(v raster.View, depth int, channels []int) raster.View {
	l := raster.Layout{Width: v.Width, Height: v.Height, Model: raster.RGB, Extra: len(channels) - 3}
	if depth > 8 {
		l.Type = raster.Uint16
	}
	_, white := v.Range()
	gain := (math.Ldexp(1, depth) - 1) / white
	shift := padding(depth)
	oneRow := l
	oneRow.Height = 1
	return raster.View{Layout: l, Rows: func() raster.RowFunc {
		row, from, to := v.Rows(), &raster.Image{Layout: v.Layout}, raster.New(oneRow)
		in, out := make([]float64, v.Width*v.Channels()), make([]float64, l.Width*l.Channels())
		return func(y int) []byte {
			from.Pix = row(y)
			from.Read(in, 0, 0)
			for i := range out {
				x, channel := i/len(channels), channels[i%len(channels)]
				if channel != black {
					out[i] = math.Round(in[x*v.Channels()+channel]*gain) * shift
				}
			}
			to.Write(out, 0, 0)
			return to.Pix
		}
	}}
}
