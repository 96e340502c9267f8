package ffmpeg

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/imageio/video"
	"github.com/denoise/denoise/internal/picture/raster"
)

// A decoder reads the frames of a clip from an ffmpeg, which it starts when the first is wanted.
type decoder struct {
	*clip
	warn   func(string)
	frames int64 // read so far

	starting sync.Once // close may come while a frame is waited for
	job      job
	wait     func() error // nil until ffmpeg has started
	pipe     *os.File
	stream   *bufio.Reader
}

// sizeGuard names a filter that fails if the size of the frames changes. ffmpeg would scale them in silence.
const sizeGuard = "crop@size_guard"

// framesWithTimes has two muxers share the pipe. The first writes a line with a frame's
// timestamp, and the second its samples.
const framesWithTimes = "[f=framecrc:flush_packets=1]pipe:1|[f=rawvideo:flush_packets=1]pipe:1"

func (d *decoder) arguments() []string {
	s, h := d.video, d.header
	args := words("-copyts -noautorotate")
	if !d.container.broadcast && d.timeline.keyless == 0 { // then any damage is an error
		args = append(args, "-xerror")
	}
	if s.hasAlphaBeside() {
		args = append(args, fmt.Sprint("-c:", s.Index), codersOf(s.Codec)[0].name)
	}
	if s.side(cropping) != nil {
		args = append(args, words("-apply_cropping codec")...)
	}
	filters := []string{
		fmt.Sprintf("%s=w='iw*eq(iw,%d)*eq(ih,%d)':exact=1", sizeGuard, h.Width, h.Height),
		"setpts='if(lte(PTS,PREV_OUTPTS),PREV_OUTPTS+1,PTS)'", // a muxer refuses times that do not rise
	}
	if h.Sampling != video.RGB {
		filters = append(filters, keepRange(h))
	}
	pixels := planarName(h)
	if withoutJ(s.Pixels) == pixels {
		pixels = s.Pixels
	}
	return slices.Concat(args, d.input(), d.passthrough(), []string{
		"-map", fmt.Sprint("0:", s.Index),
		"-filter:v", strings.Join(filters, ","),
		"-pix_fmt", pixels,
		"-enc_time_base", s.Tick.String(),
		"-c:v", "rawvideo",
		"-threads", "1",
		"-avoid_negative_ts", "disabled",
		"-f", "tee", framesWithTimes,
	})
}

func (d *decoder) start() error {
	pipe, itsEnd, err := os.Pipe()
	if err != nil {
		return err
	}
	d.pipe, d.stream = pipe, bufio.NewReader(pipe)
	d.job = job{program: ffmpeg, args: d.arguments(), out: itsEnd}
	d.wait = d.job.start(d.ctx, d.folder, itsEnd)
	return nil
}

// next returns the next frame, or io.EOF after the last.
func (d *decoder) next() (f video.Frame, err error) {
	d.starting.Do(func() { err = d.start() })
	if d.wait == nil {
		return f, cmp.Or(err, os.ErrClosed)
	}
	f, err = readFrame(d.stream, d.header)
	switch {
	case err == nil:
		d.frames++
		return f, nil
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return f, d.outcome(err)
	}
	return f, err
}

// outcome says why the frames have ended, given how the pipe did. That is io.EOF if all is well.
func (d *decoder) outcome(end error) error {
	err := d.wait()
	switch {
	case d.ctx.Err() != nil:
		return d.ctx.Err()
	case err != nil && strings.Contains(d.job.reason(), "non positive size"): // says the sizeGuard
		return fmt.Errorf("the size of its frames changes near frame %d; give them one size first with `ffmpeg -i IN -vf scale=%d:%d -c:v ffv1 even.mkv`",
			d.frames+1, d.header.Width, d.header.Height)
	case err != nil && d.job.complaints != nil:
		return fmt.Errorf("near frame %d: %w; if the file is damaged, save what there is of it with `ffmpeg -i IN -c:v ffv1 whole.mkv`", d.frames+1, err)
	case err != nil:
		return err
	case end != io.EOF:
		return errors.New("ffmpeg stopped within a frame")
	case d.frames == 0:
		return errors.New("ffmpeg could decode none of its frames")
	}
	if t := d.timeline; t.keyless > 0 && d.frames < t.frames+t.keyless {
		d.warn(fmt.Sprintf("left out %d frames that cannot be decoded, since it starts between key frames", t.frames+t.keyless-d.frames))
	} else if d.job.complaints != nil {
		d.warn("it is damaged in places, which ffmpeg has painted over or left out: " + d.job.reason())
	}
	return io.EOF
}

// close waits for any ffmpeg, whose context must be done.
func (d *decoder) close() {
	d.starting.Do(func() {})
	if d.wait != nil {
		_ = d.wait()       // it has been told, or is of no more interest
		_ = d.pipe.Close() // it was only read
	}
}

// readFrame reads one frame of framesWithTimes, or returns io.EOF if nothing is left.
func readFrame(r *bufio.Reader, h video.Header) (f video.Frame, err error) {
	if f.Time, err = readTime(r, h.FrameBytes()); err != nil {
		return f, err
	}
	read := func(l raster.Layout) *raster.Image {
		m := raster.New(l)
		if err == nil {
			_, err = io.ReadFull(r, m.Pix)
		}
		return m
	}
	for _, l := range h.Planes() {
		f.Planes = append(f.Planes, read(l))
	}
	if h.Alpha {
		f.Alpha = read(h.Plane()).Pix
	}
	if h.Sampling == video.RGB {
		interleave(f.Planes[0])
	}
	if err == io.EOF {
		err = io.ErrUnexpectedEOF
	}
	return f, err
}

// readTime reads a line such as "0, 512, 512, 512, 23040, 0x0f2903ad", after any comments.
func readTime(r *bufio.Reader, frameBytes int64) (int64, error) {
	const pts, size = 2, 4
	line := []byte("#")
	for line[0] == '#' {
		var err error
		if line, err = r.ReadSlice('\n'); err != nil {
			return 0, err
		}
	}
	fields := strings.Split(strings.ReplaceAll(string(line), " ", ""), ",")
	if len(fields) <= size || fields[size] != strconv.FormatInt(frameBytes, 10) {
		return 0, codec.Refusal("ffmpeg gave another kind of frame than ffprobe had announced")
	}
	return strconv.ParseInt(fields[pts], 10, 64)
}
