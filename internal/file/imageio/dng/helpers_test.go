package dng

import (
	"bytes"
	"io"
	"math"
	"slices"
	"testing"

	dt "github.com/denoise/denoise/internal/file/imageio/dng/dngtest"
	it "github.com/denoise/denoise/internal/file/imageio/imagetest"
	"github.com/denoise/denoise/internal/file/imageio/tiff"
	"github.com/denoise/denoise/internal/picture/raster"
)

// The tags that only the tests name.
const (
	tagCompression = 259
	tagXMP         = 700
	tagCFASize     = 33421
	tagCFAPattern  = 33422
	tagEXIF        = 34665
	tagMakerNote   = 37500
	tagPlaneColour = 50710
	tagCFALayout   = 50711
	tagPrivateData = 50740
)

// The size of most shots. It is no multiple of a tile's, and large enough for LibRaw.
const width, height = 38, 26

// shot returns a small mosaic after an edit.
func shot(edit func(*dt.Shot)) dt.Shot {
	s := dt.Mosaic(width, height, 40)
	edit(&s)
	return s
}

// tagged returns a small mosaic with further tags.
func tagged(tags dt.Tags) dt.Shot { return shot(func(s *dt.Shot) { s.Tags = s.Tags.With(tags) }) }

// linear makes a shot one of three channels.
func linear(s *dt.Shot) {
	s.Channels, s.Samples = 3, slices.Repeat(s.Samples, 3)
}

func decode(s dt.Shot) *raster.Image { return it.Decode(Open, s.File().Bytes()) }

func rewritten(file []byte) []byte {
	out, _ := it.Rewritten(Open, file, "", nil)
	return out
}

func treeOf(file []byte) *tree {
	return it.Must(readTree(io.NewSectionReader(bytes.NewReader(file), 0, int64(len(file)))))
}

// stored returns the samples of a file as they are.
func stored(file []byte) *raster.Image {
	t := treeOf(file)
	return it.Must(it.Must(tiff.OpenSensor(t.file, t.raw.Dir)).Decode())
}

// light returns what a developer makes of the active samples of a mosaic before any opcode:
// 0 at black and 1 at white. It is the specification's chapter on linear values, line by line.
func light(file []byte) (values []float64) {
	d, m := treeOf(file).raw, stored(file)
	or := func(tag uint16, absent ...float64) []float64 {
		if d.Find(tag) == nil {
			return absent
		}
		return d.Fractions(tag)
	}
	area, repeat := or(tagActiveArea, 0, 0, float64(m.Height), float64(m.Width)), or(tagBlackRepeat, 1, 1)
	samples, table := it.Values(m), or(tagLinearisation)
	pattern, columns, rows := or(tagBlack, 0), or(tagBlackOfColumns, make([]float64, m.Width)...), or(tagBlackOfRows, make([]float64, m.Height)...)
	highest := math.Inf(-1)
	for y := range int(area[2] - area[0]) {
		for x := range int(area[3] - area[1]) {
			v := samples[(y+int(area[0]))*m.Width+x+int(area[1])]
			if table != nil {
				v = table[min(int(v), len(table)-1)]
			}
			black := pattern[y%int(repeat[0])*int(repeat[1])+x%int(repeat[1])] + columns[x] + rows[y]
			highest = max(highest, black)
			values = append(values, v-black)
		}
	}
	white := or(tagWhite, gainOf(d.Int(258, 0))-1)[0]
	for i, v := range values {
		values[i] = min(v/(white-highest), 1)
	}
	return values
}

// near checks that two lists differ by no more than a tolerance.
func near(t *testing.T, got, want []float64, tolerance float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%d values, want %d", len(got), len(want))
	}
	for i := range got {
		if !(math.Abs(got[i]-want[i]) <= tolerance) {
			t.Fatalf("value %d is %v, want %v", i, got[i], want[i])
		}
	}
}

// times returns the samples times a gain.
func times(samples []int, gain float64) (values []float64) {
	for _, v := range samples {
		values = append(values, gain*float64(v))
	}
	return values
}

// sawtooth returns n values that rise by a step and fall back after every fifth.
func sawtooth(n int, step float64) (values []float64) {
	for i := range n {
		values = append(values, step*float64(i%5-2))
	}
	return values
}

// opcodeOf returns an opcode with parameters of 32 bits, and then any floats.
func opcodeOf(id uint32, words []uint32, floats ...float64) string {
	b := be.AppendUint32(nil, id)
	b = append(b, 1, 3, 0, 0, 0, 0, 0, 0) // its version and flags
	b = be.AppendUint32(b, uint32(4*len(words)+8*len(floats)))
	for _, word := range words {
		b = be.AppendUint32(b, word)
	}
	for _, v := range floats {
		b = be.AppendUint64(b, math.Float64bits(v))
	}
	return string(b)
}

func listOf(opcodes ...string) string {
	list := string(be.AppendUint32(nil, uint32(len(opcodes))))
	for _, op := range opcodes {
		list += op
	}
	return list
}
