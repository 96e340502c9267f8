package cicp

import (
	"bytes"
	"math"
	"strings"
	"testing"

	it "github.com/denoise/denoise/internal/file/imageio/imagetest"
	"github.com/denoise/denoise/internal/picture/raster"
)

func TestColorantsAreThoseOfPublishedProfiles(t *testing.T) {
	for code, want := range map[byte]matrix{
		BT709:     {{0.4361, 0.2225, 0.0139}, {0.3851, 0.7169, 0.0971}, {0.1431, 0.0606, 0.7141}},
		DisplayP3: {{0.5151, 0.2412, -0.0011}, {0.2920, 0.6922, 0.0419}, {0.1571, 0.0666, 0.7841}},
	} {
		got := gamuts[code].colorants()
		for i := range 9 {
			if math.Abs(got[i/3][i%3]-want[i/3][i%3]) > 3e-4 {
				t.Fatalf("%s: got %v, want %v", gamuts[code].name, got, want)
			}
		}
	}
}

func TestCurvesOfHDR(t *testing.T) {
	// Reference white is 203 of 10,000 nits at 58% of PQ, and 26.5% of the scene's peak at 75% of HLG.
	if pq, hlg := pqLight(0.5807), hlgLight(0.75); math.Abs(pq-0.0203) > 1e-4 || math.Abs(hlg-0.265) > 1e-3 {
		t.Errorf("PQ gives %v and HLG %v", pq, hlg)
	}
}

func TestProfiles(t *testing.T) {
	if (Colour{200, 13}).Profile(raster.RGB) != nil {
		t.Error("unknown primaries got a profile")
	}
	if gray := SRGB.Profile(raster.Gray); string(gray[16:20]) != "GRAY" || !bytes.Contains(gray, []byte("kTRC")) {
		t.Errorf("the gray profile is %q", gray)
	}
	said := it.Said(t, "exiftool -s3 -ProfileDescription -RedMatrixColumn -Warning in.icc", Colour{DisplayP3, unspecified}.Profile(raster.RGB))
	if !strings.HasPrefix(said, "Display P3 primaries, sRGB curve\n0.515") || strings.Count(said, "\n") != 2 {
		t.Errorf("ExifTool says %q", said)
	}
}
