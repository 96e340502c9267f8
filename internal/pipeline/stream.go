package pipeline

import (
	"context"
	"fmt"
	"image"
	"time"

	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/pool"
)

// bandRows is how far the stream advances at a time. It sets the memory in use,
// and must not follow the number of workers, since it orders the sums.
const bandRows = 256

// A medium is where a stream's planes come from and go to. It is called from
// several goroutines, for different rows.
type medium interface {
	// read fills the rows from top up to bottom of noisy, in units of the noise.
	read(noisy window, top, bottom int)
	// write takes the result for rows that have been read.
	write(clean, noisy window, top, bottom int)
}

// stream pushes an image through its stages a band of rows at a time. Each
// stage goes as far as its input allows, so nothing is computed twice and no
// plane is ever held whole.
type stream struct {
	bounds   image.Rectangle
	noisy    window
	stages   []stage
	patches  int
	workers  int
	progress func(done float64)
}

func passName(i int) string { return fmt.Sprintf("group pass %d", i+1) }

func newStream(bounds image.Rectangle, spectra []noise.Spectrum, p Params, o Options) (*stream, error) {
	planes := len(spectra)
	s := &stream{bounds: bounds, workers: o.Workers, progress: o.Progress}
	pilot, err := newPilotStage(bounds, spectra, p.Pilot, o)
	if err != nil {
		return nil, err
	}
	s.stages, s.patches = []stage{pilot}, planes*pilot.count()
	for i, pass := range p.Passes {
		pass.Workers = o.Workers
		for _, s := range spectra {
			pass.Variance = append(pass.Variance, variances(s, pass.Size))
		}
		group, err := newGroupStage(passName(i), bounds, pass)
		if err != nil {
			return nil, err
		}
		s.stages = append(s.stages, group)
	}
	rows := bandRows
	for _, st := range s.stages {
		rows += 2 * st.state().margin
	}
	rows = min(rows, bounds.Dy())
	s.noisy = newWindow(planes, bounds.Dx(), rows)
	for _, st := range s.stages {
		st.allocate(func() window { return newWindow(planes, bounds.Dx(), rows) })
	}
	return s, nil
}

func (s *stream) run(ctx context.Context, m medium, report *Report) error {
	report.Patches += s.patches
	height, last := s.bounds.Dy(), s.stages[len(s.stages)-1].state()
	for written := 0; written < height; {
		start, top := time.Now(), s.noisy.bottom()
		ready := min(top+bandRows, height)
		s.noisy.extend(ready)
		if err := eachRows(ctx, s.workers, top, ready, func(top, bottom int) { m.read(s.noisy, top, bottom) }); err != nil {
			return err
		}
		report.time("to planes", start)

		guide := s.noisy
		for _, st := range s.stages {
			start = time.Now()
			if err := st.advance(ctx, s.noisy, guide, ready); err != nil {
				return err
			}
			guide, ready = st.state().out, st.state().done
			report.time(st.state().name, start)
		}

		start = time.Now()
		if err := eachRows(ctx, s.workers, written, ready, func(top, bottom int) { m.write(last.out, s.noisy, top, bottom) }); err != nil {
			return err
		}
		written = ready
		s.release(written)
		report.time("from planes", start)
		if s.progress != nil {
			s.progress(float64(written) / float64(height))
		}
	}
	return nil
}

// release drops the rows that no stage will read again.
func (s *stream) release(written int) {
	needed, oldest := written, written
	for i := len(s.stages) - 1; i >= 0; i-- {
		st := s.stages[i].state()
		st.out.drop(min(needed, st.done))
		needed = st.next - st.margin
		oldest = min(oldest, needed)
	}
	s.noisy.drop(oldest)
}

// eachRows shares the rows from top up to bottom among the workers.
func eachRows(ctx context.Context, workers, top, bottom int, do func(top, bottom int)) error {
	const rowsInJob = 16
	jobs := pool.CeilDiv(bottom-top, rowsInJob)
	return pool.Run(ctx, workers, jobs, func(_, job int) { do(pool.Part(top, bottom, job, jobs)) })
}
