package batch

import (
	"fmt"
	"slices"
	"testing"
)

func TestNaturalOrder(t *testing.T) {
	names := []string{"1.png", "02.png", "2.png", "10.png", "99999999999999999999999.png", "a", "a2b9", "a2b10", "a10", "b"}
	for i, a := range names {
		for j, b := range names {
			if got := CompareNatural(a, b); got != min(max(i-j, -1), 1) {
				t.Errorf("%s against %s gives %d", a, b, got)
			}
		}
	}
}

func TestShardsOfSequencesAreContiguous(t *testing.T) {
	jobs := []Job{{In: "a/1"}, {In: "a/10"}, {In: "a/2"}, {In: "a/2x/1"}, {In: "a/3"}}
	for i, want := range []string{"[a/1 a/2 a/3]", "[a/10 a/2x/1]"} {
		var got []string
		for _, s := range Sequences(jobs, i+1, 2, false) {
			for first, end := range s.Spans(0) {
				for _, job := range s.Jobs[first:end] {
					got = append(got, job.In)
				}
			}
		}
		if fmt.Sprint(got) != want {
			t.Errorf("shard %d has %v, want %s", i+1, got, want)
		}
	}
	var spans []int
	for first, end := range (Sequence{Wanted: []bool{false, true, false, true, false, false, true}}).Spans(1) {
		spans = append(spans, first, end)
	}
	if !slices.Equal(spans, []int{1, 4, 6, 7}) {
		t.Errorf("spans %v", spans)
	}
}
