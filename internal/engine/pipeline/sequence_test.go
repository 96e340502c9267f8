package pipeline

import (
	"bytes"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/picture/raster"
	"github.com/denoise/denoise/internal/simulator"
	"github.com/denoise/denoise/internal/tools/quality"
)

// tweed is a scene with shapes, and with texture that one frame cannot tell from noise.
func tweed(scene, x, y int) float64 {
	grain := rand.New(rand.NewPCG(uint64(x+1000*scene), uint64(y))).NormFloat64()
	return 128 + 50*math.Sin(float64(x*(1+scene))/11+float64(2*scene))*math.Cos(float64(y)/float64(7+9*scene)) + 12*grain
}

// film returns clean frames of 8 bits, and the same with noise.
func film(frames, side int, value func(t, x, y int) float64, sigma func(t int) float64) (clean, noisy []*raster.Image) {
	for t := range frames {
		m := simulator.Paint(raster.Layout{Width: side, Height: side}, func(x, y, _ int) float64 { return value(t, x, y) })
		clean, noisy = append(clean, m), append(noisy, m.Clone())
		simulator.AddWhite(noisy[t], sigma(t), uint64(t+1))
	}
	return clean, noisy
}

func steady(int) float64          { return 12 }
func panning(t, x, y int) float64 { return tweed(0, x+3*t, y+t) }

func filtered(t *testing.T, s Sequence, noisy []*raster.Image) []Result {
	t.Helper()
	var copies []*raster.Image
	for _, m := range noisy {
		copies = append(copies, m.Clone())
	}
	results, err := s.All(t.Context(), copies)
	if err != nil || len(results) != len(noisy) {
		t.Fatalf("%d results of %d frames, error %v", len(results), len(noisy), err)
	}
	return results
}

func withSigma(sigma float64) Options {
	o := Defaults()
	o.Sigma = Sigma{Value: sigma}
	return o
}

func TestNeighboursHelpEveryFrameOfAPan(t *testing.T) {
	clean, noisy := film(7, 64, panning, steady)
	for _, name := range []preset.Name{preset.Fast, preset.Balanced, preset.Best} {
		o := withSigma(12)
		o.Preset = name
		alone := filtered(t, Sequence{Options: o}, noisy)
		for i, r := range filtered(t, Sequence{Options: o, Frames: 3}, noisy) {
			with, _ := quality.MSE(clean[i], r.Image)
			without, _ := quality.MSE(clean[i], alone[i].Image)
			most := 0.7
			if i == 0 || i == len(noisy)-1 { // with half the neighbours
				most = 0.8
			}
			if name == preset.Fast { // its hasty passes keep little of texture that is as faint as the noise
				most += 0.18
			}
			if with > most*without {
				t.Errorf("%s: frame %d has the error %.1f, and %.1f alone", name, i, with, without)
			}
		}
	}
}

func TestAFrameBetweenCutsIsDenoisedAsAPicture(t *testing.T) {
	_, noisy := film(7, 96, func(t, x, y int) float64 { return tweed(map[int]int{3: 1}[t], x, y) }, steady)
	got := filtered(t, Sequence{Options: withSigma(12), Frames: 3}, noisy)[3]
	if _, err := DenoisePage(t.Context(), noisy[3], withSigma(12)); err != nil || !bytes.Equal(got.Pix, noisy[3].Pix) {
		t.Errorf("it differs from the picture by itself; error %v", err)
	}
}

func TestNoGroupReachesAcrossACut(t *testing.T) {
	const cut = 3
	_, noisy := film(2*cut, 96, func(t, x, y int) float64 { return tweed(t/cut, x, y) }, steady)
	s := Sequence{Options: given(preset.Fast, 12), Frames: 2}
	apart := append(filtered(t, s, noisy[:cut]), filtered(t, s, noisy[cut:])...)
	for i, r := range filtered(t, s, noisy) {
		if !bytes.Equal(r.Pix, apart[i].Pix) {
			t.Errorf("frame %d differs from that of its scene alone", i)
		}
	}
}

func TestQuietFramesTakeNoNoiseFromLoudOnes(t *testing.T) {
	const quiet = 6 // frames
	clean, noisy := film(2*quiet, 128, terraces, func(t int) float64 { return [2]float64{3, 18}[t/quiet] })
	s := Sequence{Options: Defaults(), Frames: 3}
	s.Preset = preset.Fast
	const judged = quiet - 1
	with := psnr(t, clean[judged], filtered(t, s, noisy)[judged].Image)
	without := psnr(t, clean[judged], filtered(t, s, noisy[:judged+1])[judged].Image)
	if with < without-0.1 {
		t.Errorf("%.2f dB before loud frames, and %.2f dB at the end of a sequence", with, without)
	}
}

// Colours gain from being taken as such, and a band beside them must not cost them that.
func TestABandBesideTheColoursIsASequenceOfItsOwn(t *testing.T) {
	const frames, side, bandless = 12, 48, 9 // in that frame the band is blank, and so no part
	var whole, colours, bands []*raster.Image
	for i := range frames {
		l := raster.Layout{Width: side, Height: side, Model: raster.RGB, Extra: 1}
		m := simulator.Paint(l, func(x, y, c int) float64 { return tweed(c/3, x+i, y) + 10*float64(c) })
		rng := rand.New(rand.NewPCG(uint64(i), 5))
		for k, v := range m.Pix {
			m.Pix[k] = byte(min(max(float64(v)+12*rng.NormFloat64(), 0), 255))
			if i == bandless && k%4 == 3 {
				m.Pix[k] = 0
			}
		}
		whole = append(whole, m)
		colours = append(colours, channelsOf(m, 0, raster.RGB))
		bands = append(bands, channelsOf(m, 3, raster.Gray))
	}
	s := Sequence{Options: given(preset.Fast, 12), Frames: 1}
	wantColours, wantBands := filtered(t, s, colours), filtered(t, s, bands[:bandless])
	for i, r := range filtered(t, s, whole) {
		if !bytes.Equal(channelsOf(r.Image, 0, raster.RGB).Pix, wantColours[i].Pix) {
			t.Errorf("the colours of frame %d differ from those without the band", i)
		}
		if i < bandless && !bytes.Equal(channelsOf(r.Image, 3, raster.Gray).Pix, wantBands[i].Pix) {
			t.Errorf("the band of frame %d differs from the band alone", i)
		}
	}
}

// channelsOf returns the channels from first on, as a page with the given model.
func channelsOf(m *raster.Image, first int, model raster.Model) *raster.Image {
	l := raster.Layout{Width: m.Width, Height: m.Height, Model: model}
	return simulator.Paint(l, func(x, y, c int) float64 { return simulator.At(m, x, y, first+c) })
}

func TestAFlashStaysInItsFrame(t *testing.T) {
	lit := func(x, y int) bool { return math.Hypot(float64(x%32-16), float64(y%32-16)) < 4 }
	_, noisy := film(7, 64, func(t, x, y int) float64 {
		if t == 3 && lit(x, y) {
			return 120
		}
		return 80
	}, steady)
	for i, r := range filtered(t, Sequence{Options: Defaults(), Frames: 3}, noisy) {
		var sum, n float64
		for k, v := range r.Pix {
			if lit(k%64, k/64) {
				sum, n = sum+(float64(v)-80)/40, n+1
			}
		}
		if share := sum / n; i == 3 && share < 0.75 || i != 3 && math.Abs(share) > 0.07 {
			t.Errorf("frame %d has %.2f of the flash", i, share)
		}
	}
}

// A rise of 0.8 sigma is lost in each pixel, and plain in a cell of a hundred.
func TestAFaintFlashKeepsItsHeight(t *testing.T) {
	const side, frames, at, sigma, rise = 192, 9, 4, 10, 8
	inCell := func(x, y int) bool { return math.Hypot(float64(x%32-16), float64(y%32-16)) <= 6 }
	cells := func(rise float64) []*raster.Image {
		_, noisy := film(frames, side, func(t, x, y int) float64 {
			switch {
			case !inCell(x, y):
				return 40
			case t == at:
				return 110 + rise
			}
			return 110
		}, func(int) float64 { return sigma })
		return noisy
	}
	level := func(m *raster.Image) float64 {
		var values []float64
		for k, v := range m.Pix {
			if inCell(k%side, k/side) {
				values = append(values, float64(v))
			}
		}
		return stat.Mean(values, nil)
	}
	// With nothing done for flashes, the passes keep a third.
	for name, least := range map[preset.Name]float64{preset.Fast: 0.6, preset.Balanced: 0.85} {
		s := Sequence{Options: given(name, sigma), Frames: 3}
		with, without := filtered(t, s, cells(rise)), filtered(t, s, cells(0))
		share := func(i int) float64 { return (level(with[i].Image) - level(without[i].Image)) / rise }
		kept, early := share(at), share(at-1)
		if kept < least || early > (1-least)/2 { // what is lost goes both ways
			t.Errorf("%s keeps %.2f of the flash, and has %.2f of it a frame early", name, kept, early)
		}
	}
}

// Blank frames, and sizes down to one pixel, go through too.
func TestResultsComeWithinTheDelay(t *testing.T) {
	for _, side := range []int{1, 5, 48} {
		_, noisy := film(30, side, func(t, x, y int) float64 { return panning(t, x, y) * float64(min(t/2, 1)) }, func(t int) float64 { return 12 * float64(min(t/2, 1)) })
		for _, o := range []Options{Defaults(), withSigma(12)} {
			s, done := Sequence{Options: o, Frames: 2}, 0
			for i, m := range noisy {
				if err := s.Push(t.Context(), Page{Image: m.Clone()}); err != nil {
					t.Fatal(err)
				}
				if done += len(s.Results()); done < i+1-s.Delay() || side > 1 && done < i+1-s.Held()-1 {
					t.Fatalf("side %d: %d of %d frames are done", side, done, i+1)
				}
			}
		}
	}
}

func TestAPartWithItsContextMatchesTheWhole(t *testing.T) {
	_, noisy := film(3*estimateLife, 64, terraces, func(t int) float64 { return 6 + float64(t)/5 })
	for _, repeat := range []int{19, 20, estimateLife - 1, estimateLife, estimateLife + 1, estimateLife + 9, estimateLife + 33} {
		noisy[repeat] = noisy[repeat-1]
	}
	o := Defaults()
	o.Preset, o.Workers = preset.Fast, 1
	whole := filtered(t, Sequence{Options: o, Frames: 1}, noisy)
	for _, first := range []int{20, estimateLife + 10, estimateLife + 33, 2*estimateLife + 22} {
		s := Sequence{Options: o, Frames: 1}
		start, work, stop := s.Context(first, first+2)
		s.First, s.Workers = start, 3
		for i := start; i < min(stop, len(noisy)); i++ {
			if err := s.Push(t.Context(), Page{Image: noisy[i].Clone(), MeasureOnly: i < work}); err != nil {
				t.Fatal(err)
			}
		}
		if err := s.End(t.Context()); err != nil {
			t.Fatal(err)
		}
		for i, r := range s.Results()[first-start:][:2] {
			if !bytes.Equal(r.Pix, whole[first+i].Pix) {
				t.Errorf("frame %d differs", first+i)
			}
		}
	}
}
