package batch

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"
)

// A Sequence is the jobs whose inputs are in one folder, in natural order.
type Sequence struct {
	Jobs   []Job
	Wanted []bool // for each job, whether it falls to this run; the others are only read
}

// Sequences sorts jobs into sequences, and wants the i-th of n contiguous parts of them all,
// for i from 1. With pending it wants only the jobs whose output is not there yet.
func Sequences(jobs []Job, i, n int, pending bool) (sequences []Sequence) {
	jobs = slices.Clone(jobs)
	slices.SortStableFunc(jobs, func(a, b Job) int {
		return cmp.Or(CompareNatural(filepath.Dir(a.In), filepath.Dir(b.In)), CompareNatural(filepath.Base(a.In), filepath.Base(b.In)))
	})
	n = min(n, len(jobs)) // further parts are empty
	for k, job := range jobs {
		if k == 0 || filepath.Dir(job.In) != filepath.Dir(jobs[k-1].In) {
			sequences = append(sequences, Sequence{})
		}
		s := &sequences[len(sequences)-1]
		s.Jobs = append(s.Jobs, job)
		s.Wanted = append(s.Wanted, k*n/len(jobs) == i-1 && !(pending && job.Err == nil && Done(job.Out)))
	}
	return sequences
}

// Spans yields the first and the end of each run of wanted jobs. Runs that are no more than
// gap apart count as one.
func (s Sequence) Spans(gap int) func(yield func(first, end int) bool) {
	return func(yield func(first, end int) bool) {
		first, end := -1, 0
		for k, wanted := range s.Wanted {
			if !wanted {
				continue
			}
			if first >= 0 && k-end > gap {
				if !yield(first, end) {
					return
				}
				first = -1
			}
			if end = k + 1; first < 0 {
				first = k
			}
		}
		if first >= 0 {
			yield(first, end)
		}
	}
}

// CompareNatural orders names with their runs of digits taken as numbers, so that 2 comes
// before 10.
func CompareNatural(a, b string) int {
	const digits = "0123456789"
	for x, y := a, b; ; {
		restX, restY := strings.TrimLeft(x, digits), strings.TrimLeft(y, digits)
		if restX != x && restY != y {
			m, n := strings.TrimLeft(x[:len(x)-len(restX)], "0"), strings.TrimLeft(y[:len(y)-len(restY)], "0")
			if order := cmp.Or(cmp.Compare(len(m), len(n)), cmp.Compare(m, n)); order != 0 {
				return order
			}
			x, y = restX, restY
		} else if x == "" || y == "" || x[0] != y[0] {
			return cmp.Or(cmp.Compare(x, y), cmp.Compare(a, b))
		} else {
			x, y = x[1:], y[1:]
		}
	}
}
