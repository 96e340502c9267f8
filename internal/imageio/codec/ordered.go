package codec

// Ordered runs jobs 0 to n-1 on up to workers goroutines and passes their
// results to emit in order, until emit fails. Each goroutine gets its own job
// function from newWorker, and starts no job before its last result has been
// emitted, so a result may live in that worker's buffers.
func Ordered[T any](n, workers int, newWorker func() func(job int) T, emit func(T) error) error {
	workers = min(workers, n)
	if workers <= 1 {
		run := newWorker()
		for job := range n {
			if err := emit(run(job)); err != nil {
				return err
			}
		}
		return nil
	}
	// One token goes round the ring of workers; it carries the first error.
	ring, done := make([]chan error, workers), make(chan error, workers)
	for i := range ring {
		ring[i] = make(chan error, workers+1)
	}
	ring[0] <- nil
	for i := range ring {
		go func() {
			var err error
			run := newWorker()
			for job := i; job < n && err == nil; job += workers {
				result := run(job)
				if err = <-ring[i]; err == nil {
					err = emit(result)
				}
				ring[(i+1)%workers] <- err
			}
			done <- err
		}()
	}
	var failure error
	for range workers {
		if err := <-done; err != nil {
			failure = err
		}
	}
	return failure
}
