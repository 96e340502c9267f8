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
	return spool(stream, vet)
}

func spool(stream io.Reader, vet Vet) (*File, error) {
	head, err := io.ReadAll(io.LimitReader(stream, headSize))
	if err != nil {
		return nil, err
	}
	f := &File{SectionReader: io.NewSectionReader(bytes.NewReader(head), 0, int64(len(head)))}
	if len(head) < headSize {
		return f, nil
	}
	if err := vet(f, headSize); err != nil {
		return nil, err
	}
	var kept store = new(memory) // as in a container with nowhere to write
	if temp, err := os.CreateTemp("", "denoise-*.tmp"); err == nil {
		if kept, f.file = temp, temp; os.Remove(temp.Name()) != nil { // Windows keeps an open file
			f.temp = temp.Name()
		}
	}
	whole := io.MultiReader(bytes.NewReader(head), stream)
	for size, limit := int64(0), int64(2*headSize); ; limit *= 2 {
		n, err := io.CopyN(kept, whole, limit-size)
		size += n
		switch f.SectionReader = io.NewSectionReader(kept, 0, size); {
		case err == io.EOF:
			return f, nil
		case err != nil:
			err = fmt.Errorf("keeping a copy of the stream: %w; set TMPDIR to a folder with room", err)
		default:
			err = vet(f, size)
		}
		if err != nil {
			f.Close()
			return nil, err
		}
	}
}

// A store keeps the copy of a stream.
type store interface {
	io.Writer
	io.ReaderAt
}

type memory struct{ bytes.Buffer }

func (m *memory) ReadAt(p []byte, offset int64) (int, error) {
	return bytes.NewReader(m.Bytes()).ReadAt(p, offset)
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
