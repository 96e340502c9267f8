package jpeg

import (
	"bytes"
	"errors"
	"image"
	stdjpeg "image/jpeg"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	it "github.com/denoise/denoise/internal/file/imageio/imagetest"
	"github.com/denoise/denoise/internal/file/imageio/pnm"
	"github.com/denoise/denoise/internal/picture/raster"
)

func TestDCTMatchesItsDefinition(t *testing.T) {
	const blocks = 3
	basis := func(k, x int) float64 {
		return math.Cos(float64((2*x+1)*k)*math.Pi/16) * math.Sqrt(float64(min(k+1, 2))/8)
	}
	for _, unit := range []image.Point{{1, 1}, {2, 1}, {1, 2}, {2, 2}} {
		samples, width := make([]float32, 64*blocks*unit.X*unit.Y), 8*blocks*unit.X
		var means [8][8 * blocks]float64
		for i := range samples {
			samples[i] = float32(i*i%97) - 48
			means[i/width/unit.Y][i%width/unit.X] += float64(samples[i]) / float64(unit.X*unit.Y)
		}
		s := newStrip(blocks)
		s.forward(samples, unit.X, unit.Y)
		for i := range 64 * blocks {
			block, k, want := i/64, int(zigzag[i%64]), 0.0
			for p := range 64 {
				want += means[p/8][8*block+p%8] * basis(k/8, p/8) * basis(k%8, p%8)
			}
			if got := s.values[s.places[i%64]+8*block]; math.Abs(float64(got)-want) > 1e-3 {
				t.Fatalf("%v: coefficient %d is %v, want %v", unit, i, got, want)
			}
		}
		s.inverse()
		for i, got := range s.values {
			if want := means[i/(8*blocks)][i%(8*blocks)]; math.Abs(float64(got)-want) > 1e-3 {
				t.Fatalf("%v: sample %d comes back as %v, want %v", unit, i, got, want)
			}
		}
	}
}

func TestImageJPEGReadsWhatIsWritten(t *testing.T) {
	for from, want := range map[[2]int]image.YCbCrSubsampleRatio{
		{}: image.YCbCrSubsampleRatio444, {1, 1}: image.YCbCrSubsampleRatio444, {2, 2}: image.YCbCrSubsampleRatio420,
		{4, 1}: image.YCbCrSubsampleRatio422, {1, 2}: image.YCbCrSubsampleRatio440,
	} {
		m := it.Picture(it.RGB8)
		m.Meta.Storage.Subsampling = from
		b := it.Encode(Encode, m)
		theirs := it.Must(stdjpeg.Decode(bytes.NewReader(b))).(*image.YCbCr)
		if theirs.SubsampleRatio != want {
			t.Errorf("%v became %v", from, theirs.SubsampleRatio)
		}
		it.Near(t, m, theirs, 30)
		it.Near(t, it.Decode(Open, b), it.Standard(m), 32)
	}
}

func TestGrayInksAndRestartsAgreeWithImageJPEG(t *testing.T) {
	for _, l := range []raster.Layout{{Width: 1, Height: 1}, {Width: 300, Height: 1000}, it.RGB8, it.Layout(raster.CMYK, raster.Uint8, raster.NoAlpha)} {
		m := it.Picture(l)
		b := it.Encode(Encode, m)
		theirs := it.Must(stdjpeg.Decode(bytes.NewReader(b)))
		l.Model = raster.RGB
		it.Near(t, m.View().As(l).Image(), theirs, 38)
		it.Near(t, it.Decode(Open, b).View().As(l).Image(), theirs, 46)
	}
}

func TestExtremeCoefficientsHaveCodes(t *testing.T) {
	m := raster.New(raster.Layout{Width: 64, Height: 64})
	for i := range 64 * 16 { // in rows that the codes are not fitted to
		m.Pix[i] = byte(255 * (i >> (i / 512 * 3) & 1))
	}
	b := it.Written(func(w io.Writer) error { return Encode(w, m.View(), codec.Options{Quality: 100, Workers: 1}) })
	it.Near(t, m, it.Must(stdjpeg.Decode(bytes.NewReader(b))), it.Rounded)
}

func TestAgreesWithLibjpeg(t *testing.T) {
	source := it.Encode(pnm.Encode, it.Picture(it.RGB8))
	for _, flags := range []string{"", "-rgb", "-grayscale -progressive", "-sample 2x1 -restart 2B", "-sample 1x2 -optimize", "-progressive -restart 1", "-quality 100 -progressive"} {
		b := it.Tool(t, "cjpeg "+flags+" -outfile out.jpg in.ppm", source)
		it.Near(t, it.Decode(Open, b), it.Standard(it.Decode(pnm.Open, it.Tool(t, "djpeg -outfile out.ppm in.jpg", b))), 46)
		if _, err := it.Pages(Open, b[:bytes.LastIndex(b, []byte{0xff, markerScan})]); err != codec.ErrTruncated {
			t.Errorf("%q without its last scan: error %v", flags, err)
		}
	}
}

// progressive is a gray block in three scans: DC, and the two bits of the first AC coefficient.
var progressive = func() []byte {
	b := appendSegment([]byte{0xff, markerStart}, markerQuant, []byte{0}, bytes.Repeat([]byte{16}, 64))
	b = appendSegment(b, markerProgressive, []byte{8, 0, 8, 0, 8, 1, 1, 0x11, 0})
	for _, class := range []byte{0, 0x10} { // 00 is symbol 0, and 01 symbol 1
		b = appendSegment(b, markerHuffman, []byte{class, 0, 2}, make([]byte, 14), []byte{0, 1})
	}
	for _, scan := range [][4]byte{{0, 0, 0, 0b01_1_11111}, {1, 63, 0x01, 0b01_0_00_111}, {1, 63, 0x10, 0b00_1_11111}} {
		b = append(appendSegment(b, markerScan, []byte{1, 1, 0}, scan[:3]), scan[3])
	}
	return append(b, 0xff, markerEnd)
}()

func TestProgressive(t *testing.T) {
	it.Near(t, it.Decode(Open, progressive), it.Must(stdjpeg.Decode(bytes.NewReader(progressive))), it.Rounded)
}

func TestTwelveBits(t *testing.T) {
	shallow := it.Decode(Open, progressive)
	deep := it.Decode(Open, bytes.Replace(progressive, []byte{markerProgressive, 0, 11, 8}, []byte{markerProgressive, 0, 11, 12}, 1))
	row := make([]float64, 8)
	deep.Read(row, 0, 0)
	for x, v := range row { // the same coefficients, about another middle
		if deep.Max != 4095 || v-2048 != float64(shallow.Pix[x])-128 {
			t.Errorf("sample %d is %v of %d, and %d at 8 bits", x, v, deep.Max, shallow.Pix[x])
		}
	}
}

func TestMissingEndMarkerAndTables(t *testing.T) {
	b := it.Written(func(w io.Writer) error { return stdjpeg.Encode(w, it.Standard(it.Picture(it.RGB8)), nil) })
	want := it.Decode(Open, b)
	it.Same(t, it.Decode(Open, b[:len(b)-2]), want)
	tables, scan := bytes.Index(b, []byte{0xff, markerHuffman}), bytes.Index(b, []byte{0xff, markerScan})
	it.Same(t, it.Decode(Open, slices.Concat(b[:tables], b[scan:])), want)
}

func TestArithmeticCodingIsUnsupported(t *testing.T) {
	_, err := it.Pages(Open, bytes.Replace(progressive, []byte{0xff, markerProgressive}, []byte{0xff, 0xca}, 1))
	if !errors.Is(err, codec.ErrUnsupported) {
		t.Errorf("error %v", err)
	}
}

func TestStrayBytesAreNamed(t *testing.T) {
	b := slices.Concat(progressive[:len(progressive)-2], []byte("more than the reader looks ahead\xff\xd9"))
	if got := strings.Join(it.Decode(Open, b).Meta.Dropped, ";"); !strings.Contains(got, "stray bytes") {
		t.Errorf("dropped %q", got)
	}
}

func TestLongMetadataSpansSegments(t *testing.T) {
	m := it.Picture(it.RGB8)
	long := bytes.Repeat([]byte("0123456"), 20_000)
	m.Meta = raster.Meta{ICC: long, Photoshop: long, XMP: long}
	got := it.Decode(Open, it.Encode(Encode, m)).Meta
	var xmp []byte
	for _, block := range got.Private {
		if rest, ok := bytes.CutPrefix(block.Data, []byte(moreXMPPrefix)); ok && bytes.Contains(got.XMP, rest[:32]) {
			xmp = append(xmp, rest[40:]...)
		}
	}
	if !bytes.Equal(got.ICC, long) || !bytes.Equal(got.Photoshop, long) || !bytes.Equal(xmp, long) {
		t.Errorf("of %d bytes came back %d, %d and %d", len(long), len(got.ICC), len(got.Photoshop), len(xmp))
	}
}

func FuzzOpen(f *testing.F) {
	it.Fuzz(f, Open, append(it.Corpus("*.jpg"), progressive, it.Encode(Encode, it.Picture(it.RGB8)), phonePhoto(be, gainMap, video))...)
}
