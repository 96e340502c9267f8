// Package infile gives random access to an input, be it a file, standard input,
// a pipe or a device, without holding a large one in memory.
package infile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"golang.org/x/term"
)

// headSize is how much of a stream stays in memory. A longer one is copied to a
// temporary file.
const headSize = 4 << 20

// ErrTerminal is the error for an input that would have to be typed.
var ErrTerminal = errors.New("is a terminal; name a file, or pipe one in")

// File is an open input.
type File struct {
	*io.SectionReader // nil for a Stream
	// Stream is set for a pipe that is to be read as it comes.
	Stream io.Reader

	file *os.File // nil if nothing needs closing
	temp string   // what Close has yet to remove
}

// Open opens the input called name, where "-" is standard input. It shows the
// start of a long stream to vet, whose error ends the reading, so that an
// endless stream of rubbish does not fill the disk. Its errors leave naming
// the input to the caller.
func Open(name string, vet func(head []byte) error) (*File, error) {
	return OpenStream(name, "", vet)
}

// OpenStream is Open, but leaves a pipe that starts with the signature as a Stream.
func OpenStream(name, signature string, vet func(head []byte) error) (*File, error) {
	f, err := open(name, signature, vet)
	if e, ok := err.(*fs.PathError); ok {
		err = e.Err
	}
	return f, err
}

func open(name, signature string, vet func(head []byte) error) (f *File, _ error) {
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
	return spool(stream, vet)
}

func spool(stream io.Reader, vet func(head []byte) error) (*File, error) {
	head, err := io.ReadAll(io.LimitReader(stream, headSize))
	if err != nil {
		return nil, err
	}
	if len(head) < headSize {
		return inMemory(head), nil
	}
	if err := vet(head); err != nil {
		return nil, err
	}
	whole := io.MultiReader(bytes.NewReader(head), stream)
	temp, err := os.CreateTemp("", "denoise-*.tmp")
	if err != nil { // as in a container with nowhere to write
		all, err := io.ReadAll(whole)
		return inMemory(all), err
	}
	f := &File{file: temp}
	if os.Remove(temp.Name()) != nil { // Windows keeps an open file
		f.temp = temp.Name()
	}
	size, err := io.Copy(temp, whole)
	if err != nil {
		f.Close()
		return nil, fmt.Errorf("keeping a copy of the stream: %w; set TMPDIR to a folder with room", err)
	}
	f.SectionReader = io.NewSectionReader(temp, 0, size)
	return f, nil
}

func inMemory(b []byte) *File {
	return &File{SectionReader: io.NewSectionReader(bytes.NewReader(b), 0, int64(len(b)))}
}

// Close releases the input. It may be called again.
func (f *File) Close() {
	if f.file != nil {
		_ = f.file.Close() // nothing written to it is wanted any more
	}
	if f.temp != "" {
		_ = os.Remove(f.temp)
	}
	f.file, f.temp = nil, ""
}
