package fits

import (
	"context"
	"fmt"
	"io"
	"strings"
	"testing"

	it "github.com/denoise/denoise/internal/file/imageio/imagetest"
	"github.com/denoise/denoise/internal/picture/raster"
)

// colouredFrame returns a file two pixels wide whose samples are the letters of their colours.
func colouredFrame(cards, letters string) []byte {
	return hdu(fmt.Sprintf("SIMPLE=T BITPIX=8 NAXIS=2 NAXIS1=2 NAXIS2=%d %s", len(letters)/2, cards), []byte(letters)...)
}

func TestThePatternIsThatOfThePage(t *testing.T) {
	for _, c := range []struct{ cards, stored string }{
		{"BAYERPAT='RGGB'", "RGGBRGGB"},
		{"BAYERPAT='RGGB'", "RGGBRG"},
		{"COLORTYP='gbrg'", "GBRG"},
		{"BAYERPAT='RGGB' ROWORDER='TOP-DOWN'", "RGGB"},
		{"BAYERPAT='RGGB' ROWORDER='BOTTOM-UP'", "GBRG"},
		{"BAYERPAT='RGGB' XBAYROFF=1", "GRBG"},
		{"BAYERPAT='RGGB' XBAYROFF=-1 YBAYROFF=3 ROWORDER='TOP-DOWN'", "BGGR"},
	} {
		m := it.Decode(Open, colouredFrame(c.cards, c.stored))
		if m.Meta.Mosaic == nil || string(m.Meta.Mosaic.Pattern) != string(m.Pix[:4]) {
			t.Errorf("%s: the page starts with %s, and says %+v", c.cards, m.Pix[:4], m.Meta.Mosaic)
		}
		if m.Meta.Storage.BottomUp == strings.Contains(c.cards, "TOP-DOWN") {
			t.Errorf("%s: the order of the rows is wrong", c.cards)
		}
	}
}

func TestCardsThatNameNoPatternMakeNoMosaic(t *testing.T) {
	for _, file := range [][]byte{colouredFrame("BAYERPAT='VALID' COLORTYP=2", "RGGB"), images["debayered"].file} {
		if got := it.Decode(Open, file).Meta.Mosaic; got != nil {
			t.Errorf("got %+v", got)
		}
	}
}

func TestAMosaicOfAnotherFormatGetsItsCard(t *testing.T) {
	m := &raster.Image{Layout: raster.Layout{Width: 2, Height: 2}, Pix: []byte("GRBG")}
	m.Meta.Mosaic = &raster.Mosaic{Pattern: raster.GRBG}
	file := string(it.Written(func(w io.Writer) error {
		return it.Must(NewEncoder(context.Background(), w, []raster.Layout{m.Layout}, it.Options)).Page(m.View())
	}))
	if !strings.Contains(file, "BAYERPAT= 'BGGR") || file[blockBytes:][:4] != "BGGR" {
		t.Errorf("got %.800s", file)
	}
}
