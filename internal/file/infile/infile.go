// Package infile gives random access to an input, be it a file, standard input,
// a pipe or a device, without holding a large one in memory.
package infile

import (
	"bufio"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/term"

	"github.com/denoise/denoise/internal/file/spool"
)

// ErrTerminal is the error for an input that would have to be typed.
var ErrTerminal = errors.New("is a terminal; name a file, or pipe one in")

// File is an open input.
type File struct {
	*io.SectionReader // nil for a Stream
	// Stream is set for a pipe that is to be read as it comes.
	Stream *bufio.Reader
	// Path is an absolute name by which another program can open the same bytes, or "".
	Path string

	file *os.File // nil if it has been copied
	copy spool.Spool
}

// A Vet is shown the start of a long stream, and again each time that has doubled. Its
// error ends the reading, so that a stream of rubbish or of too many pixels does not fill the disk.
type Vet func(start *io.SectionReader) error

// Open opens the input called name, where "-" is standard input. It leaves a pipe as a Stream
// if streamed, which may only peek, says so. Its errors leave naming the input to the caller.
func Open(name string, streamed func(*bufio.Reader) bool, vet Vet) (*File, error) {
	file := os.Stdin
	if name != "-" {
		var err error
		if file, err = os.Open(name); err != nil {
			return nil, cause(err)
		}
	}
	f, err := access(file, streamed, vet)
	if err != nil || f.file == nil {
		_ = file.Close() // it was only read
	}
	if err == nil && name != "-" && f.file != nil && f.Stream == nil {
		f.Path = sharedPath(name)
	}
	return f, cause(err)
}

// sharedPath returns the name of a regular file for other programs, or "" if it has none. To
// them, /dev/stdin and the like would mean their own descriptors.
func sharedPath(name string) string {
	path, err := filepath.EvalSymlinks(name)
	if err != nil || strings.HasPrefix(path, "/dev/fd/") {
		return ""
	}
	if filepath.IsAbs(path) {
		return path
	}
	// The working folder may be known by a link, against which Join would cancel "..".
	dir, _ := os.Getwd()
	dir, err = filepath.EvalSymlinks(dir)
	path = filepath.Join(dir, path)
	if _, missing := os.Stat(path); err != nil || missing != nil {
		return ""
	}
	return path
}

// access finds the way to read an open file.
func access(file *os.File, streamed func(*bufio.Reader) bool, vet Vet) (*File, error) {
	info, err := file.Stat()
	switch {
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, errors.New("is a folder")
	case info.Mode().IsRegular():
		if start, err := file.Seek(0, io.SeekCurrent); err == nil {
			return &File{SectionReader: io.NewSectionReader(file, start, max(info.Size()-start, 0)), file: file}, nil
		}
	case term.IsTerminal(int(file.Fd())):
		return nil, ErrTerminal
	}
	stream := bufio.NewReader(file)
	if streamed(stream) {
		return &File{Stream: stream, file: file}, nil
	}
	return copyOf(stream, vet)
}

// cause strips the system call and the path from err.
func cause(err error) error {
	if e, ok := err.(*fs.PathError); ok {
		return e.Err
	}
	return err
}

// copyOf reads a stream to its end.
func copyOf(stream io.Reader, vet Vet) (*File, error) {
	f := &File{copy: spool.Spool{Purpose: "keeping a copy of the stream"}}
	for size := int64(spool.InMemory); ; size *= 2 {
		_, err := io.CopyN(&f.copy, stream, size-f.copy.Size())
		f.SectionReader = f.copy.Reader()
		if err == io.EOF {
			return f, nil
		}
		if err == nil {
			err = vet(f.SectionReader)
		}
		if err != nil {
			f.Close()
			return nil, err
		}
	}
}

// Close releases the input.
func (f *File) Close() {
	if f.file != nil {
		_ = f.file.Close() // it was only read
	}
	f.copy.Close()
}
