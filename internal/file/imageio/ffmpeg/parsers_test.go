package ffmpeg

import (
	"bufio"
	"bytes"
	"encoding/json"
	"io"
	"strings"
	"testing"

	"github.com/denoise/denoise/internal/file/imageio/bmff"
	"github.com/denoise/denoise/internal/file/imageio/video"
)

// packets has one before the first key frame, one that an edit list cuts off, and three frames out of order.
const packets = "0,0,0,10,__\n0,10,10,10,KD\n1,5,5,1,K_\n0,20,20,10,__\n0,70,30,7,__\n0,N/A,70,10,__\n"

func timelineOf(text string) timeline {
	t := newTimeline()
	w := lineWriter{each: func(line string) { t.add(line, 0) }}
	for i := range len(text) {
		w.Write([]byte{text[i]})
	}
	return t
}

func TestTimeline(t *testing.T) {
	want := timeline{frames: 3, skipped: 2, keyless: 1, first: 20, last: 70, lastDuration: 7, timed: true, shortestGap: 10, longestGap: 40, decoded: 70, gaps: 4}
	if got := timelineOf(packets); got != want {
		t.Errorf("got %+v", got)
	}
}

func FuzzTimeline(f *testing.F) {
	f.Add(packets)
	f.Fuzz(func(t *testing.T, text string) {
		if got := timelineOf(text); got.first > got.last || got.frames+got.skipped > int64(strings.Count(text, "\n")) {
			t.Errorf("got %+v", got)
		}
	})
}

var twoPixels = video.Header{Width: 2, Height: 1, Bits: 8, Sampling: video.RGB, Alpha: true}

const twoPixelFrame = "#tb 0: 1/25\n0,  -3,  -3,  1,  8, 0x0\ngGbBrRaA"

func TestReadFrame(t *testing.T) {
	r := bufio.NewReader(strings.NewReader(twoPixelFrame + twoPixelFrame[:len(twoPixelFrame)-2]))
	if f, err := readFrame(r, twoPixels); err != nil || f.Time != -3 || string(f.Planes[0].Pix)+string(f.Alpha) != "rgbRGBaA" {
		t.Errorf("got %+v and %v", f, err)
	}
	if _, err := readFrame(r, twoPixels); err != io.ErrUnexpectedEOF {
		t.Errorf("a frame without its alpha gave %v", err)
	}
}

func FuzzFramesGoBackAsTheyCame(f *testing.F) {
	f.Add(twoPixelFrame)
	f.Fuzz(func(t *testing.T, text string) {
		frame, err := readFrame(bufio.NewReader(strings.NewReader(text)), twoPixels)
		if err != nil {
			return
		}
		var out strings.Builder
		writeFrame(&out, twoPixels, frame, 0)
		if samples := out.String()[out.Len()-int(twoPixels.FrameBytes()):]; !strings.Contains(text, samples) {
			t.Errorf("the samples became %q", samples)
		}
	})
}

func FuzzReport(f *testing.F) {
	f.Add([]byte(`{"streams": [{"codec_type": "video", "r_frame_rate": "50/1", "avg_frame_rate": "0/0", "tags": {"BPS-eng": "1"}, "side_data_list": [
		{"displaymatrix": "0: 0 65536 0\n1: -65536 0 0\n2: 0 0 1"}, {"side_data_type": "Mastering display", "red_x": "17/25"}]}]}`))
	f.Fuzz(func(t *testing.T, text []byte) {
		c := clip{report: new(report)}
		if json.Unmarshal(text, c.report) != nil {
			return
		}
		c.video, _ = c.mainVideo()
		c.header = c.headerWith(frameReport{})
		c.attached()
		transportHeader(c.header, c.video)
		if c.header.Rate.Value() <= 0 || strings.ContainsAny(c.video.x265HDR(), " \n") {
			t.Errorf("the header is %+v, and x265 gets %q", c.header, c.video.x265HDR())
		}
	})
}

func FuzzStructure(f *testing.F) {
	f.Add(bmff.Make("moov", bmff.Make("trak")))
	f.Add([]byte(asfProperties + "OggS\x00\x04"))
	f.Add(bytes.Repeat([]byte{syncByte}, 5*syncedBytes))
	f.Fuzz(func(t *testing.T, data []byte) {
		file := io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data)))
		for _, c := range []*Container{MP4, TS, WMV, Ogg, DV} {
			c.isCutShort(file)
		}
		if box, at := findBox(file, "moov", 0); at+box.Size() > file.Size() {
			t.Errorf("a box of %d bytes at %d", box.Size(), at)
		}
		if first := FirstPacket(data, TS.PacketBytes); first >= 0 && data[first+TS.PacketBytes] != syncByte {
			t.Errorf("a packet at %d", first)
		}
	})
}
