package explain

import (
	"image"
	"math"
	"slices"
	"testing"

	"github.com/denoise/denoise/dct"
	"github.com/denoise/denoise/internal/engine/pipeline"
	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/picture/page"
	"github.com/denoise/denoise/internal/picture/raster"
	"github.com/denoise/denoise/internal/simulator"
)

// edge returns a noisy image that is flat but for a slanted edge in its left half.
func edge(l raster.Layout) *raster.Image {
	m, row := raster.New(l), make([]float64, l.Width*l.Channels())
	lo, hi := l.Range()
	for y := range l.Height {
		for i := range row {
			if row[i] = lo + 0.3*(hi-lo); 4*(i/l.Channels()) < l.Width+y {
				row[i] = lo + 0.7*(hi-lo)
			}
		}
		m.Write(row, 0, y)
	}
	simulator.AddWhite(m, 10, 1)
	return m
}

func paper(penalty preset.Penalty, sigma float64) pipeline.Options {
	o := pipeline.Defaults()
	o.Preset, o.Penalty, o.Sigma = preset.Paper, penalty, pipeline.Sigma{Value: sigma}
	return o
}

func mustExamine(t *testing.T, m *raster.Image, at image.Point, o pipeline.Options) *findings {
	t.Helper()
	f, err := examine(t.Context(), m, at, o)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

// An image of one patch is denoised to that patch, so the sheet must agree with
// the real denoiser on it.
func TestPatchIsWhatTheDenoiserMakes(t *testing.T) {
	for _, penalty := range preset.Penalties {
		for _, model := range []raster.Model{raster.Gray, raster.RGB, raster.CMYK} {
			m, o := edge(raster.Layout{Width: 8, Height: 8, Model: model, Type: raster.Float32}), paper(penalty, 10)
			o.Patch, o.Stride = 8, 8
			f := mustExamine(t, m, image.Pt(3, 3), o)
			for j, want := range readLuma(page.New(m), f.bounds).values {
				if got := f.patch.rebuilt[j]; !(math.Abs(got-want) < 0.01) {
					t.Fatalf("%s, %v: pixel %d is rebuilt as %v, but denoised to %v", penalty, model, j, got, want)
				}
			}
		}
	}
}

func TestPathsRunThroughTheWavesOfThePatch(t *testing.T) {
	m, basis := raster.New(raster.Layout{Width: 8, Height: 8, Type: raster.Float64}), dct.Basis(8)
	for y := range 8 {
		for x := range 8 { // waves (0, 3) and (2, 0)
			m.Write([]float64{basis[y]*basis[3*8+x] + basis[2*8+y]*basis[x] + 0.01*basis[y]*(basis[8+x]+basis[16+x]) + 0.01*basis[8+y]*basis[x]}, x, y)
		}
	}
	o := paper(preset.Phi, 10)
	o.Patch = 8
	var got [][]int
	for _, path := range mustExamine(t, m, image.Point{}, o).patch.paths {
		got = append(got, path.Vertices)
	}
	slices.SortFunc(got, slices.Compare)
	if want := [][]int{{0, 1, 2, 3}, {0, 8, 16}}; !slices.EqualFunc(got, want, slices.Equal) {
		t.Errorf("the paths are %v, want %v", got, want)
	}
}

func TestMapShowsTheEdge(t *testing.T) {
	given, estimated := paper(preset.Phi, 10), paper(preset.Phi, 0)
	estimated.Sigma.Auto = true
	for _, o := range []pipeline.Options{given, estimated} {
		counts := mustExamine(t, edge(raster.Layout{Width: 96, Height: 64}), image.Point{}, o).counts
		var onEdge, onFlat int
		for y := range 64 {
			onEdge += int(counts.GrayAt((96+y)/4, y).Y)
			onFlat += int(counts.GrayAt(80, y).Y)
		}
		if onEdge < 64 || onFlat > 32 {
			t.Errorf("%+v: 64 patches need %d paths on the edge and %d off it", o.Sigma, onEdge, onFlat)
		}
	}
}

func TestAnyImageGetsItsResultOnTheSheet(t *testing.T) {
	holed := edge(raster.Layout{Width: 20, Height: 20, Type: raster.Float32})
	holed.Write([]float64{math.NaN(), math.Inf(1), -3e38}, 16, 18)
	for i, m := range []*raster.Image{
		edge(raster.Layout{Width: 1, Height: 1}),
		edge(raster.Layout{Width: 3, Height: 40, Model: raster.CMYK, Type: raster.Uint16}),
		edge(raster.Layout{Width: 700, Height: 2, Model: raster.RGB, Extra: 1, Alpha: raster.Straight}),
		edge(raster.Layout{Width: 30, Height: 9, Type: raster.Int16}),
		raster.New(raster.Layout{Width: 16, Height: 16}),
		holed,
	} {
		for _, o := range []pipeline.Options{paper(preset.Penalties[i%4], 10), pipeline.Defaults()} {
			f := mustExamine(t, m.Clone(), image.Pt(m.Width-1, m.Height-1), o)
			// The top left pixel of the result, wherever the marker leaves it free.
			view := f.result.rect
			at := image.Pt(2*gap+panelWidth, headerHeight+captionHeight).
				Add(image.Pt(panelWidth, panelHeight).Sub(view.Size().Mul(zoom(view.Size()))).Div(2))
			want := fitTone(f.result).show(f.result).Pix[:3]
			if got := f.draw().Row(at.Y)[3*at.X:][:3]; !slices.Equal(got, want) {
				t.Errorf("image %d, %+v: the result begins with %v, want %v", i, o.Sigma, got, want)
			}
		}
	}
}

func TestDimImagesAreStretched(t *testing.T) {
	for want, values := range map[tone][]float64{plainTone: {10, 100, 240}, {1, 16}: {1, 5, 16}, {-900, 7000}: {-900, math.NaN(), 7000}} {
		if got := fitTone(picture{values: values}); got != want {
			t.Errorf("%v is shown in %v, want %v", values, got, want)
		}
	}
}

func TestNoiseMapShowsTheNoisyCorners(t *testing.T) {
	m := simulator.Paint(raster.Layout{Width: 192, Height: 192}, func(_, _, _ int) float64 { return 120 })
	simulator.Recipe{Sigma: 4, Vignette: 4}.Add(m)
	sheet := mustExamine(t, m, image.Point{}, pipeline.Defaults()).draw()
	lightness := func(x, y int) byte { return sheet.Row(mapTop + y)[3*(columnLeft+x)+1] }
	if corner, centre := lightness(1, 1), lightness(mapHeight/2, mapHeight/2); int(corner) < int(centre)+40 {
		t.Errorf("the map's corner has the green %d, and its centre %d", corner, centre)
	}
}
