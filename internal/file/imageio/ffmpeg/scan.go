package ffmpeg

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/denoise/denoise/internal/file/imageio/codec"
)

// mend is the way out of a file that is not whole.
const mend = "`ffmpeg -i IN -map 0:v -map '0:a?' -c copy whole.mkv`"

var (
	errCutShort = fmt.Errorf("%w; save what there is of it with %s", codec.ErrTruncated, mend)
	errJoined   = codec.Refusal("its timestamps jump back, as where recordings are joined; mend them first with " + mend)
)

// A timeline sums up the packets of a video. Its times are in the stream's ticks.
type timeline struct {
	frames  int64 // that are shown
	skipped int64 // packets before the first of those: before a key frame, or cut off by an edit list
	keyless int64 // those of them before a key frame

	first, last  int64 // when frames are shown
	lastDuration int64
	timed        bool // first and last are known

	// Between the times at which packets are decoded:
	shortestGap, longestGap int64
	decoded                 int64 // the time of the last
	gaps                    int64 // -1 before the first time
}

func newTimeline() timeline { return timeline{shortestGap: math.MaxInt64, gaps: -1} }

// add takes one of ffprobe's lines, such as "0,1024,512,512,K_", unless it is of another stream.
func (t *timeline) add(line string, index int) {
	const stream, pts, dts, duration, flags = 0, 1, 2, 3, 4
	fields := strings.Split(line, ",")
	if len(fields) <= flags || fields[stream] != strconv.Itoa(index) {
		return
	}
	if decoded, err := strconv.ParseInt(fields[dts], 10, 64); err == nil {
		if t.gaps >= 0 {
			t.shortestGap = min(t.shortestGap, decoded-t.decoded)
			t.longestGap = max(t.longestGap, decoded-t.decoded)
		}
		t.decoded = decoded
		t.gaps++
	}
	isKey, isDiscarded := strings.Contains(fields[flags], "K"), strings.Contains(fields[flags], "D")
	switch {
	case t.frames == 0 && t.skipped == t.keyless && !isKey:
		t.keyless++
		t.skipped++
		return
	case t.frames == 0 && isDiscarded:
		t.skipped++
		return
	case isDiscarded:
		return
	}
	t.frames++
	shown, err := strconv.ParseInt(fields[pts], 10, 64)
	if err != nil {
		return
	}
	if !t.timed || shown < t.first {
		t.first = shown
	}
	if !t.timed || shown > t.last {
		t.last = shown
		t.lastDuration, _ = strconv.ParseInt(fields[duration], 10, 64)
	}
	t.timed = true
}

// endsEarly matches what a demuxer says when the file ends within a packet, and no tag that ffprobe prints.
var endsEarly = regexp.MustCompile(`^\[[^]]*\] \[(warning|error)\] .*(File ended prematurely|Packet corrupt|partial file)`)

// scan goes through the packets without decoding them. That counts the frames, and finds
// a file that is cut short before hours are spent on it.
func (c *clip) scan() error {
	c.timeline = newTimeline()
	cut := false
	j := job{
		program: ffprobe,
		args:    append(words("-of csv=p=0 -show_entries packet=stream_index,pts,dts,duration,flags"), c.input()...),
		out:     &lineWriter{each: func(line string) { c.timeline.add(line, c.video.Index) }},
		listen:  func(line string) { cut = cut || endsEarly.MatchString(line) },
	}
	err := c.run(&j)
	t := &c.timeline
	switch {
	case err != nil:
		return err
	case cut && c.container.PacketBytes == 0: // in a transport stream it may be a gap in the reception
		return errCutShort
	case t.frames+t.keyless == 0:
		return codec.Refusal("its video has no frames")
	case c.seconds(t.shortestGap) < -longestStepBack:
		return errJoined
	}
	if end := c.video.Start + c.video.Duration; c.container.demuxer == boxed && end > t.last {
		t.lastDuration = end - t.last // there, a packet's duration only tells when the next is decoded
	}
	return nil
}

// longestStepBack is the most seconds by which a timestamp may be early, and count as a slip.
const longestStepBack = 0.1
