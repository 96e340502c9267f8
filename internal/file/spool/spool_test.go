package spool

import (
	"bytes"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func setTempDir(t *testing.T, dir string) {
	t.Setenv("TMPDIR", dir)
	t.Setenv("TMP", dir) // for Windows
}

func TestBytesComeBackFromAnywhere(t *testing.T) {
	want := make([]byte, 2*InMemory+100_000)
	rand.NewChaCha8([32]byte{}).Read(want)
	temp := t.TempDir()
	for _, dir := range []string{temp, filepath.Join(temp, "missing")} {
		setTempDir(t, dir)
		for _, piece := range []int{1000, InMemory, InMemory + 1} {
			var s Spool
			for p := range slices.Chunk(want, piece) {
				if _, err := s.Write(p); err != nil {
					t.Fatal(err)
				}
				if dir == temp && len(s.tail) > InMemory {
					t.Fatalf("pieces of %d: %d bytes are in memory", piece, len(s.tail))
				}
			}
			for _, offset := range []int64{0, max(s.fileBytes-1, 0), s.fileBytes, s.Size() - 1} {
				got := make([]byte, s.Size()-offset+1)
				n, err := s.ReadAt(got, offset)
				if err != io.EOF || !bytes.Equal(got[:n], want[offset:]) {
					t.Errorf("pieces of %d: from %d came %d bytes and %v", piece, offset, n, err)
				}
			}
			s.Close()
		}
	}
	if left, _ := os.ReadDir(temp); len(left) > 0 {
		t.Errorf("left %v behind", left)
	}
}

func TestNeedsFileDoesNotGrowInMemory(t *testing.T) {
	setTempDir(t, filepath.Join(t.TempDir(), "missing"))
	s := Spool{Purpose: "keeping zeros", NeedsFile: true}
	defer s.Close()
	_, err := s.Write(make([]byte, InMemory+1))
	if err == nil || !strings.HasPrefix(err.Error(), "keeping zeros: ") || !strings.Contains(err.Error(), "TMPDIR") {
		t.Errorf("error %v", err)
	}
}
