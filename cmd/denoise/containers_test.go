package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// Sources of ffmpeg's own, for clips of 10 frames.
const (
	pattern = " -f lavfi -i testsrc2=s=96x64:r=25:d=0.4 "
	tone    = " -f lavfi -i sine=d=0.4:r=48000 "
)

// What ffprobe or ffmpeg prints of a FILE, and which must not change.
const (
	sameStreams = "ffprobe -v error -of compact -show_entries stream=codec_name,codec_tag_string,profile,width,height,pix_fmt,sample_aspect_ratio," +
		"color_range,color_space,color_transfer,color_primaries,chroma_location,field_order:stream_disposition:stream_tags=language,title,timecode,filename" +
		":format_tags=title,creation_time:chapter=start_time FILE"
	sameTimes    = "ffprobe -v error -of csv -select_streams v:0 -show_entries frame=pts_time,interlaced_frame,top_field_first:frame_side_data= FILE"
	sameLength   = "ffprobe -v error -of csv -show_entries stream=start_time,duration FILE"
	sameSideData = "ffprobe -v error -of csv -select_streams v:0 -show_entries stream_side_data=displaymatrix FILE"
	sameHDR      = "ffprobe -v error -of csv -read_intervals %+#1 -show_entries frame=width:frame_side_data=red_x,green_y,white_point_x,min_luminance,max_content FILE"
	sameSound    = "ffmpeg -v error -copyts -i FILE -map 0:a -c copy -f framemd5 -"
	samePixels   = "ffmpeg -v error -i FILE -map 0:v:0 -f md5 -"
)

// TestClipsKeepAllButTheNoise makes a clip, takes it through with -sigma 0, and has ffmpeg compare the two.
func TestClipsKeepAllButTheNoise(t *testing.T) {
	needCommand(t)
	needTool(t, "ffmpeg")
	if testing.Short() {
		t.Skip("starts ffmpeg many times")
	}
	for name, c := range map[string]struct {
		how  string
		same []string
	}{
		"uneven.mp4": {
			pattern + tone + `-vf settb=1/90000,setpts=(0.2503+N*0.04+0.013*mod(N\,3))/TB -fps_mode passthrough -enc_time_base:v 1/90000 -movie_timescale 90000 ` +
				`-bf 0 -bsf:v setts=pts=PTS:dts=DTS:duration=if(eq(N\,9)\,45000\,DURATION) -metadata creation_time=2020-01-02T03:04:05Z -timecode 01:02:03:04`,
			[]string{sameLength, sameSound},
		},
		"hdr.mp4": {
			pattern + "-c:v libx265 -tag:v hvc1 -pix_fmt yuv420p10le -colorspace bt2020nc -color_trc smpte2084 -color_primaries bt2020 -x265-params " +
				"master-display=G(13250,34500)B(7500,3000)R(34000,16000)WP(15635,16450)L(10000000,50):max-cll=1000,400",
			[]string{sameHDR},
		},
		"fields.mov": {pattern + "-vf setfield=bff,setsar=32/27 -flags +ildct -c:v prores_ks -profile:v 1 -colorspace bt709 -color_trc bt709 -color_primaries bt709", nil},
		"alpha.mkv":  {pattern + "-vf scale=95:63 -c:v ffv1 -pix_fmt yuva420p10le -color_range pc -chroma_sample_location topleft", []string{samePixels}},
		"screen.mkv": {pattern + "-c:v libx264rgb -qp 0", []string{samePixels}},
		"raw.avi":    {pattern + "-c:v rawvideo -pix_fmt bgr24", []string{samePixels}},
		"opus.webm":  {pattern + tone + "-lossless 1", []string{samePixels, sameSound}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			printed(t, dir, "ffmpeg -v error "+c.how+" "+name)
			if said := printed(t, dir, "denoise -sigma 0 "+name+" out-"+name); said != "" {
				t.Error(said)
			}
			for _, command := range append(c.same, sameStreams, sameTimes) {
				wantSame(t, dir, command, name, "out-"+name)
			}
		})
	}
}

func TestMirroredClipsAreShownAsBefore(t *testing.T) {
	needCommand(t)
	needTool(t, "ffmpeg")
	dir := t.TempDir()
	printed(t, dir, "ffmpeg -v error"+tone+pattern+"-map 0 -map 1 -qp 0 in.mp4")
	// Each cell has 16 bits of fraction. The last track is the video.
	const zero, one = "\x00\x00\x00\x00", "\x00\x01\x00\x00"
	const upright, transposed = one + zero + zero + zero + one, zero + one + zero + one + zero
	file, err := os.ReadFile(filepath.Join(dir, "in.mp4"))
	check(t, err)
	copy(file[strings.LastIndex(string(file), upright):], transposed)
	check(t, os.WriteFile(filepath.Join(dir, "in.mp4"), file, 0o666))

	printed(t, dir, "denoise -sigma 0 in.mp4 out.mp4")
	wantSame(t, dir, sameSideData, "in.mp4", "out.mp4")
	if said := printed(t, dir, "denoise -sigma 0 in.mp4 out.mkv"); !strings.Contains(said, "turned upright") {
		t.Errorf("it said %q", said)
	}
	wantSame(t, dir, samePixels, "in.mp4", "out.mkv")
}

// printed runs a command in a folder, and returns all that it prints.
func printed(t *testing.T, dir, command string) string {
	t.Helper()
	words := strings.Fields(command)
	cmd := exec.Command(words[0], words[1:]...)
	cmd.Dir = dir
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v: %s", command, err, out)
	}
	return string(out)
}

// wantSame wants a command to print the same of two files, but for empty records.
func wantSame(t *testing.T, dir, command, a, b string) {
	t.Helper()
	of := func(file string) string {
		text := printed(t, dir, strings.Replace(command, "FILE", file, 1))
		return strings.Join(strings.Fields(strings.NewReplacer("side_data", "", ",", " ", "|", " ").Replace(text)), " ")
	}
	if before, after := of(a), of(b); before != after || before == "" {
		t.Errorf("%s\nbefore: %s\nafter:  %s", command, before, after)
	}
}
