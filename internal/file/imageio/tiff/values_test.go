package tiff

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	it "github.com/denoise/denoise/internal/file/imageio/imagetest"
	"github.com/denoise/denoise/internal/picture/raster"
)

// atDepth returns an edit that gives pages the depth, as the command does before they are written.
func atDepth(depth raster.Depth) func(*raster.Image) {
	return func(m *raster.Image) {
		out, r := raster.New(depth.Of(m.Layout)), depth.Rescaling(m.Layout)
		values := it.Values(m)
		for i, v := range values {
			values[i] = r.Apply(v)
		}
		for y := range m.Height {
			n := m.Width * m.Channels()
			out.Write(values[y*n:][:n], 0, y)
		}
		out.Meta = m.Meta
		out.Meta.Storage.Bits = 0
		if out.Layout != m.Layout {
			Redescribe(&out.Meta, out.Layout, r)
		}
		*m = *out
	}
}

// calibrated returns an ImageJ stack of two planes, in which every byte is 100. Any bits among the tags are 16.
func calibrated(lines string, t tags) []byte {
	samples := "dddddddd"
	if t[tagBits] != nil {
		samples += samples
	}
	return assemble("", handDir{tags: t, texts: described("ImageJ=1\nimages=2\nmax=100\n" + lines + "vunit=HU\n"), segments: []string{samples}})
}

func TestCountsAreImageJsMeasurements(t *testing.T) {
	const word = 100 * 257 // of two such bytes
	for _, c := range []struct {
		lines string
		tags  tags
		want  float64
	}{
		{"cf=0\r\nc0=-32768.0\r\nc1=1.0\r\n", tags{tagBits: {16}}, word - 32768},
		{"cf=0\nc0=-32768.0\nc1=1.0\n", tags{tagBits: {16}, tagSampleFormat: {formatSigned}}, word},
		{"cf=0\nc0=-200\nc1=1\nzeroclip=true\n", nil, 0},
		{"cf=3\nc0=1\nc1=2\nc2=3\nc3=4e-3\nc4=5E-6\n", nil, 34701},
		{"cf=4\nc0=2\nc1=0.01\n", nil, 2 * math.E},
		{"cf=5\nc0=2\nc1=0.5\n", nil, 20},
		{"cf=6\nc0=2\nc1=0.1\n", nil, 2 * math.Ln10},
		{"cf=7\nc0=11\nc1=2\nc2=50\nc3=1\n", nil, 3},
		{"cf=8\nc0=96\nc1=3\nc2=2\nc3=4\n", nil, 48 / math.E},
		{"cf=9\nc0=1\nc1=2\nc2=90\n", nil, 1 + 2*math.Ln10},
		{"cf=10\nc0=20\nc1=2\nc2=7\nc3=120\n", nil, 14},
		{"cf=11\nc0=2\nc1=0.01\nc2=1\n", nil, 2/math.E + 1},
		{"cf=12\nc0=1\nc1=3\nc2=90\nc3=10\n", nil, 1 + 2/math.SqrtE},
		{"cf=13\nc0=2\nc1=0.01\nc2=1\n", nil, 3 - 2/math.E},
		{"cf=21\n", nil, math.Log10(2.55)},
	} {
		out, warnings := it.Rewritten(Open, calibrated(c.lines, c.tags), raster.Counts, atDepth(raster.Counts))
		pages := it.Must(it.Pages(Open, out))
		if got := it.Values(pages[1])[3]; !(math.Abs(got-c.want) <= 1e-6*math.Abs(c.want)) || warnings != "" {
			t.Errorf("%q: got %v, want %v; warnings %q", c.lines, got, c.want, warnings)
		}
		s := settingsOf(Description(pages[0].Meta))
		var most float64
		fmt.Sscan(s["max"], &most)
		if s["cf"]+s["c0"] != "" || s["vunit"] != "HU" || c.tags == nil && math.Abs(most-c.want) > 1e-9 {
			t.Errorf("%q: the description is %q", c.lines, s)
		}
	}
}

func TestCalibrationsThatAreNotApplied(t *testing.T) {
	in := calibrated("cf=0\nc0=1\nc1=2\n", nil)
	if out, _ := rewritten(in, nil); pagesOf(out) != "dddd dddd" || !strings.Contains(string(out), "cf=0") {
		t.Errorf("at its own depth the file became %q", out)
	}
	out, warnings := it.Rewritten(Open, calibrated("cf=99\nc0=1\nc1=2\n", nil), raster.Counts, atDepth(raster.Counts))
	if got := it.Values(it.Decode(Open, out))[0]; got != 100 || !strings.Contains(warnings, "unknown kind") {
		t.Errorf("an unknown curve gives %v, with warnings %q", got, warnings)
	}
}

// mixedSeries returns an OME file with an image each of 8 and 32 bits, and one of two 1-bit pages before or after them.
func mixedSeries(bitsFirst bool) []byte {
	oneBit := handDir{tags: tags{tagBits: {1}}, segments: []string{"\x80\x40"}}
	dirs := []handDir{{segments: []string{"abcd"}}, {tags: tags{tagBits: {32}}, segments: []string{"abcdefghijklmnop"}}}
	images := `<Pixels Type="uint8"/><Pixels Type='uint32'/>`
	if bitsFirst {
		dirs, images = append([]handDir{oneBit, oneBit}, dirs...), `<Pixels Type="bit"/>`+images
	} else {
		dirs, images = slices.Insert(dirs, 1, oneBit, oneBit), strings.Replace(images, "/>", `/><Pixels Type="bit"/>`, 1)
	}
	dirs[0].texts = described(ome(images))
	return assemble("", dirs...)
}

func TestOMETypesAgreeWithThePages(t *testing.T) {
	// addGrays stands in for denoising the 1-bit pages from the given one on.
	addGrays := func(from int) func(*raster.Image) {
		seen := 0
		return func(m *raster.Image) {
			if m.Meta.Storage.Bits != 1 {
				return
			}
			if seen++; seen > from {
				m.Pix[0], m.Meta.Storage.Bits = 200, 0
			}
		}
	}
	for _, c := range []struct {
		bitsFirst bool
		depth     raster.Depth
		edit      func(*raster.Image)
		want      string
	}{
		{true, "", nil, "bit uint8 uint32 [1 1 8 32]"},
		{false, "", nil, "uint8 bit uint32 [8 1 1 32]"},
		{true, "", addGrays(0), "uint8 uint8 uint32 [8 8 8 32]"},
		{true, "", addGrays(1), "bit uint8 uint32 [1 1 8 32] rounded"},
		{false, "", addGrays(0), "uint8 bit uint32 [8 1 1 32] rounded"},
		{false, raster.Depth8, atDepth(raster.Depth8), "uint8 uint8 uint8 [8 8 8 8]"},
		{true, raster.Counts, atDepth(raster.Counts), "float float double [32 32 32 64]"},
		{true, raster.Float, atDepth(raster.Float), "float float float [32 32 32 32]"},
	} {
		out, warnings := it.Rewritten(Open, mixedSeries(c.bitsFirst), c.depth, c.edit)
		dirs, got := chainAt(out, 0), ""
		for _, attribute := range omeType.FindAllSubmatch(descriptionsOf(dirs[0])[0], -1) {
			got += string(attribute[2]) + " "
		}
		var bits []int
		for _, d := range dirs {
			bits = append(bits, d.Int(tagBits, 0))
		}
		got += fmt.Sprint(bits)
		if strings.Contains(warnings, "rounded") && strings.Count(pagesOf(out), "\xff\x00\x00\xff") == 2 {
			got += " rounded"
		}
		if got != c.want {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}
