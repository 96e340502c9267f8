package fits

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	it "github.com/denoise/denoise/internal/file/imageio/imagetest"
	"github.com/denoise/denoise/internal/picture/raster"
)

func TestInheritedCardsFollowTheDepth(t *testing.T) {
	const cards = " BUNIT='adu' GAINA=2 DATAMAX=9 GAINSEL=1 "
	const all = "BUNIT GAINA DATAMAX GAINSEL"
	for _, c := range []struct {
		units      string
		depth      raster.Depth
		kept, said string
	}{
		{"empty" + cards + ", SCI", raster.Depth16, "GAINSEL", "dropped the cards BUNIT, GAINA, DATAMAX,"},
		{"empty" + cards + ", SCI INHERIT=F", raster.Depth16, all, ""},
		{"empty" + cards + ", SCI BITPIX=16", raster.Counts, all, ""},
		{"MASK" + cards + ", SCI", raster.Depth8, all, "the primary's cards BUNIT, GAINA no longer hold"},
		{"empty, SCI, ERR", raster.Depth16, "", "still on the old scale: ERR;"},
		{"empty, SCI BITPIX=16, ERR", raster.Counts, "", "copied, not denoised: ERR\n"},
	} {
		out, warnings := it.Rewritten(Open, fileOf(c.units), c.depth, convertTo(c.depth))
		h := headerOf(out)
		kept := slices.DeleteFunc(strings.Fields(all), func(key string) bool { return !h.has(key) })
		if strings.Join(kept, " ") != c.kept || !strings.Contains(warnings, c.said) || c.said == "" && warnings != "" {
			t.Errorf("%s at depth %s: kept %v; warnings %q", c.units, c.depth, kept, warnings)
		}
	}
}

func TestRevisedPrimaryHasItsChecksum(t *testing.T) {
	out, _ := it.Rewritten(Open, fileOf("empty GAIN=2 "+summed+", SCI"), raster.Depth8, convertTo(raster.Depth8))
	var sum checksum
	sum.Write(out[:blockBytes])
	if ^sum.value() != 0 || len(unitsOf(out)) != 2 {
		t.Errorf("the primary adds up to %x, among %d units", sum.value(), len(unitsOf(out)))
	}
	it.Said(t, "fitsverify -q in.fits", out)
}

func TestDroppedCardTakesItsContinuation(t *testing.T) {
	h := headerOf(fileOf("-"))
	for _, card := range []string{"OBJECT  = 'M&'", "CONTINUE  '31'", "BUNIT   = 'erg&'", "CONTINUE  '/s&'", "CONTINUE  '/sr'", "ORIGIN  = 'E&'", "CONTINUE  'SO'"} {
		h = append(h, fill(card))
	}
	in := append(h.bytes(), make([]byte, blockBytes)...)
	out, _ := it.Rewritten(Open, in, raster.Depth8, convertTo(raster.Depth8))
	want := fill("OBJECT  = 'M&'") + fill("CONTINUE  '31'") + fill("ORIGIN  = 'E&'") + fill("CONTINUE  'SO'")
	if !bytes.Contains(out, []byte(want)) {
		t.Errorf("the cards are %q", headerOf(out))
	}
}
