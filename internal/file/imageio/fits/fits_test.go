package fits

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	it "github.com/denoise/denoise/internal/file/imageio/imagetest"
	"github.com/denoise/denoise/internal/picture/raster"
)

// hdu returns a unit whose cards are given as KEY=VALUE, between spaces.
func hdu[T any](cards string, data ...T) []byte {
	var b []byte
	for _, card := range strings.Fields(cards) {
		key, value, _ := strings.Cut(card, "=")
		if value[0] != '\'' {
			value = fmt.Sprintf("%20s", value)
		}
		b = fmt.Appendf(b, "%-8s= %-70s", key, strings.ReplaceAll(value, "_", " "))
	}
	b = append(b, "END"...)
	b = append(b, bytes.Repeat([]byte(" "), (2880-len(b)%2880)%2880)...)
	b = it.Must(binary.Append(b, be, data))
	return append(b, make([]byte, (2880-len(b)%2880)%2880)...)
}

// primary starts a file with a picture of 1x2 pixels.
func primary(bitpix int) string {
	return fmt.Sprintf("SIMPLE=T BITPIX=%d NAXIS=2 NAXIS1=1 NAXIS2=2 ", bitpix)
}

const (
	extension = "XTENSION='IMAGE___' BITPIX=8 NAXIS=2 NAXIS1=1 NAXIS2=2 PCOUNT=0 GCOUNT=1 "
	table     = "XTENSION='BINTABLE' BITPIX=8 NAXIS=2 NAXIS1=1 NAXIS2=2 PCOUNT=0 GCOUNT=1 TFIELDS=1 TFORM1='B' TTYPE1='flux' "
	threeDeep = "SIMPLE=T BITPIX=8 NAXIS=3 NAXIS1=1 NAXIS2=2 NAXIS3=3 "
	summed    = "CHECKSUM='0000000000000000' DATASUM='0' "
)

// Each file has the values of its pages, from the top row down.
var images = map[string]struct {
	file []byte
	kind raster.Type
	want string
}{
	"bytes":                   {hdu[uint8](primary(8), 1, 255), raster.Uint8, "[[255 1]]"},
	"signed bytes":            {hdu[uint8](primary(8)+"BZERO=-128", 1, 255), raster.Int8, "[[127 -127]]"},
	"16 bits, scaled":         {hdu[int16](primary(16)+"BZERO=1.5D3 BSCALE=0.25", -2, 300), raster.Int16, "[[300 -2]]"},
	"unsigned 16":             {hdu[int16](primary(16)+"BZERO=32768.0", -32768, 1), raster.Uint16, "[[32769 0]]"},
	"scaled, so not unsigned": {hdu[int16](primary(16)+"BZERO=32768 BSCALE=2", -32768, 1), raster.Int16, "[[1 -32768]]"},
	"32 bits":                 {hdu[int32](primary(32), -70000, 1), raster.Int32, "[[1 -70000]]"},
	"unsigned 32":             {hdu[int32](primary(32)+"BZERO=2147483648", -1<<31, 7-1<<31), raster.Uint32, "[[7 0]]"},
	"64 bits":                 {hdu[int64](primary(64)+"BLANK=-1", -1, 1<<62+1), raster.Float64, "[[4.611686018427388e+18 NaN]]"},
	"unsigned 64":             {hdu[int64](primary(64)+"BZERO=9223372036854775808", -1<<63, 5-1<<63), raster.Float64, "[[5 0]]"},
	"floats":                  {hdu(primary(-32), float32(math.NaN()), -1.5), raster.Float32, "[[-1.5 NaN]]"},
	"doubles":                 {hdu(primary(-64), 1e300, 2), raster.Float64, "[[2 1e+300]]"},
	"top row first":           {hdu[uint8](primary(8)+"ROWORDER='TOP-DOWN'", 1, 2), raster.Uint8, "[[1 2]]"},
	"colour":                  {hdu[uint8](threeDeep, 1, 2, 3, 4, 5, 6), raster.Uint8, "[[2 4 6 1 3 5]]"},
	"debayered":               {hdu[uint8](threeDeep+"BAYERPAT='RGGB'", 1, 2, 3, 4, 5, 6), raster.Uint8, "[[2 4 6 1 3 5]]"},
	"cube of three":           {hdu[uint8](threeDeep+"CTYPE3='FREQ'", 1, 2, 3, 4, 5, 6), raster.Uint8, "[[2 1] [4 3] [6 5]]"},
	"four axes":               {hdu[uint8]("SIMPLE=T BITPIX=8 NAXIS=4 NAXIS1=1 NAXIS2=1 NAXIS3=2 NAXIS4=2", 1, 2, 3, 4), raster.Uint8, "[[1] [2] [3] [4]]"},
	"a mask alone":            {hdu[uint8](primary(8)+"EXTNAME='MASK'", 0, 1), raster.Uint8, "[[1 0]]"},
	"extensions": {slices.Concat(hdu[uint8]("SIMPLE=T BITPIX=8 NAXIS=0 EXTEND=T"), hdu[uint8](extension+"EXTNAME='SCI'", 1, 2),
		hdu[uint8](extension+"EXTNAME='ERR'", 3, 4), hdu[uint8](table, 5, 6), hdu[uint8](extension+"EXTNAME='ccd2.dq'", 7, 8),
		hdu[uint8](extension+"EXTNAME='H-ALPHA.SCI'", 9, 10), hdu[uint8](extension+"HDUCLAS2='ERROR'", 11, 12)), raster.Uint8, "[[2 1] [10 9]]"},
}

func valuesOf(b []byte) string {
	var all [][]float64
	for _, m := range it.Must(it.Pages(Open, b)) {
		all = append(all, it.Values(m))
	}
	return fmt.Sprint(all)
}

func TestImagesAreReadAndOnlyGainHistory(t *testing.T) {
	history := fmt.Sprintf("%-80s%-80s", "HISTORY Written by denoise", "END")
	for name, c := range images {
		if got, kind := valuesOf(c.file), it.Decode(Open, c.file).Type; got != c.want || kind != c.kind {
			t.Errorf("%s: %v values %s, want %v %s", name, kind, got, c.kind, c.want)
		}
		if out, _ := it.Rewritten(Open, c.file, "", nil); !bytes.Equal(out, c.file) {
			t.Errorf("%s: no pixel changed, but the file did", name)
		}
		out, _ := it.Rewritten(Open, c.file, "", fillWith(77))
		before := strings.ReplaceAll(string(out), history, fmt.Sprintf("%-160s", "END"))
		if before == string(out) || before[:blockBytes] != string(c.file[:blockBytes]) {
			t.Errorf("%s: the header is not the input's with a HISTORY card", name)
		}
	}
}

// fillWith returns an edit that gives every sample the value v.
func fillWith(v float64) func(*raster.Image) {
	return func(m *raster.Image) {
		for y := range m.Height {
			m.Write(slices.Repeat([]float64{v}, m.Width*m.Channels()), 0, y)
		}
	}
}

func TestOnlyPicturesChange(t *testing.T) {
	out, warnings := it.Rewritten(Open, images["extensions"].file, "", fillWith(99))
	var got []byte
	for at := 2 * blockBytes; at < len(out); at += 2 * blockBytes {
		got = append(got, out[at:][:2]...)
	}
	if want := []byte{99, 99, 3, 4, 5, 6, 7, 8, 99, 99, 11, 12}; !bytes.Equal(got, want) || !strings.Contains(warnings, "ERR, CCD2.DQ") {
		t.Errorf("the data are %v, want %v; warnings %q", got, want, warnings)
	}
	for _, name := range []string{"64 bits", "unsigned 64"} {
		if out, _ := it.Rewritten(Open, images[name].file, "", fillWith(6.7)); valuesOf(out) != "[[7 7]]" {
			t.Errorf("%s became %s", name, valuesOf(out))
		}
	}
}

func headerOf(b []byte) header {
	h, _, err := readHeader(io.NewSectionReader(bytes.NewReader(b), 0, int64(len(b))), 0)
	return it.Must(h, err)
}

// A cube this large waits in a temporary file.
func TestChecksumsAndRangeAreRenewed(t *testing.T) {
	const side, planes = 1001, 5
	in := hdu(fmt.Sprintf("SIMPLE=T BITPIX=8 NAXIS=3 NAXIS1=%d NAXIS2=%[1]d NAXIS3=%d BSCALE=2 DATAMIN=-5 DATAMAX=9 ", side, planes)+summed,
		make([]uint8, side*side*planes)...)
	out, _ := it.Rewritten(Open, in, "", fillWith(201))
	var sum uint64
	for word := range slices.Chunk(out, 4) {
		sum += uint64(be.Uint32(word))
	}
	if h := headerOf(out); sum%math.MaxUint32 != 0 || h.number("DATAMIN", 0) != -5 || h.number("DATAMAX", 0) != 402 {
		t.Errorf("the words add up to %x under the cards %q", sum%math.MaxUint32, h)
	}
	it.Said(t, "fitsverify -q in.fits", out)
}

// convertTo returns an edit that only brings a gray page to a depth.
func convertTo(depth raster.Depth) func(*raster.Image) {
	return func(m *raster.Image) {
		r, to := depth.Rescaling(m.Layout), raster.New(depth.Of(m.Layout))
		for i, v := range it.Values(m) {
			to.Write([]float64{r.Apply(v)}, i%m.Width, i/m.Width)
		}
		to.Meta.NoData = m.Meta.NoData.Rescaled(r, to.Layout)
		*m = *to
	}
}

func TestCardsFollowTheDepth(t *testing.T) {
	in := hdu[int16](primary(16)+"BSCALE=0.5 BLANK=-32768 BUNIT='Jy' OBJECT='M_13' "+summed, -32768, 32767)
	if got := it.Decode(Open, in).Meta.NoData; !got.Marks(-32768) {
		t.Errorf("the no-data value is %v", got)
	}
	for depth, want := range map[raster.Depth]string{
		raster.Counts: "[[32767 NaN]] -32 0.5   JY", raster.Float: "[[1 NaN]] -32    ", raster.Depth16: "[[65535 0]] 16 1 32768 -32768 ", raster.Depth8: "[[255 0]] 8   0 ",
	} {
		out, warnings := it.Rewritten(Open, in, depth, convertTo(depth))
		h, got := headerOf(out), valuesOf(out)
		for _, key := range []string{"BITPIX", "BSCALE", "BZERO", "BLANK", "BUNIT"} {
			got += " " + h.text(key)
		}
		if got != want || h.text("OBJECT") != "M 13" || strings.Contains(warnings, "BUNIT") == (depth == raster.Counts) {
			t.Errorf("%s: got %q, want %q; warnings %q", depth, got, want, warnings)
		}
		t.Run(string(depth), func(t *testing.T) { it.Said(t, "fitsverify -q in.fits", out) })
	}
}

func encode(pages ...*raster.Image) []byte {
	return it.Written(func(w io.Writer) (err error) {
		var layouts []raster.Layout
		for _, m := range pages {
			layouts = append(layouts, m.Layout)
		}
		e := it.Must(NewEncoder(context.Background(), w, layouts, it.Options))
		for _, m := range pages {
			err = errors.Join(err, e.Page(m.View()))
		}
		return err
	})
}

func TestPagesOfOtherFormats(t *testing.T) {
	gray, colour := it.Picture(it.Layout(raster.Gray, raster.Uint16, raster.NoAlpha)), it.Picture(it.RGB8)
	gray.Meta.Text = []raster.Text{{Key: raster.Comment, Value: strings.Repeat(" ", 72) + "END\nBITPIX  = 8 é\x00"}}
	for _, pages := range [][]*raster.Image{{gray}, {gray, gray, gray}, {colour, gray, colour}, {gray, gray, colour}} {
		b := encode(pages...)
		got := it.Must(it.Pages(Open, b))
		if len(got) != len(pages) {
			t.Fatalf("%d pages became %d", len(pages), len(got))
		}
		for i, m := range got {
			it.Same(t, m, pages[i])
		}
		t.Run("", func(t *testing.T) { it.Said(t, "fitsverify -q in.fits", b) })
	}
	// GDAL turns the rows as viewers do.
	pgm := it.Tool(t, "gdal_translate -of PNM in.fits out.pgm", encode(gray))
	codec.Swap(gray.Pix, 2)
	if !bytes.HasSuffix(pgm, gray.Pix) {
		t.Error("GDAL sees another picture")
	}
}

// The time of a page must not grow with their number.
func BenchmarkLastPageDiffers(b *testing.B) {
	for _, count := range []int{1000, 30000} {
		pages := slices.Repeat([]*raster.Image{raster.New(raster.Layout{Width: 1, Height: 1})}, count)
		pages[count-1] = raster.New(raster.Layout{Width: 2, Height: 1})
		b.Run(fmt.Sprint(count), func(b *testing.B) {
			for b.Loop() {
				encode(pages...)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*count), "ns/page")
		})
	}
}

func TestRefusals(t *testing.T) {
	whole := images["extensions"].file
	for want, b := range map[string][]byte{
		"the CYGM colour filter": hdu[uint8](primary(8)+"BAYERPAT='CYGM____'", 1, 2),
		"X-Trans":                slices.Concat(hdu[uint8]("SIMPLE=T BITPIX=8 NAXIS=0 BAYERPAT='GGRGGBGGBGGRBRGRBGGGBGGRGGRGGBRBGBRG'"), hdu[uint8](extension, 1, 2)),
		"funpack":                slices.Concat(hdu[uint8]("SIMPLE=T BITPIX=8 NAXIS=0"), hdu[uint8](table+"ZIMAGE=T", 1, 2)),
		"no image":               hdu[uint8]("SIMPLE=T BITPIX=8 NAXIS=1 NAXIS1=2", 1, 2),
		"BITPIX":                 hdu[uint8](primary(12), 1, 2),
		"NAXIS2":                 hdu[uint8]("SIMPLE=T BITPIX=8 NAXIS=2 NAXIS1=2 NAXIS2=-1", 1, 2),
		"cut short":              whole[:len(whole)-blockBytes+1],
		"is cut short":           hdu[uint8]("SIMPLE=T BITPIX=64 NAXIS=4 NAXIS1=9 NAXIS2=9 NAXIS3=4611686018427387904 NAXIS4=4", 1),
	} {
		if _, err := it.Pages(Open, b); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %q", err, want)
		}
	}
	if got := valuesOf(images["bytes"].file[:blockBytes+2]); got != images["bytes"].want {
		t.Errorf("without its padding a file has %s", got)
	}
}

// outlineMark starts a fuzzer's input that only outlines a file, since few changes to a whole one
// leave its cards in their places. Form feeds part the units, a tab their cards from their data,
// and each card is a line.
const outlineMark = "#"

func outlineOf(file []byte) []byte {
	outline := []byte(outlineMark)
	for _, u := range unitsOf(file) {
		for _, card := range u.header {
			outline = fmt.Appendf(outline, "%s=%s\n", keyword(card), strings.TrimSpace(card[valueStart:]))
		}
		outline = fmt.Appendf(outline, "\t%s\f", file[u.data:][:u.size])
	}
	return outline[:len(outline)-1]
}

func openOutline(r *io.SectionReader) (*codec.File, error) {
	outline, found := strings.CutPrefix(string(it.Must(codec.Bytes(r, 0, r.Size()))), outlineMark)
	if !found {
		return Open(r)
	}
	var file []byte
	for _, text := range strings.SplitN(outline, "\f", 16) {
		var h header
		cards, data, _ := strings.Cut(text, "\t")
		for card := range strings.Lines(cards) {
			key, value, _ := strings.Cut(strings.TrimSpace(card), "=")
			h = append(h, fill(fmt.Sprintf("%-8s= %s", key, value)))
		}
		file = append(append(file, h.bytes()...), data...)
		file = append(file, make([]byte, padded(int64(len(data)))-int64(len(data)))...)
	}
	return Open(io.NewSectionReader(bytes.NewReader(file), 0, int64(len(file))))
}

func FuzzOpen(f *testing.F) {
	seeds := append(it.Corpus("*.fits"), images["bytes"].file, outlineOf(hdu[int16](primary(16)+"BLANK=1 DATAMAX=0 "+summed, 1, 2)))
	for _, c := range images {
		seeds = append(seeds, outlineOf(c.file))
	}
	for _, c := range choices {
		seeds = append(seeds, outlineOf(fileOf(c.units)))
	}
	it.Fuzz(f, openOutline, seeds...)
}

func TestExtensionsAndFurtherAxesStartNewStacks(t *testing.T) {
	for name, want := range map[string][]int{"cube of three": {0}, "four axes": {0, 2}, "extensions": {0, 1}} {
		b := images[name].file
		if got := it.Must(Open(io.NewSectionReader(bytes.NewReader(b), 0, int64(len(b))))).Starts; !slices.Equal(got, want) {
			t.Errorf("%s: stacks start at %v, want %v", name, got, want)
		}
	}
}
