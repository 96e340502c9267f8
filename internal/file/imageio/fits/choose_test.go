package fits

import (
	"bytes"
	"fmt"
	"io"
	"strings"
	"testing"

	it "github.com/denoise/denoise/internal/file/imageio/imagetest"
)

// fileOf makes a file of units between commas. Each is a name, or - for none, and any cards that
// replace or add to those of 1x2 floats. The first is the primary, which "empty" leaves without data.
func fileOf(units string) (file []byte) {
	for i, text := range strings.Split(units, ", ") {
		name, more, _ := strings.Cut(text, " ")
		cards := "XTENSION='IMAGE___' BITPIX=-32 NAXIS=2 NAXIS1=1 NAXIS2=2 PCOUNT=0 GCOUNT=1"
		data := make([]byte, 8)
		switch {
		case name == "empty":
			cards, data = "SIMPLE=T BITPIX=8 NAXIS=0 EXTEND=T", nil
		case i == 0:
			cards = primary(-32) + "EXTEND=T"
		}
		h := headerOf(hdu[uint8](cards))
		if name != "empty" && name != "-" {
			h.set("EXTNAME", "'"+name+"'")
		}
		for card := range strings.FieldsSeq(more) {
			key, value, _ := strings.Cut(card, "=")
			h.set(key, value)
		}
		file = append(file, h.bytes()...)
		file = append(file, make([]byte, padded(int64(len(data))))...)
	}
	return file
}

var choices = []struct{ units, copied string }{
	// Maps, known by name or not.
	{"empty, SCI, WMAP, ERRMAP, RMSMAP, SNR, SCI, SNR", "WMAP, ERRMAP, RMSMAP, SNR"},
	{"empty, MODEL, SCI, SCI_BKG, SKY_IMAGE, SEGMENT", "MODEL, SCI_BKG, SKY_IMAGE, SEGMENT"},
	{"empty, RMSMAP, M31, RESIDUAL", "RMSMAP, RESIDUAL"},
	{"empty, FOO, BAR HDUCLAS2='DATA'", "FOO"},
	{"empty, SCI BITPIX=16, NCOMBINE BITPIX=16", "NCOMBINE"},
	{"-, BACKGROUND, W, - BITPIX=8, - BUNIT='s'", "BACKGROUND, W, HDU 3, HDU 4"},
	{"M31 BITPIX=16, OBJECTS BITPIX=16", "OBJECTS"},
	{"empty, CCD1, CCD1_W, BKG1, CCD2, CCD2_W, BKG2", "CCD1_W, BKG1, CCD2_W, BKG2"},
	{"empty, SCI CRPIX1=5, FOO CRPIX1=5.0, BAR, STAMP CRPIX1=1 NAXIS2=1", "FOO, BAR, STAMP"},
	{"empty, DET1.DATA, DET1.STAT, DET1.FIT, DET2.DATA", "DET1.STAT, DET1.FIT"},
	{"empty, M31 BITPIX=16 CRPIX1=5, OBJECTS BITPIX=16 CRPIX1=5", "OBJECTS"},
	// Chips and amplifiers.
	{"empty, Segment10, Segment11, Segment00 NAXIS2=1", ""},
	{"empty, SEG1, SEG2", ""},
	{"empty, S29, S30, N4", ""},
	{"empty, AMP_LL, AMP_UR", ""},
	{"empty, LEFT, RIGHT", ""},
	{"-, -, CHIP3, F606W_SCI", ""},
	{"empty, Norma BITPIX=16, Marlene BITPIX=16, Small BITPIX=16 NAXIS2=1, Fit", "SMALL, FIT"},
	{"empty, Kiki DETSEC='[1:1,1:2]', Fio DETSEC='[2:2,1:2]', Sky DETSEC='[2:2,1:2]'", "SKY"},
	// The line stays short, and is text.
	{"-, AA, BB, CC, DD, EE, FF, GG, HH", "AA, BB, CC, DD, EE, FF and 2 more"},
	{"-, A\x1bB", `A\x1bB`},
}

func TestWhichImagesAreDenoised(t *testing.T) {
	for _, c := range choices {
		in := fileOf(c.units)
		out, warnings := it.Rewritten(Open, in, "", fillWith(99))
		var unchanged []*unit
		for _, u := range unitsOf(in) {
			if u.size > 0 && bytes.Equal(in[u.start:u.end()], out[u.start:u.end()]) {
				unchanged = append(unchanged, u)
			}
		}
		want := ""
		if c.copied != "" {
			want = fmt.Sprintf("copied, not denoised: %s\n", c.copied)
		}
		if got := listNames(unchanged); got != c.copied || warnings != want {
			t.Errorf("%q: copied %q, want %q; warnings %q", c.units, got, c.copied, warnings)
		}
	}
	if _, err := it.Pages(Open, fileOf("empty, WMAP, DQ")); err != ErrNoImage {
		t.Errorf("maps alone give the error %v", err)
	}
}

func unitsOf(file []byte) []*unit {
	return it.Must(readUnits(io.NewSectionReader(bytes.NewReader(file), 0, int64(len(file)))))
}
