package network

import (
	"encoding/binary"
	"fmt"
	"image"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/denoise/denoise/internal/compute/kernel"
)

// shapes are those of the tensors in a weights file, by name.
type shapes map[string][]int

func shapesOf(inputs, outputs, conditions int, widths ...int) shapes {
	s := shapes{}
	add := func(name string, side, inputs, outputs int) {
		s[name+".weight"] = []int{side, side, inputs, outputs}
		s[name+".bias"] = []int{outputs}
	}
	if conditions > 0 {
		s["told"] = []int{conditions, widths[0]}
	}
	add("head", 4, inputs, widths[0])
	add("tail", 3, widths[0], 4*outputs)
	for i, width := range widths {
		add(fmt.Sprintf("encode.%d.first", i), 3, width, width)
		add(fmt.Sprintf("encode.%d.second", i), 3, width, width)
		if i+1 < len(widths) {
			add(fmt.Sprint("down.", i), 2, width, widths[i+1])
			add(fmt.Sprint("up.", i), 1, widths[i+1], 4*width)
			add(fmt.Sprintf("decode.%d.first", i), 3, width, width)
			add(fmt.Sprintf("decode.%d.second", i), 3, width, width)
		}
	}
	return s
}

// randomFile has weights that let distant pixels count far more than trained ones do.
func (s shapes) randomFile() []byte {
	const unit, spread = 1.0 / 4096, 0.1
	r, le := rand.New(rand.NewPCG(3, 4)), binary.LittleEndian
	file := le.AppendUint16([]byte("WGHT\x01"), uint16(len(s)))
	for _, name := range slices.Sorted(maps.Keys(s)) {
		file = append(file, byte(len(name)))
		file = append(file, name...)
		file = append(file, byte(len(s[name])))
		count := 1
		for _, size := range s[name] {
			file = le.AppendUint32(file, uint32(size))
			count *= size
		}
		file = le.AppendUint32(file, math.Float32bits(unit))
		for range count {
			file = le.AppendUint16(file, uint16(int16(spread/unit*r.NormFloat64())))
		}
	}
	return file
}

// streamed returns the planes that a stream makes of the listed inputs, in bands of the given
// height. It fails the test if the stream asks for a row beyond its reach.
func streamed(t *testing.T, net *UNet, in grid, viewCount int, inputs []int, conditions []float32, bandRows int) grid {
	t.Helper()
	bounds := image.Rectangle{Max: in.size}
	s, err := newStream(net, in.size, viewCount, inputs, conditions)
	if err != nil {
		t.Fatal(err)
	}
	out := newGrid(in.size, net.outputs)
	take := func(rows image.Rectangle) {
		row := make([]float32, in.size.X)
		for y := rows.Min.Y; y < rows.Max.Y; y++ {
			for plane := range net.outputs {
				s.collect(row, plane, y)
				for x, v := range row {
					out.at(x, y)[plane] = v
				}
			}
		}
	}
	w := &workers{t.Context(), make([][]float32, 2)}
	for top := 0; top < in.size.Y; top += bandRows {
		band := image.Rect(0, top, in.size.X, top+bandRows).Intersect(bounds)
		feed := func(rows image.Rectangle) {
			if rows.Max.Y > band.Max.Y+net.reach() {
				t.Errorf("band %v reads %v, past a reach of %d", band, rows, net.reach())
			}
			for y := rows.Min.Y; y < min(rows.Max.Y, in.size.Y); y++ {
				for i, input := range inputs {
					for x := range in.size.X {
						s.inputRow(i, y)[x] = in.at(x, y)[input]
					}
				}
			}
		}
		s.process(w, band, feed, take)
	}
	return out
}

func TestStreamAgreesWithItsTwin(t *testing.T) {
	for name, c := range map[string]struct {
		widths          []int
		inputs, outputs int
		listed          []int
		conditions      []float32
		size            image.Point
	}{
		"one resolution": {[]int{16}, 1, 1, []int{0}, nil, image.Pt(21, 45)},
		"two":            {[]int{32, 16}, 3, 5, []int{0, 1, 2}, []float32{2}, image.Pt(18, 70)},
		"three":          {[]int{16, 32, 16}, 6, 3, []int{0, 3}, []float32{1, -1, 3}, image.Pt(27, 131)},
		"four":           {[]int{16, 16, 32, 16}, 8, 4, []int{0, 1, 2, 3, 4, 5, 6, 7}, nil, image.Pt(30, 270)},
		"six":            {[]int{16, 16, 16, 16, 16, 16}, 2, 2, []int{0, 1}, nil, image.Pt(5, 300)},
		"a single pixel": {[]int{16, 16, 16, 16}, 9, 3, []int{8, 2}, nil, image.Pt(1, 1)},
	} {
		t.Run(name, func(t *testing.T) {
			net := trained(shapesOf(c.inputs, c.outputs, len(c.conditions), c.widths...).randomFile())()
			r, in := rand.New(rand.NewPCG(5, 6)), newGrid(c.size, c.inputs)
			for pixel := range slices.Chunk(in.values, c.inputs) {
				for _, input := range c.listed {
					pixel[input] = float32(r.NormFloat64())
				}
			}
			want := newGrid(c.size, c.outputs)
			for i, v := range views {
				want.add(twin{t, net.file, len(c.widths), c.conditions}.inView(in, v))
				whole := streamed(t, net, in, i+1, c.listed, c.conditions, c.size.Y)
				largest := farthest(want.values, make([]float32, len(want.values)))
				if d := farthest(whole.values, want.values); !(d < 2e-5*largest) {
					t.Errorf("%d views: off by %g, among values up to %g", i+1, d, largest)
				}
				for _, bandRows := range []int{1, 37} {
					if !slices.Equal(streamed(t, net, in, i+1, c.listed, c.conditions, bandRows).values, whole.values) {
						t.Errorf("%d views: bands of %d rows give another result", i+1, bandRows)
					}
				}
			}
		})
	}
}

// open takes a file as far as a stream, by when every tensor has been read.
func open(file []byte) (*UNet, error) {
	net, err := newUNet(file)
	if err != nil {
		return nil, err
	}
	_, err = newStream(net, image.Pt(1, 1), MostViews, []int{0}, []float32{1})
	return net, err
}

func TestSaysWhyTensorsAreNoUNet(t *testing.T) {
	for want, spoil := range map[string]func(shapes){
		"a head of shape []":             func(s shapes) { delete(s, "head.weight") },
		"a tail of [6]":                  func(s shapes) { s["tail.bias"] = []int{6} },
		"widths [16 20]":                 func(s shapes) { s["down.0.bias"] = []int{20} },
		`no tensor "told"`:               func(s shapes) { delete(s, "told") },
		`no tensor "up.0.bias"`:          func(s shapes) { delete(s, "up.0.bias") },
		`no tensor "down.0.weight"`:      func(s shapes) { delete(s, "down.0.weight") },
		`"head.weight" has the shape [3`: func(s shapes) { s["head.weight"][0] = 3 },
		`"tail.weight" has the shape [1`: func(s shapes) { s["tail.weight"][0] = 1 },
	} {
		s := shapesOf(1, 1, 1, kernel.Panel, kernel.Panel)
		spoil(s)
		if _, err := open(s.randomFile()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %s", err, want)
		}
	}
}

// Whatever opens must run.
func FuzzUNet(f *testing.F) {
	file := shapesOf(1, 1, 1, kernel.Panel, kernel.Panel).randomFile()
	for name := range strings.FieldsSeq("head.weight down.0.bias tail.bias told") {
		f.Add(uint32(strings.Index(string(file), name)), []byte(name))
	}
	f.Fuzz(func(t *testing.T, at uint32, patch []byte) {
		mutated := slices.Clone(file)
		copy(mutated[at%uint32(len(file)):], patch)
		if net, err := open(mutated); err == nil {
			streamed(t, net, newGrid(image.Pt(5, 5), 1), MostViews, []int{0}, []float32{1}, 2)
		}
	})
}
