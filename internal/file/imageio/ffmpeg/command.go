package ffmpeg

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/denoise/denoise/internal/file/imageio/video"
)

// The inputs of the ffmpeg that writes the output. The clip is opened twice: in looking for the next
// subtitle, ffmpeg would otherwise read sound far ahead, and write it far from its pictures.
const (
	inputFrames = iota
	inputClip
	inputSparse
)

func (s stream) isSparse() bool { return s.Kind == "subtitle" || s.Kind == "data" }

// inputs returns the arguments that open the inputs, with options for those of the clip.
func (e *encoder) inputs(p plan, options []string) []string {
	args := words("-protocol_whitelist pipe -f matroska -i pipe:0")
	if e.container != nil {
		args = slices.Concat(args, options, e.input())
	}
	if slices.ContainsFunc(p.others, carried.isSparse) {
		args = slices.Concat(args, options, e.input())
	}
	return args
}

// output returns the arguments that describe the output, but for its timing and its name.
// The user's come late, and so prevail.
func (e *encoder) output(p plan) []string {
	args := words("-copy_unknown -max_muxing_queue_size 4096 -f " + e.target.muxer + " " + e.target.options)
	if p.coder.codec != "rawvideo" { // which would get a code that no player knows
		args = append(args, "-strict", "experimental") // for FLAC and Opus in MP4, and the like
	}
	if e.target != MXF { // whose random numbers tell editing programs one clip from another
		args = append(args, "-fflags", "+bitexact")
	}
	if e.target.demuxer == boxed {
		flags := "+faststart" // the index comes first, so that it plays while it loads
		if p.anyTags {
			flags += "+use_metadata_tags"
		}
		args = append(args, "-movflags", flags)
	}
	args = slices.Concat(args, e.streamArguments(p), e.videoArguments(p), e.opts.Arguments)
	args = append(args, "-filter:v:0", e.filters(p))
	for i, s := range e.order(p) {
		if s.Kind == "video" && s.way == copied { // whatever codec the user gave to video
			args = append(args, fmt.Sprint("-c:", i), copied)
		}
	}
	return args
}

// order returns the streams of the output. They are in the input's order, but that
// ours is the first video, and that files which are attached come last.
func (e *encoder) order(p plan) []carried {
	place := slices.IndexFunc(p.others, func(s carried) bool { return s.Kind == "video" || s.Index > e.video.Index })
	if place < 0 {
		place = len(p.others)
	}
	if e.target == MXF {
		place = 0
	}
	all := slices.Insert(slices.Clone(p.others), place, carried{stream: e.video})
	var mapped, files []carried
	for _, s := range all {
		if s.way == attached {
			files = append(files, s)
		} else {
			mapped = append(mapped, s)
		}
	}
	return append(mapped, files...)
}

// streamArguments returns those that bring each stream to the output, with its metadata.
func (e *encoder) streamArguments(p plan) []string {
	if e.container == nil {
		return words("-map 0:0")
	}
	args := words(fmt.Sprintf("-map_metadata %d -map_chapters %[1]d", inputClip))
	for _, key := range words(brandTags) {
		args = append(args, "-metadata", key+"=")
	}
	for i, s := range e.order(p) {
		add := func(option, value string) { args = append(args, fmt.Sprintf("%s:%d", option, i), value) }
		switch {
		case s.way == attached:
			kind := strings.Replace(s.Codec, "mjpeg", "jpeg", 1)
			args = append(args, "-attach", coverName(s.stream))
			add("-metadata:s", "mimetype=image/"+kind)
			add("-metadata:s", "filename="+cmp.Or(s.Tags.get("filename"), "cover."+kind))
			continue
		case s.Index == e.video.Index:
			args = append(args, "-map", fmt.Sprint(inputFrames, ":0"))
			for _, key := range s.staleTags() {
				add("-metadata:s", key+"=")
			}
			if timecode := e.timecode(); timecode != "" {
				add("-metadata:s", "timecode="+timecode)
			}
		case s.isSparse():
			args = append(args, "-map", fmt.Sprint(inputSparse, ":", s.Index))
			add("-c", s.way)
		default:
			args = append(args, "-map", fmt.Sprint(inputClip, ":", s.Index))
			add("-c", s.way)
		}
		if s.Kind == "audio" && s.way != copied {
			args = append(args, soundOptions(s, i)...)
		}
		if e.delaysTwice(s) {
			add("-bsf", "setts=ts=TS-STARTPTS")
		}
		add("-map_metadata:s", fmt.Sprint(inputClip, ":s:", s.Index))
		add("-disposition", s.dispositions())
	}
	return args
}

// delaysTwice reports whether the stream would come early. ffmpeg 5 takes the delay of Opus off
// its times when it reads Matroska, and does not put it back when it writes that.
func (e *encoder) delaysTwice(s carried) bool {
	inMatroska := e.container.demuxer == Matroska.demuxer && e.target.demuxer == Matroska.demuxer
	return inMatroska && s.Codec == "opus" && s.way == copied && s.Start < 0 && e.since(version5) && !e.since(version6)
}

// soundOptions returns those of the i-th stream, which is converted.
func soundOptions(s carried, i int) []string {
	const (
		bitsPerChannel = 96_000  // a second, at which the lossy codecs are transparent
		mostBits       = 640_000 // that AC-3 allows
	)
	options := fmt.Sprintf("-b:%d %d", i, min(max(s.Channels, 2)*bitsPerChannel, mostBits))
	switch {
	case strings.HasPrefix(s.way, "pcm_"):
		options = ""
	case s.way == "libvorbis": // it refuses rates that it thinks too high
		options = fmt.Sprintf("-q:%d 7", i)
	}
	return words(options)
}

// dispositions returns the flags of a stream, such as default+forced, or 0.
func (s stream) dispositions() string {
	var set []string
	for _, name := range slices.Sorted(maps.Keys(s.Disposition)) {
		if s.Disposition[name] != 0 {
			set = append(set, name)
		}
	}
	return cmp.Or(strings.Join(set, "+"), "0")
}

// staleTags returns the keys of those tags that describe how a stream was coded, and not what it shows.
func (s stream) staleTags() (keys []string) {
	for key := range s.Tags {
		name, _, _ := strings.Cut(strings.ToLower(key), "-") // before any language
		if strings.HasPrefix(name, "_statistics_") || slices.Contains(words("bps number_of_bytes encoder encoder_settings rotate alpha_mode"), name) {
			keys = append(keys, key)
		}
	}
	return keys
}

// threads is fixed because some encoders give other bytes for another number.
const threads = "4"

// videoArguments returns those of the video's encoder.
func (e *encoder) videoArguments(p plan) []string {
	options := []string{"-c", p.coder.name, "-pix_fmt", p.pixels, "-threads", threads, "-enc_time_base", e.tick(p).String()}
	options = append(options, words(p.profile)...)
	switch {
	case e.opts.Arguments != nil:
	case e.exact && p.coder.exact != "" || p.coder.lossless:
		options = append(options, words(p.coder.exact)...)
	default:
		options = append(options, words(p.coder.fine)...)
	}
	if p.coder.name == "libx265" {
		options = append(options, "-x265-params", e.x265Parameters())
	}
	if e.staysInterlaced() && p.coder.fields {
		options = append(options, "-flags", "+ildct+ilme")
	}
	// Frames that are coded out of order get wrong durations if those differ, and wrong times in AVI.
	if !e.isSteady() || e.target == AVI {
		options = append(options, "-bf", "0")
	}
	if tag := e.fourCCFor(p.coder.codec); tag != "" {
		options = append(options, "-tag", tag)
	}
	for _, tag := range e.colourTags(p) {
		options = append(options, "-"+tag.option, tag.value)
	}
	if e.frames.Siting != "" {
		options = append(options, "-chroma_sample_location", e.frames.Siting)
	}
	for i := 0; i < len(options); i += 2 {
		options[i] += ":v:0"
	}
	return append(options, e.passthrough()...)
}

func (e *encoder) x265Parameters() string {
	parameters := "log-level=error:pools=" + threads + e.video.x265HDR()
	if e.exact && e.opts.Arguments == nil {
		parameters += ":lossless=1"
	}
	return parameters
}

// fourCCFor returns the code by which players know a codec, where ffmpeg's choice would be another.
func (e *encoder) fourCCFor(codec string) string {
	switch {
	case codec == "hevc" && e.target.demuxer == boxed && e.video.FourCC != "hev1":
		return "hvc1" // Apple's players take no other
	case codec == "mpeg4" && e.target == AVI && slices.Contains(words("XVID xvid DIVX DX50"), e.video.FourCC):
		return e.video.FourCC
	}
	return ""
}

// A colourTag says how values stand for colours. The encoder's option and the filter's have names of their own.
type colourTag struct{ option, parameter, value string }

// rgbMatrix returns the matrix that turns RGB into luma and chroma for an encoder that takes nothing
// else. It is the one that players guess by the size, should the tag be lost.
func (e *encoder) rgbMatrix() string {
	const standardDefinition = 576 // lines
	if e.frames.Height <= standardDefinition {
		return "smpte170m"
	}
	return "bt709"
}

// colourTags returns those that are known of the encoded frames.
func (e *encoder) colourTags(p plan) []colourTag {
	matrix, levels := known(e.video.Matrix), known(e.video.Range)
	if e.frames.FullRange {
		levels = "pc"
	}
	switch {
	case e.wantsRGB() && p.tried && !p.madeRGB:
		matrix, levels = e.rgbMatrix(), "tv"
	case e.wantsRGB() && p.tried:
		matrix = "0" // RGB, for which the option and the filter have different names
	case e.wantsRGB() || p.madeRGB:
		matrix, levels = "", ""
	}
	// The options have older names for two curves.
	transfer := strings.NewReplacer("bt470m", "4", "bt470bg", "5").Replace(known(e.video.Transfer))
	return slices.DeleteFunc([]colourTag{
		{"colorspace", "colorspace", matrix},
		{"color_range", "range", levels},
		{"color_trc", "color_trc", transfer},
		{"color_primaries", "color_primaries", known(e.video.Primaries)},
	}, func(t colourTag) bool { return t.value == "" })
}

// turnsPixels reports whether the frames are stored upright, since the container is not told to turn them.
func (e *encoder) turnsPixels() bool {
	return !e.frames.Orientation.IsUpright() && e.target.demuxer != boxed
}

func (e *encoder) staysInterlaced() bool { return e.frames.Interlaced && !e.turnsPixels() }

// filters returns those that tag the frames, and the user's after them.
func (e *encoder) filters(p plan) string {
	h := e.frames
	aspect := "0"
	if h.Aspect != (video.Ratio{}) {
		aspect = fmt.Sprintf("%d/%d:max=%d", h.Aspect.Num, h.Aspect.Den, max(h.Aspect.Num, h.Aspect.Den))
	}
	// Some encoders crash on frames that are not aligned in memory, as a copy is.
	filters := []string{"copy", "setsar=" + aspect}
	if e.turnsPixels() {
		filters = append(filters, turns[h.Orientation].filters)
	}
	switch {
	case e.wantsRGB() && p.tried && !p.madeRGB:
		filters = append(filters, "scale=out_range=tv:out_color_matrix="+e.rgbMatrix())
	case !e.wantsRGB() && !p.madeRGB:
		filters = append(filters, keepRange(h))
	}
	parameters := "setparams=field_mode=prog"
	switch {
	case e.staysInterlaced() && h.BottomFirst:
		parameters = "setparams=field_mode=bff"
	case e.staysInterlaced():
		parameters = "setparams=field_mode=tff"
	}
	p.madeRGB = p.madeRGB && e.wantsRGB() // other frames become RGB after these filters, by their tags
	for _, tag := range e.colourTags(p) {
		parameters += ":" + tag.parameter + "=" + tag.value
	}
	filters = append(filters, parameters)
	if theirs, found := lastOption(e.opts.Arguments, "-vf -filter:v -filter:v:0"); found {
		filters = append(filters, theirs)
	}
	return strings.Join(filters, ",")
}
