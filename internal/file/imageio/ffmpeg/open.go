package ffmpeg

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/imageio/video"
	"github.com/denoise/denoise/internal/file/program"
)

// A clip is a video on its way in. If it comes from YUV4MPEG2, it has no container, path or timeline.
type clip struct {
	*report
	video    stream // the one that is denoised
	header   video.Header
	timeline timeline

	container *Container
	path      string
	ctx       context.Context
	folder    *program.Folder
}

// Open is a codec.Opener.
func (c *Container) Open(ctx context.Context, in codec.Input) (*codec.File, error) {
	if err := Find(); err != nil {
		return nil, codec.Refusal(err.Error())
	}
	if c.isCutShort(in.File) {
		return nil, errCutShort
	}
	folder, err := program.NewFolder()
	if err != nil {
		return nil, codec.Refusal(err.Error())
	}
	ctx, cancel := context.WithCancel(ctx)
	source := &clip{container: c, path: in.Path, ctx: ctx, folder: folder}
	d := &decoder{clip: source, warn: in.Warn}
	file := &codec.File{Video: &source.header, Rewrite: source.newEncoder}
	file.Close = func() {
		cancel()
		d.close()
		folder.Close()
	}
	if err := source.examine(in); err != nil {
		err = cmp.Or(ctx.Err(), error(codec.Refusal(err.Error()))) // the file need not be at fault
		file.Close()
		return nil, err
	}
	file.Pages, file.Decode = source.header.Pages(d.next)
	file.Attached = source.attached()
	return file, nil
}

func (c *clip) input() []string { return c.container.input(c.path) }

func (c *clip) run(j *job) error { return j.run(c.ctx, c.folder) }

func (c *clip) seconds(ticks int64) float64 { return float64(ticks) * c.video.Tick.Value() }

// examine learns all that is needed of the file.
func (c *clip) examine(in codec.Input) (err error) {
	if c.path == "" {
		if c.path, err = c.copy(in.File); err != nil {
			return err
		}
	}
	if c.report, err = c.container.describe(c.ctx, c.folder, c.path); err != nil {
		return err
	}
	var found bool
	c.video, found = c.mainVideo()
	switch {
	case !found:
		return codec.Refusal("it has no video stream")
	case c.video.Pixels == "" || c.video.Tick.Value() == 0 || codec.CheckSize(c.video.Width, c.video.Height) != nil:
		return fmt.Errorf("this ffmpeg cannot decode %v; the file is damaged, or needs an ffmpeg with that codec", c.video)
	}
	if err := codec.CheckFrame(video.Header{Width: c.video.Width, Height: c.video.Height}, in.MaxPixels); err != nil {
		return err
	}
	if err := c.scan(); err != nil {
		return err
	}
	first, err := c.container.firstFrame(c.ctx, c.folder, c.path, &c.video, c.timeline.skipped)
	c.header = c.headerWith(first)
	return err
}

// copy puts a file that has no name into the folder, and returns its path.
func (c *clip) copy(file *io.SectionReader) (string, error) {
	const name = "input"
	err := c.folder.Write(name, func(w io.Writer) error { return codec.Copy(w, file, 0, file.Size()) })
	return c.folder.Path(name), err
}

func (c *clip) headerWith(first frameReport) video.Header {
	s := c.video
	h := c.pixelFormat(s.Pixels).samples()
	h.Width, h.Height = s.Width, s.Height
	h.Alpha = h.Alpha || s.hasAlphaBeside()
	h.FullRange = s.Range == "pc" || h.Sampling == video.RGB || s.Pixels != withoutJ(s.Pixels)
	h.Siting = known(s.Siting)
	h.Interlaced = first.Interlaced != 0 || s.isInterlaced()
	h.BottomFirst = strings.HasPrefix(s.FieldOrder, "b")
	if first.Interlaced != 0 {
		h.BottomFirst = first.TopFirst == 0
	}
	h.Rate = s.rate(h.Interlaced)
	h.Aspect = s.Aspect
	h.Orientation = s.orientation()
	h.Length = c.timeline.frames
	if t := c.timeline; h.Interlaced && t.last > t.first { // each field may have a packet
		h.Length = min(h.Length, 1+int64(math.Round(c.seconds(t.last-t.first)*h.Rate.Value())))
	}
	return h
}

// known returns the value of a tag, or "" if it says nothing.
func known(value string) string {
	if slices.Contains(words("unknown unspecified reserved"), value) {
		return ""
	}
	return value
}

func (s stream) isInterlaced() bool { return slices.Contains(words("tt bb tb bt"), s.FieldOrder) }

// hasAlphaBeside reports whether the stream is VP8 or VP9 with alpha, which only libvpx decodes.
func (s stream) hasAlphaBeside() bool {
	return s.Tags.get("alpha_mode") == "1" && s.Pixels == "yuv420p" && (s.Codec == "vp8" || s.Codec == "vp9")
}

// usualRate stands in for one that a file does not give, as it does in ffmpeg.
var usualRate = video.Ratio{Num: 25, Den: 1}

// rate returns the nominal frames a second. That is the rate of the grid, unless that counts fields,
// or is only the clock of frames that come at odd times.
func (s stream) rate(interlaced bool) video.Ratio {
	const fastestGrid = 240 // frames a second, as in a phone's slow motion
	base, mean := s.BaseRate.Value(), s.MeanRate.Value()
	if mean > 0 && (base > fastestGrid || interlaced && math.Round(base/mean) == 2) {
		return s.MeanRate
	}
	return cmp.Or(s.BaseRate, s.MeanRate, usualRate)
}

// isSteady reports whether each frame lasts about as long as the rate says.
func (c *clip) isSteady() bool {
	const slack = 0.25 // of a frame, for clocks that jitter or count only milliseconds
	fits := func(ticks int64) bool { return math.Abs(c.seconds(ticks)*c.header.Rate.Value()-1) < slack }
	t := c.timeline
	return (t.gaps <= 0 || fits(t.shortestGap) && fits(t.longestGap)) && (t.lastDuration == 0 || fits(t.lastDuration))
}

// others returns the streams beside the video, but for the tracks of MP4 that ffmpeg
// reads as chapters or a timecode, and writes anew.
func (c *clip) others() []stream {
	return slices.DeleteFunc(slices.Clone(c.Streams), func(s stream) bool {
		isChapters := s.Kind == "data" && s.FourCC == "text" && len(c.Chapters) > 0
		return s.Index == c.video.Index || s.FourCC == "tmcd" || isChapters
	})
}

// attached names what a stream of bare frames would lose.
func (c *clip) attached() (names []string) {
	for _, s := range c.others() {
		names = append(names, s.String())
	}
	if !c.isSteady() {
		names = append(names, "the times of the frames")
	}
	if !c.header.Orientation.IsUpright() {
		names = append(names, "the rotation")
	}
	return append(names, c.lost(new(report), stream{})...)
}
