package ffmpeg

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/denoise/denoise/internal/file/imageio/video"
	"github.com/denoise/denoise/internal/file/program"
)

// A report is what ffprobe says of a file, and of itself.
type report struct {
	Streams  []stream
	Frames   []frameReport
	Chapters []struct{}
	Format   struct {
		Start float64 `json:"start_time,string"`
		Tags  tags
	}
	PixelFormats []pixelFormat `json:"pixel_formats"`
	Libraries    []struct {
		Name         string
		Major, Minor int
	} `json:"library_versions"`
}

// A stream is one track of a file.
type stream struct {
	Index       int
	Kind        string `json:"codec_type"`
	Codec       string `json:"codec_name"`
	FourCC      string `json:"codec_tag_string"`
	Profile     string
	Channels    int
	Disposition map[string]int
	Tags        tags

	Tick     video.Ratio `json:"time_base"` // in seconds
	Start    int64       `json:"start_pts"`
	Duration int64       `json:"duration_ts"`
	BaseRate video.Ratio `json:"r_frame_rate"` // of the grid that the frames lie on
	MeanRate video.Ratio `json:"avg_frame_rate"`

	Width, Height int
	Pixels        string      `json:"pix_fmt"`
	Aspect        video.Ratio `json:"sample_aspect_ratio"`
	FieldOrder    string      `json:"field_order"`
	Range         string      `json:"color_range"`
	Matrix        string      `json:"color_space"`
	Transfer      string      `json:"color_transfer"`
	Primaries     string      `json:"color_primaries"`
	Siting        string      `json:"chroma_location"`
	SideData      []sideData  `json:"side_data_list"`
}

// A frameReport tells of a decoded frame.
type frameReport struct {
	Interlaced int        `json:"interlaced_frame"`
	TopFirst   int        `json:"top_field_first"`
	SideData   []sideData `json:"side_data_list"`
}

// sideData is one record that comes with a stream or a frame. Its fields depend on its kind.
type sideData map[string]json.RawMessage

// text returns a field that is text or a number.
func (d sideData) text(field string) string {
	var text string
	if json.Unmarshal(d[field], &text) != nil {
		return string(d[field])
	}
	return text
}

// side returns the first record whose kind has the given words in its name, or nil.
func (s stream) side(kind string) sideData {
	for _, d := range s.SideData {
		if strings.Contains(d.text("side_data_type"), kind) {
			return d
		}
	}
	return nil
}

// tags are metadata. The case of their keys depends on the container.
type tags map[string]string

func (t tags) get(key string) string {
	for k, value := range t {
		if strings.EqualFold(k, key) {
			return value
		}
	}
	return ""
}

func (s stream) isCover() bool { return s.Disposition["attached_pic"] != 0 }
func (s stream) isVideo() bool { return s.Kind == "video" && !s.isCover() }

// String names the stream in a message.
func (s stream) String() string {
	kind := cmp.Or(s.Kind, "data")
	if s.isCover() {
		kind = "cover art"
	}
	return fmt.Sprintf("stream %d (%s, %s)", s.Index, kind, cmp.Or(s.Codec, s.FourCC))
}

// mainVideo returns the stream that is denoised: the first video, unless a later one is the default.
func (r *report) mainVideo() (main stream, found bool) {
	for _, s := range r.Streams {
		if s.isVideo() && (!found || s.Disposition["default"] > main.Disposition["default"]) {
			main, found = s, true
		}
	}
	return main, found
}

// The versions of libavformat, major and minor, in ffmpeg 5.1 and 6.0.
var (
	version5 = []int{59, 27}
	version6 = []int{60, 3}
)

// since reports whether ffmpeg is of a version or a later one.
func (r *report) since(version []int) bool {
	for _, l := range r.Libraries {
		if l.Name == "libavformat" {
			return slices.Compare([]int{l.Major, l.Minor}, version) >= 0
		}
	}
	return true
}

// passthrough returns the arguments by which no frame is dropped or doubled.
func (r *report) passthrough() []string {
	if r.since(version5) {
		return words("-fps_mode passthrough")
	}
	return words("-vsync passthrough")
}

// aboutItself has ffprobe add what it knows whatever the file.
const aboutItself = "-show_pixel_formats -show_library_versions"

// probe runs ffprobe.
func probe(ctx context.Context, folder *program.Folder, args ...string) (*report, error) {
	var out bytes.Buffer
	j := job{program: ffprobe, args: append(words("-of json"), args...), out: &out}
	if err := j.run(ctx, folder); err != nil {
		return nil, err
	}
	r := new(report)
	if err := json.Unmarshal(out.Bytes(), r); err != nil {
		return nil, fmt.Errorf("ffprobe's report makes no sense: %v", err)
	}
	return r, nil
}

// describe reads the headers of a file.
func (c *Container) describe(ctx context.Context, folder *program.Folder, path string) (*report, error) {
	return probe(ctx, folder, append(words("-show_streams -show_format -show_chapters "+aboutItself), c.input(path)...)...)
}

// firstPackets are enough for a decoder to give a frame, once it has met a key frame.
const firstPackets = 4

// firstFrame decodes the start of a video, after so many packets of no use, for what only frames
// tell. It adds the frame's side data to the stream's.
func (c *Container) firstFrame(ctx context.Context, folder *program.Folder, path string, s *stream, skipped int64) (frameReport, error) {
	args := words(fmt.Sprintf("-show_frames -select_streams %d -read_intervals %%+#%d", s.Index, skipped+firstPackets))
	r, err := probe(ctx, folder, append(args, c.input(path)...)...)
	if err != nil || len(r.Frames) == 0 {
		return frameReport{}, err
	}
	s.SideData = slices.Concat(s.SideData, r.Frames[0].SideData)
	return r.Frames[0], nil
}
