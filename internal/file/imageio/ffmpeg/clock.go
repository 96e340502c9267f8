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
	timing := fmt.Sprintf("-output_ts_offset %.6f", -c.lead)
	if e.target.demuxer == boxed && e.video.Tick.Num == 1 && e.container != nil {
		timing += fmt.Sprint(" -video_track_timescale ", e.video.Tick.Den)
	}
	if e.target.demuxer == boxed && e.isRecent() && c.origin+c.lead != 0 || e.target.demuxer == boxed && e.isRecent() && e.timeline.first != 0 {
		timing += fmt.Sprint(" -movie_timescale ", min(max(e.video.Tick.Den, 1000), 90000)) // in which the start is stored
	}
	if t := e.timeline; t.timed && t.lastDuration > 0 && e.isRecent() {
		// No frame follows the last one to tell when it ends.
		from := e.seconds(t.last) - c.origin + c.lead - c.tick/2
		timing += fmt.Sprintf(` -bsf:v:0 setts=pts=PTS:dts=DTS:duration=if(gte(PTS*TB\,%.9f)\,%.9f/TB\,DURATION)`, from, e.seconds(t.lastDuration))
	}
	return slices.Concat([]string{"-copyts"}, e.inputs(e.plan, shift), words(timing), e.output(e.plan), []string{"file:" + path})
}
