package infile

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"
	"testing/iotest"

	"github.com/denoise/denoise/internal/file/spool"
)

func accept(*io.SectionReader) error { return nil }

func endless() io.Reader { return rand.NewChaCha8([32]byte{}) }

func TestStreamsComeBackWhole(t *testing.T) {
	temp := t.TempDir()
	for _, dir := range []string{temp, filepath.Join(temp, "missing")} {
		t.Setenv("TMPDIR", dir)
		for _, size := range []int64{0, 1, spool.InMemory - 1, spool.InMemory, spool.InMemory + 1, 2 * spool.InMemory, 2*spool.InMemory + 1} {
			want, _ := io.ReadAll(io.LimitReader(endless(), size))
			f, err := copyOf(bytes.NewReader(want), accept)
			if err != nil {
				t.Fatal(err)
			}
			if got, err := io.ReadAll(f); !bytes.Equal(got, want) {
				t.Errorf("%d bytes came back as %d (%v)", size, len(got), err)
			}
			f.Close()
		}
	}
	if left, _ := os.ReadDir(temp); len(left) > 0 {
		t.Errorf("left %v behind", left)
	}
}

func TestErrorsEndAStream(t *testing.T) {
	stop := errors.New("stop")
	if _, err := copyOf(endless(), func(*io.SectionReader) error { return stop }); !errors.Is(err, stop) {
		t.Errorf("a refused stream gave %v", err)
	}
	late := func(start *io.SectionReader) error {
		size := start.Size()
		if _, err := start.ReadAt(make([]byte, 1), size-1); err != nil || size > 2*spool.InMemory {
			return cmp.Or(err, stop)
		}
		return nil
	}
	if _, err := copyOf(io.LimitReader(endless(), 5*spool.InMemory), late); !errors.Is(err, stop) {
		t.Errorf("a stream that is refused later gave %v", err)
	}
	broken := io.MultiReader(io.LimitReader(endless(), spool.InMemory+1), iotest.ErrReader(stop))
	if _, err := copyOf(broken, accept); !errors.Is(err, stop) {
		t.Errorf("a broken stream gave %v", err)
	}
}

func TestRedirectedStdinIsReadFromItsOffset(t *testing.T) {
	file, err := os.Create(filepath.Join(t.TempDir(), "in"))
	if err != nil {
		t.Fatal(err)
	}
	file.WriteString("skip rest")
	file.Seek(5, io.SeekStart)
	defer func(old *os.File) { os.Stdin = old }(os.Stdin)
	os.Stdin = file
	f, err := Open("-", func(*bufio.Reader) bool { return false }, accept)
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	if got, _ := io.ReadAll(f); string(got) != "rest" {
		t.Errorf("read %q", got)
	}
}
