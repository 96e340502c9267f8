package outfile

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// maxLinks is Linux's bound on a chain of symbolic links.
const maxLinks = 40

// A target is what an output's name stands for.
type target struct {
	path string      // free of symbolic links
	info fs.FileInfo // nil if nothing is there yet
	fd   int         // one of this process's descriptors, or -1
}

// IsStream reports whether name is standard output, a device, a pipe or an
// open descriptor.
func IsStream(name string) bool {
	t, err := locate(name)
	return err == nil && t.isStream()
}

// Resolve returns the absolute path that Create(name) would replace, so that
// two names for one file compare equal.
func Resolve(name string) string {
	if abs, err := filepath.Abs(name); err == nil {
		name = abs
	}
	if t, err := locate(name); err == nil {
		return t.path
	}
	return name
}

// locate follows name's symbolic links one by one. Unlike
// filepath.EvalSymlinks it accepts a link to a file yet to be made, and it
// stops at a descriptor, since /dev/stdout may lead on to a regular file.
func locate(name string) (target, error) {
	switch name {
	case "":
		return target{}, errors.New("the file name is empty")
	case "-":
		return target{fd: 1}, nil
	}
	for range maxLinks {
		given, base := filepath.Split(name)
		dir, err := filepath.EvalSymlinks(cmp.Or(given, "."))
		if errors.Is(err, fs.ErrNotExist) {
			return target{}, fmt.Errorf("the folder %s does not exist; create it first", filepath.Clean(given))
		} else if err != nil {
			return target{}, err
		}
		t := target{path: filepath.Join(dir, base), fd: descriptor(dir, base)}
		if t.fd >= 0 {
			return t, nil
		}
		t.info, err = os.Lstat(t.path)
		if errors.Is(err, fs.ErrNotExist) {
			return t, nil
		} else if err != nil || t.info.Mode()&fs.ModeSymlink == 0 {
			return t, err
		}
		if name, err = os.Readlink(t.path); err != nil {
			return target{}, err
		}
		if !filepath.IsAbs(name) {
			name = dir + string(filepath.Separator) + name // Join would cancel ".." against a link
		}
	}
	return target{}, errors.New("its symbolic links form a loop")
}

func (t target) isStream() bool {
	return t.fd >= 0 || t.info != nil && !t.info.Mode().IsRegular() && !t.info.IsDir()
}

func (t target) openStream() (*os.File, error) {
	switch {
	case t.fd == 1:
		return os.Stdout, nil
	case t.fd >= 0:
		return duplicate(t.fd, t.path) // opening it anew would lose its offset and append mode
	}
	return os.OpenFile(t.path, os.O_WRONLY, 0)
}
