package y4m

import (
	"bufio"
	"bytes"
	"context"
	"io"
	"os/exec"
	"strings"
	"testing"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/picture/raster"
)

// copied takes a stream apart, down to its fields, and joins it again.
func copied(stream []byte) ([]byte, error) {
	ctx := context.Background()
	file, err := Open(ctx, codec.Input{Stream: bufio.NewReader(bytes.NewReader(stream)), MaxPixels: 1 << 16})
	if err != nil {
		return nil, err
	}
	var out bytes.Buffer
	e, err := NewEncoder(ctx, &out, file.Pages, codec.Options{Video: file.Video})
	for page := 0; err == nil; page++ {
		var m *raster.Image
		if m, err = file.Decode(page); err == nil {
			err = e.Page(m.View())
		}
	}
	if err == io.EOF {
		err = nil
	}
	return out.Bytes(), err
}

func TestPlanesMatchFFmpeg(t *testing.T) {
	if _, err := exec.LookPath("ffmpeg"); err != nil {
		t.Skip("ffmpeg is not installed")
	}
	for layout, size := range map[string]string{
		"yuv420p": "7x5", "yuv422p": "7x5", "yuv411p": "7x5", "yuv444p": "7x5", "gray": "7x5", "gray12le": "7x5", "yuv420p10le": "8x5", "yuv444p16le": "7x5",
	} {
		ffmpeg := func(more ...string) []byte {
			args := []string{"-v", "error", "-f", "lavfi", "-i", "testsrc=s=" + size + ",format=" + layout, "-frames:v", "1", "-strict", "-1"}
			out, err := exec.Command("ffmpeg", append(append(args, more...), "-")...).Output()
			if err != nil {
				t.Fatal(layout, err)
			}
			return out
		}
		r, err := newReader(bytes.NewReader(ffmpeg("-f", "yuv4mpegpipe")), 100)
		if err != nil {
			t.Fatal(layout, err)
		}
		f, err := r.next()
		if _, end := r.next(); err != nil || end != io.EOF {
			t.Fatal(layout, err, end)
		}
		last := len(f.Planes) - 1
		if want := ffmpeg("-vf", "extractplanes="+"yuv"[last:last+1], "-f", "rawvideo"); !bytes.Equal(f.Planes[last].Pix, want) {
			t.Errorf("%s: the last plane is %v, want %v", layout, f.Planes[last].Pix, want)
		}
	}
}

const interlaced = "YUV4MPEG2 W2 H3 It C420mpeg2 XA=1\nFRAME Xb\naabbccuUvVFRAME\nddeeffwWxX"

func TestFields(t *testing.T) {
	const fields, whole = "aacc bb u U v V", "aabbcc uU vV"
	for tag, want := range map[string]string{"It": fields, "Ib": fields, "Im": fields, "Ip": whole, "I?": whole} {
		r, _ := newReader(strings.NewReader(strings.Replace(interlaced, "It", tag, 1)), 6)
		f, _ := r.next()
		var got []string
		for _, part := range r.Parts() {
			got = append(got, string(part.From(f.Planes[part.Plane]).Pix))
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s: the parts are %q, want %s", tag, got, want)
		}
	}
}

func TestErrors(t *testing.T) {
	for stream, want := range map[string]string{
		interlaced[:len(interlaced)-1]:                 "frame 2: damaged file: it is cut short",
		interlaced + "FRA":                             "frame 3: damaged file: it is cut short",
		interlaced + "FRAME\n":                         "frame 3: damaged file: it is cut short",
		interlaced + "junk\n":                          "frame 3: damaged file: it does not start with FRAME",
		"YUV4MPEG2 W2\n":                               "its size is 2x0",
		"YUV4MPEG2 W2 H2 C420p7\n":                     `"420p7" is not supported`,
		"YUV4MPEG2 W2000 H2000\n":                      "-max-pixels",
		Signature + strings.Repeat("X", 2*longestLine): "no end",
	} {
		if _, err := copied([]byte(stream)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.50q: error %v, want %s", stream, err, want)
		}
	}
}

func FuzzStreamsSurviveCopying(f *testing.F) {
	for _, seed := range []string{interlaced, "YUV4MPEG2 W1 H1 Cmono10\nFRAME\nab", "YUV4MPEG2 H1 W1 Im C444alpha\nFRAME\nabcd", "YUV4MPEG2 W3 H1 C422p12 XCOLORRANGE=FULL\n",
		"YUV4MPEG2 W1 H1 XYSCSS=420P10 XSITING=mpeg2\nFRAME\naabbcc"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, stream []byte) {
		if out, err := copied(stream); err == nil && !bytes.Equal(out, stream) || !bytes.HasPrefix(stream, out) {
			t.Errorf("the copy is %q, with the error %v", out, err)
		}
	})
}
