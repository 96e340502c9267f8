package batch

import (
	"context"
	"sync"

	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/semaphore"
)

// samplesPerWorker bounds the pages in memory at once: 8 RGB megapixels, or
// about 100 MB, for each CPU. A larger page runs alone.
const samplesPerWorker = 24 << 20

// Progress is how far a batch has come.
type Progress struct {
	Files    int     // finished, well or badly
	Frames   int     // of sequences
	Fraction float64 // of the input's bytes
}

// Run calls do for every job, on at most workers goroutines. Small files get a
// CPU each, which leaves none idle while a file is decoded; large ones wait for
// memory and then share the CPUs. Run calls progress from one goroutine at a
// time.
func Run(jobs []Job, workers int, do func(Job, *Slot), progress func(Progress)) {
	r := &runner{workers: workers, left: len(jobs), progress: progress}
	r.memory = semaphore.NewWeighted(r.budget())
	for _, job := range jobs {
		r.total += weight(job)
	}
	var g errgroup.Group
	g.SetLimit(workers)
	for _, job := range jobs {
		g.Go(func() error {
			s := &Slot{runner: r, weight: weight(job)}
			defer s.finish()
			do(job, s)
			return nil
		})
	}
	_ = g.Wait() // do reports its own failures
}

func weight(job Job) float64 { return float64(job.Size + 1) }

type runner struct {
	workers  int
	memory   *semaphore.Weighted
	progress func(Progress)
	total    float64

	mu    sync.Mutex
	left  int // jobs not finished
	state Progress
}

func (r *runner) budget() int64 { return int64(r.workers) * samplesPerWorker }

// Slot is one running job's share of the machine.
type Slot struct {
	runner       *runner
	held         int64 // samples reserved
	weight, done float64

	whole    *Slot // if it is a Part
	from, to float64
}

// Part returns a slot for the part of the job that takes it from one fraction to another.
func (s *Slot) Part(from, to float64) *Slot { return &Slot{whole: s, from: from, to: to} }

// Reserve waits until there is memory for a page of so many samples, and holds
// it until the job ends.
func (s *Slot) Reserve(ctx context.Context, samples int64) error {
	if s.whole != nil {
		return s.whole.Reserve(ctx, samples)
	}
	r := s.runner
	samples = min(max(samples, 1), r.budget())
	if samples <= s.held {
		return nil
	}
	r.memory.Release(s.held) // or two jobs could wait for each other's share
	s.held = 0
	if err := r.memory.Acquire(ctx, samples); err != nil {
		return err
	}
	s.held = samples
	return nil
}

// Workers returns how many goroutines the job should use for its next page so
// that, with the jobs that can run beside it, every CPU has work.
func (s *Slot) Workers() int {
	if s.whole != nil {
		return s.whole.Workers()
	}
	r := s.runner
	r.mu.Lock()
	defer r.mu.Unlock()
	abreast := int(min(r.budget()/max(s.held, 1), int64(r.left)))
	return (r.workers + abreast - 1) / abreast
}

// Advance records that the fraction done of the job is finished.
func (s *Slot) Advance(done float64) { s.advance(done, 0, 0) }

// AddFrame is Advance after one more frame of a sequence.
func (s *Slot) AddFrame(done float64) { s.advance(done, 0, 1) }

func (s *Slot) finish() {
	s.advance(1, 1, 0)
	s.runner.memory.Release(s.held)
}

func (s *Slot) advance(done float64, files, frames int) {
	if s.whole != nil {
		s.whole.advance(s.from+done*(s.to-s.from), files, frames)
		return
	}
	r := s.runner
	r.mu.Lock()
	defer r.mu.Unlock()
	r.left -= files
	r.state.Files += files
	r.state.Frames += frames
	r.state.Fraction += (done - s.done) * s.weight / r.total
	s.done = done
	r.progress(r.state)
}
