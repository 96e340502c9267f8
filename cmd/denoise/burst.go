package main

import (
	"cmp"
	"context"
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
				folder.Size, mine = folder.Size+job.Size, mine+1
			}
		}
		if slices.Contains(s.Wanted, true) {
			folders, bursts[folder] = append(folders, folder), s
		}
	}
	bar, start := stderr.NewBar(), time.Now()
	batch.Run(folders, d.workers(), func(folder batch.Job, slot *batch.Slot) {
		b := &burst{denoiser: d, Sequence: bursts[folder], slot: slot, size: folder.Size, fail: fail}
		s := d.sequence(false, 0)
		for first, end := range b.Spans(2 * s.Delay()) {
			b.span(ctx, first, end)
		}
	}, func(p batch.Progress) { bar.Set(p.Fraction, frameRate(p.Frames, start)) })
	stderr.Detailf("%s", frameRate(mine, start))
	return mine, nil
}

// A burst denoises the files of one folder. Files are read ahead and written behind.
type burst struct {
	*denoiser
	batch.Sequence
	slot *batch.Slot
	fail func(batch.Job, error)

	size    int64 // of the wanted files, in bytes
	written atomic.Int64
	writers errgroup.Group

	current pipeline.Sequence
	undone  []shot // the files in current
}

// A shot is one file of a burst.
type shot struct {
	batch.Job // with any error in reading it
	number    int
	wanted    bool
	in        *input        // closed
	m         *raster.Image // nil if the file is a stack or video, and so a sequence of its own
}

// span denoises the wanted files from first up to end, and reads those that they depend on.
func (b *burst) span(ctx context.Context, first, end int) {
	const writers = 2
	b.writers.SetLimit(writers)
	b.current = b.sequence(false, 0)
	start, work, stop := b.current.Context(first, end)
	shots := make(chan shot, 1)
	go func() {
		defer close(shots)
		for i := start; i < min(stop, len(b.Jobs)); i++ {
			s := shot{Job: b.Jobs[i], number: i, wanted: i >= first && i < end && b.Wanted[i]}
			if s.Err == nil {
				s.Err = guard(func() error { return b.read(&s) })
			}
			shots <- s
		}
	}()
	for s := range shots {
		if s.Err == nil && s.m != nil {
			s.Err = guard(func() error { return b.push(ctx, s, s.number < work) })
		}
		if s.Err == nil && s.m != nil {
			b.undone = append(b.undone, s)
			b.write()
			continue
		}
		b.end(ctx)
		if s.wanted && s.Err == nil {
			s.Err = guard(func() error { return b.batchFile(ctx, s.Job, b.slot.Part(b.share(s))) })
		}
		if s.wanted && s.Err != nil {
			b.fail(s.Job, s.Err)
		}
	}
	b.end(ctx)
	_ = b.writers.Wait() // each reports its own failure
}

// share counts a file as done, and returns the shares of the burst before and after it.
func (b *burst) share(s shot) (from, to float64) {
	written := b.written.Add(s.Size)
	return float64(written-s.Size) / float64(b.size+1), float64(written) / float64(b.size+1)
}

func (b *burst) read(s *shot) (err error) {
	if s.in, err = openAny(s.In, b.files.maxPixels); err != nil {
		return err
	}
	defer s.in.close()
	if s.in.video == nil && len(s.in.Pages) == 1 {
		s.m, err = s.in.Decode(0)
	}
	return err
}

func (b *burst) format(s shot) imageio.Format {
	format, _ := b.files.namedFormat(s.Out) // failing that, the input's
	return cmp.Or(format, s.in.Format.Output())
}

// push adds a file to the current sequence, or to a new one if it needs another depth.
func (b *burst) push(ctx context.Context, s shot, glance bool) error {
	if err := checkKind(s.in, b.format(s)); err != nil {
		return err
	}
	depth, err := depthFor(b.options.Output, s.in, b.format(s))
	if err != nil {
		return err
	}
	if depth != b.current.Depth {
		b.end(ctx)
	}
	if len(b.undone) == 0 {
		if err := b.reserve(ctx, b.slot, s.in.pageSamples(), false); err != nil {
			return err
		}
		b.current = b.sequence(false, b.slot.Workers())
		b.current.First, b.current.Depth = s.number, depth
	}
	return push(ctx, &b.current, s.m, b.sequenceMask(s.m.Meta.Orientation), glance)
}

// end finishes the current sequence.
func (b *burst) end(ctx context.Context) {
	if len(b.undone) == 0 {
		return
	}
	err := guard(func() error { return b.current.End(ctx) })
	b.write()
	for _, s := range b.undone {
		if s.wanted {
			b.fail(s.Job, err)
		}
	}
	b.undone = nil
}

// write saves the wanted files that are done.
func (b *burst) write() {
	o := b.current.Options
	for _, result := range b.current.Results() {
		if len(b.undone) == 0 { // it failed on the way in
			return
		}
		s := b.undone[0]
		if b.undone = slices.Delete(b.undone, 0, 1); !s.wanted {
			continue
		}
		newFileLog(s.in).add(0, remarksOn(result.Report, o, s.in.Pages[0]), 0)
		b.writers.Go(func() error {
			if err := guard(func() error { return b.save(s, o) }); err != nil {
				b.fail(s.Job, err)
			}
			_, done := b.share(s)
			b.slot.AddFrame(done)
			return nil
		})
	}
}

func (b *burst) save(s shot, o pipeline.Options) error {
	if err := os.MkdirAll(filepath.Dir(s.Out), 0o777); err != nil {
		return err
	}
	files := b.files
	files.depth, files.history = o.Depth, history(o)
	return files.convert(s.In, s.Out, b.format(s), func(*input) (pageFunc, error) {
		return func(int) (*raster.Image, error) { return s.m, nil }, nil
	}, nil) // an image format takes no video
}
