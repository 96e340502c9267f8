package ffmpeg

import (
	"fmt"
	"math"
	"slices"

	"github.com/denoise/denoise/internal/file/imageio/video"
)

// mostMPEG4Ticks is how many a second may have in MPEG-4 Part 2.
const mostMPEG4Ticks = 1<<16 - 1

// tick returns the seconds that the encoder counts in. They are the input's where they
// can be, so that no timestamp is rounded.
func (e *encoder) tick(p plan) video.Ratio {
	tooFine := p.coder.codec == "mpeg4" && e.video.Tick.Den > mostMPEG4Ticks
	switch {
	case p.coder.steady, e.target.steady && e.target != e.container, tooFine && e.isSteady():
		return e.frames.Rate.Inverse()
	case tooFine:
		return video.Ratio{Num: 1, Den: 60000} // which the usual rates divide
	}
	return e.video.Tick
}

// A clock gives each frame its time in the encoder. That must be a whole number of ticks from 0 up,
// so all streams may go in late, by the same lead. The muxer takes that off again.
type clock struct {
	tick   float64 // in seconds, like the next two
	lead   float64
	origin float64 // the time of the input that is 0 in the output

	next  float64 // the earliest tick that is free
	moved bool    // some frame could not keep its time
}

// newClock returns the clock for a video whose first frame is shown at a time.
func (e *encoder) newClock(first float64) *clock {
	const rounding = 1e-3 // of a tick
	c := &clock{tick: e.tick(e.plan).Value()}
	if e.container != nil && e.container.broadcast {
		c.origin = e.Format.Start
	}
	start := first - c.origin
	c.lead = max(math.Ceil(start/c.tick-rounding), 0)*c.tick - start
	return c
}

// time returns when the encoder shows the next frame, given when the input does.
func (c *clock) time(seconds float64) float64 {
	const unnoticed = 0.002 // seconds, a little over the rounding of a clock that counts milliseconds
	wanted := seconds - c.origin + c.lead
	ticks := max(math.Round(wanted/c.tick), c.next)
	c.next = ticks + 1
	c.moved = c.moved || math.Abs(ticks*c.tick-wanted) > unnoticed
	return ticks * c.tick
}

// timedArguments returns all the arguments that write the output to a path by a clock.
func (e *encoder) timedArguments(c *clock, path string) []string {
	shift := words(fmt.Sprintf("-itsoffset %.6f", c.lead-c.origin))
	return slices.Concat(
		[]string{"-copyts"},
		e.inputs(e.plan, shift),
		words(fmt.Sprintf("-output_ts_offset %.6f", -c.lead)),
		e.timescales(),
		e.lastDuration(),
		e.output(e.plan),
		[]string{"file:" + path})
}

// timescales returns the arguments that give MP4 the clock of the input.
func (e *encoder) timescales() (args []string) {
	perSecond := e.video.Tick.Den
	if e.target.demuxer != boxed || e.container == nil {
		return nil
	}
	// The start of a track is stored by the movie's clock, which would count milliseconds.
	const coarsest, finest = 1000, 90000
	if e.timeline.first != 0 && e.since(version5) {
		args = words(fmt.Sprint("-movie_timescale ", min(max(perSecond, coarsest), finest)))
	}
	return append(args, "-video_track_timescale", fmt.Sprint(perSecond))
}

// lastDuration returns the arguments that say when the last frame ends, unless the rate does. They
// give it as a share of the time before, since ffmpeg 5 may tell the filter a wrong tick.
func (e *encoder) lastDuration() []string {
	t := e.timeline
	if e.isSteady() || t.last == t.first || t.lastDuration == 0 || !e.since(version5) {
		return nil
	}
	share := float64(t.lastDuration) / float64(t.last-t.first)
	return words(fmt.Sprintf(`-bsf:v:0 setts=pts=PTS:dts=DTS:duration=if(eq(N\,%d)\,(PTS-STARTPTS)*%g\,DURATION)`, t.frames-1, share))
}
