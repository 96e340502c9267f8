package pool

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"
)

func TestRunOrderedCommitsInOrder(t *testing.T) {
	for _, workers := range []int{1, 3, 200} {
		var order []int
		current := make([]int, workers)
		err := RunOrdered(t.Context(), workers, 100, func(worker, job int) {
			current[worker] = job
			for range job % 5 {
				runtime.Gosched()
			}
		}, func(worker, _ int) { order = append(order, current[worker]) })
		if err != nil || len(slices.Compact(order)) != 100 || !slices.IsSorted(order) {
			t.Errorf("%d workers: order %v, error %v", workers, order, err)
		}
	}
}

func TestCancel(t *testing.T) {
	const workers = 4
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var started atomic.Int64
	err := RunOrdered(ctx, workers, 1000, func(int, int) { started.Add(1) }, func(_, job int) {
		if job == 10 {
			cancel()
		}
	})
	if !errors.Is(err, context.Canceled) || started.Load() > 10+workers {
		t.Errorf("%d jobs started, error %v", started.Load(), err)
	}
}
