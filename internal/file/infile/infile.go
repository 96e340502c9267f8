// Package infile gives random access to an input, be it a file, standard input,
// a pipe or a device, without holding a large one in memory.
package infile

import (
	"bufio"
	"errors"
	"io"
	"io/fs"
	"os"

	"golang.org/x/term"

	"github.com/denoise/denoise/internal/file/spool"
)

// ErrTerminal is the error for an input that would have to be typed.
var ErrTerminal = errors.New("is a terminal; name a file, or pipe one in")

// File is an open input.
type File struct {
	*io.SectionReader // nil for a Stream
	// Stream is set for a pipe that is to be read as it comes.
	Stream io.Reader

	file *os.File // nil if it has been copied
	copy spool.Spool
}

// A Vet is shown the start of a long stream, and again each time that has doubled. Its
// error ends the reading, so that a stream of rubbish or of too many pixels does not fill the disk.
type Vet func(start io.ReaderAt, size int64) error

// Open opens the input called name, where "-" is standard input. Its errors
// leave naming the input to the caller.
func Open(name string, vet Vet) (*File, error) {
	return OpenStream(name, "", vet)
}

// OpenStream is Open, but leaves a pipe that starts with the signature as a Stream.
func OpenStream(name, signature string, vet Vet) (*File, error) {
	f, err := open(name, signature, vet)
	if e, ok := err.(*fs.PathError); ok {
		err = e.Err
	}
	return f, err
}

func open(name, signature string, vet Vet) (f *File, _ error) {
	file := os.Stdin
	if name != "-" {
		var err error
		if file, err = os.Open(name); err != nil {
			return nil, err
		}
	}
	info, err := file.Stat()
	if err == nil && info.Mode().IsRegular() {
		if start, err := file.Seek(0, io.SeekCurrent); err == nil {
			return &File{SectionReader: io.NewSectionReader(file, start, max(info.Size()-start, 0)), file: file}, nil
		}
	}
	defer func() {
		if f == nil || f.Stream == nil {
			file.Close()
		}
	}()
	switch {
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, errors.New("is a folder")
	case term.IsTerminal(int(file.Fd())):
		return nil, ErrTerminal
	}
	stream := bufio.NewReader(file)
	if head, _ := stream.Peek(len(signature)); signature != "" && string(head) == signature {
		return &File{Stream: stream, file: file}, nil
	}
	return copyOf(stream, vet)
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
			err = vet(f, size)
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
