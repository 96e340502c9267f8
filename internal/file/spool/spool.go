// Package spool keeps bytes that are wanted again later: a few in memory, and more in a
// temporary file that goes however the program ends.
package spool

import (
	"bytes"
	"fmt"
	"io"
	"os"
)

// InMemory is the most bytes that a Spool holds in memory where it can make a file. That
// spares most single pictures the disk.
const InMemory = 4 << 20

// A Spool is written from start to end, and can be read anywhere at any time. It starts
// empty, and must be closed.
type Spool struct {
	// Purpose starts the text of an error, as in "keeping a copy of the stream".
	Purpose string
	// NeedsFile makes it an error if no temporary file can be made. Otherwise all
	// then stays in memory, as it must in a container with nowhere to write.
	NeedsFile bool

	file      *os.File // holds the first fileBytes
	fileBytes int64
	tail      []byte // the bytes after those
	noFile    bool   // none could be made
}

// Size returns the number of bytes written.
func (s *Spool) Size() int64 { return s.fileBytes + int64(len(s.tail)) }

// Write appends p. After an error the Spool is of no use.
func (s *Spool) Write(p []byte) (int, error) {
	fits := len(s.tail)+len(p) <= InMemory
	if !fits && s.file == nil && !s.noFile {
		err := s.createFile()
		if err != nil && s.NeedsFile {
			return 0, s.noRoom(err)
		}
		s.noFile = err != nil
	}
	if fits || s.noFile {
		s.tail = append(s.tail, p...)
		return len(p), nil
	}
	for _, b := range [][]byte{s.tail, p} {
		if _, err := s.file.Write(b); err != nil {
			return 0, s.noRoom(err)
		}
		s.fileBytes += int64(len(b))
	}
	s.tail = s.tail[:0]
	return len(p), nil
}

func (s *Spool) createFile() (err error) {
	s.file, err = os.CreateTemp("", "denoise-*.tmp")
	if err == nil {
		_ = os.Remove(s.file.Name()) // Windows keeps an open file, which Close then removes
	}
	return err
}

func (s *Spool) noRoom(err error) error {
	return fmt.Errorf("%s: %w; set TMPDIR to a folder with room", s.Purpose, err)
}

// ReadAt implements io.ReaderAt.
func (s *Spool) ReadAt(p []byte, offset int64) (n int, err error) {
	if offset < s.fileBytes {
		n, err = s.file.ReadAt(p, offset)
		if err != io.EOF {
			return n, err
		}
		offset = s.fileBytes
	}
	fromTail, err := bytes.NewReader(s.tail).ReadAt(p[n:], offset-s.fileBytes)
	return n + fromTail, err
}

// Reader returns a reader of all that has been written so far.
func (s *Spool) Reader() *io.SectionReader { return io.NewSectionReader(s, 0, s.Size()) }

// Close removes the temporary file, if there is one.
func (s *Spool) Close() {
	if s.file != nil {
		_ = s.file.Close() // nothing in it is wanted any more
		_ = os.Remove(s.file.Name())
	}
}
