package fits

import (
	"bytes"
	"fmt"
	"io"
	"strings"
	"testing"

	it "github.com/denoise/denoise/internal/file/imageio/imagetest"
	"github.com/denoise/denoise/internal/picture/raster"
)

const cubeOfFour = "SIMPLE=T BITPIX=16 NAXIS=3 NAXIS1=1 NAXIS2=2 NAXIS3=4 BLANK=-32768 "

// histories returns what the HISTORY cards of each unit say.
func histories(file []byte) string {
	var all [][]string
	for _, u := range unitsOf(file) {
		var said []string
		for _, card := range u.header {
			if keyword(card) == "HISTORY" {
				said = append(said, strings.TrimSpace(card[keywordBytes:]))
			}
		}
		all = append(all, said)
	}
	return fmt.Sprint(all)
}

// editPage returns an edit that changes the first sample of one page, which is the last in the file.
func editPage(number int) func(*raster.Image) {
	page := 0
	return func(m *raster.Image) {
		if page == number {
			m.Write([]float64{99}, 0, 0)
		}
		page++
	}
}

func TestHistoryTellsOnlyOfWhatChanged(t *testing.T) {
	for _, cards := range []string{"", summed} {
		cube := hdu[int16](cubeOfFour+cards, 1, 2, 3, 4, 5, -32768, 7, 8)
		for page := range 4 {
			out, _ := it.Rewritten(Open, cube, "", editPage(page))
			want := []string{"[2 1]", "[4 3]", "[-32768 5]", "[8 7]"}
			want[page] = fmt.Sprintf("[99 %d]", 2*page+1)
			if histories(out) != "[[Written by denoise]]" || valuesOf(out) != fmt.Sprint(want) {
				t.Errorf("after page %d changed, the values are %s and the history %s", page, valuesOf(out), histories(out))
			}
		}
		for _, depth := range []raster.Depth{raster.Depth16, raster.Float, raster.Counts} {
			if out, _ := it.Rewritten(Open, cube, depth, convertTo(depth)); histories(out) != "[["+convertedHistory+"]]" {
				t.Errorf("at depth %s the history is %s", depth, histories(out))
			}
		}
	}
	if out, _ := it.Rewritten(Open, fileOf("-, SCI, SCI"), "", editPage(1)); histories(out) != "[[] [Written by denoise] []]" {
		t.Errorf("the histories are %s", histories(out))
	}
}

func TestCubeWaitsOnlyForItsFirstChange(t *testing.T) {
	cube := hdu[int16](cubeOfFour, 1, 2, 3, 4, 5, 6, 7, 8)
	file := it.Must(Open(io.NewSectionReader(bytes.NewReader(cube), 0, int64(len(cube)))))
	var out bytes.Buffer
	e, edit := it.Must(file.Rewrite(t.Context(), &out, file.Pages, it.Options)), editPage(1)
	defer e.Close()
	for page, want := range []int{0, blockBytes + 8, blockBytes + 12, 2 * blockBytes} {
		m := it.Must(file.Decode(page))
		edit(m)
		if err := e.Page(m.View()); err != nil || out.Len() != want {
			t.Errorf("after page %d, %d bytes are written, want %d; error %v", page, out.Len(), want, err)
		}
	}
}
