package pool

import (
	"context"
	"errors"
	"math"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"
)

func TestRunOrderedCommitsInOrderUntilThatFails(t *testing.T) {
	full := errors.New("full")
	for _, workers := range []int{1, 3, 200} {
		for count, want := range map[int]error{40: full, 100: nil} {
			var order []int
			err := RunOrdered(t.Context(), workers, 100, func(int) func(int) *int {
				buffer := new(int)
				return func(job int) *int {
					for *buffer = job; job%5 > 0; job-- {
						runtime.Gosched()
					}
					return buffer
				}
			}, func(job *int) error {
				if order = append(order, *job); len(order) == count {
					return want
				}
				return nil
			})
			if err != want || len(slices.Compact(order)) != count || !slices.IsSorted(order) {
				t.Errorf("%d workers: order %v, error %v", workers, order, err)
			}
		}
	}
}

func TestCancel(t *testing.T) {
	const workers = 4
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var started atomic.Int64
	err := RunOrdered(ctx, workers, 1000, func(int) func(int) int {
		return func(job int) int {
			started.Add(1)
			return job
		}
	}, func(job int) error {
		if job == 10 {
			cancel()
		}
		return nil
	})
	if !errors.Is(err, context.Canceled) || started.Load() > 10+workers {
		t.Errorf("%d jobs started, error %v", started.Load(), err)
	}
}

func TestSizeIsBoundedALittleAboveTheCPUs(t *testing.T) {
	if few := runtime.NumCPU() + 5; Size(few) != few {
		t.Errorf("%d workers became %d", few, Size(few))
	}
	if got := Size(math.MaxInt); got > runtime.NumCPU()+spareWorkers {
		t.Errorf("there are %d workers for %d CPUs", got, runtime.NumCPU())
	}
}
