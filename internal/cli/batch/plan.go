// Package batch turns files and folders into a list of jobs, each with an
// output of its own, and runs them side by side in bounded memory. It knows no
// image format.
package batch

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// ErrNotImage marks a file that is passed over when it is met in a folder.
var ErrNotImage = errors.New("not an image")

// ErrNotNamed marks a file that is done only if it is named as an input.
var ErrNotNamed = errors.New("not named")

// Request describes a batch.
type Request struct {
	Inputs []string // files and folders
	OutDir string

	// Extension returns the extension that the output of the regular file at
	// path gets. An error fails that file's job, unless it wraps ErrNotImage
	// or ErrNotNamed and the file was not named, but only met in a folder.
	Extension func(path string, named bool) (string, error)
}

// Job is one input and where its result goes.
type Job struct {
	In, Out string
	Size    int64 // of In, in bytes
	Err     error // why the job cannot be done, without In's name
}

// Plan is what a Request comes to.
type Plan struct {
	Jobs      []Job    // in an order that depends on the names alone
	NotImages []string // files passed over
	NotNamed  []string // likewise
	Warnings  []string // one line each
}

// NewPlan lists the jobs of r. A file keeps its name, and a folder's contents
// keep their paths within it. Hidden files and folders, and the output folder,
// are not searched. NewPlan fails if one job would overwrite another's input
// or output.
func NewPlan(r Request) (*Plan, error) {
	p := planner{Request: r}
	if info, err := os.Stat(r.OutDir); err == nil {
		if !info.IsDir() {
			return nil, fmt.Errorf("%s: is not a folder", r.OutDir)
		}
		p.outDir = info
	}
	for _, in := range r.Inputs {
		switch info, err := os.Stat(in); {
		case err != nil:
			p.fail(in, filepath.Base(in), err)
		case info.IsDir() && len(r.Inputs) > 1 && os.SameFile(info, p.outDir): // as from a second "-out-dir clean *"
			p.warnf("%s: skipped, since it is the output folder", in)
		case info.IsDir():
			p.walk(in, "")
		case !info.Mode().IsRegular():
			p.fail(in, filepath.Base(in), errors.New("is a pipe or device; denoise it by itself, without -out-dir"))
		default:
			if err := p.add(in, filepath.Base(in), info, true); err != nil {
				p.fail(in, filepath.Base(in), err)
			}
		}
	}
	slices.SortFunc(p.Jobs, func(a, b Job) int {
		return cmp.Or(cmp.Compare(filepath.ToSlash(a.Out), filepath.ToSlash(b.Out)), cmp.Compare(a.In, b.In))
	})
	var err error
	p.Jobs, err = distinct(p.Jobs, func(a, b string) bool { return foldsNames(r.OutDir, a, b) })
	return &p.Plan, err
}

type planner struct {
	Request
	Plan
	outDir fs.FileInfo // nil if it does not exist yet
}

// walk adds the contents of dir, whose outputs go to sub within OutDir. It
// enters no linked folder, and so meets no loop.
func (p *planner) walk(dir, sub string) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		p.fail(dir, sub, err)
	}
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), ".") {
			continue
		}
		path, rel := join(dir, entry.Name()), filepath.Join(sub, entry.Name())
		switch info, err := os.Stat(path); {
		case err != nil && entry.Type()&fs.ModeSymlink != 0:
			p.warnf("%s: skipped a broken link", path)
		case err != nil:
			p.fail(path, rel, err)
		case os.SameFile(info, p.outDir):
		case entry.IsDir():
			p.walk(path, rel)
		case info.IsDir():
			p.warnf("%s: skipped a link to a folder; name it as an input to include it", path)
		case !info.Mode().IsRegular():
			p.NotImages = append(p.NotImages, path)
		default:
			switch err := p.add(path, rel, info, false); {
			case errors.Is(err, ErrNotImage):
				p.NotImages = append(p.NotImages, path)
			case errors.Is(err, ErrNotNamed):
				p.NotNamed = append(p.NotNamed, path)
			case err != nil:
				p.fail(path, rel, err)
			}
		}
	}
}

// join is filepath.Join without its tidying, which would cancel ".." against a
// link and turn "./-" into the name of a standard stream.
func join(dir, name string) string {
	const separator = string(filepath.Separator)
	return strings.TrimSuffix(dir, separator) + separator + name
}

func (p *planner) add(in, rel string, info fs.FileInfo, named bool) error {
	ext, err := p.Extension(in, named)
	if err == nil {
		rel = strings.TrimSuffix(rel, filepath.Ext(rel)) + ext
		p.Jobs = append(p.Jobs, Job{In: in, Out: join(p.OutDir, rel), Size: info.Size()})
	}
	return err
}

// fail lists a job that cannot be done, so that exactly one shard reports it.
func (p *planner) fail(in, rel string, err error) {
	if e, ok := err.(*fs.PathError); ok {
		err = e.Err
	}
	p.Jobs = append(p.Jobs, Job{In: in, Out: join(p.OutDir, rel), Err: err})
}

func (p *planner) warnf(format string, args ...any) {
	p.Warnings = append(p.Warnings, fmt.Sprintf(format, args...))
}

// Shard returns the i-th of n disjoint parts of jobs, for i from 1. The jobs
// are dealt out in turn, so that every part gets its share of each folder.
func Shard(jobs []Job, i, n int) []Job {
	var part []Job
	for k, job := range jobs {
		if k%n == i-1 {
			part = append(part, job)
		}
	}
	return part
}

// Pending returns the jobs whose output is not there yet. Call it after Shard,
// or the parts would depend on how far the others have come.
func Pending(jobs []Job) []Job {
	return slices.DeleteFunc(slices.Clone(jobs), func(job Job) bool { return job.Err == nil && Done(job.Out) })
}

// Done reports whether a finished output is at path.
func Done(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}
