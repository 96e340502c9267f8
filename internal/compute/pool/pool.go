// Package pool runs numbered jobs on a bounded set of goroutines.
package pool

import (
	"cmp"
	"context"
	"runtime"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

// spareWorkers is how many workers there may be beyond the CPUs. They gain no speed, and
// each takes memory, but a few let a small machine test how work is shared.
const spareWorkers = 8

// Size returns the number of workers that a setting stands for: GOMAXPROCS if it is not
// positive, and otherwise itself, up to a few more than there are CPUs.
func Size(workers int) int {
	if workers <= 0 {
		return runtime.GOMAXPROCS(0)
	}
	return min(workers, runtime.NumCPU()+spareWorkers)
}

// Run calls work for every job below jobs, starting them in order. Calls with
// the same worker, a number below min(Size(workers), jobs), never overlap. It
// stops early with the context's error.
func Run(ctx context.Context, workers, jobs int, work func(worker, job int)) error {
	var next atomic.Int64
	loop := func(worker int) error {
		for ctx.Err() == nil {
			job := int(next.Add(1)) - 1
			if job >= jobs {
				break
			}
			work(worker, job)
		}
		return ctx.Err()
	}
	workers = min(Size(workers), jobs)
	if workers <= 1 {
		return loop(0)
	}
	var group errgroup.Group
	for worker := range workers {
		group.Go(func() error { return loop(worker) })
	}
	return group.Wait()
}

// RunOrdered is Run with a second step: each job's result is committed, alone and in the
// order of the jobs, until that fails. Sums made in commit therefore do not depend on the
// number of workers. A worker gets its function from start, and takes no job before its
// last is committed, so a result may live in that function's buffers.
func RunOrdered[T any](ctx context.Context, workers, jobs int, start func(worker int) func(job int) T, commit func(T) error) error {
	committed, work := make([]chan struct{}, jobs), make([]func(int) T, min(Size(workers), jobs))
	for job := range committed {
		committed[job] = make(chan struct{})
	}
	var failure error
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	// Run finishes every job that it starts, so no wait is endless.
	err := Run(ctx, workers, jobs, func(worker, job int) {
		if work[worker] == nil {
			work[worker] = start(worker)
		}
		result := work[worker](job)
		if job > 0 {
			<-committed[job-1]
		}
		if failure == nil {
			if failure = commit(result); failure != nil {
				stop()
			}
		}
		close(committed[job])
	})
	return cmp.Or(failure, err)
}

// Part returns the i-th of n nearly equal parts of the range from lo to hi.
func Part(lo, hi, i, n int) (from, to int) {
	return lo + (hi-lo)*i/n, lo + (hi-lo)*(i+1)/n
}

// CeilDiv returns length/size rounded up: how many parts of that size hold length.
func CeilDiv(length, size int) int { return (length + size - 1) / size }
