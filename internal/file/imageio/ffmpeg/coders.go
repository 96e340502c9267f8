package ffmpeg

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/denoise/denoise/internal/file/imageio/video"
)

// A coder is one of ffmpeg's video encoders, with our settings for it.
type coder struct {
	codec string
	name  string

	fine     string // the options for a quality that shows no loss
	exact    string // those for no loss at all, if it has such a mode
	lossless bool   // it has no other
	fields   bool   // it can code the fields of a frame apart
	steady   bool   // it takes only frames at a steady rate
}

// finestSteps is for the encoders that have no measure of quality, only a quantiser.
const finestSteps = "-q 1 -qmin 1"

// coders has those of each codec in the order of preference. One that is missing is passed over.
var coders = []coder{
	{codec: "h264", name: "libx264", fine: "-crf 14", exact: "-qp 0", fields: true},
	{codec: "h264", name: "libx264rgb", fine: "-crf 14", exact: "-qp 0", fields: true},
	{codec: "hevc", name: "libx265", fine: "-crf 14", exact: "-crf 0"}, // see x265Parameters
	{codec: "vp9", name: "libvpx-vp9", fine: "-crf 12 -b 0 -cpu-used 2 -row-mt 1", exact: "-lossless 1 -cpu-used 2 -row-mt 1"},
	{codec: "vp8", name: "libvpx", fine: "-crf 4 -qmax 10 -b 200M -auto-alt-ref 0"},
	{codec: "av1", name: "libaom-av1", fine: "-crf 12 -b 0 -cpu-used 6 -row-mt 1", exact: "-crf 0 -b 0 -cpu-used 6 -aom-params lossless=1"},
	{codec: "av1", name: "libsvtav1", fine: "-crf 14 -preset 8"},
	{codec: "av1", name: "librav1e", fine: "-qp 40 -speed 8"},
	{codec: "mpeg1video", name: "mpeg1video", fine: finestSteps, steady: true},
	{codec: "mpeg2video", name: "mpeg2video", fine: finestSteps, fields: true, steady: true},
	{codec: "mpeg4", name: "mpeg4", fine: finestSteps, fields: true},
	{codec: "mjpeg", name: "mjpeg", fine: finestSteps},
	{codec: "h263", name: "h263", fine: finestSteps, steady: true},
	{codec: "flv1", name: "flv", fine: finestSteps},
	{codec: "wmv1", name: "wmv1", fine: "-q 2"},
	{codec: "wmv2", name: "wmv2", fine: "-q 2"},
	{codec: "msmpeg4v2", name: "msmpeg4v2", fine: "-q 2"},
	{codec: "msmpeg4v3", name: "msmpeg4", fine: "-q 2"},
	{codec: "theora", name: "libtheora", fine: "-q 10", steady: true},
	{codec: "prores", name: "prores_ks", fine: "-vendor apl0", fields: true},
	{codec: "dnxhd", name: "dnxhd", fields: true},
	{codec: "cfhd", name: "cfhd"},
	{codec: "dvvideo", name: "dvvideo", fields: true, steady: true},
	{codec: "ffv1", name: "ffv1", exact: "-level 3 -g 1", lossless: true},
	{codec: "huffyuv", name: "huffyuv", lossless: true},
	{codec: "ffvhuff", name: "ffvhuff", lossless: true},
	{codec: "utvideo", name: "utvideo", lossless: true},
	{codec: "magicyuv", name: "magicyuv", lossless: true},
	{codec: "png", name: "png", lossless: true},
	{codec: "tiff", name: "tiff", lossless: true},
	{codec: "qtrle", name: "qtrle", lossless: true},
	{codec: "jpeg2000", name: "jpeg2000", exact: "-pred 1", lossless: true},
	{codec: "v210", name: "v210", lossless: true},
	{codec: "r210", name: "r210", lossless: true},
	{codec: "rawvideo", name: "rawvideo", lossless: true},
}

// otherLossless are the lossless codecs that are only read.
const otherLossless = "lagarith tscc zmbv cscd fraps sheervideo ylc mszh zlib flashsv jpegls ljpeg dpx exr bmp r10k v410 v308 v408 012v"

func codersOf(codec string) []coder {
	return slices.DeleteFunc(slices.Clone(coders), func(c coder) bool { return c.codec != codec })
}

// userCoder returns the encoder that a user's arguments name, with what we know of it.
func userCoder(args []string) (named coder, found bool) {
	name, found := lastOption(args, "-c:v -codec:v -vcodec -c:v:0 -codec:v:0")
	i := slices.IndexFunc(coders, func(c coder) bool { return c.name == name })
	if i < 0 {
		return coder{name: name}, found
	}
	return coders[i], found
}

// lastOption returns the value of the last option that has one of the names.
func lastOption(args []string, names string) (value string, found bool) {
	for i := 1; i < len(args); i++ {
		if slices.Contains(words(names), args[i-1]) {
			value, found = args[i], true
		}
	}
	return value, found
}

// bypass matches the fields in the headers of H.264, HEVC, VP9 and AV1 that tell whether they quantise.
var bypass = regexp.MustCompile(`(transform_bypass_flag|transquant_bypass_enabled_flag|base_q_idx) +[01]+ = (\d+)`)

// isLossless reports whether the video was coded without loss.
func (c *clip) isLossless() bool {
	own := codersOf(c.video.Codec)
	switch {
	case len(own) == 0:
		return slices.Contains(words(otherLossless), c.video.Codec)
	case own[0].lossless || own[0].exact == "":
		return own[0].lossless
	}
	var exact, lossy bool
	trace := words(fmt.Sprintf("-map 0:%d -c copy -bsf:v trace_headers -frames:v %d -f null -", c.video.Index, firstPackets))
	err := c.run(&job{program: ffmpeg, args: append(c.input(), trace...), listen: func(line string) {
		if found := bypass.FindStringSubmatch(line); found != nil {
			skips := strings.HasSuffix(found[1], "flag") == (found[2] != "0") // a flag that is set, or a step of 0
			exact = exact || skips
			lossy = lossy || !skips
		}
	}})
	return err == nil && exact && !lossy
}

// profiles returns the options that keep the profile of the video in a codec, and then any
// that may do if those fail.
func (c *clip) profiles(codec string) []string {
	own := ""
	if codec == c.video.Codec {
		own = strings.ToLower(c.video.Profile)
	}
	switch codec {
	case "prores":
		names := words("proxy lt standard hq 4444 xq") // in the order of their numbers
		switch {
		case slices.Contains(names, own):
		case c.header.Alpha || c.header.Sampling == "444" || c.header.Sampling == video.RGB:
			own = "4444"
		default:
			own = "hq"
		}
		return []string{fmt.Sprint("-profile ", slices.Index(names, own))}
	case "dnxhd":
		if level, _ := strings.CutPrefix(own, "dnxhr "); slices.Contains(words("lb sq hq hqx 444"), level) {
			return []string{"-profile dnxhr_" + level}
		}
		// DNxHD has a few rates for each size. These are the highest for 1080 and 720 lines, and for 1440 columns.
		return []string{"-b 185M", "-b 220M", "-b 145M", "-profile dnxhr_hqx"}
	}
	return []string{""}
}
