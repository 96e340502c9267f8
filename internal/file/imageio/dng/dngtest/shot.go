package dngtest

import (
	"bytes"
	"cmp"
	"compress/zlib"
	"math"
	"math/rand/v2"
	"slices"
)

// The codes of the compressions.
const (
	Plain        = 1
	LosslessJPEG = 7
	Deflate      = 8
)

// A Shot is a raw image, and how a DNG stores it.
type Shot struct {
	Width, Height, Channels int
	Bits                    int
	Float                   bool
	Samples                 []int // of floats, their bits

	Compression int
	Predictor   int    // of deflate: 1, 2 or 3, or one of DNG's from 34892 on
	Tile        [2]int // zeros for strips
	StripRows   int    // 0 for all
	BigEndian   bool
	Nested      bool // below a preview

	Tags, FirstTags Tags // further ones of the raw image, and of the first directory
}

// The levels of a Mosaic.
const (
	Black = 256
	White = 4095
)

// Mosaic returns 12-bit RGGB samples of coloured waves, with white noise of the given sigma.
func Mosaic(width, height int, sigma float64) Shot {
	s := Shot{Width: width, Height: height, Channels: 1, Bits: 12, Compression: Plain, Predictor: 1}
	s.Tags = Tags{50714: Shorts(Black), 50717: Shorts(White)}
	random := rand.New(rand.NewPCG(1, 2))
	for y := range height {
		for x := range width {
			colour := x%2 + y%2
			wave := 1 + 0.4*math.Sin(float64(x)/19+float64(colour))*math.Cos(float64(y)/23)
			v := Black + wave*[...]float64{700, 1500, 1000}[colour] + sigma*random.NormFloat64()
			s.Samples = append(s.Samples, int(min(max(v+0.5, 0), White)))
		}
	}
	return s
}

// PreviewPixels are the samples of the preview of a Nested shot.
const PreviewPixels = "the preview of a shot..."

// File returns the DNG.
func (s Shot) File() File {
	camera := Tags{
		271: Text("Drawn"), 272: Text("Drawn"), 50706: Bytes(1, 4, 0, 0), 50708: Text("Drawn"),
		50721: Signed(1, 0, 0, 0, 1, 0, 0, 0, 1), 50728: Fractions(0.5, 1, 0.75),
	}.With(s.FirstTags)
	raw := Image{Tags: s.rawTags(), Segments: s.segments()}
	if !s.Nested {
		raw.Tags = raw.Tags.With(camera)
		return File{Image: raw, BigEndian: s.BigEndian}
	}
	preview := Tags{254: Longs(1), 256: Longs(4), 257: Longs(2), 258: Shorts(8, 8, 8), 259: Shorts(1), 262: Shorts(2), 277: Shorts(3), 278: Longs(2)}
	first := Image{Tags: preview.With(camera), Segments: [][]byte{[]byte(PreviewPixels)}, Below: []Image{raw}}
	return File{Image: first, BigEndian: s.BigEndian}
}

func (s Shot) rawTags() Tags {
	tags := Tags{
		254: Longs(0), 256: Longs(float64(s.Width)), 257: Longs(float64(s.Height)),
		258: Shorts(float64(s.Bits)), 259: Shorts(float64(s.Compression)), 277: Shorts(float64(s.Channels)),
		262: Shorts(32803), 33421: Shorts(2, 2), 33422: Bytes(0, 1, 1, 2),
	}
	if s.Channels > 1 {
		tags = tags.With(Tags{262: Shorts(34892), 33421: {}, 33422: {}})
	}
	if s.Float {
		tags[339] = Shorts(3)
	}
	if s.Compression == Deflate {
		tags[317] = Shorts(float64(s.Predictor))
	}
	if s.Tile != [2]int{} {
		tags[322] = Longs(float64(s.Tile[0]))
		tags[323] = Longs(float64(s.Tile[1]))
	} else if s.StripRows > 0 {
		tags[278] = Longs(float64(s.StripRows))
	}
	return tags.With(s.Tags)
}

func (s Shot) segments() (list [][]byte) {
	width, height := s.Tile[0], s.Tile[1]
	if width == 0 {
		width, height = s.Width, cmp.Or(s.StripRows, s.Height)
	}
	for top := 0; top < s.Height; top += height {
		for left := 0; left < s.Width; left += width {
			var rows [][]int
			for y := top; y < top+height && (y < s.Height || s.Tile[0] > 0); y++ {
				row := make([]int, width*s.Channels)
				if y < s.Height {
					copy(row, s.Samples[(y*s.Width+left)*s.Channels:(y+1)*s.Width*s.Channels])
				}
				rows = append(rows, row)
			}
			list = append(list, s.coded(rows))
		}
	}
	return list
}

func (s Shot) coded(rows [][]int) (data []byte) {
	if s.Compression == LosslessJPEG {
		components := max(s.Channels, 2-len(rows[0])%2)
		return Lossless{Width: len(rows[0]) / components, Components: components, Precision: s.Bits, Predictor: 1}.Encode(slices.Concat(rows...))
	}
	for _, row := range rows {
		data = append(data, s.packed(row)...)
	}
	if s.Compression != Deflate {
		return data
	}
	var out bytes.Buffer
	w := zlib.NewWriter(&out)
	w.Write(data)
	w.Close()
	return out.Bytes()
}

// packed returns the bytes of a row after its predictor.
func (s Shot) packed(row []int) []byte {
	back := s.Channels * map[int]int{2: 1, 3: 1, 34892: 2, 34893: 4, 34894: 2, 34895: 4}[s.Predictor]
	bits := s.Bits
	if s.Float && back > 0 { // the predictor of floats works on planes of bytes, from the highest down
		var planes []int
		for shift := bits - 8; shift >= 0; shift -= 8 {
			for _, v := range row {
				planes = append(planes, v>>shift&0xff)
			}
		}
		row, bits = planes, 8
	}
	var out bitString
	for i, v := range row {
		if back > 0 && i >= back {
			v -= row[i-back]
		}
		out.add(v, bits)
		if bits%8 == 0 && !s.BigEndian {
			slices.Reverse(out.bytes[len(out.bytes)-bits/8:])
		}
	}
	return out.bytes
}
