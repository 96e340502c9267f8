package batch

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// tree makes the files, and the links written "name -> target", in a new
// working directory.
func tree(t *testing.T, entries ...string) {
	t.Chdir(t.TempDir())
	for _, entry := range entries {
		name, target, isLink := strings.Cut(entry, " -> ")
		if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
			t.Fatal(err)
		}
		if isLink {
			if err := os.Symlink(target, name); err != nil {
				t.Skip("no symbolic links:", err)
			}
		} else if err := os.WriteFile(name, nil, 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

// toPNG passes over .txt, refuses .raw and turns all else into .png.
func toPNG(path string, _ bool) (string, error) {
	switch filepath.Ext(path) {
	case ".txt":
		return "", ErrNotImage
	case ".raw":
		return "", errors.New("refused")
	}
	return ".png", nil
}

func describe(jobs []Job) string {
	var list []string
	for _, job := range jobs {
		if job.Err != nil {
			list = append(list, job.In+"!")
		} else {
			list = append(list, job.In+">"+job.Out)
		}
	}
	return filepath.ToSlash(strings.Join(list, " "))
}

func TestPlan(t *testing.T) {
	for _, c := range []struct {
		name         string
		tree         []string
		out, in      string
		jobs, refuse string
		warnings     int
	}{
		{name: "folders keep their paths", tree: []string{"s/b.jpg", "s/d/a.png", "x/c.png"}, out: "o", in: "x/c.png s/",
			jobs: "s/b.jpg>o/b.png x/c.png>o/c.png s/d/a.png>o/d/a.png"},
		{name: "hidden files and others", tree: []string{"s/a.png", "s/._a.png", "s/.denoise-1.tmp", "s/.cache/b.png", "s/n.txt"}, out: "o", in: "s",
			jobs: "s/a.png>o/a.png"},
		{name: "named files are never passed over", tree: []string{".a.png", "n.txt"}, out: "o", in: ".a.png n.txt gone.png",
			jobs: ".a.png>o/.a.png gone.png! n.txt!"},
		{name: "a refused file claims no output", tree: []string{"s/a.raw", "s/a.jpg"}, out: "o", in: "s",
			jobs: "s/a.jpg>o/a.png s/a.raw!"},
		{name: "output inside the input", tree: []string{"s/a.png", "s/o/a.png"}, out: "s/o", in: "s", jobs: "s/a.png>s/o/a.png"},
		{name: "the same through a link", tree: []string{"s/a.png", "s/o/a.png", "l -> s/o"}, out: "l", in: "s", jobs: "s/a.png>l/a.png"},
		{name: "output caught by a wildcard", tree: []string{"a.png", "o/a.png"}, out: "o", in: "a.png o", jobs: "a.png>o/a.png", warnings: 1},
		{name: "in place", tree: []string{"s/a.png"}, out: "s", in: "s", jobs: "s/a.png>s/a.png"},
		{name: "one file named twice", tree: []string{"s/a.png"}, out: "o", in: "s s/a.png", jobs: "s/a.png>o/a.png"},
		{name: "links", tree: []string{"a.png", "s/b.png -> ../a.png", "s/up -> ..", "s/self.png -> self.png"}, out: "o", in: "s",
			jobs: "s/b.png>o/b.png", warnings: 2},
		{name: "one name twice", tree: []string{"x/a.png", "y/a.png"}, out: "o", in: "x y", refuse: "both be written"},
		{name: "one name after conversion", tree: []string{"s/a.jpg", "s/a.tif"}, out: "o", in: "s", refuse: "both be written"},
		{name: "outputs linked to one file", tree: []string{"s/a.png", "s/b.png", "o/a.png -> b.png"}, out: "o", in: "s", refuse: "both be written"},
		{name: "an output over an input", tree: []string{"s/a.png", "s/s/a.png"}, out: ".", in: "s", refuse: "replace the input"},
		{name: "the output folder is a file", tree: []string{"a.png", "o"}, out: "o", in: "a.png", refuse: "not a folder"},
	} {
		t.Run(c.name, func(t *testing.T) {
			tree(t, c.tree...)
			plan, err := NewPlan(Request{Inputs: strings.Fields(c.in), OutDir: c.out, Extension: toPNG})
			if c.refuse != "" {
				if err == nil || !strings.Contains(err.Error(), c.refuse) {
					t.Fatalf("got %v, want an error with %q", err, c.refuse)
				}
				return
			}
			if err != nil {
				t.Fatal(err)
			}
			if got := describe(plan.Jobs); got != c.jobs || len(plan.Warnings) != c.warnings {
				t.Errorf("got %s and warnings %q, want %s and %d", got, plan.Warnings, c.jobs, c.warnings)
			}
		})
	}
}

func TestNamesThatFoldClashOnlyWhereTheFileSystemFolds(t *testing.T) {
	for _, pair := range [][2]string{{"a.png", "A.PNG"}, {"d/a.png", "D/a.png"}, {"\u00e9.png", "e\u0301.png"}} {
		jobs := []Job{{In: "x", Out: "o/" + pair[0]}, {In: "y", Out: "o/" + pair[1]}}
		for _, folds := range []bool{false, true} {
			if _, err := distinct(jobs, func(_, _ string) bool { return folds }); (err != nil) != folds {
				t.Errorf("%q, folding %v: got %v", pair, folds, err)
			}
		}
	}
}

func TestFoldsNamesAsksTheFileSystem(t *testing.T) {
	tree(t, "probe")
	_, err := os.Stat("PROBE")
	if got := foldsNames("new/o", "new/o/a.png", "new/o/A.png"); got != (err == nil) {
		t.Errorf("got %v, but looking for a file in capitals gave %v", got, err)
	}
	if left, _ := os.ReadDir("."); len(left) != 1 {
		t.Errorf("left %v behind", left)
	}
}

func TestShardsCoverTheBatchOnceAndEvenly(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		jobs := make([]Job, rapid.IntRange(0, 50).Draw(t, "jobs"))
		for i := range jobs {
			jobs[i].In = fmt.Sprintf("%02d", i)
		}
		n := rapid.IntRange(1, 60).Draw(t, "shards")
		var all []Job
		for i := 1; i <= n; i++ {
			part := Shard(jobs, i, n)
			if len(part) < len(jobs)/n || len(part) > len(jobs)/n+1 {
				t.Fatalf("shard %d has %d jobs", i, len(part))
			}
			all = append(all, part...)
		}
		slices.SortFunc(all, func(a, b Job) int { return strings.Compare(a.In, b.In) })
		if !slices.Equal(all, jobs) {
			t.Fatalf("the shards hold %s", describe(all))
		}
	})
}

func TestPendingKeepsWhatIsNotAFinishedFile(t *testing.T) {
	tree(t, "done", "folder/x", "dangling -> nothing")
	jobs := []Job{{In: "a", Out: "done"}, {In: "b", Out: "folder"}, {In: "c", Out: "dangling"}, {In: "d", Out: "done", Err: ErrNotImage}}
	if got, want := describe(Pending(jobs)), "b>folder c>dangling d!"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
