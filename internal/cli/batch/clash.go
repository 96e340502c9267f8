package batch

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/denoise/denoise/internal/file/outfile"
)

// distinct drops repeats of a job, and fails if two jobs share an output or
// one's output is another's input. For two outputs that differ only in case or
// Unicode form, it asks folds whether the file system takes them for one.
func distinct(jobs []Job, folds func(a, b string) bool) ([]Job, error) {
	type resolved struct {
		Job
		in, out string
	}
	var kept []Job
	var doable []resolved
	byOutput := map[string][]resolved{} // by the folded name
	byInput := map[string]resolved{}
nextJob:
	for _, job := range jobs {
		if job.Err != nil {
			kept = append(kept, job)
			continue
		}
		r := resolved{job, outfile.Resolve(job.In), outfile.Resolve(job.Out)}
		key := strings.ToLower(strings.ToUpper(norm.NFC.String(r.out)))
		for _, other := range byOutput[key] {
			if other.out == r.out && other.in == r.in {
				continue nextJob
			}
			if other.out == r.out || folds(other.Out, r.Out) {
				return nil, fmt.Errorf("%s and %s would both be written to %s; rename one, or give them different output folders", other.In, r.In, r.Out)
			}
		}
		byOutput[key] = append(byOutput[key], r)
		byInput[r.in] = r
		kept, doable = append(kept, job), append(doable, r)
	}
	for _, r := range doable {
		if other, ok := byInput[r.out]; ok && other.Job != r.Job {
			return nil, fmt.Errorf("the output of %s would replace the input %s; choose another output folder", r.In, other.In)
		}
	}
	return kept, nil
}

// foldsNames reports whether the file system that holds or will hold dir takes
// the paths a and b within dir for one. It tries them in a scratch folder, and
// says yes if it cannot.
func foldsNames(dir, a, b string) bool {
	relA, errA := filepath.Rel(dir, a)
	relB, errB := filepath.Rel(dir, b)
	if errA != nil || errB != nil {
		return true
	}
	for _, err := os.Stat(dir); err != nil && dir != filepath.Dir(dir); _, err = os.Stat(dir) {
		dir = filepath.Dir(dir)
	}
	scratch, err := os.MkdirTemp(dir, ".denoise-*.tmp")
	if err != nil {
		return true
	}
	defer os.RemoveAll(scratch)
	if err := os.MkdirAll(filepath.Join(scratch, relA), 0o700); err != nil {
		return true
	}
	_, err = os.Stat(filepath.Join(scratch, relB))
	return err == nil
}
