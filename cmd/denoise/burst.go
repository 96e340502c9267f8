package main

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"slices"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/denoise/denoise/internal/cli/batch"
	"github.com/denoise/denoise/internal/engine/pipeline"
	"github.com/denoise/denoise/internal/file/imageio"
	"github.com/denoise/denoise/internal/file/outfile"
	"github.com/denoise/denoise/internal/picture/raster"
)

// runBursts is a batch with -frames, in which the files of each folder are one sequence.
// It returns the number of jobs that fell to this run.
func (f *rootFlags) runBursts(ctx context.Context, d *denoiser, jobs []batch.Job, fail func(batch.Job, error)) (mine int, _ error) {
	if f.shards > 1 && slices.ContainsFunc(jobs, func(j batch.Job) bool { return outfile.Resolve(j.In) == outfile.Resolve(j.Out) }) {
		return 0, usagef("-shard with -frames cannot work in place, since a shard reads the files of the next; choose another -out-dir")
	}
	var folders []batch.Job
	bursts := map[batch.Job]batch.Sequence{}
	for _, s := range batch.Sequences(jobs, f.shard, f.shards, f.skipExisting) {
		folder := batch.Job{In: filepath.Dir(s.Jobs[0].In), Out: s.Jobs[0].Out}
		for i, job := range s.Jobs {
			if s.Wanted[i] {
				folder.Size += job.Size
				mine++
			}
		}
		if slices.Contains(s.Wanted, true) {
			folders = append(folders, folder)
			bursts[folder] = s
		}
	}
	bar, start := stderr.NewBar(), time.Now()
	batch.Run(folders, d.workers(), func(folder batch.Job, slot *batch.Slot) {
		b := &burst{denoiser: d, Sequence: bursts[folder], slot: slot, size: folder.Size, fail: fail}
		b.run(ctx)
	}, func(p batch.Progress) { bar.Set(p.Fraction, frameRate(p.Frames, start)) })
	stderr.Detailf("%s", frameRate(mine, start))
	return mine, nil
}

// burstWriters is how many files of a burst are written at once. One would hold up the
// denoising where the format is slow to encode.
const burstWriters = 2

// A burst denoises the files of one folder.
type burst struct {
	*denoiser
	batch.Sequence
	slot *batch.Slot
	fail func(batch.Job, error)

	size    int64 // of the wanted files, in bytes
	written atomic.Int64
	writers errgroup.Group

	span    span
	at      int   // the next file to be taken
	current *shot // that file, once it has been read
	undone  int   // the first file whose result has not come
}

// A span is the files from first up to end, with those that their results depend on: from work
// up to stop all are denoised, and those before are only measured.
type span struct{ work, first, end, stop int }

// A shot is one file of a burst.
type shot struct {
	batch.Job               // with any error in reading it
	in        *input        // closed
	m         *raster.Image // nil if the file is a stack, a video or a raw file, and so is done by itself
	format    imageio.Format
	depth     raster.Depth
}

func (s *shot) isPicture() bool { return s.Err == nil && s.m != nil }

func (b *burst) wants(file int) bool {
	return file >= b.span.first && file < b.span.end && b.Wanted[file]
}

func (b *burst) run(ctx context.Context) {
	b.writers.SetLimit(burstWriters)
	s := b.sequence(false)
	for first, end := range b.Spans(2 * s.Delay()) {
		start, work, stop := s.Context(first, end)
		b.span = span{work, first, end, min(stop, len(b.Jobs))}
		b.moveTo(start)
		for b.at < b.span.stop {
			if b.peek(ctx).isPicture() {
				b.pictures(ctx)
			} else {
				b.other(ctx)
			}
		}
		_ = b.writers.Wait() // each reports its own failure
	}
}

func (b *burst) moveTo(file int) { b.at, b.current = file, nil }

// peek returns the next file without taking it.
func (b *burst) peek(ctx context.Context) *shot {
	if b.current == nil {
		s := &shot{Job: b.Jobs[b.at]}
		if s.Err == nil {
			s.Err = guard(func() error { return b.read(ctx, s) })
		}
		b.current = s
	}
	return b.current
}

func (b *burst) read(ctx context.Context, s *shot) (err error) {
	if s.in, err = openInput(ctx, s.In, b.files.maxPixels); err != nil {
		return err
	}
	defer s.in.close()
	if s.in.Video != nil || len(s.in.Pages) > 1 || s.in.Format.IsRaw() {
		return nil
	}
	if s.m, err = s.in.Decode(0); err != nil {
		return err
	}
	named, _ := b.files.namedFormat(s.Out) // failing that, the input's
	if s.format, err = s.in.outputFormat(named); err != nil {
		return err
	}
	s.depth, err = depthFor(b.options.Output, s.in, s.format)
	return err
}

// other takes a file that is no part of a sequence: a stack, a video, a raw file or a bad one.
func (b *burst) other(ctx context.Context) {
	s, wanted := b.current, b.wants(b.at)
	b.moveTo(b.at + 1)
	if wanted && s.Err == nil {
		s.Err = guard(func() error { return b.batchFile(ctx, s.Job, b.slot.Part(b.share(s))) })
	}
	if wanted && s.Err != nil {
		b.fail(s.Job, s.Err)
	}
}

// pictures takes as one sequence the next file and all after it that are pictures for the same depth.
func (b *burst) pictures(ctx context.Context) {
	first := b.current
	first.Err = b.reserve(ctx, b.slot, first.in.pageSamples(), false)
	if first.Err != nil {
		return
	}
	s := b.sequence(false)
	s.First = b.at
	s.Depth = first.depth
	s.Workers = b.slot.Workers()
	b.undone = b.at
	err := drive(ctx, func(ctx context.Context) (task, error) { return b.next(ctx, s.Options) }, s)
	for file := b.undone; file < b.at; file++ {
		if b.wants(file) {
			b.fail(b.Jobs[file], err)
		}
	}
}

// next is the source of a sequence with the given options.
func (b *burst) next(ctx context.Context, o pipeline.Options) (task, error) {
	if b.at == b.span.stop {
		return task{}, io.EOF
	}
	s, file := b.peek(ctx), b.at
	if !s.isPicture() || s.depth != o.Depth {
		return task{}, io.EOF
	}
	var page pipeline.Page
	s.Err = guard(func() (err error) {
		page, err = b.sequenceMask(s.m.Meta.Orientation).Page(ctx, s.m, o)
		return err
	})
	if s.Err != nil {
		return task{}, io.EOF
	}
	page.MeasureOnly = file < b.span.work
	b.moveTo(file + 1)
	return task{Page: page, done: func(r pipeline.Result) error {
		b.undone = file + 1
		if b.wants(file) {
			newFileLog(s.in).add(0, remarksOn(r.Report, o, s.in.Pages[0]), 0)
			b.writeBehind(context.WithoutCancel(ctx), s) // it may outlast the sequence
		}
		return nil
	}}, nil
}

// writeBehind has one of the writers save a picture that is done.
func (b *burst) writeBehind(ctx context.Context, s *shot) {
	b.writers.Go(func() error {
		if err := guard(func() error { return b.save(ctx, s) }); err != nil {
			b.fail(s.Job, err)
		}
		_, done := b.share(s)
		b.slot.AddFrame(done)
		return nil
	})
}

// save opens the input again, for what its output keeps beside the picture.
func (b *burst) save(ctx context.Context, s *shot) error {
	if err := checkTarget(s.Job); err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(s.Out), 0o777); err != nil {
		return err
	}
	return b.files.convert(ctx, s.In, s.Out, s.format, func(in *input, out io.Writer, encoding imageio.EncodeOptions) error {
		encoding.Depth = s.depth
		encoding.History = history(b.options)
		return imageio.Write(ctx, out, in.Reader, encoding, func(w *imageio.Writer) error { return w.Page(s.m) })
	})
}

// share counts a file as done, and returns the shares of the burst before and after it.
func (b *burst) share(s *shot) (from, to float64) {
	written := b.written.Add(s.Size)
	return float64(written-s.Size) / float64(b.size+1), float64(written) / float64(b.size+1)
}
