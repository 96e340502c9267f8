package outfile

import (
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"sync"
)

var errAbandoned = errors.New("interrupted")

// drafts tracks the drafts that have a name, so that Abandon can remove them.
var drafts = struct {
	sync.Mutex
	paths     map[*os.File]string
	abandoned bool
}{paths: map[*os.File]string{}}

// Abandon removes every draft and lets no further one be committed.
// A process calls it before it exits on a signal.
func Abandon() {
	drafts.Lock()
	defer drafts.Unlock()
	drafts.abandoned = true
	for file := range drafts.paths {
		removeLocked(file)
	}
}

// draftPath returns a fresh hidden name in dir. Its length is fixed, since the
// destination's own name may be as long as the file system allows.
func draftPath(dir string) string {
	return filepath.Join(dir, fmt.Sprintf(".denoise-%016x.tmp", rand.Uint64()))
}

// openDraft creates a draft in dir. Where it can, it leaves the draft without
// a name, so that not even kill -9 leaves one behind.
func openDraft(dir string, perm fs.FileMode) (*os.File, error) {
	if file, err := openUnnamed(dir, perm); err == nil {
		return file, nil
	}
	return openNamed(dir, perm)
}

func openNamed(dir string, perm fs.FileMode) (*os.File, error) {
	drafts.Lock()
	defer drafts.Unlock()
	if drafts.abandoned {
		return nil, errAbandoned
	}
	path := draftPath(dir)
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, perm)
	if err == nil {
		drafts.paths[file] = path
	}
	return file, err
}

// sharedPath returns the name of a draft for other programs, or "" if there is none.
func sharedPath(file *os.File) string {
	drafts.Lock()
	defer drafts.Unlock()
	if path, named := drafts.paths[file]; named {
		path, _ = filepath.Abs(path)
		return path
	}
	process, err := filepath.EvalSymlinks("/proc/self") // only Linux has drafts without a name
	if err != nil {
		return ""
	}
	return fmt.Sprintf("%s/fd/%d", process, file.Fd())
}

// publishDraft closes the draft and renames it to dest.
func publishDraft(file *os.File, dest string) error {
	drafts.Lock()
	defer drafts.Unlock()
	if drafts.abandoned {
		return errAbandoned
	}
	path, named := drafts.paths[file]
	if !named {
		path = draftPath(filepath.Dir(dest))
		if err := linkUnnamed(file, path); err != nil {
			return err
		}
		drafts.paths[file] = path
	}
	if err := file.Close(); err != nil {
		return err
	}
	if err := os.Rename(path, dest); err != nil {
		return err
	}
	delete(drafts.paths, file)
	return nil
}

func removeDraft(file *os.File) {
	drafts.Lock()
	defer drafts.Unlock()
	removeLocked(file)
}

func removeLocked(file *os.File) {
	_ = file.Close() // Windows cannot remove an open file
	if path, named := drafts.paths[file]; named {
		_ = os.Remove(path)
		delete(drafts.paths, file)
	}
}
