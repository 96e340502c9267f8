package batch

import (
	"math"
	"sync"
	"testing"
	"testing/synctest"
	"time"
)

// Jobs here sleep on synctest's fake clock, so all that can run at once do.

func TestRunFillsTheCPUsWithinTheMemory(t *testing.T) {
	for _, c := range []struct {
		name          string
		jobs          int
		samples       int64
		abreast, each int
	}{
		{"small files", 40, 1000, 8, 1},
		{"fewer files than CPUs", 3, 1000, 3, 3},
		{"large files", 40, 4 * samplesPerWorker, 2, 4},
		{"files past the budget", 5, 100 * samplesPerWorker, 1, 8},
	} {
		synctest.Test(t, func(t *testing.T) {
			var mu sync.Mutex
			var running, abreast, each int
			Run(make([]Job, c.jobs), 8, func(_ Job, s *Slot) {
				if err := s.Reserve(t.Context(), c.samples); err != nil {
					t.Error(err)
				}
				mu.Lock()
				running++
				abreast = max(abreast, running)
				if each == 0 {
					each = s.Workers()
				}
				mu.Unlock()
				time.Sleep(time.Second)
				mu.Lock()
				running--
				mu.Unlock()
			}, func(Progress) {})
			if abreast != c.abreast || each != c.each {
				t.Errorf("%s: %d at once with %d workers each, want %d with %d", c.name, abreast, each, c.abreast, c.each)
			}
		})
	}
}

func TestGrowingPagesDoNotDeadlock(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var last Progress
		Run(make([]Job, 4), 2, func(_ Job, s *Slot) {
			for _, samples := range []int64{samplesPerWorker, 2 * samplesPerWorker, 1} {
				if err := s.Reserve(t.Context(), samples); err != nil {
					t.Error(err)
				}
				time.Sleep(time.Second)
			}
		}, func(p Progress) { last = p })
		if last.Files != 4 {
			t.Errorf("%d of 4 finished", last.Files)
		}
	})
}

func TestProgressWeighsFilesBySize(t *testing.T) {
	var got []Progress
	Run([]Job{{Size: 799}, {Size: 199}}, 1, func(_ Job, s *Slot) { s.Advance(0.5) }, func(p Progress) { got = append(got, p) })
	for i, want := range []Progress{{0, 0, 0.4}, {1, 0, 0.8}, {1, 0, 0.9}, {2, 0, 1}} {
		if got[i].Files != want.Files || math.Abs(got[i].Fraction-want.Fraction) > 1e-9 {
			t.Errorf("report %d is %v, want %v", i, got[i], want)
		}
	}
}
