package tiff

import (
	"slices"
	"strings"
	"testing"

	it "github.com/denoise/denoise/internal/file/imageio/imagetest"
	"github.com/denoise/denoise/internal/picture/raster"
)

// fourBands has two pixels, whose alpha is last and so is moved by decoding.
var fourBands = tags{tagHeight: {1}, tagSamples: {4}, tagExtraSamples: {0, 0, extraStraight}}

func collared(t tags, list string) []byte {
	item := "<GDALMetadata>\r\n  <Item name=\"NODATA_VALUES\">" + list + "</Item>\r\n</GDALMetadata>"
	return assemble("", handDir{tags: t, texts: [][2]string{{"42112", item}}, segments: []string{"abcdabcx"}})
}

func TestNoDataValuesAreReadAndWritten(t *testing.T) {
	for _, c := range []struct {
		tags       tags
		list, kept string
		want       raster.NoDataPixel
	}{
		{fourBands, " 97 98.0  99 1e2\r\n", "97 98 99 100", raster.NoDataPixel{97, 100, 98, 99}},
		{tags{tagPhotometric: {photometricMinIsWhite}, tagBits: {4}}, "6", "6", raster.NoDataPixel{153}},
		{fourBands, "97 98 99", "97 98 99", nil},
		{fourBands, "97 98 99 -1", "97 98 99 -1", nil},
	} {
		in := collared(c.tags, c.list)
		out, _ := rewritten(in, nil)
		if got := it.Decode(Open, in).Meta.NoData.Pixel; !slices.Equal(got, c.want) || !strings.Contains(string(out), ">"+c.kept+"<") {
			t.Errorf("%q is read as %v, and written as %q", c.list, got, out)
		}
	}
}

func TestNoDataValuesOfAPaletteBecomeAlpha(t *testing.T) {
	palette := tags{tagPhotometric: {photometricPalette}, tagBits: {1}, tagHeight: {1}, tagColorMap: {257, 514, 0, 0, 0, 65535}}
	out, _ := rewritten(collared(palette, "0"), nil)
	if got := pagesOf(out); got != "\x01\x00\x00\x00\x02\x00\xff\xff" || strings.Contains(string(out), "NODATA_VALUES") {
		t.Errorf("got %q", out)
	}
}

func TestOverviewsLeaveOutNoDataPixels(t *testing.T) {
	item := [][2]string{{"42112", `<Item name="NODATA_VALUES">98 98</Item>`}}
	pair := tags{tagSamples: {2}, tagHeight: {1}}
	in := assemble("", handDir{tags: with(pair, tags{tagWidth: {6}}), texts: item, segments: []string{"bbbb" + "bbbx" + "aacc"}},
		handDir{tags: with(pair, tags{tagWidth: {3}, tagSubfileType: {reducedResolution}}), segments: []string{"......"}})
	out, _ := rewritten(in, nil)
	if got := stored(out, chainAt(out, 0)[1]); got != "bb"+"bx"+"cb" {
		t.Errorf("the overview is %q", got)
	}
}
