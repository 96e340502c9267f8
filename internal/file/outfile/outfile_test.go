//go:build unix

package outfile

import (
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"syscall"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func write(name, text string) error {
	f, err := Create(name)
	if err != nil {
		return err
	}
	defer f.Discard()
	if _, err := io.WriteString(f, text); err != nil {
		return err
	}
	return f.Commit()
}

func wantText(t *testing.T, name, want string) {
	t.Helper()
	if got, err := os.ReadFile(name); string(got) != want {
		t.Errorf("%s holds %q (%v), want %q", name, got, err, want)
	}
}

func wantEntries(t *testing.T, want int) {
	t.Helper()
	if entries, _ := os.ReadDir("."); len(entries) != want {
		t.Errorf("the folder holds %v, want %d entries", entries, want)
	}
}

// eachKindOfDraft runs test in a new folder with a file "out" that holds
// "old", and an unfinished replacement that holds "new".
func eachKindOfDraft(t *testing.T, test func(*testing.T, *File)) {
	for name, open := range map[string]func(string, fs.FileMode) (*os.File, error){"usual": openDraft, "named": openNamed} {
		t.Run(name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			must(t, write("out", "old"))
			draft, err := open(".", 0o666)
			must(t, err)
			f := &File{file: draft, dest: "out", replaces: true}
			defer f.Discard()
			_, err = io.WriteString(f, "new")
			must(t, err)
			wantText(t, "out", "old")
			test(t, f)
			wantEntries(t, 1)
		})
	}
}

func TestCommit(t *testing.T) {
	eachKindOfDraft(t, func(t *testing.T, f *File) {
		must(t, f.Commit())
		f.Discard()
		wantText(t, "out", "new")
	})
}

func TestDiscard(t *testing.T) {
	eachKindOfDraft(t, func(t *testing.T, f *File) {
		f.Discard()
		wantText(t, "out", "old")
	})
}

func TestAbandon(t *testing.T) {
	eachKindOfDraft(t, func(t *testing.T, f *File) {
		defer func() { drafts.abandoned = false }()
		Abandon()
		if f.Commit() == nil {
			t.Error("Commit succeeded")
		}
		wantText(t, "out", "old")
	})
}

func TestFailedCommitLeavesNoDraft(t *testing.T) {
	eachKindOfDraft(t, func(t *testing.T, f *File) {
		must(t, os.Remove("out"))
		must(t, os.Mkdir("out", 0o777))
		if f.Commit() == nil {
			t.Error("Commit replaced a folder")
		}
		f.Discard()
	})
}

func TestPermissions(t *testing.T) {
	t.Chdir(t.TempDir())
	defer syscall.Umask(syscall.Umask(0o027))
	stat := func() fs.FileInfo {
		must(t, write("out", "text"))
		info, err := os.Stat("out")
		must(t, err)
		return info
	}
	if got := stat().Mode(); got != 0o640 {
		t.Errorf("a new file is %v under umask 027", got)
	}
	must(t, os.Chmod("out", 0o606))
	if got := stat().Mode(); got != 0o606 {
		t.Errorf("-rw----rw- became %v", got)
	}
	if os.Chown("out", 1234, 5678) == nil {
		if s := stat().Sys().(*syscall.Stat_t); s.Uid != 1234 || s.Gid != 5678 {
			t.Errorf("owner 1234:5678 became %d:%d", s.Uid, s.Gid)
		}
	}
}

func TestReadOnlyFileIsKept(t *testing.T) {
	if os.Getuid() == 0 {
		t.Skip("root may write to any file")
	}
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("out", []byte("old"), 0o444))
	if err := write("out", "new"); err == nil || !strings.Contains(err.Error(), "read-only") {
		t.Errorf("got %v", err)
	}
	wantText(t, "out", "old")
}

func TestLinks(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.MkdirAll("a/b", 0o777))
	must(t, os.Symlink("a/b", "short"))
	must(t, os.Symlink("../target", "a/b/link"))
	must(t, os.Symlink("short/link", "out"))
	for _, text := range []string{"dangling", "existing"} {
		must(t, write("out", text))
		wantText(t, "a/target", text)
	}
	if _, err := os.Readlink("out"); err != nil {
		t.Error("the link was replaced")
	}
	if a, b := Resolve("out"), Resolve("a/target"); a != b {
		t.Errorf("one file resolves to %s and %s", a, b)
	}

	must(t, os.Link("a/target", "backup"))
	must(t, write("out", "newer"))
	wantText(t, "backup", "existing")
}

func TestLongestName(t *testing.T) {
	t.Chdir(t.TempDir())
	name := strings.Repeat("n", 255)
	must(t, write(name, "text"))
	wantText(t, name, "text")
}

func TestRefusals(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.Symlink("loop", "loop"))
	must(t, os.Mkdir("folder", 0o777))
	for name, want := range map[string]string{
		"": "empty", "loop": "loop", "folder": "is a folder", "folder/": "is a folder", "new/": "does not exist",
		"new/out": "does not exist", strings.Repeat("n", 256): "too long",
	} {
		if _, err := Create(name); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", name, err, want)
		}
	}
	wantEntries(t, 2)
}

func TestPipeIsWrittenTo(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, syscall.Mkfifo("pipe", 0o666))
	done := make(chan error)
	go func() { done <- write("pipe", "text") }()
	wantText(t, "pipe", "text")
	must(t, <-done)
	if !IsStream("pipe") {
		t.Error("the pipe was replaced")
	}
}

func TestDescriptorOfARegularFileIsAppendedTo(t *testing.T) {
	t.Chdir(t.TempDir())
	log, err := os.Create("log")
	must(t, err)
	defer log.Close()
	fmt.Fprint(log, "one ")
	must(t, write(fmt.Sprintf("/dev/fd/%d", log.Fd()), "two "))
	fmt.Fprint(log, "three")
	wantText(t, "log", "one two three")
}
