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

	"github.com/denoise/denoise/internal/kernel"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/patches"
)

func emptyJob(planes, width, height int) Job {
	job := Job{Bounds: image.Rect(0, 0, width, height), Views: 1, Scale: 1}
	for range planes {
		job.Spectra = append(job.Spectra, noise.White(1))
		job.Planes = append(job.Planes, Plane{
			Out: patches.NewPlane(job.Bounds), Noisy: patches.NewPlane(job.Bounds), Estimate: patches.NewPlane(job.Bounds), Share: 1,
		})
	}
	return job
}

func randomJob(planes, width, height int) Job {
	r, job := rand.New(rand.NewPCG(1, 2)), emptyJob(planes, width, height)
	for _, p := range job.Planes {
		for i := range p.Noisy.Pix {
			wave := 3 * math.Sin(float64(i%width*(i/width+9))/200)
			p.Noisy.Pix[i], p.Estimate.Pix[i] = float32(wave+r.NormFloat64()), float32(wave+0.3*r.NormFloat64())
		}
	}
	return job
}

// within returns the job for a part of the image, with no more input than Reach allows.
func (job Job) within(r image.Rectangle) Job {
	job.Planes = slices.Clone(job.Planes)
	for i, p := range job.Planes {
		job.Planes[i] = Plane{p.Out.Sub(r), p.Noisy.Sub(r.Inset(-Reach)), p.Estimate.Sub(r.Inset(-Reach)), p.Share, p.Level}
	}
	return job
}

func (job Job) result() (values []float32) {
	for _, p := range job.Planes {
		values = append(values, p.Out.Pix...)
	}
	return values
}

func corrected(t *testing.T, workers int, job Job) []float32 {
	t.Helper()
	if err := (&Corrector{Workers: workers}).Correct(t.Context(), job); err != nil {
		t.Fatal(err)
	}
	return job.result()
}

func farthest(a, b []float32) (distance float64) {
	for i := range a {
		distance = max(distance, math.Abs(float64(a[i]-b[i])))
	}
	return distance
}

// rounding is what float32 and Winograd's transforms may cost, in units of the noise.
const rounding = 2e-4

// The vectors come from bench/train/export.py: noisy, estimate and correction.
func TestAgreesWithPyTorch(t *testing.T) {
	const width, height = 42, 27
	for name, planes := range map[string]int{"gray": 1, "light": 1, "colour": mostPlanes, "correlated": mostPlanes} {
		file, err := os.ReadFile("testdata/" + name + ".f32")
		if err != nil {
			t.Fatal(err)
		}
		values := make([]float32, 3*planes*width*height)
		if _, err := binary.Decode(file, binary.LittleEndian, values); err != nil {
			t.Fatal(err)
		}
		parts, job := slices.Collect(slices.Chunk(values, len(values)/3)), emptyJob(planes, width, height)
		job.Thorough, job.Light = true, name != "gray"
		if name == "correlated" {
			job.Spectra[0] = noise.Spectrum{{Variance: 1, GrainX: 1, GrainY: 1}}
		}
		for i, p := range job.Planes {
			copy(p.Noisy.Pix, parts[0][i*width*height:])
			copy(p.Estimate.Pix, parts[1][i*width*height:])
		}
		kernel.Blend(parts[2], parts[1], 1, 1)
		for path := range kernel.EachPath {
			if d := farthest(corrected(t, 1, job), parts[2]); !(d < rounding) {
				t.Errorf("%s on %s: off by %g", name, path, d)
			}
		}
	}
}

// loudWeights are random, and let distant pixels count far more than trained ones do.
func loudWeights(t testing.TB) *weights {
	t.Helper()
	w, err := parse(randomFile())
	if err != nil {
		t.Fatal(err)
	}
	return w
}

func randomFile() []byte {
	r, widths := rand.New(rand.NewPCG(3, 4)), [levels]int{kernel.Panel, kernel.Panel, kernel.Panel}
	file := []byte(magic)
	for _, width := range widths {
		file = binary.LittleEndian.AppendUint16(file, uint16(width))
	}
	for range valueCount(widths) {
		file = binary.LittleEndian.AppendUint16(file, uint16(int16(weightUnit*0.1*r.NormFloat64())))
	}
	return file
}

func TestPartsHaveNoSeams(t *testing.T) {
	const width, height = 141, 133
	w, k := loudWeights(t), new(Corrector)
	job := randomJob(1, width, height)
	job.Views = 3
	run := func(parts ...image.Rectangle) []float32 {
		for _, r := range parts {
			if err := k.correct(t.Context(), w, job.within(r)); err != nil {
				t.Fatal(err)
			}
		}
		return job.result()
	}
	whole := run(job.Bounds)
	parts := run(image.Rect(0, 0, width, 64), image.Rect(0, 64, 71, height), image.Rect(71, 64, width, 65), image.Rect(71, 65, width, height))
	if d := farthest(parts, whole); !(d < 5*rounding) {
		t.Errorf("the parts differ from the whole by %g", d)
	}
}

func TestWideBandsAreCorrectedThroughout(t *testing.T) {
	const width, height = widestPiece + 30, 3
	job, middle := randomJob(1, width, height), image.Rect(width/2-20, 0, width/2+20, height)
	inPieces := corrected(t, 0, job)
	for _, r := range []image.Rectangle{middle, image.Rect(width-9, 0, width, height)} {
		corrected(t, 0, job.within(r))
	}
	if d := farthest(job.result(), inPieces); !(d < rounding) {
		t.Errorf("the pieces differ from a part across their border by %g", d)
	}
}

func TestResultDependsOnNeitherWorkersNorEarlierJobs(t *testing.T) {
	job := randomJob(mostPlanes, 70, 45)
	job.Views = 2
	want, k, other := corrected(t, 1, job), Corrector{Workers: 5}, randomJob(1, 90, 61)
	for i := range other.Planes[0].Noisy.Pix {
		other.Planes[0].Noisy.Pix[i] = float32(math.NaN())
	}
	if err := errors.Join(k.Correct(t.Context(), other), k.Correct(t.Context(), job)); err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(job.result(), want) {
		t.Error("the results differ")
	}
}

// The twin moves the pixels themselves, and corrects each picture in the plain view.
func TestViewsAreTheMeanOfMovedPictures(t *testing.T) {
	const width, height = 21, 10
	w, k := loudWeights(t), new(Corrector)
	job, want := randomJob(mostPlanes, width, height), make([]float32, mostPlanes*width*height)
	for _, v := range views {
		moved := emptyJob(mostPlanes, 0, 0)
		moved.Bounds = v.rect(job.Bounds)
		move := func(p patches.Plane) patches.Plane {
			q := patches.NewPlane(moved.Bounds)
			for i, value := range p.Pix {
				at := v.point(i%width, i/width)
				q.Row(at.Y)[at.X-q.Rect.Min.X] = value
			}
			return q
		}
		for i, p := range job.Planes {
			moved.Planes[i] = Plane{Out: move(p.Out), Noisy: move(p.Noisy), Estimate: move(p.Estimate), Share: 1}
		}
		if err := k.correct(t.Context(), w, moved); err != nil {
			t.Fatal(err)
		}
		for i := range want {
			at := v.point(i%width, i/width%height)
			want[i] += row(moved.Planes[i/(width*height)].Out, at.X, at.X+1, at.Y)[0] / MostViews
		}
	}
	job.Views = MostViews
	if err := k.correct(t.Context(), w, job); err != nil {
		t.Fatal(err)
	}
	if d := farthest(job.result(), want); !(d < 5*rounding) {
		t.Errorf("off by %g", d)
	}
}

func TestWorksInUnitsOfTheNoise(t *testing.T) {
	const gain, pedestal, share = 6, 100, 0.5
	plain, job := randomJob(1, 30, 20), randomJob(1, 30, 20)
	want, p := corrected(t, 1, plain), &job.Planes[0]
	job.Scale, p.Share, p.Level = 2.0/gain, share, func(_, _ int) float32 { return 2 }
	for i, estimate := range p.Estimate.Pix {
		p.Noisy.Pix[i], p.Estimate.Pix[i] = gain*p.Noisy.Pix[i]+pedestal, gain*estimate+pedestal
		want[i] = gain*(estimate+share*(want[i]-estimate)) + pedestal
	}
	if d := farthest(corrected(t, 1, job), want); !(d < gain*rounding) {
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
		for i := range job.Planes[0].Noisy.Pix {
			spoil(job.Planes[0], i)
		}
		if !slices.Equal(corrected(t, 1, job), job.Planes[0].Estimate.Pix) {
			t.Errorf("%s: the estimate has changed", name)
		}
	}
}

func TestStopsWithTheContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := new(Corrector).Correct(ctx, randomJob(1, 9, 9)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// These are the values that the weights were trained with.
func TestConditions(t *testing.T) {
	grainy := noise.Spectrum{{Variance: 7, GrainX: 1, GrainY: 1}}
	crowded, neighbours := float32(math.Log(grainy.Crowding())/3), float32(math.Exp(-0.25))
	for want, c := range map[[conditionCount]float32]Conditions{
		{crowded, neighbours, 0, 0, 1, 0}:         {Spectra: []noise.Spectrum{grainy}},
		{0, 0, crowded / 2, neighbours / 2, 0, 1}: {[]noise.Spectrum{noise.White(2), grainy, noise.White(3)}, true},
	} {
		if got := c.Vector(); farthest(got[:], want[:]) > 1e-6 {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}

func FuzzWeights(f *testing.F) {
	file := randomFile()
	f.Add(file[:len(magic)+2*levels], uint32(len(file)))
	f.Add([]byte("UNET\x10\x00\x10\x00\xf0\xff"), uint32(len(file)))
	f.Add([]byte("UN"), uint32(7))
	f.Fuzz(func(t *testing.T, start []byte, length uint32) {
		mutated := slices.Clone(file[:min(int64(length), int64(len(file)))])
		copy(mutated, start)
		w, err := parse(mutated)
		if err != nil {
			return
		}
		if err := new(Corrector).correct(t.Context(), w, randomJob(1, 5, 5)); err != nil || len(mutated) != len(file) {
			t.Errorf("%d bytes were accepted, and then: %v", len(mutated), err)
		}
	})
}
