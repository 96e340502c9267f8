package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// randomWindows returns windows and the number of values in each.
func randomWindows(r *rand.Rand) (Windows, int) {
	run := filterUnroll * (1 + r.IntN(9))
	w := Windows{Count: 1 + r.IntN(31), Step: r.IntN(40), Rows: 1 + r.IntN(4), Stride: r.IntN(200)}
	w.Values = normal(r, (w.Count-1)*w.Step+(w.Rows-1)*w.Stride+run)
	return w, w.Rows * run
}

func TestFilterTwin(t *testing.T) {
	againstTwin(t, 1e-4, func(r *rand.Rand) []float32 {
		w, inputs := randomWindows(r)
		outputs := Panel * (1 + r.IntN(3))
		dst := normal(r, w.Count*outputs+5)
		NewFilter(normal(r, inputs*outputs), normal(r, outputs)).Apply(Mode(r.IntN(2)), dst, w)
		return dst
	})
}

func TestFilterIsAnAffineMapOfEachWindow(t *testing.T) {
	const outputs = 2 * Panel
	r := rand.New(rand.NewPCG(1, 2))
	w, inputs := randomWindows(r)
	weights, biases, got := normal(r, inputs*outputs), normal(r, outputs), normal(r, w.Count*outputs)
	want, run := slices.Clone(got), inputs/w.Rows
	for k := range want {
		want[k] += biases[k%outputs]
		for i := range inputs {
			want[k] += w.Values[k/outputs*w.Step+i/run*w.Stride+i%run] * weights[i*outputs+k%outputs]
		}
	}
	NewFilter(weights, biases).Apply(Add, got, w)
	if i := firstDifference(got, want, 1e-4); i >= 0 {
		t.Errorf("value %d is %g, want %g", i, got[i], want[i])
	}
}

func randomTiles(r *rand.Rand, side int) (tiles Tiles, points []float32, pointStride int) {
	tiles = Tiles{Count: 1 + r.IntN(4), Channels: Panel * (1 + r.IntN(3))}
	tiles.Stride = (tiles.Count*TileSide+2)*tiles.Channels + r.IntN(9)
	tiles.Values, pointStride = normal(r, side*tiles.Stride), tiles.Count*tiles.Channels+r.IntN(9)
	return tiles, normal(r, TilePoints*pointStride), pointStride
}

func TestWinogradTwins(t *testing.T) {
	againstTwin(t, 1e-4, func(r *rand.Rand) []float32 {
		tiles, points, stride := randomTiles(r, tileReads)
		ToPoints(points, stride, tiles)
		return points
	})
	againstTwin(t, 1e-4, func(r *rand.Rand) []float32 {
		tiles, points, stride := randomTiles(r, TileSide)
		FromPoints(Finish(r.IntN(3)), tiles, points, stride)
		return tiles.Values
	})
}

func TestWinogradConvolves(t *testing.T) {
	const outputs = Panel
	r := rand.New(rand.NewPCG(3, 4))
	src, points, stride := randomTiles(r, tileReads)
	weights, biases, products := normal(r, 9*src.Channels*outputs), normal(r, outputs), make([]float32, len(points))
	dst := Tiles{Count: src.Count, Channels: outputs, Stride: src.Count * TileSide * outputs}
	dst.Values = make([]float32, TileSide*dst.Stride)
	ToPoints(points, stride, src)
	for p, f := range WinogradFilters(weights, biases) {
		f.Apply(Set, products[p*stride:], Windows{Values: points[p*stride:], Count: src.Count, Step: src.Channels, Rows: 1})
	}
	FromPoints(Rectify, dst, products, stride)

	want := make([]float32, len(dst.Values))
	for k := range want {
		y, x, j := k/dst.Stride, k%dst.Stride/outputs, k%outputs
		sum := biases[j]
		for i := range 9 * src.Channels {
			dy, rest := i/(3*src.Channels), i%(3*src.Channels)
			sum += src.Values[(y+dy)*src.Stride+x*src.Channels+rest] * weights[i*outputs+j]
		}
		want[k] = max(sum, 0)
	}
	if i := firstDifference(dst.Values, want, 2e-3); i >= 0 {
		t.Errorf("value %d is %g, want %g", i, dst.Values[i], want[i])
	}
}
