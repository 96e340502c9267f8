package fits

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"os"
)

// spoolMemory is the most data that waits in memory where a temporary file can be made.
const spoolMemory = 4 << 20

// A spool holds data until the header before it can be written, since a pipe cannot go back.
type spool struct {
	memory   bytes.Buffer
	file     *os.File
	buffered *bufio.Writer
}

func newSpool(size int64) *spool {
	s := new(spool)
	if size <= spoolMemory {
		return s
	}
	if file, err := os.CreateTemp("", "denoise-*.tmp"); err == nil {
		s.file, s.buffered = file, bufio.NewWriterSize(file, 1<<16)
		_ = os.Remove(file.Name()) // so that it goes however the program ends; on Windows, release does it
	}
	return s
}

func (s *spool) Write(b []byte) (int, error) {
	if s.file == nil {
		return s.memory.Write(b)
	}
	n, err := s.buffered.Write(b)
	return n, noRoom(err)
}

func noRoom(err error) error {
	if err != nil {
		return fmt.Errorf("keeping the image until its header is known: %w; set TMPDIR to a folder with room", err)
	}
	return nil
}

func (s *spool) copyTo(w io.Writer) error {
	if s.file == nil {
		_, err := s.memory.WriteTo(w)
		return err
	}
	if err := s.buffered.Flush(); err != nil {
		return noRoom(err)
	}
	_, err := s.file.Seek(0, io.SeekStart)
	if err == nil {
		_, err = io.Copy(w, s.file)
	}
	return err
}

func (s *spool) release() {
	if s.file != nil {
		_ = s.file.Close() // nothing in it is wanted any more
		_ = os.Remove(s.file.Name())
	}
}
