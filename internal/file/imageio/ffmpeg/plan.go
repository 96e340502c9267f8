package ffmpeg

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/denoise/denoise/internal/file/imageio/video"
	"github.com/denoise/denoise/internal/picture/raster"
)

// A plan is one way to write the output.
type plan struct {
	coder   coder
	profile string // options
	pixels  string // the format that the encoder is asked for; it takes the nearest that it has
	// madeRGB says whether that turned out to be RGB. It is set once the plan has been tried.
	madeRGB, tried bool
	others         []carried
	anyTags        bool // MP4 holds tags of any name, in the way of QuickTime
}

// A carried stream is one beside the video, with the encoder that takes it to the output.
type carried struct {
	stream
	way string
}

// The ways that are no encoders.
const (
	copied   = "copy"
	attached = "attach" // for cover art, which in Matroska is a file
)

// choose finds the plan that keeps the most, by trying them, and warns of what it changes.
func (e *encoder) choose() error {
	candidates := e.candidates()
	// Usually all can stay as it is, which takes one trial.
	whole := candidates[0]
	for _, s := range e.others() {
		whole.others = append(whole.others, carried{s, e.ways(s)[0]})
	}
	made, err := e.try(&whole)
	e.plan = whole
	if err != nil || !e.suits(whole, made) {
		if made, err = e.chooseVideo(candidates); err != nil {
			return err
		}
		if made, err = e.chooseOthers(made); err != nil {
			return err
		}
	}
	e.plan.anyTags = e.target.demuxer == boxed && len(e.lostTags(made)) > 0 && !slices.ContainsFunc(e.Streams, stream.isCover)
	e.warnOfChanges()
	return e.ctx.Err()
}

// candidates returns the plans for the video alone, the best first.
func (e *encoder) candidates() (plans []plan) {
	pixels := planarName(e.frames)
	if source := e.pixelFormat(e.video.Pixels); source.Flags.Palette == 0 && planarName(source.samples()) == pixels {
		pixels = cmp.Or(withoutJ(source.Name), pixels) // the same samples, perhaps packed
	}
	if named, found := userCoder(e.opts.Arguments); found {
		return []plan{{coder: named, pixels: pixels}}
	}
	codecs := words(e.video.Codec + " " + e.target.videos)
	if e.exact && slices.Contains(codecs, "ffv1") {
		codecs = words(e.video.Codec + " ffv1 " + e.target.videos)
	}
	for i, codec := range codecs {
		for _, c := range codersOf(codec) {
			// The two faces of x264 would each convert what the other takes as it is.
			wrongFace := codec == "h264" && (c.name == "libx264rgb") != (e.wantsRGB() && !strings.HasPrefix(e.userPixels(), "yuv"))
			if wrongFace || slices.Index(codecs, codec) < i {
				continue
			}
			for _, profile := range e.profiles(codec) {
				plans = append(plans, plan{coder: c, profile: profile, pixels: pixels})
			}
		}
	}
	return plans
}

// userPixels returns the pixel format that the user's arguments name, or "".
func (e *encoder) userPixels() string {
	name, _ := lastOption(e.opts.Arguments, "-pix_fmt -pix_fmt:v -pix_fmt:v:0")
	return name
}

func (e *encoder) wantsRGB() bool { return e.frames.Sampling == video.RGB }

// suits reports whether a plan that works needs no better one: it keeps the input's codec, or all of the samples.
func (e *encoder) suits(p plan, made *report) bool {
	s, _ := made.mainVideo()
	keepsExact := !e.exact || p.coder.lossless || p.coder.exact != ""
	keepsSamples := e.keepsSamples(s.Pixels, s.hasAlphaBeside())
	if p.coder.codec == e.video.Codec && e.pixelFormat(e.video.Pixels).Flags.Palette == 0 {
		return keepsExact
	}
	return keepsExact && keepsSamples
}

// unaided returns a copy of the encoder for trials without the user's arguments.
func (e *encoder) unaided() *encoder {
	plain := *e
	plain.opts.Arguments = nil
	return &plain
}

// chooseVideo takes the first candidate that suits, or else the first that works.
func (e *encoder) chooseVideo(candidates []plan) (best *report, firstErr error) {
	// Arguments that are wrong for one encoder must not lead to another, which ignores them.
	if unaided := e.unaided(); e.opts.Arguments != nil && len(candidates) > 1 {
		if _, err := unaided.chooseVideo(candidates); err == nil {
			candidates = []plan{unaided.plan}
		}
	}
	for _, p := range candidates {
		made, err := e.try(&p)
		firstErr = cmp.Or(firstErr, err)
		if err != nil {
			continue
		}
		if e.suits(p, made) {
			e.plan = p
			return made, nil
		}
		if best == nil {
			e.plan, best = p, made
		}
	}
	switch {
	case best != nil:
		return best, nil
	case e.opts.Arguments != nil:
		return nil, fmt.Errorf("%w; check -encoder", firstErr)
	}
	return nil, fmt.Errorf("%w; write a .mkv, or name a codec with -encoder", firstErr)
}

// chooseOthers adds to the plan each stream that the output takes in some way. Given the report of the
// plan's trial, it returns that of the new plan.
func (e *encoder) chooseOthers(made *report) (*report, error) {
	for _, s := range e.others() {
		p, with, err := e.tryWith(e.plan, s)
		if err == nil {
			e.plan, made = p, with
			continue
		}
		if e.opts.Arguments == nil {
			e.opts.Drop(s.String())
			continue
		}
		// The user's arguments may be at fault, or may leave the stream out, as -an does.
		if _, _, anyway := e.unaided().tryWith(e.plan, s); anyway != nil {
			e.opts.Drop(s.String())
		} else if err != errNotHeld {
			return nil, fmt.Errorf("%w; check -encoder", err)
		}
	}
	return made, nil
}

// tryWith returns the first plan that works of those that add a stream to p.
func (e *encoder) tryWith(p plan, s stream) (_ plan, made *report, err error) {
	before := slices.Clip(p.others)
	for _, way := range e.ways(s) {
		p.others = append(before, carried{s, way})
		if made, err = e.try(&p); err == nil {
			break
		}
	}
	return p, made, err
}

// ways returns those in which a stream might get into the output, the best first.
func (e *encoder) ways(s stream) []string {
	ways := []string{copied}
	switch {
	case s.isCover() && e.target == Matroska:
		return []string{attached}
	case s.Kind == "subtitle":
		return append(ways, words("mov_text srt webvtt")...)
	case s.Kind != "audio":
		return ways
	case strings.HasPrefix(s.Codec, "pcm_") || slices.Contains(words("flac alac truehd wavpack"), s.Codec):
		ways = append(ways, words("alac pcm_s24le")...)
	}
	return append(ways, words(e.target.sounds)...)
}

var errNotHeld = errors.New("ffmpeg wrote a stream that it cannot read back")

// try writes one blank frame and the start of the other streams, and returns what ffprobe makes of that.
func (e *encoder) try(p *plan) (*report, error) {
	const name = "trial"
	if err := e.extractCovers(*p); err != nil {
		return nil, err
	}
	blank := video.Frame{}
	for _, l := range e.frames.Planes() {
		blank.Planes = append(blank.Planes, raster.New(l))
	}
	if e.frames.Alpha {
		blank.Alpha = raster.New(e.frames.Plane()).Pix
	}
	in := bytes.NewBuffer(transportHeader(e.frames, e.video))
	_ = writeFrame(in, e.frames, blank, 0) // a buffer takes all
	args := slices.Concat(e.inputs(*p, nil), e.output(*p), words("-t 1 file:"+name))
	if err := e.run(&job{program: ffmpeg, args: args, in: in}); err != nil {
		return nil, err
	}
	made, err := e.target.describe(e.ctx, e.folder, name)
	if err != nil {
		return nil, err
	}
	s, found := made.mainVideo()
	if !found || s.Codec == "" || p.coder.codec != "" && s.Codec != p.coder.codec || !e.holdsOthers(*p, made) {
		return nil, errNotHeld
	}
	p.madeRGB = e.pixelFormat(s.Pixels).samples().Sampling == video.RGB
	p.tried = true
	return made, nil
}

// holdsOthers reports whether a trial has the streams of its plan. Some muxers take
// any stream, and write what nothing can read.
func (e *encoder) holdsOthers(p plan, made *report) bool {
	left := slices.Clone(made.Streams)
	for _, s := range p.others {
		// Only its packets show a stream there, and the trial may be too short to have any.
		if e.target == MPEG && e.container == MPEG {
			continue
		}
		i := slices.IndexFunc(left, func(m stream) bool {
			switch {
			case m.Kind != s.Kind || m.isCover() != s.isCover():
				return false
			case s.Kind == "data":
				return m.Codec == s.Codec && m.FourCC == s.FourCC
			}
			return m.Codec == s.Codec || s.way != copied || e.opts.Arguments != nil
		})
		if i < 0 {
			return false
		}
		left = slices.Delete(left, i, i+1)
	}
	return true
}

func coverName(s stream) string { return fmt.Sprint("cover", s.Index) }

// extractCovers puts the pictures that a plan attaches into the folder.
func (e *encoder) extractCovers(p plan) error {
	for _, s := range p.others {
		if s.way != attached {
			continue
		}
		extract := words(fmt.Sprintf("-map 0:%d -c copy -frames:v 1 -f rawvideo file:%s", s.Index, coverName(s.stream)))
		if err := e.run(&job{program: ffmpeg, args: append(e.input(), extract...)}); err != nil {
			return err
		}
	}
	return nil
}

func (e *encoder) warnOfChanges() {
	c := e.plan.coder
	if _, named := userCoder(e.opts.Arguments); !named && e.container != nil && c.codec != e.video.Codec {
		e.warnf("the video is written as %s, since this ffmpeg cannot write it as %s in %s; -encoder chooses another codec", c.codec, e.video.Codec, e.target.Name)
	}
	if e.exact && e.opts.Arguments == nil && !c.lossless && c.exact == "" {
		e.warnf("the video was lossless, and as %s it is not; a .mkv keeps it so", c.codec)
	}
	if e.turnsPixels() {
		e.warnf("the frames are turned upright, since only MP4 and MOV are given a rotation")
	}
	for _, s := range e.plan.others {
		switch {
		case s.isVideo():
			e.warnf("%v is copied, and not denoised", s.stream)
		case s.way != copied && s.way != attached:
			e.warnf("%v is converted to %s, since %s cannot hold it", s.stream, strings.TrimPrefix(s.way, "lib"), e.target.Name)
		}
	}
}
