package y4m

import (
	"strings"
	"testing"

	it "github.com/denoise/denoise/internal/file/imageio/imagetest"
)

func TestOldTagStandsInForTheColourSpace(t *testing.T) {
	// Each header has the bytes of its frame of 4x2 pixels.
	for tags, size := range map[string]int{
		"XYSCSS=444": 24, "XYSCSS=422": 16, "XYSCSS=411": 12, "XYSCSS=420P10": 24, "XYSCSS=444P16": 48, "XYSCSS=420MPEG2": 12,
		"XYSCSS=OTHER": 12, "C422 XYSCSS=444": 16, "XYSCSS=444 C422": 16,
	} {
		stream := Signature + "W4 H2 " + tags + "\n" + strings.Repeat("FRAME\n"+strings.Repeat("\x01", size), 2)
		if out, err := copied([]byte(stream)); err != nil || string(out) != stream {
			t.Errorf("%s: the copy is %q, with the error %v", tags, out, err)
		}
	}
}

// atBits returns the tags that a header has at another depth, and any warning.
func atBits(tags string, bits int) (after, warning string) {
	const size = "W2 H2 "
	h := it.Must(parseHeader(strings.TrimSpace(size + tags)))
	line := it.Must(headerLine(h, bits, func(text string) { warning = text }))
	return strings.TrimSpace(line[len(Signature+size)-1:]), warning
}

func TestSitingSurvivesTheDepth(t *testing.T) {
	for _, c := range []struct{ tags, deep, advice, back string }{
		{"C420mpeg2 XYSCSS=420MPEG2", "C420p16 XSITING=mpeg2", "location left", "C420mpeg2"},
		{"XYSCSS=420PALDV", "C420p16 XSITING=paldv", "location topleft", "C420paldv"},
		{"C420jpeg", "C420p16 XSITING=jpeg", "location center", "C420jpeg"},
		{"C420", "C420p16 XSITING=jpeg", "location center", "C420jpeg"},
		{"C420p10 XYSCSS=420P10", "C420p16", "", ""},
		{"C420p10 XSITING=other", "C420p16", "", ""},
		{"C422 XSITING=mpeg2", "C422p16", "", "C422"},
		{"Cmono", "Cmono16", "", "Cmono"},
	} {
		deep, warning := atBits(c.tags, 16)
		if deep != c.deep || !strings.HasSuffix(warning, c.advice) || (warning == "") != (c.advice == "") {
			t.Errorf("%s became %q, with the warning %q", c.tags, deep, warning)
		}
		if back, warning := atBits(deep, 8); back != c.back || warning != "" {
			t.Errorf("%s came back as %q, with the warning %q", c.tags, back, warning)
		}
	}
}
