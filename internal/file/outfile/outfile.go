// Package outfile writes files whole or not at all.
//
// A regular file is drafted beside its destination and renamed over it, so a
// failure, a full disk or a kill leaves what was there before. Replacing a
// file keeps its permissions and follows symbolic links; its other hard links
// keep the old contents. Devices, pipes and open descriptors such as
// /dev/stdout cannot be replaced and are written to directly.
package outfile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// File is an output in the making. It ends with Commit or Discard.
type File struct {
	file     *os.File
	dest     string // where Commit puts the draft; "" for a stream
	replaces bool   // dest existed at Create
}

// Create starts the output called name, where "-" is standard output. It finds
// a missing folder or a lack of permission at once. Its errors, like those of
// File's methods, leave naming the output to the caller.
func Create(name string) (*File, error) {
	t, err := locate(name)
	if err != nil {
		return nil, cause(err)
	}
	if t.isStream() {
		file, err := t.openStream()
		if err != nil {
			return nil, cause(err)
		}
		return &File{file: file}, nil
	}

	perm := fs.FileMode(0o666) // less the umask
	if t.info != nil {
		if t.info.IsDir() {
			return nil, errors.New("is a folder")
		}
		if !writable(t.path, t.info) {
			return nil, errors.New("is read-only; allow writing to it or choose another name")
		}
		perm = 0o600 // until it has the old file's owner and permissions
	}
	dir := filepath.Dir(t.path)
	file, err := openDraft(dir, perm)
	if err != nil {
		return nil, fmt.Errorf("cannot write in the folder %s: %w", dir, cause(err))
	}
	if t.info != nil {
		inherit(file, t.path, t.info)
	}
	return &File{file: file, dest: t.path, replaces: t.info != nil}, nil
}

// inherit gives draft the owner, permissions and attributes of the file at
// path, as far as the user's rights and the file system allow.
func inherit(draft *os.File, path string, old fs.FileInfo) {
	copyOwner(draft, old)
	copyAttributes(draft, path)
	_ = draft.Chmod(old.Mode().Perm()) // FAT and some network shares have no modes
}

// Fd returns the descriptor being written to.
func (f *File) Fd() uintptr { return f.file.Fd() }

// Path returns an absolute name by which another program can fill the output in place
// of Write, and seek in it. A stream has none.
func (f *File) Path() string {
	if f.dest == "" {
		return ""
	}
	return sharedPath(f.file)
}

// Write appends p to the output.
func (f *File) Write(p []byte) (int, error) {
	n, err := f.file.Write(p)
	return n, cause(err)
}

// Commit puts the output under its name.
func (f *File) Commit() error {
	if f.dest == "" {
		return cause(closeStream(f.file))
	}
	// Without this, a power cut could cost both the old contents and the new.
	if f.replaces {
		if err := f.file.Sync(); err != nil && !errors.Is(err, errors.ErrUnsupported) {
			return cause(err)
		}
	}
	return cause(publishDraft(f.file, f.dest))
}

// Discard drops the output unless Commit succeeded, so it can be deferred.
func (f *File) Discard() {
	if f.dest == "" {
		_ = closeStream(f.file)
		return
	}
	removeDraft(f.file)
}

func closeStream(file *os.File) error {
	if file == os.Stdout {
		return nil
	}
	return file.Close()
}

// cause strips the system call and the path, often a draft's, from err.
func cause(err error) error {
	if e, ok := err.(*fs.PathError); ok {
		return e.Err
	}
	if e, ok := err.(*os.LinkError); ok {
		return e.Err
	}
	return err
}
