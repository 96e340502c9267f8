package network

import (
	"context"
	"encoding/binary"
	"errors"
	"image"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/denoise/denoise/internal/compute/kernel"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/picture/frame"
	"github.com/denoise/denoise/patches"
)

const mostPlanes = 3

// A job is a corrector with the whole planes of an image.
type job struct {
	Corrector
	planes []Plane
}

func emptyJob(planes, width, height int) *job {
	j, bounds := &job{Corrector: Corrector{Network: grayNetwork(), Views: 1, Scale: 1, Workers: 1}}, image.Rect(0, 0, width, height)
	for range planes {
		j.Spectra = append(j.Spectra, noise.White(1))
		j.planes = append(j.planes, Plane{Out: patches.NewPlane(bounds), Noisy: patches.NewPlane(bounds), Estimate: patches.NewPlane(bounds), Share: 1})
	}
	return j
}

func randomJob(planes, width, height int) *job {
	r, j := rand.New(rand.NewPCG(1, 2)), emptyJob(planes, width, height)
	for _, p := range j.planes {
		for i := range p.Noisy.Pix {
			wave := 3 * math.Sin(float64(i%width*(i/width+9))/200)
			p.Noisy.Pix[i], p.Estimate.Pix[i] = float32(wave+r.NormFloat64()), float32(wave+0.3*r.NormFloat64())
		}
	}
	return j
}

// by corrects the image in bands that end at the given rows and at its bottom, each with no
// more input than Reach allows.
func (j *job) by(t testing.TB, n *UNet, ends ...int) (values []float32) {
	t.Helper()
	j.Network = n
	bounds := j.planes[0].Out.Rect
	band := image.Rect(0, 0, bounds.Dx(), 0)
	for _, end := range append(ends, bounds.Dy()) {
		band.Min.Y, band.Max.Y = band.Max.Y, end
		var planes []Plane
		for _, p := range j.planes {
			planes = append(planes, Plane{p.Out.Sub(band), p.Noisy.Sub(band.Inset(-j.Reach())), p.Estimate.Sub(band.Inset(-j.Reach())), p.Share, p.Level})
		}
		if err := j.Correct(t.Context(), planes, bounds.Dy()); err != nil {
			t.Fatal(err)
		}
	}
	for _, p := range j.planes {
		values = append(values, p.Out.Pix...)
	}
	return values
}

func (j *job) corrected(t testing.TB) []float32 { return j.by(t, j.Network) }

func farthest(a, b []float32) (distance float64) {
	for i := range a {
		distance = max(distance, math.Abs(float64(a[i]-b[i])))
	}
	return distance
}

// rounding is what float32 and Winograd's transforms may cost, in units of the noise.
const rounding = 2e-4

var committed = map[string]struct {
	network func() *UNet
	planes  int
}{"gray": {grayNetwork, 1}, "light": {lightNetwork, 1}, "colour": {colourNetwork, mostPlanes}, "across": {acrossNetwork, mostPlanes}}

// The vectors come from bench/train/export.py: noisy, estimate and correction.
func TestAgreesWithPyTorch(t *testing.T) {
	const width, height = 42, 27
	for name, c := range committed {
		file, err := os.ReadFile("testdata/" + name + ".f32")
		if err != nil {
			t.Fatal(err)
		}
		values := make([]float32, 3*c.planes*width*height)
		if _, err := binary.Decode(file, binary.LittleEndian, values); err != nil {
			t.Fatal(err)
		}
		parts, job := slices.Collect(slices.Chunk(values, len(values)/3)), emptyJob(c.planes, width, height)
		job.Thorough, job.Network = true, c.network()
		for i, p := range job.planes {
			copy(p.Noisy.Pix, parts[0][i*width*height:])
			copy(p.Estimate.Pix, parts[1][i*width*height:])
		}
		kernel.Blend(parts[2], parts[1], 1, 1)
		for path := range kernel.EachPath {
			if d := farthest(job.corrected(t), parts[2]); !(d < rounding) {
				t.Errorf("%s on %s: off by %g", name, path, d)
			}
		}
	}
}

var loud = trained(shapesOf(2*mostPlanes, mostPlanes, conditionCount, kernel.Panel, kernel.Panel, kernel.Panel).randomFile())()

func TestResultDependsOnNeitherBandsNorWorkersNorEarlierImages(t *testing.T) {
	job := randomJob(mostPlanes, 37, 261)
	job.Views = MostViews
	want, clean := job.by(t, loud), job.planes
	job.planes, job.Workers = randomJob(mostPlanes, 50, 30).planes, 5
	job.planes[0].Noisy.Pix[99] = float32(math.NaN())
	job.by(t, loud)
	if job.planes = clean; !slices.Equal(job.by(t, loud, 1, 16, 47, 48, 200, 260), want) {
		t.Error("the results differ")
	}
}

// Rows go through the layers in steps, and columns all at once. The turned view exchanges
// them, so a row that a layer had dropped or not yet made would show here.
func TestTurnedViewIsThatOfTheTurnedImage(t *testing.T) {
	// At this size the turned image lies on the grid as the shifted one does.
	width, height := 19*loud.cell-mostShift, 17*loud.cell-mostShift
	job, turned := randomJob(mostPlanes, width, height), emptyJob(mostPlanes, height, width)
	moved := func(i int) int { return (width-1-i%width)*height + height - 1 - i/width }
	for c, p := range job.planes {
		for i := range p.Noisy.Pix {
			turned.planes[c].Noisy.Pix[moved(i)], turned.planes[c].Estimate.Pix[moved(i)] = p.Noisy.Pix[i], p.Estimate.Pix[i]
		}
	}
	want, second := job.by(t, loud), turned.by(t, loud, 10, 50, 90)
	for i := range want {
		want[i] = (want[i] + second[i-i%(width*height)+moved(i%(width*height))]) / 2
	}
	job.Views = MostViews
	if d := farthest(job.by(t, loud, 10, 50, 90), want); !(d < 5*rounding) {
		t.Errorf("off by %g", d)
	}
}

func TestWorksInUnitsOfTheNoise(t *testing.T) {
	const gain, pedestal, share = 6, 100, 0.5
	plain, job := randomJob(1, 30, 20), randomJob(1, 30, 20)
	want, p := plain.corrected(t), &job.planes[0]
	job.Scale, p.Share, p.Level = 2.0/gain, share, &frame.Map{Cell: 32, Columns: 1, Rows: 1, Levels: []float32{2}}
	for i, estimate := range p.Estimate.Pix {
		p.Noisy.Pix[i], p.Estimate.Pix[i] = gain*p.Noisy.Pix[i]+pedestal, gain*estimate+pedestal
		want[i] = gain*(estimate+share*(want[i]-estimate)) + pedestal
	}
	if d := farthest(job.corrected(t), want); !(d < gain*rounding) {
		t.Errorf("off by %g", d)
	}
}

func TestLeavesAloneWhatHadNoNoiseOrIsBlinding(t *testing.T) {
	for name, spoil := range map[string]func(p Plane, i int){
		"no residual": func(p Plane, i int) { p.Noisy.Pix[i] = p.Estimate.Pix[i] },
		"blinding": func(p Plane, i int) {
			p.Noisy.Pix[i], p.Estimate.Pix[i] = p.Noisy.Pix[i]+float32(i%3*999), p.Estimate.Pix[i]+float32(i%3*999)
		},
	} {
		job := randomJob(1, 31, 20)
		for i := range job.planes[0].Noisy.Pix {
			spoil(job.planes[0], i)
		}
		if !slices.Equal(job.corrected(t), job.planes[0].Estimate.Pix) {
			t.Errorf("%s: the estimate has changed", name)
		}
	}
}

func TestStopsWithTheContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	job := randomJob(1, 9, 9)
	if err := job.Correct(ctx, job.planes, 9); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// These are the values that the weights were trained with.
func TestConditions(t *testing.T) {
	grainy := noise.Grain(7, 1, 1)
	crowded, neighbours := float32(math.Log(grainy.Crowding())/3), float32(math.Exp(-0.25))
	for want, c := range map[[conditionCount]float32]Conditions{
		{crowded, neighbours, 0, 0, 1, 0}:         {Spectra: []noise.Spectrum{grainy}},
		{0, 0, crowded / 2, neighbours / 2, 0, 1}: {Spectra: []noise.Spectrum{noise.White(2), grainy, noise.White(3)}, Thorough: true},
		{0, 0, 0, 0, 1, 0.5}:                      {Spectra: []noise.Spectrum{noise.White(1)}, Shared: 0.5},
	} {
		if got := c.Vector(); farthest(got[:], want[:]) > 1e-6 {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}
