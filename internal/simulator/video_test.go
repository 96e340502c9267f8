package simulator

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestShotsOfAClipLineUpAndDifferByTheCodec(t *testing.T) {
	if err := FFmpeg.Find(); err != nil {
		t.Skip(err)
	}
	var clip [][2]Picture
	for i := range 3 {
		p := Draw(48, 32, 3, func(x, y, c int) float64 { return 60 + 40*float64(c) + 30*math.Sin(float64((x+i)*y)/40) })
		clip = append(clip, [2]Picture{p, p})
	}
	rms := func(a, b Picture, c int) float64 {
		return floats.Distance(a.Planes[c], b.Planes[c], 2) / math.Sqrt(float64(len(a.Planes[c])))
	}
	for _, c := range []struct {
		codec       VideoCodec
		least, most float64 // between the shots
	}{{Uncompressed, 0, 0}, {VideoCodec{"-c:v", "mpeg2video", "-q:v", "8"}, 1, 10}} {
		shots, err := c.codec.Shots(t.Context(), clip)
		if err != nil || len(shots) != len(clip) {
			t.Fatalf("%d frames, error %v", len(shots), err)
		}
		for i, pair := range shots {
			if apart := rms(pair[0].Luma, pair[1].Luma, 0); apart < c.least || apart > c.most {
				t.Errorf("%v: the shots of frame %d are %.2f apart", c.codec, i, apart)
			}
			for channel := range 3 {
				if off := rms(pair[1].RGB, clip[i][1], channel); off > c.most+2 {
					t.Errorf("%v: channel %d of frame %d is off by %.2f", c.codec, channel, i, off)
				}
			}
		}
	}
}
