package tiff

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/imageio/exif"
	"github.com/denoise/denoise/internal/file/imageio/ifd"
	it "github.com/denoise/denoise/internal/file/imageio/imagetest"
	"github.com/denoise/denoise/internal/picture/raster"
)

// A handDir is a directory that assemble writes without the encoder. By default it has 2x2 bytes.
type handDir struct {
	tags     tags
	texts    [][2]string // the tag's number and its text, since one may occur twice
	segments []string    // "" is left out of the file
	nested   []handDir
}

func described(text string) [][2]string { return [][2]string{{"270", text}} }

// assemble returns a little-endian file, in which each directory follows its data.
func assemble(preamble string, chain ...handDir) []byte {
	b, link := []byte("II*\x00\x00\x00\x00\x00"+preamble), 4
	for _, d := range chain {
		var at int
		b, at = d.appendTo(b)
		le.PutUint32(b[link:], uint32(at))
		link = len(b) - 4
	}
	return b
}

func (d handDir) appendTo(b []byte) (_ []byte, at int) {
	all := tags{tagWidth: {2}, tagHeight: {2}, tagBits: {8}, tagPhotometric: {photometricMinIsBlack}}
	maps.Copy(all, d.tags)
	offsets, sizes := uint16(tagStripOffsets), uint16(tagStripBytes)
	if all[tagTileWidth] != nil {
		offsets, sizes = tagTileOffsets, tagTileBytes
	}
	for _, s := range d.segments {
		all[offsets], all[sizes] = append(all[offsets], int64(len(b)*min(len(s), 1))), append(all[sizes], int64(len(s)))
		b = append(b, s...)
	}
	for _, sub := range d.nested {
		b, at = sub.appendTo(b)
		all[tagSubIFDs] = append(all[tagSubIFDs], int64(at))
	}
	var entries [][]byte
	add := func(tag uint16, kind ifd.Type, count int, data []byte) {
		if len(data) > 4 {
			b, data = append(b, data...), le.AppendUint32(nil, uint32(len(b)))
		}
		entry := le.AppendUint32(le.AppendUint16(le.AppendUint16(nil, tag), uint16(kind)), uint32(count))
		entries = append(entries, append(append(entry, data...), 0, 0, 0, 0)[:12])
	}
	for _, tag := range slices.Sorted(maps.Keys(all)) {
		var data []byte
		for _, v := range all[tag] {
			data = le.AppendUint16(data, uint16(v))
		}
		add(tag, ifd.Short, len(all[tag]), data)
	}
	for _, text := range d.texts {
		var tag uint16
		fmt.Sscan(text[0], &tag)
		add(tag, ifd.ASCII, len(text[1])+1, []byte(text[1]+"\x00"))
	}
	return slices.Concat(b, le.AppendUint16(nil, uint16(len(entries))), slices.Concat(entries...), make([]byte, 4)), len(b)
}

func rewritten(b []byte, edit func(*raster.Image)) (out []byte, warnings string) {
	return it.Rewritten(Open, b, "", edit)
}

// capitals stands in for denoising pages of letters.
func capitals(m *raster.Image) { copy(m.Pix, bytes.ToUpper(m.Pix)) }

func reader(b []byte) ifd.Reader {
	return it.Must(ifd.NewReader(io.NewSectionReader(bytes.NewReader(b), 0, int64(len(b)))))
}

// chainAt returns the directories from offset on, or from the first for 0.
func chainAt(b []byte, offset int64) (dirs []*ifd.Dir) {
	r := reader(b)
	for offset = cmp.Or(offset, r.First); offset != 0; {
		d, next, err := r.Read(offset, ifd.All)
		dirs, offset = append(dirs, it.Must(d, err)), next
	}
	return dirs
}

// stored returns the segments of an uncompressed directory, with a bar between them.
func stored(b []byte, d *ifd.Dir) string {
	var list []string
	offsets, sizes := segmentTags(d)
	for i, at := range d.Ints(offsets) {
		list = append(list, string(b[at:][:d.Ints(sizes)[i]]))
	}
	return strings.Join(list, "|")
}

func pagesOf(b []byte) string {
	var list []string
	for _, m := range it.Must(it.Pages(Open, b)) {
		list = append(list, string(m.Pix))
	}
	return strings.Join(list, " ")
}

// tile returns 16x16 bytes that start with the given rows.
func tile(rows ...string) string {
	b := make([]byte, 16*16)
	for y, row := range rows {
		copy(b[16*y:], row)
	}
	return string(b)
}

var (
	separate = tags{tagSamples: {2}, tagPlanar: {planarSeparate}, tagExtraSamples: {0}}
	tiled    = tags{tagTileWidth: {16}, tagTileHeight: {16}}
)

func with(sets ...tags) tags {
	all := tags{}
	for _, set := range sets {
		maps.Copy(all, set)
	}
	return all
}

// Each file has its pages as they are decoded, and the segments of each directory of the output.
var layouts = map[string]struct {
	file          []handDir
	pages, output string
	keeps         []uint16
}{
	"planes": {[]handDir{{tags: separate, segments: []string{"abcd", "efgh"}}}, "aebfcgdh", "ABCD|EFGH", []uint16{tagPlanar}},
	"alpha last": {[]handDir{{tags: tags{tagHeight: {1}, tagSamples: {4}, tagExtraSamples: {0, 0, extraStraight}}, segments: []string{"abcdefgh"}}},
		"adbcehfg", "ABCDEFGH", []uint16{tagExtraSamples}},
	"tiles":  {[]handDir{{tags: tiled, segments: []string{tile("ab", "cd")}}}, "abcd", tile("AB", "CD"), []uint16{tagTileWidth, tagTileHeight}},
	"volume": {[]handDir{{tags: tags{tagDepth: {2}}, segments: []string{"abcd", "efgh"}}}, "abcd efgh", "ABCD EFGH", nil},
	"volume in deep tiles": {[]handDir{{tags: with(tiled, tags{tagDepth: {3}, tagTileDepth: {2}}),
		segments: []string{tile("ab", "cd") + tile("ef", "gh"), tile("ij", "kl") + tile()}}},
		"abcd efgh ijkl", tile("AB", "CD") + " " + tile("EF", "GH") + " " + tile("IJ", "KL"), nil},
	"volume in planes": {[]handDir{{tags: with(separate, tags{tagDepth: {2}}), segments: []string{"abcd", "efgh", "ijkl", "mnop"}}},
		"aibjckdl emfngohp", "ABCD|EFGH|IJKL|MNOP", []uint16{tagDepth, tagPlanar}},
	"truncated stack, then a page": {[]handDir{{texts: described(`{"shape": [3, 2, 2], "truncated": true}`), segments: []string{"abcdefghijkl"}}, {segments: []string{"mnop"}}},
		"abcd efgh ijkl mnop", "ABCD MNOP", nil},
	"stack of odd size": {[]handDir{{tags: tags{tagWidth: {1}, tagHeight: {1}}, texts: described(imageJ), segments: []string{"abc"}}}, "a b c", "A B C", nil},
	"sparse tiles": {[]handDir{{tags: with(tiled, tags{tagWidth: {17}, tagHeight: {1}}), texts: [][2]string{{"42113", "45"}}, segments: []string{"", tile("a")}}},
		"----------------a", tile("----------------") + "|" + tile("A"), []uint16{tagNoData}},
	"no-data where white is 0": {[]handDir{{tags: tags{tagPhotometric: {photometricMinIsWhite}}, texts: [][2]string{{"42113", "7"}}, segments: []string{"\xd2\xd2\xd2\xd2"}}},
		"----", "\xd2\xd2\xd2\xd2", []uint16{tagNoData}},
	"overviews of two pages at the end": {[]handDir{{segments: []string{"abcd"}}, {segments: []string{"efgh"}}, dot(reducedResolution, "x"), dot(reducedResolution, "y")},
		"abcd efgh x y", "ABCD EFGH X Y", nil},
	"overviews and masks after their pages": {[]handDir{
		{segments: []string{"aaee"}}, {tags: tags{tagSubfileType: {transparencyMask}}, segments: []string{"mask"}}, dot(reducedResolution, "x"),
		{segments: []string{"eeii"}}, dot(reducedResolution, "y"),
	}, "aaee eeii", "AAEE mask C EEII G", nil},
	"slide": {[]handDir{
		{texts: described("Aperio Image Library"), segments: []string{"aaee"}}, dot(0, "x"),
		{tags: dot(reducedResolution, "").tags, texts: described("Aperio Image Library\nlabel 1x1"), segments: []string{"y"}},
	}, "aaee", "AAEE C y", nil},
}

// dot returns a directory of one pixel.
func dot(kind int64, pixel string) handDir {
	return handDir{tags: tags{tagWidth: {1}, tagHeight: {1}, tagSubfileType: {kind}}, segments: []string{pixel}}
}

func TestLayoutsStayTrue(t *testing.T) {
	for name, c := range layouts {
		in := assemble("", c.file...)
		if got := pagesOf(in); got != c.pages {
			t.Errorf("%s: the pages are %q, want %q", name, got, c.pages)
		}
		out, _ := rewritten(in, capitals)
		var got []string
		for _, d := range chainAt(out, 0) {
			got = append(got, stored(out, d))
		}
		if strings.Join(got, " ") != c.output || pagesOf(out) != strings.ToUpper(c.pages) {
			t.Errorf("%s: the output has the segments %q and the pages %q", name, got, pagesOf(out))
		}
		before, after := chainAt(in, 0)[0], chainAt(out, 0)[0]
		for _, tag := range append(c.keeps, exif.TagDescription) {
			if !slices.Equal(before.Ints(tag), after.Ints(tag)) {
				t.Errorf("%s: tag %d went from %v to %v", name, tag, before.Ints(tag), after.Ints(tag))
			}
		}
	}
}

// structured returns seeds for fuzzing.
func structured() [][]byte {
	seeds := [][]byte{pyramid, assemble(microManagerIndex, microManager), assemble("", lsm...), assemble("", metaMorph), mixedSeries(true), mixedSeries(false),
		calibrated("cf=0\nc0=1\nc1=2\n", nil), collared(fourBands, "97 98 99 100")}
	for _, name := range slices.Sorted(maps.Keys(layouts)) {
		seeds = append(seeds, assemble("", layouts[name].file...))
	}
	for _, descriptions := range stackDescriptions {
		seeds = append(seeds, stackOf(descriptions))
	}
	return seeds
}

func TestCutStacksAreErrors(t *testing.T) {
	for _, d := range []handDir{
		{texts: described(`{"shape": [900, 2, 2], "truncated": true}`), segments: []string{"abcd"}},
		{tags: tags{tagDepth: {3}}, segments: []string{"abcd", "efgh"}},
	} {
		if _, err := it.Pages(Open, assemble("", d)); !errors.Is(err, codec.ErrDamaged) {
			t.Errorf("%v: error %v", d, err)
		}
	}
}

var pyramid = assemble("", handDir{
	tags: with(tiled, tags{tagWidth: {4}, tagHeight: {4}}), texts: [][2]string{{"42113", "45"}}, segments: []string{tile("ac--", "ac-k", "--ee", "--ee")},
	nested: []handDir{{tags: with(tiled, tags{tagSubfileType: {reducedResolution}}), segments: []string{tile("xx", "xx")}}, dot(reducedResolution, "y")},
})

func TestNestedOverviewsAreRebuiltWithoutMissingValues(t *testing.T) {
	out, warnings := rewritten(pyramid, capitals)
	subs := chainAt(out, 0)[0].Ints(tagSubIFDs)
	overviews := chainAt(out, subs[0])
	if len(subs) != 2 || len(overviews) != 2 || stored(out, overviews[0]) != tile("BK", "-E") || stored(out, overviews[1]) != "F" || warnings != "" {
		t.Errorf("%d sub-directories, the first with %q; warnings %q", len(subs), stored(out, overviews[0]), warnings)
	}
}

func TestCloudOptimisedGeoTIFFStaysSo(t *testing.T) {
	m := it.Picture(raster.Layout{Width: 300, Height: 200, Type: raster.Float32})
	in := it.Tool(t, "gdal_translate -of COG -co BLOCKSIZE=128 -co COMPRESS=DEFLATE -co PREDICTOR=YES -a_nodata -9999 in.tif out.tif", encode(m))
	out, _ := rewritten(in, func(m *raster.Image) { clear(m.Pix[:len(m.Pix)/2]) })
	said := it.Said(t, "gdalinfo in.tif", out)
	for _, want := range []string{"LAYOUT=COG", "Block=128x128", "Overviews: 150x100, 75x50", "NoData Value=-9999"} {
		if !strings.Contains(said, want) {
			t.Errorf("gdalinfo does not say %q:\n%s", want, said)
		}
	}
	overview := it.Values(it.Decode(Open, it.Tool(t, "gdal_translate -outsize 150 100 in.tif out.tif", out)))
	v := it.Values(m)
	if last := len(v) - 1; overview[0] != 0 || math.Abs(overview[len(overview)-1]-(v[last]+v[last-1]+v[last-300]+v[last-301])/4) > 1e-6 {
		t.Errorf("the first overview runs from %v to %v", overview[0], overview[len(overview)-1])
	}
}

func TestLibtiffReadsTilesPlanesAndPredictors(t *testing.T) {
	for _, kind := range []raster.Type{raster.Uint8, raster.Int32, raster.Float32, raster.Float64} {
		m := it.Picture(it.Layout(raster.RGB, kind, raster.NoAlpha))
		predictor := predictorHorizontal
		if kind.IsFloat() {
			predictor = predictorFloat
		}
		for _, storage := range []raster.Storage{{Tile: [2]int{16, 16}}, {Planar: true}} {
			m.Meta.Storage = storage
			m.Meta.Storage.Predictor = predictor
			b := encode(m)
			if got := chainAt(b, 0)[0].Int(tagPredictor, 0); got != predictor {
				t.Errorf("%v has predictor %d", kind, got)
			}
			it.Same(t, it.Decode(Open, it.Tool(t, "tiffcp -c none in.tif out.tif", b)), m)
		}
	}
}

func TestOnlyPackedSamplesStayPacked(t *testing.T) {
	m := it.Picture(raster.Layout{Width: 5, Height: 3, Type: raster.Uint16, Max: 1023})
	for packed, want := range map[bool]int{false: 16, true: 10} {
		m.Meta.Storage.Packed = packed
		b := encode(m)
		if got := chainAt(b, 0)[0].Int(tagBits, 0); got != want || !bytes.Equal(it.Decode(Open, b).Pix, m.Pix) {
			t.Errorf("packed %v: %d bits, or other values", packed, got)
		}
	}
}

func TestLargeImageJStackHasOneClassicDirectory(t *testing.T) {
	pages := it.Must(it.Pages(Open, build(nil, imageJ, "abcdefghijkl")))
	pages[0].Meta.Storage.Uncompressed = false
	b := encodeWithin(10, pages...)
	if dirs := chainAt(b, 0); b[2] != '*' || len(dirs) != 1 || string(b[dirs[0].Int(tagStripOffsets, 0):]) != "abcdefghijkl" {
		t.Errorf("got %q", b)
	}
	samePages(t, b, pages)
}

func TestPaletteWithNoDataGetsAlpha(t *testing.T) {
	d := handDir{tags: tags{tagPhotometric: {photometricPalette}, tagBits: {1}, tagHeight: {1}, tagColorMap: {257, 514, 0, 0, 0, 65535}},
		texts: [][2]string{{"270", `{"shape": [1, 2]}`}, {"42113", "0"}}, segments: []string{"\x40"}}
	out, warnings := rewritten(assemble("", d), nil)
	if got := pagesOf(out); got != "\x01\x00\x00\x00\x02\x00\xff\xff" || chainAt(out, 0)[0].Find(tagNoData) != nil {
		t.Errorf("got %q", got)
	}
	if bytes.Contains(out, []byte("shape")) || !strings.Contains(warnings, "shape") {
		t.Errorf("the shape of the indices stays; warnings %q", warnings)
	}
}

const (
	selfNamed = `<OME><TiffData IFD="0"><UUID FileName="in.ome.tif">urn:uuid:1</UUID></TiffData></OME>`
	inASet    = `<OME UUID="urn:uuid:1"><UUID FileName="in.ome.tif">urn:uuid:1</UUID><UUID FileName="b.ome.tif">urn:uuid:2</UUID></OME>`
)

var (
	microManager = handDir{texts: [][2]string{{"270", selfNamed}, {"270", "ImageJ=1.49\nmax=3"}}, segments: []string{"abcd"}}
	metaMorph    = handDir{tags: tags{tagMetaMorphPlanes: {0, 0}}, segments: []string{"abcdefgh"}}
	lsm          = []handDir{
		{tags: with(separate, tags{tagLSM: {1, 2, 3}, tagPhotometric: {photometricRGB}, tagBits: {16, 16}, tagHeight: {1}}), segments: []string{"abcd", "efgh"}},
		dot(reducedResolution, "x"),
		{tags: tags{tagPhotometric: {photometricPalette}, tagBits: {16}, tagHeight: {1}, tagColorMap: make([]int64, 3<<8)}, segments: []string{"ijkl"}},
		dot(reducedResolution, "y"),
	}
)

func TestMicroscopesFilesChangeOnlyInTheirSamples(t *testing.T) {
	blank := strings.Repeat(" ", len(`<UUID FileName="in.ome.tif">urn:uuid:1</UUID>`))
	changes := strings.NewReplacer("abcd", "ABCD", "efgh", "EFGH", "ijkl", "IJKL", `<UUID FileName="in.ome.tif">urn:uuid:1</UUID>`, blank)
	for pages, in := range map[string][]byte{
		"abcd": assemble(microManagerIndex+"settings", microManager), "abcd efgh": assemble("", metaMorph), "abefcdgh ijkl": assemble("", lsm...),
	} {
		if out, warnings := rewritten(in, capitals); pagesOf(in) != pages || string(out) != changes.Replace(string(in)) || warnings != "" {
			t.Errorf("%q became %q, with warnings %q", in, out, warnings)
		}
		out, warnings := it.Rewritten(Open, in, raster.Float, func(m *raster.Image) { *m = *m.View().As(raster.Float.Of(m.Layout)).Image() })
		if got := it.Must(it.Pages(Open, out)); len(got) != len(strings.Fields(pages)) || got[0].Type != raster.Float32 || !strings.Contains(warnings, "own depth") {
			t.Errorf("%q as floats: %d pages, warnings %q", pages, len(got), warnings)
		}
	}
}

func TestOMEDescriptions(t *testing.T) {
	out, warnings := rewritten(assemble("", microManager), nil)
	first, second := bytes.Index(out, []byte("<TiffData")), bytes.Index(out, []byte("ImageJ=1.49"))
	if first < 0 || second < first || bytes.Contains(out, []byte("in.ome.tif")) || warnings != "" {
		t.Errorf("got %q, with warnings %q", out, warnings)
	}
	out, warnings = rewritten(assemble("", handDir{texts: described(inASet), segments: []string{"abcd"}}), nil)
	if !bytes.Contains(out, []byte(inASet)) || !strings.Contains(warnings, "-out-dir") {
		t.Errorf("a file of a set became %q, with warnings %q", out, warnings)
	}
	partlyNamed := strings.Replace(selfNamed, "<TiffData", "<TiffData/><TiffData", 1)
	if text, inSet := anonymous([]byte(partlyNamed)); !inSet || string(text) != partlyNamed {
		t.Errorf("a file that names only another became %q", text)
	}
}
