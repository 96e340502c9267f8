package survey

import (
	"bytes"
	"encoding/binary"
	"image"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"testing"

	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/picture/frame"
	"github.com/denoise/denoise/internal/picture/page"
	"github.com/denoise/denoise/internal/picture/raster"
	sim "github.com/denoise/denoise/internal/simulator"
	"github.com/denoise/denoise/internal/simulator/scene"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.5g, want %.5g within %.2g", what, got, want, tolerance)
	}
}

func pictureOf(p sim.Picture) *frame.Picture { return page.New(p.Page(raster.Float64)) }

func noisyPebbles(side int) sim.Picture {
	clean := scene.Pebbles(rand.New(rand.NewPCG(1, 1)), side)
	return sim.Chain{sim.Noise{Sigma: 8, Spread: sim.Line(5, 1)}.Link()}.Shoot(clean, 1)
}

func TestAgreesWithPyTorch(t *testing.T) {
	const side, blank = 3, 1
	file, err := os.ReadFile("testdata/vector.f32")
	if err != nil {
		t.Fatal(err)
	}
	values := make([]float32, len(file)/4)
	if _, err := binary.Decode(file, binary.LittleEndian, values); err != nil {
		t.Fatal(err)
	}
	var features, want []float32
	var at []image.Point
	outputs := values[side*side*Features:]
	const perCell = 2*Colours + 2
	for i := range side * side {
		if i != blank {
			features = append(features, values[i*Features:][:Features]...)
			want = append(want, outputs[i*perCell:][:perCell]...)
			at = append(at, image.Pt(i%side, i/side).Mul(CellSide))
		}
	}
	want = append(want, outputs[side*side*perCell:]...)

	a := pictureNetwork().run(features, at)
	var got []float32
	for i := range at {
		got = slices.Concat(got, a.variances.row(i), a.doubts.row(i))
	}
	if got = append(got, a.shapes.row(0)...); len(got) != len(want) {
		t.Fatalf("%d outputs, want %d", len(got), len(want))
	}
	for i := range got {
		near(t, "an output", float64(got[i]), float64(want[i]), 2e-3)
	}
}

func TestBandsMatchTheFourierTransform(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	square := make([]float32, window*window)
	var mean, total float64
	for i := range square {
		square[i] = float32(5 + rng.NormFloat64())
		mean += hann[i%window] * hann[i/window] * float64(square[i])
		total += hann[i%window] * hann[i/window]
	}
	var want, sizes [Bands]float64
	for k := range window * window {
		fx, fy := k%window-nyquist, k/window-nyquist
		var sum complex128
		for i, v := range square {
			weight := hann[i%window] * hann[i/window] * (float64(v) - mean/total)
			sum += cmplx.Rect(weight, 2*math.Pi*float64(fx*(i%window)+fy*(i/window))/window)
		}
		// The highest frequency has no sign, so it counts half for either slant.
		slants := [2]bool{fx*fy < 0, fx*fy < 0}
		if fx == -nyquist || fy == -nyquist {
			slants = [2]bool{false, true}
		}
		for _, rising := range slants {
			b := bandOf(classOf[max(fx, -fx)], classOf[max(fy, -fy)], rising)
			want[b] += math.Pow(cmplx.Abs(sum), 2)
			sizes[b]++
		}
	}
	var tr transform
	var got [Bands]float32
	tr.of(square, window)
	tr.centre()
	tr.powers(&got)
	for b := range got {
		near(t, "the power of a band", float64(got[b]), want[b]/sizes[b], 1e-4)
	}
}

func TestShapesOfTheBandsAddUpToWhite(t *testing.T) {
	sum := noise.White(0)
	for _, shape := range shapes()[:Bands] {
		sum = sum.Plus(shape)
	}
	for _, power := range sum.DCT(blockSide) {
		near(t, "the power at a frequency", power, 1, 1e-9)
	}
}

// Training compares what Teach reads in noise with what the shapes are said to give.
func TestTeachReadsWhatASpectrumImplies(t *testing.T) {
	const side = 512
	p := pictureOf(sim.Chain{sim.Noise{Sigma: sim.White, Spread: sim.Line(3, math.Pi/4)}.Link()}.Shoot(sim.New(side, side, 1), 1))
	s := Take(p, side*side, 1)
	d := s.Describe()
	want := readingsOf(noise.NewSpectrum(2, func(x, y int) float64 {
		if x != y {
			return 0
		}
		return 1 - float64(y)/3
	}))
	toValues := d.Unit * p.Scale.Unit * p.Scale.Unit
	for i, got := range d.Teach(s).Spectra[0] {
		near(t, "a reading", float64(got)*toValues, want[i], 0.02+0.12*want[i])
	}
}

func TestTurnedFollowsATransposedPicture(t *testing.T) {
	p := noisyPebbles(CellSide)
	for _, mirrored := range []bool{false, true} {
		turned := sim.Draw(p.Width, p.Height, 3, func(x, y, c int) float64 {
			if mirrored {
				y = p.Width - 1 - y
			}
			return p.Row(c, x)[y]
		})
		before, after := Take(pictureOf(p), 1, 1).Describe(), Take(pictureOf(turned), 1, 1).Describe()
		for b, to := range Turned(mirrored, true) {
			near(t, "a turned band", float64(after.Features[to]), float64(before.Features[b]), 0.01)
		}
	}
}

func TestFeaturesKnowNoUnitOrOffset(t *testing.T) {
	p := noisyPebbles(64)
	want := Take(pictureOf(p), 100, 1).Describe().Features
	got := Take(pictureOf(p.Map(func(v float64) float64 { return 1e-7*v - 3 })), 100, 1).Describe().Features
	for i := range want {
		near(t, "a feature", float64(got[i]), float64(want[i]), 0.1)
	}
}

func TestHolesAffectNothing(t *testing.T) {
	p, known := noisyPebbles(64), frame.NewMask(64, 64)
	other := p.Clone()
	for i := range 64 * 64 {
		if i%7 == 0 || i%64 < 20 {
			known.Exclude(i%64, i/64)
			other.Planes[1][i] = 1000
		}
	}
	a, b := Take(page.Masked(p.Page(raster.Float32), known), 100, 1), Take(page.Masked(other.Page(raster.Float32), known), 100, 1)
	if len(a.Cells) != 12 || !slices.Equal(a.Describe().Features, b.Describe().Features) {
		t.Errorf("there are %d cells, or what lies in the holes shows", len(a.Cells))
	}
}

func TestCostIsBoundedAndWorkersChangeNothing(t *testing.T) {
	const mostCells = 200
	for _, size := range []image.Point{{700, 500}, {9000, 9}, {20, 4000}} {
		p := pictureOf(sim.Chain{sim.Noise{Sigma: 5}.Link()}.Shoot(sim.New(size.X, size.Y, 1), 1))
		s := Take(p, mostCells, 1)
		last := s.Cells[len(s.Cells)-1].At
		if len(s.Cells) > mostCells || len(s.Cells) < mostCells/2 || size.X-last.X > s.Grid.Cell || size.Y-last.Y > s.Grid.Cell {
			t.Errorf("%v: %d cells, the last at %v", size, len(s.Cells), last)
		}
		one, _ := s.Measure()
		if three, _ := Take(p, mostCells, 3).Measure(); !reflect.DeepEqual(one, three) {
			t.Errorf("%v: the readings depend on the workers", size)
		}
	}
}

func TestQuantilesMatchSorting(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var squares [CellSide * CellSide]float32
	for i := range squares {
		squares[i] = float32(sim.LogUniform(rng, 1e-3, 1e3))
	}
	var tex texture
	tex.rank(new(squares))
	slices.Sort(squares[:])
	for i, share := range quantiles {
		near(t, "a quantile", float64(tex.finest[i]), math.Log(float64(squares[int(share*float32(len(squares)))])), 0.25)
	}
}

func TestTextureAgainstEachPixel(t *testing.T) {
	const stride, corner = 40, 3
	rng, plane := rand.New(rand.NewPCG(1, 1)), make([]float32, stride*stride)
	for i := range plane {
		plane[i] = float32(rng.ExpFloat64()) + float32((i%stride+blockSide-corner)/blockSide)
	}
	at := func(x, y int) float64 { return float64(plane[(corner+y)*stride+corner+x]) }
	var reliefs, diagonals []float64
	var steps [2]float64 // between blocks, and within them
	for i := range cellPixels {
		x, y := i%CellSide, i/CellSide
		reliefs = append(reliefs, 4*at(x, y)-at(x-1, y)-at(x+1, y)-at(x, y-1)-at(x, y+1))
		diagonals = append(diagonals, math.Pow((at(x, y)-at(x-1, y)-at(x, y-1)+at(x-1, y-1))/2, 2))
		steps[min(x%blockSide, 1)] += math.Pow(at(x, y)-at(x-1, y), 2)
		steps[min(y%blockSide, 1)] += math.Pow(at(x, y)-at(x, y-1), 2)
	}
	mean := func(f func(v float64) float64) (sum float64) {
		for _, v := range reliefs {
			sum += f(v) / cellPixels
		}
		return sum
	}
	unit := math.Sqrt(mean(func(v float64) float64 { return v * v }))
	within := steps[1] / (blockSide - 1)
	least := (steps[0] + within) / 50
	slices.Sort(diagonals)

	var b workspace
	var got texture
	got.measure(&b, plane, corner*stride+corner, stride)
	near(t, "skew", float64(got.skew), mean(func(v float64) float64 { return math.Pow(v/unit, 3) }), 1e-4)
	near(t, "kurtosis", float64(got.kurtosis), mean(func(v float64) float64 { return math.Pow(v/unit, 4) }), 1e-4)
	near(t, "rise", float64(got.rise), mean(func(v float64) float64 { return v / (math.Abs(v) + 0.01*unit) }), 1e-4)
	near(t, "blockiness", float64(got.blockiness), math.Log((steps[0]+least)/(within+least)), 2e-3)
	near(t, "the median detail", float64(got.finest[median]), math.Log(diagonals[cellPixels/2]), 0.1)
	near(t, "the correlation with itself", float64(got.correlation(&b, &got)), 1, 1e-4)
}

func TestWeightsWithoutALayerAreRefused(t *testing.T) {
	renamed := slices.Clone(pictureWeights)
	copy(renamed[bytes.Index(renamed, []byte("pooled_cells.bias")):], "x")
	if _, err := parse(renamed); err == nil {
		t.Error("no error")
	}
}
