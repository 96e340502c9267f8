package ffmpeg

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/denoise/denoise/internal/file/imageio/video"
)

// audit compares the finished file with the input, and tells of what did not arrive.
func (e *encoder) audit() error {
	made, err := e.target.describe(e.ctx, e.folder, e.path)
	if err != nil {
		return err
	}
	s, found := made.mainVideo()
	if !found {
		return errNotHeld
	}
	first, err := e.target.firstFrame(e.ctx, e.folder, e.path, &s, 0)
	if err != nil {
		return err
	}
	if e.userPixels() == "" && !e.keepsSamples(s.Pixels, s.hasAlphaBeside()) {
		e.warnf("%s cannot hold %s samples: written as %s; a .mkv with -encoder '-c:v ffv1' keeps them", s.Codec, planarName(e.frames), s.Pixels)
	}
	if bits := e.pixelFormat(s.Pixels).samples().Bits; e.opts.Depth != "" && bits > e.frames.Bits {
		e.warnf("%s has no samples of %d bits, so they are stored in %d", s.Codec, e.frames.Bits, bits)
	}
	if e.clock.moved {
		e.warnf("frames are moved to the steady rate that %s in %s needs; H.264 in MP4 or Matroska keeps their times", s.Codec, e.target.Name)
	}
	lost := e.lost(made, s)
	if e.staysInterlaced() && first.Interlaced == 0 && !s.isInterlaced() {
		lost = append(lost, "the order of the fields")
	}
	if e.frames.FullRange && s.Range != "pc" && video.Halvings[e.frames.Sampling] != [2]int{} {
		lost = append(lost, "the mark of full range")
	}
	if !e.turnsPixels() && math.Abs(math.Log(cmp.Or(e.frames.Aspect.Value(), 1)/cmp.Or(s.Aspect.Value(), 1))) > aspectSlack {
		lost = append(lost, "the aspect of the pixels")
	}
	// These start all streams together. AVI does too, but then waits.
	if (e.target == MXF || e.target == DV) && e.startsApart() {
		lost = append(lost, "the offset between picture and sound")
	}
	for _, key := range words("language title") {
		if e.lostTrackTag(made, key) {
			lost = append(lost, "the "+key+" of a stream")
		}
	}
	for _, what := range lost {
		e.opts.Drop(what)
	}
	return nil
}

// startsApart reports whether some sound starts more than a frame before or after the video.
func (e *encoder) startsApart() bool {
	return slices.ContainsFunc(e.plan.others, func(s carried) bool {
		offset := float64(s.Start)*s.Tick.Value() - e.seconds(e.video.Start)
		return s.Kind == "audio" && math.Abs(offset)*e.frames.Rate.Value() > 1
	})
}

// lostTrackTag reports whether fewer streams of the finished file have a tag than went into it.
func (e *encoder) lostTrackTag(made *report, key string) bool {
	has := func(s stream) bool { return s.Tags.get(key) != "" && s.Tags.get(key) != "und" }
	missing := 0
	for _, s := range e.order(e.plan) {
		if has(s.stream) {
			missing++
		}
	}
	for _, s := range made.Streams {
		if has(s) {
			missing--
		}
	}
	return missing > 0
}

// aspectSlack is the share by which the aspect of pixels may be rounded.
const aspectSlack = 0.01

// keepsSamples reports whether a pixel format has the channels, the resolution and the bits of the frames.
func (e *encoder) keepsSamples(pixels string, alphaBeside bool) bool {
	was, is := e.frames, e.pixelFormat(pixels).samples()
	if was.Sampling == video.Mono && is.Sampling != video.RGB { // some decoders add blank chroma
		is.Sampling = video.Mono
	}
	return is.Sampling == was.Sampling && is.Bits >= was.Bits && (is.Alpha || alphaBeside || !was.Alpha)
}

// notableSideData has words in the names of the kinds that a viewer would miss, and our names for them.
var notableSideData = [][2]string{
	{mastering, "the mastering display of HDR"},
	{lightLevel, "the light levels of HDR"},
	{"DOVI", "Dolby Vision"},
	{"Dolby Vision", "Dolby Vision"},
	{"HDR Dynamic", "the dynamic metadata of HDR"},
	{"Ambient", "the viewing environment of HDR"},
	{"Closed Captions", "the closed captions"},
	{"Stereo 3D", "the stereo layout"},
	{"Spherical", "the spherical projection"},
	{"ICC", "the ICC profile"},
	{cropping, "the cropping"},
}

// lost names the metadata that the clip has, and that another file and its video lack.
func (c *clip) lost(made *report, s stream) (names []string) {
	lacks := func(was, is string) bool { return known(was) != "" && was != "gbr" && is != was }
	if lacks(c.video.Matrix, s.Matrix) || lacks(c.video.Transfer, s.Transfer) || lacks(c.video.Primaries, s.Primaries) {
		names = append(names, "the colour tags")
	}
	for _, kind := range notableSideData {
		if c.video.side(kind[0]) != nil && s.side(kind[0]) == nil {
			names = append(names, kind[1])
		}
	}
	if len(made.Chapters) < len(c.Chapters) {
		names = append(names, "the chapters")
	}
	if c.timecode() != "" && made.timecode() == "" {
		names = append(names, "the timecode")
	}
	for _, key := range c.lostTags(made) {
		names = append(names, "the tag "+key)
	}
	return names
}

// brandTags name the kind of an MP4 file, and would be wrong in another.
const brandTags = "major_brand minor_version compatible_brands"

// ownTags are written anew for each file, if at all.
const ownTags = brandTags + " encoder software timecode"

// lostTags returns the keys of the clip's tags that another file lacks.
func (c *clip) lostTags(made *report) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(c.Format.Tags)), func(key string) bool {
		return slices.Contains(words(ownTags), strings.ToLower(key)) || c.Format.Tags[key] == "" || made.Format.Tags.get(key) != ""
	})
}

// timecode returns that of the first frame, wherever the file has it, or "".
func (r *report) timecode() string {
	timecode := r.Format.Tags.get("timecode")
	for _, s := range r.Streams {
		timecode = cmp.Or(timecode, s.Tags.get("timecode"))
	}
	return timecode
}
