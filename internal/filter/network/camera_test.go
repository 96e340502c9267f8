package network

import (
	"encoding/binary"
	"image"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/denoise/denoise/dct"
	"github.com/denoise/denoise/internal/compute/kernel"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/patches"
)

// A snapshot is a camera with the whole channels of an image.
type snapshot struct {
	Camera
	channels []Channel
}

// randomSnapshot has waves that pass both ends, and noise that grows to the right.
func randomSnapshot(width, height int) *snapshot {
	s := &snapshot{Camera: Camera{
		Conditions: Conditions{Spectra: slices.Repeat([]noise.Spectrum{noise.Grain(1, 0.6, 0.6)}, colours)},
		Axes:       slices.Collect(slices.Chunk(dct.Basis(colours), colours)),
		Shares:     []float64{1, 1, 1},
		Sigma:      1, Ends: &Ends{Black: []float64{-10, -11, -9}, Span: 20},
		Views: 1, Workers: 1,
	}}
	rng, bounds := rand.New(rand.NewPCG(1, 2)), image.Rect(0, 0, width, height)
	for c := range colours {
		channel := Channel{patches.NewPlane(bounds), patches.NewPlane(bounds), patches.NewPlane(bounds)}
		for i := range channel.Noisy.Pix {
			x, y := float64(i%width), float64(i/width)
			wave := 12 * math.Sin(x*(y+9)/200+float64(c))
			channel.Estimate.Pix[i] = float32(wave)
			channel.Noisy.Pix[i] = float32(wave + (0.5+x/30)*rng.NormFloat64())
		}
		s.channels = append(s.channels, channel)
	}
	return s
}

// corrections returns what is added to each channel, in bands that end at the given rows and at
// the bottom, each with no more input than Reach allows.
func (s *snapshot) corrections(t *testing.T, ends ...int) (values []float32) {
	t.Helper()
	bounds := s.channels[0].Out.Rect
	for _, c := range s.channels {
		clear(c.Out.Pix)
	}
	band := image.Rect(0, 0, bounds.Dx(), 0)
	for _, end := range append(ends, bounds.Dy()) {
		band.Min.Y, band.Max.Y = band.Max.Y, end
		around := band.Inset(-s.Reach())
		var channels []Channel
		for _, c := range s.channels {
			channels = append(channels, Channel{c.Out.Sub(band), c.Noisy.Sub(around), c.Estimate.Sub(around)})
		}
		if err := s.Correct(t.Context(), channels, bounds.Dy()); err != nil {
			t.Fatal(err)
		}
	}
	for _, c := range s.channels {
		values = append(values, c.Out.Pix...)
	}
	return values
}

// answer returns the planes that the camera network makes of all its features, in a row.
func answer(t *testing.T, size image.Point, features, conditions []float32) []float32 {
	t.Helper()
	all := []int{0, 1, 2, 3, 4, 5, 6, 7, 8}
	s, err := newStream(cameraNetwork(), size, 1, all, conditions)
	if err != nil {
		t.Fatal(err)
	}
	out := make([]float32, colours*size.X*size.Y)
	feed := func(rows image.Rectangle) {
		for y := rows.Min.Y; y < min(rows.Max.Y, size.Y); y++ {
			for i := range all {
				copy(s.inputRow(i, y), features[(i*size.Y+y)*size.X:])
			}
		}
	}
	take := func(rows image.Rectangle) {
		for y := rows.Min.Y; y < rows.Max.Y; y++ {
			for i := range colours {
				s.collect(out[(i*size.Y+y)*size.X:][:size.X], i, y)
			}
		}
	}
	s.process(&workers{t.Context(), make([][]float32, 1)}, image.Rectangle{Max: size}, feed, take)
	return out
}

// The vector comes from bench/train/camera.py.
func TestCameraNetworkAgreesWithPyTorch(t *testing.T) {
	const width, height, told = 32, 16, conditionCount + 2
	file, err := os.ReadFile("testdata/camera.f32")
	if err != nil {
		t.Fatal(err)
	}
	values := make([]float32, told+(CameraInputs+colours)*width*height)
	if _, err := binary.Decode(file, binary.LittleEndian, values); err != nil {
		t.Fatal(err)
	}
	conditions, features, want := values[:told], values[told:], values[told+CameraInputs*width*height:]
	for path := range kernel.EachPath {
		if d := farthest(answer(t, image.Pt(width, height), features, conditions), want); !(d < rounding) {
			t.Errorf("on %s: off by %g", path, d)
		}
	}
}

// slowFeatures returns the unit and the features at one pixel, by their definitions.
func (s *snapshot) slowFeatures(x, y int) (unit float64, features [CameraInputs]float64) {
	size := s.channels[0].Out.Rect.Size()
	meanAround := func(reach int, f func(i int) float64) (mean float64) {
		side := 2*reach + 1
		for i := range side * side {
			u, v := min(max(x+i%side-reach, 0), size.X-1), min(max(y+i/side-reach, 0), size.Y-1)
			mean += f(v*size.X+u) / float64(side*side)
		}
		return mean
	}
	for _, c := range s.channels {
		unit += meanAround(unitReach, func(i int) float64 { return math.Pow(float64(c.Noisy.Pix[i]-c.Estimate.Pix[i]), 2) }) / colours
	}
	unit = math.Sqrt(unit)
	divisor := unit + leastUnit*s.Sigma
	for c, channel := range s.channels {
		noisy, estimate := float64(channel.Noisy.Row(y)[x]), float64(channel.Estimate.Row(y)[x])
		mean := meanAround(meanReach, func(i int) float64 { return float64(channel.Estimate.Pix[i]) })
		for i, axis := range s.Axes {
			features[i] += axis[c] * (noisy - estimate) / divisor
			features[colours+i] += axis[c] * (noisy - mean) / divisor
		}
		above := min(max(estimate-s.Ends.Black[c], 0), s.Ends.Span)
		features[2*colours+c] = 2*divisor/(above+divisor) - 2*divisor/(s.Ends.Span-above+divisor)
	}
	for i, v := range features[:2*colours] {
		features[i] = v / math.Hypot(1, v/cameraLimit)
	}
	return unit, features
}

func TestCameraFeaturesAgreeWithTheirDefinitions(t *testing.T) {
	const width, height = 31, 22
	s := randomSnapshot(width, height)
	lesson := s.Lesson(t.Context(), s.channels)
	for i := range width * height {
		unit, features := s.slowFeatures(i%width, i/width)
		got, want := []float32{lesson.Units.Pix[i]}, []float32{float32(unit)}
		for k, plane := range lesson.Features {
			got, want = append(got, plane.Pix[i]), append(want, float32(features[k]))
		}
		if !(farthest(got, want) < 1e-3) {
			t.Fatalf("pixel %d has %v, want %v", i, got, want)
		}
	}
}

// If the truth is what a Camera makes of a picture, then the network must answer the lesson's
// features with its corrections.
func TestALessonIsWhatTheNetworkGets(t *testing.T) {
	for name, change := range map[string]func(*Camera){
		"coded":  func(*Camera) {},
		"linear": func(k *Camera) { k.Ends = nil },
		"luma":   func(k *Camera) { k.Ends, k.Axes, k.Spectra = nil, k.Axes[:1], k.Spectra[:1] },
	} {
		s := randomSnapshot(40, 150)
		s.Sigma = 1e-3 // so that leastUnit is nothing
		change(&s.Camera)
		s.corrections(t, 70)
		for _, c := range s.channels {
			kernel.Blend(c.Out.Pix, c.Estimate.Pix, 1, 1)
		}
		lesson := s.Lesson(t.Context(), s.channels)
		var features, want []float32
		for _, p := range lesson.Features {
			features = append(features, p.Pix...)
		}
		for _, p := range lesson.Corrections[:lesson.Planes] {
			want = append(want, p.Pix...)
		}
		got := answer(t, image.Pt(40, 150), features, lesson.Conditions)
		if d := farthest(want, got); !(d < 5*rounding) || slices.Max(want) < 0.1 {
			t.Errorf("%s: off by %g, in corrections of up to %g", name, d, slices.Max(want))
		}
	}
}

func TestCameraDependsOnNeitherBandsNorWorkers(t *testing.T) {
	s := randomSnapshot(37, 400)
	s.Views = MostViews
	want := s.corrections(t)
	s.Workers = 5
	if !slices.Equal(s.corrections(t, 1, 16, 47, 48, 200, 399), want) {
		t.Error("the results differ")
	}
}

func TestCameraLeavesAloneWhatHadNoNoise(t *testing.T) {
	const width, height, quiet = 60, 20, 30
	s := randomSnapshot(width, height)
	for _, c := range s.channels {
		for y := range height {
			copy(c.Noisy.Row(y)[:quiet], c.Estimate.Row(y))
		}
	}
	for i, v := range s.corrections(t) {
		if far := i%width < quiet-unitReach; far != (v == 0) {
			t.Fatalf("column %d changes by %g", i%width, v)
		}
	}
}

// In a wide image the layers of a block take several turns, and with more workers fewer.
func TestTurnsWithinABlockChangeNothing(t *testing.T) {
	s := randomSnapshot(workerPixels/64+1, 70)
	want := s.corrections(t)
	s.Workers = 4
	if !slices.Equal(s.corrections(t), want) {
		t.Error("the results differ")
	}
}

func TestNearnessToTheEnds(t *testing.T) {
	ends := Ends{Black: []float64{0, -10}, Span: 100}
	samples := []float32{-30, -10, -8, 15, 40, 65, 88, 90, 200}
	units, got := slices.Repeat([]float32{2}, len(samples)), make([]float32, len(samples))
	ends.nearness(got, make([]float32, len(samples)), samples, units, 1)
	for i, v := range samples {
		above := min(max(float64(v)+10, 0), 100)
		below := 100 - above
		if want := 4 * (below - above) / ((above + 2) * (below + 2)); math.Abs(float64(got[i])-want) > 1e-5 {
			t.Errorf("the nearness of %g is %g, want %g", v, got[i], want)
		}
	}
}
