package simulator

import (
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/denoise/denoise/internal/picture/raster"
)

const testSide = 128

func plain(channels int, value float64) Picture {
	return Draw(testSide, testSide, channels, func(_, _, _ int) float64 { return value })
}

func waves(x, y float64) float64 { return 120 + 50*math.Sin(x/7) + 30*math.Cos(y/5) }

func wavy(channels int) Picture {
	return Draw(testSide, testSide, channels, func(x, y, _ int) float64 { return waves(float64(x), float64(y)) })
}

// correlationAt returns that of a plane's values with those at an offset that is not negative.
func correlationAt(plane []float64, x, y int) float64 {
	d := y*testSide + x
	return stat.Correlation(plane[d:], plane[:len(plane)-d], nil)
}

func deviation(a, b Picture) float64 {
	return stat.StdDev(slices.Concat(a.Clone().Add(-1, b).Planes...), nil)
}

func TestTruthPassesWhatSpoils(t *testing.T) {
	chain := Chain{Tone(func(v float64) float64 { return 2 * v }), Noise{Sigma: 3}.Link(), Tone(func(v float64) float64 { return v + 1 })}
	scene := plain(1, 10)
	truth, shots := chain.Truth(scene), chain.Shots(scene, 1, 2)
	near(t, "error of the truth", floats.Distance(truth.Planes[0], plain(1, 21).Planes[0], 1), 0, 0)
	near(t, "mean of a shot", stat.Mean(shots[1].Planes[0], nil), 21, 0.1)
	near(t, "difference of two shots", deviation(shots[0], shots[1]), 3*math.Sqrt2, 0.1)
	near(t, "the scene afterwards", slices.Max(scene.Planes[0]), 10, 0)
}

// The first values of one seed, which `denoise addnoise` has given in every release.
func TestTheSameSeedStaysTheSameNoise(t *testing.T) {
	m := plain(1, 100).Page(raster.Uint8)
	Recipe{Sigma: 20, Photons: 50, Grain: 0.7, Rows: 4, Seed: 7}.Add(m)
	if want := []byte{177, 128, 75, 10, 29, 83, 129, 94}; !slices.Equal(m.Pix[:len(want)], want) {
		t.Errorf("got %v, want %v", m.Pix[:len(want)], want)
	}
}

func TestSpreadNoiseKeepsItsStrength(t *testing.T) {
	for name, c := range map[string]struct {
		spread      Filter
		at          image.Point
		correlation float64
	}{
		"one way":      {Blur(0, 1), image.Pt(1, 0), 0},
		"slanted":      {Line(5, math.Pi/4), image.Pt(1, 1), 0.8},
		"band-limited": {LowPass(0.5, 1), image.Pt(1, 0), sinc(0.5)},
		"sharpened":    {Unsharp(1, 100), image.Pt(1, 0), -0.17},
	} {
		plane := Chain{Noise{Sigma: 10, Spread: c.spread}.Link()}.Shoot(plain(1, 0), 1).Planes[0]
		near(t, name+": sigma", stat.StdDev(plane, nil), 10, 0.5)
		near(t, name+": correlation", correlationAt(plane, c.at.X, c.at.Y), c.correlation, 0.05)
	}
}

func TestDistributionsHaveTheirMoments(t *testing.T) {
	for name, c := range map[string]struct {
		draw           Distribution
		skew, kurtosis float64
	}{
		"flat":        {Flat, 0, -1.2},
		"long-tailed": {LongTailed(0.3), 0, 3 * (math.Exp(4*0.3*0.3) - 1)},
		"lopsided":    {Lopsided(-1, 2), -math.Sqrt2 / math.Sqrt(8), 0.75},
	} {
		rng, values := rand.New(rand.NewPCG(1, 1)), make([]float64, 100_000)
		for i := range values {
			values[i] = c.draw(rng)
		}
		near(t, name+": mean", stat.Mean(values, nil), 0, 0.01)
		near(t, name+": variance", stat.Variance(values, nil), 1, 0.02)
		near(t, name+": skew", stat.Skew(values, nil), c.skew, 0.05)
		near(t, name+": excess kurtosis", stat.ExKurtosis(values, nil), c.kurtosis, 0.2)
	}
}

func TestMagnitudesOfNothingAreRayleighs(t *testing.T) {
	plane := Chain{Noise{Sigma: 10}.Magnitude()}.Shoot(plain(1, 0), 1).Planes[0]
	near(t, "mean", stat.Mean(plane, nil), 10*math.Sqrt(math.Pi/2), 0.2)
}

func TestGammaUndoesItself(t *testing.T) {
	g := Gamma{Power: 2.2}
	near(t, "the light of mid-gray", Chain{g.Decode()}.Truth(plain(1, 128)).Planes[0][0], White*math.Pow(128.0/White, 2.2), 1e-3)
	g.Toe = 0.004
	near(t, "error of a round trip", deviation(Chain{g.Decode(), g.Encode()}.Truth(wavy(1)), wavy(1)), 0, 1e-3)
}

func TestWarpsMoveTheScene(t *testing.T) {
	const x, y, centre = 50, 40, testSide / 2
	for name, c := range map[string]struct {
		link Link
		want float64
	}{
		"zoom":  {Zoom(2), waves((x+0.5)/2-0.5, (y+0.5)/2-0.5)},
		"shift": {Shift(image.Pt(3, 5)), waves(x+3, y+5)},
		"turn":  {Turn(math.Pi / 2), waves(centre-(y-centre), centre+(x-centre))},
	} {
		near(t, name, Chain{c.link}.Truth(wavy(1)).Row(0, y)[x], c.want, 0.3)
	}
}

func TestDemosaicersFindASmoothScene(t *testing.T) {
	scene := wavy(3).Mixed([][]float64{{0.9, 0, 0}, {0, 1, 0}, {0, 0, 1.1}})
	for _, d := range []Demosaicer{{}, {Apart: 1}, {Detail: 1, Directional: true}} {
		mosaic := Draw(testSide, testSide, 1, func(x, y, _ int) float64 { return scene.Row(colourAt(x, y), y)[x] })
		near(t, "error", deviation(d.of(mosaic), scene), 0, 0.8)
	}
}

func TestACamerasChromaIsCoarserThanItsLuma(t *testing.T) {
	planes := Camera(300).Shoot(plain(3, 120), 1).Opponent().Planes
	if luma, chroma := correlationAt(planes[0], 1, 0), correlationAt(planes[1], 1, 0); luma < 0.2 || chroma < luma+0.1 {
		t.Errorf("neighbours correlate by %.2f in luma, and %.2f in chroma", luma, chroma)
	}
}

func TestSmoothingLeavesNoiseNearDetail(t *testing.T) {
	scene := Draw(testSide, testSide, 1, func(x, y, _ int) float64 { return float64(100 + 60*(x/2%2)*(2*y/testSide)) })
	shots := Chain{Noise{Sigma: 4}.Link(), Smoothing{Luma: []Band{{Radius: 1.5, Threshold: 6}}, Reach: 1.2}.Link()}.Shots(scene, 1, 2)
	noise := shots[0].Add(-1, shots[1]).Planes[0]
	if flat, busy := stat.StdDev(noise[:len(noise)/3], nil), stat.StdDev(noise[2*len(noise)/3:], nil); flat > busy/3 {
		t.Errorf("sigma is %.2f where it is flat, and %.2f amid stripes", flat, busy)
	}
}

func TestDitherKeepsTheMean(t *testing.T) {
	plane := Chain{Dither(64)}.Shoot(plain(1, 80), 1).Planes[0]
	near(t, "mean", stat.Mean(plane, nil), 80, 0.3)
	if values := slices.Compact(slices.Sorted(slices.Values(plane))); !slices.Equal(values, []float64{64, 128}) {
		t.Errorf("the values are %v", values)
	}
}

func TestShotsOfAJPEGDifferByItsBlocks(t *testing.T) {
	jpeg := JPEG{Quality: 30}.Link()
	shots := Chain{jpeg}.Shots(wavy(3), 1, 2)
	loss := deviation(shots[0], wavy(3))
	near(t, "difference of two shots over the loss", deviation(shots[0], shots[1])/loss, math.Sqrt2, 0.3)
	if edited := (Chain{jpeg, Round(1)}).Shoot(wavy(3), 1); shots[0].Stored.Steps[0] == 0 || edited.Stored.Steps[0] != 0 {
		t.Error("the tables must last as long as the JPEG is the last link")
	}
}
