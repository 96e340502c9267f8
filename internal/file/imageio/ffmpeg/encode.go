package ffmpeg

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/imageio/video"
	"github.com/denoise/denoise/internal/file/program"
	"github.com/denoise/denoise/internal/picture/raster"
)

// An encoder gives frames to an ffmpeg, which it starts with the first of them.
type encoder struct {
	clip   // with the encoder's own context and folder
	target *Container
	frames video.Header // as they come back
	exact  bool         // they are to be coded without loss
	opts   codec.Options
	plan   plan

	w    io.Writer
	path string // that ffmpeg writes; unless it is opts.Path, the file is then copied to w
	join func(raster.View) error

	job   job
	clock *clock
	pipe  *os.File
	wait  func() error // nil until ffmpeg has started
}

// NewEncoder is a codec.NewEncoder for video that came without a container.
func NewEncoder(ctx context.Context, w io.Writer, pages []raster.Layout, opts codec.Options) (codec.Encoder, error) {
	c := &clip{header: *opts.Video}
	c.header.Rate = cmp.Or(c.header.Rate, usualRate)
	c.video.Tick = c.header.Rate.Inverse()
	return c.newEncoder(ctx, w, pages, opts)
}

// newEncoder is a codec.NewEncoder that keeps all that the clip has beside its frames.
func (c *clip) newEncoder(ctx context.Context, w io.Writer, _ []raster.Layout, opts codec.Options) (_ codec.Encoder, err error) {
	if err := Find(); err != nil {
		return nil, codec.OutputError{Err: err}
	}
	e := &encoder{clip: *c, target: named(opts.Format), frames: c.header, opts: opts, w: w}
	if e.frames.Bits, err = c.header.BitsAt(opts.Depth); err != nil {
		return nil, err
	}
	if fourCC(e.frames) == "" {
		return nil, fmt.Errorf("video sampled as %s is written only in 8 bits; give -depth 8", e.frames.Sampling)
	}
	e.ctx = ctx
	if e.folder, err = program.NewFolder(); err != nil {
		return nil, err
	}
	e.path = cmp.Or(opts.Path, e.folder.Path("output"))
	e.join = c.header.Joiner(e.frames.Bits, e.write)
	if err := e.prepare(); err != nil {
		e.folder.Close()
		return nil, codec.OutputError{Err: err}
	}
	return e, nil
}

func (e *encoder) prepare() (err error) {
	if e.container != nil {
		e.exact = e.isLossless()
		return e.choose()
	}
	// Bare frames stay as they are in the containers that archives use. The others are meant for players.
	e.exact = slices.Contains(words(e.target.videos), "ffv1")
	if e.report, err = probe(e.ctx, e.folder, words(aboutItself)...); err != nil {
		return err
	}
	return e.choose()
}

func (e *encoder) warnf(format string, args ...any) { e.opts.Warn(fmt.Sprintf(format, args...)) }

func (e *encoder) Page(v raster.View) error { return e.join(v) }

func (e *encoder) write(f video.Frame) error {
	var err error
	if e.wait == nil {
		err = e.start(e.seconds(f.Time))
	}
	if err == nil {
		err = writeFrame(e.pipe, e.frames, f, e.clock.time(e.seconds(f.Time)))
	}
	if err == nil || e.wait == nil {
		return err
	}
	// Only its end breaks the pipe.
	return codec.OutputError{Err: cmp.Or(e.wait(), errors.New("ffmpeg stopped before the last frame; check -encoder"))}
}

// start starts ffmpeg for a video whose first frame is shown at a time.
func (e *encoder) start(first float64) error {
	itsEnd, pipe, err := os.Pipe()
	if err != nil {
		return err
	}
	e.pipe = pipe
	e.clock = e.newClock(first)
	e.job = job{program: ffmpeg, args: e.timedArguments(e.clock, e.path), in: itsEnd}
	e.wait = e.job.start(e.ctx, e.folder, itsEnd)
	_, err = pipe.Write(transportHeader(e.frames, e.video))
	return err
}

func (e *encoder) Close() error {
	defer e.folder.Close()
	if e.wait == nil {
		return errors.New("it has no frames")
	}
	if err := e.finish(); err != nil {
		return codec.OutputError{Err: err}
	}
	return nil
}

// finish waits for the file, checks it, and delivers it.
func (e *encoder) finish() error {
	if err := cmp.Or(e.pipe.Close(), e.wait()); err != nil {
		return err
	}
	if e.job.failedToWrite {
		return fmt.Errorf("ffmpeg failed: %s", e.job.reason())
	}
	if m := e.video.displayMatrix(); m != nil && e.target.demuxer == boxed {
		track := slices.IndexFunc(e.order(e.plan), func(s carried) bool { return s.Index == e.video.Index })
		if err := setMatrix(e.path, track, m); err != nil {
			return err
		}
	}
	if err := e.audit(); err != nil {
		return err
	}
	if e.path == e.opts.Path {
		return nil
	}
	file, err := os.Open(e.path)
	if err != nil {
		return err
	}
	defer file.Close()
	_, err = io.Copy(e.w, file)
	return err
}
