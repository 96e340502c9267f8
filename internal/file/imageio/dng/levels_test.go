package dng

import (
	"image"
	"slices"
	"testing"

	dt "github.com/denoise/denoise/internal/file/imageio/dng/dngtest"
	it "github.com/denoise/denoise/internal/file/imageio/imagetest"
	"github.com/denoise/denoise/internal/picture/raster"
)

// curved is a linearisation table that is shorter than the samples need.
func curved() dt.Value {
	table := make([]float64, 2000)
	for i := range table {
		table[i] = float64(i + i*i/400)
	}
	return dt.Shorts(table...)
}

// area is an active area that starts at an odd row and column.
var area = dt.Shorts(1, 3, height-1, width-1)

const areaWidth, areaHeight = width - 4, height - 2

// uneven has a black level that differs within each site.
var uneven = dt.Tags{
	tagActiveArea: area, tagBlackRepeat: dt.Shorts(1, 3), tagBlack: dt.Fractions(250, 256, 259),
	tagBlackOfColumns: dt.Signed(sawtooth(areaWidth, 3)...), tagBlackOfRows: dt.Signed(sawtooth(areaHeight, 5)...),
}

var leveled = map[string]dt.Tags{
	"no levels":       {tagBlack: {}, tagWhite: {}},
	"a table":         {tagLinearisation: curved(), tagWhite: dt.Shorts(11000)},
	"a black a site":  {tagActiveArea: area, tagBlackRepeat: dt.Shorts(2, 2), tagBlack: dt.Fractions(250.25, 256, 257.5, 260)},
	"uneven black":    uneven,
	"samples > white": {tagWhite: dt.Shorts(1000)},
	"stored opcodes":  {tagLinearisation: curved(), tagStoredOpcodes: dt.Blob(listOf(polynomialOf(0, 5, 1))), tagWhite: {}},
}

func TestADeveloperSeesTheSameLight(t *testing.T) {
	for name, tags := range leveled {
		t.Run(name, func(t *testing.T) {
			file := tagged(tags).File().Bytes()
			near(t, light(rewritten(file)), light(file), 1e-12)
		})
	}
}

func TestSamplesAboveWhiteAreKept(t *testing.T) {
	s := tagged(dt.Tags{tagWhite: dt.Shorts(1000)})
	near(t, it.Values(stored(rewritten(s.File().Bytes()))), times(s.Samples, 16), 0)
}

func TestValuesKeepTheirScaleWhereADeveloperAssumesIt(t *testing.T) {
	for software, gain := range map[string]float64{"PENTAX K-1 Ver. 1.40": 1, "GX20 Ver 1.03": 1, "Adobe DNG Converter": 16} {
		s := shot(func(s *dt.Shot) {
			s.FirstTags = dt.Tags{tagMake: dt.Text("SAMSUNG TECHWIN"), tagSoftware: dt.Text(software)}
		})
		near(t, it.Values(stored(rewritten(s.File().Bytes()))), times(s.Samples, gain), 0)
	}
}

func TestTheMosaicCountsFromTheFirstPixel(t *testing.T) {
	s := tagged(leveled["a black a site"].With(dt.Tags{
		tagCFAPattern: dt.Bytes(1, 0, 2, 1), tagPlaneColour: dt.Bytes(2, 1, 0), // blue is the first plane
	}))
	s.Nested, s.FirstTags = true, dt.Tags{tagNoiseProfile: dt.Doubles(1e-3, 1e-6, 2e-3, 2e-6, 3e-3, 3e-6)}
	got := decode(s).Meta.Mosaic
	if got.Pattern != raster.GBRG || got.White != 16*dt.White || got.Active != image.Rect(3, 1, width-1, height-1) {
		t.Errorf("got %+v", got)
	}
	near(t, got.Black[:], []float64{16 * 260, 16 * 257.5, 16 * 256, 16 * 250.25}, 0)
	for site, share := range []float64{2, 1, 3, 2} {
		// At half of white, in the specification's terms.
		span := got.White - got.Black[site]
		variance := (got.Noise[site].Gain*span/2 + got.Noise[site].Floor) / (span * span)
		near(t, []float64{variance}, []float64{share * (1e-3/2 + 1e-6)}, 1e-12)
	}
}

func TestANoiseProfileThatCannotBeTrueIsLeftOut(t *testing.T) {
	for _, terms := range [][]float64{{1e-3}, {1e-3, -1}, {1e-3, 1e-6, 1e-3, 1e-6}} {
		if got := decode(tagged(dt.Tags{tagNoiseProfile: dt.Doubles(terms...)})).Meta.Mosaic.Noise; got[0].Gain != 0 {
			t.Errorf("%v gives %v", terms, got)
		}
	}
}

func TestTheDenoiserSeesOneBlackLevelASite(t *testing.T) {
	const exposure, masked = 100, 7
	s := tagged(uneven)
	for i := range s.Samples {
		x, y := i%width-3, i/width-1
		if s.Samples[i] = masked; image.Pt(x, y).In(image.Rect(0, 0, areaWidth, areaHeight)) {
			s.Samples[i] = exposure + []int{250, 256, 259}[x%3] + 3*(x%5-2) + 5*(y%5-2)
		}
	}
	m := decode(s)
	for i, v := range it.Values(m) {
		at, want := image.Pt(i%width, i/width), 16.0*masked
		if at.In(m.Meta.Mosaic.Active) {
			want = m.Meta.Mosaic.Black[at.Y%2*2+at.X%2] + 16*exposure
		}
		if v != want {
			t.Fatalf("%v is %v, want %v", at, v, want)
		}
	}
}

func TestOpcodesOnStoredValuesStayTrue(t *testing.T) {
	marks := func(value uint32) string { return opcodeOf(fixMarkedPixels, []uint32{value, 0}) }
	listed := opcodeOf(fixListedPixels, []uint32{0, 0, 0})
	for name, c := range map[string]struct {
		opcode       string
		table, scale bool
	}{
		"zero marks bad pixels":       {opcode: marks(0), scale: true},
		"another value marks them":    {opcode: marks(7)},
		"zero does, before a table":   {opcode: marks(0), table: true},
		"a list does, before a table": {opcode: listed, table: true, scale: true},
		"a polynomial":                {opcode: polynomialOf(0, 5, 1)},
		"one from the future":         {opcode: opcodeOf(99, nil)},
	} {
		s := tagged(dt.Tags{tagStoredOpcodes: dt.Blob(listOf(c.opcode))})
		if c.table {
			s.Tags[tagLinearisation] = curved()
		}
		out := rewritten(s.File().Bytes())
		raw, unchanged := treeOf(out).raw, slices.Equal(it.Values(stored(out)), times(s.Samples, 1))
		if unchanged == c.scale || (raw.Find(tagLinearisation) != nil) != (c.table && !c.scale) || string(raw.Bytes(tagStoredOpcodes)) != listOf(c.opcode) {
			t.Errorf("%s: the values are unchanged: %v", name, unchanged)
		}
	}
	if got := decode(tagged(dt.Tags{tagStoredOpcodes: dt.Blob(listOf(marks(7)))})).Meta.NoData; !got.Marks(7) {
		t.Errorf("the bad pixels are no holes: %+v", got)
	}
}
