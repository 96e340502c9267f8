package pnm

import (
	"errors"
	"strings"
	"testing"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	it "github.com/denoise/denoise/internal/file/imageio/imagetest"
	"github.com/denoise/denoise/internal/picture/raster"
)

// files gives the samples of all pages, with a bar between two.
var files = map[string]string{
	"P1\n# made by hand\n3 1\n01 0":            "\xff\x00\xff",
	"P2\r\n2\t1\r\n1000\r\n1 #one\r\n1000\r\n": "\x01\x00\xe8\x03",
	"P3 1 1 255 97 98 99 P2 1 1 255 100":       "abc|d",
	"P4 2 2 \x80\x40":                          "\x00\xff\xff\x00",
	"P5 2 1 255\n\n#":                          "\n#",
	"P5\r\n2 1\r\n255\r\nab":                   "ab",
	"P5\r2 1\r255\r\nb":                        "\nb",
	"P5 1 1 65535 ab\nP6 1 1 255 cde\n":        "ba|cde",
	"P7\nWIDTH 1\nHEIGHT 1\nDEPTH 2\nMAXVAL 255\nTUPLTYPE GRAYSCALE_ALPHA\nENDHDR\nab": "ab",
	"Pf\n1 2\n-1.0\nabcdefgh": "efghabcd",
	"Pf\n1 1\n2.5\nabcd":      "dcba",
}

func TestDecode(t *testing.T) {
	for file, want := range files {
		var got []string
		for _, m := range it.Must(it.Pages(Open, []byte(file))) {
			got = append(got, string(m.Pix))
		}
		if strings.Join(got, "|") != want {
			t.Errorf("%q: got %q, want %q", file, got, want)
		}
	}
}

func TestDamage(t *testing.T) {
	for _, file := range []string{"P5 0 1 255 ", "P5 1 1 0 a", "P5 1 1 9 a", "P5 2 2 255 abc", "P2 1 1 9 10", "P2 2 1 9 1   ", "P5 -1 1 255 a",
		"Pf 1 1 NaN abcd", "P7\nWIDTH 1\nHEIGHT 1\nDEPTH 1\nMAXVAL 255\nTUPLTYPE RGB\nENDHDR\nabc", "P5 1 1 255 aP5 1 1"} {
		if _, err := it.Pages(Open, []byte(file)); !errors.Is(err, codec.ErrDamaged) {
			t.Errorf("%q: error %v", file, err)
		}
	}
}

func TestACommentStaysAComment(t *testing.T) {
	m := it.Decode(Open, []byte("P5 1 1 1000 \x01\x02"))
	m.Meta.Text = []raster.Text{{Key: raster.Comment, Value: "two\r\n9 9"}}
	if got, want := string(it.Encode(Encode, m)), "P5\n# two\n# 9 9\n1 1\n1000\n\x01\x02"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func FuzzOpen(f *testing.F) {
	var seeds [][]byte
	for file := range files {
		seeds = append(seeds, []byte(file))
	}
	it.Fuzz(f, Open, seeds...)
}
