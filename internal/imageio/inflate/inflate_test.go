package inflate

import (
	"bytes"
	"compress/flate"
	"errors"
	"io"
	"math/rand/v2"
	"testing"
	"testing/iotest"
)

// sample mixes literals of very different frequencies, which need long words,
// with matches near and far.
func sample(n int) []byte {
	random, b := rand.New(rand.NewPCG(1, uint64(n))), []byte{}
	for len(b) < n {
		for range random.IntN(200) + 1 {
			b = append(b, byte(random.ExpFloat64()*9))
		}
		distance := 1 + random.IntN(min(len(b), 1<<random.IntN(16)))
		for range random.IntN(300) {
			b = append(b, b[len(b)-distance])
		}
	}
	return b[:n]
}

func deflate(b []byte, level int) []byte {
	var packed bytes.Buffer
	w, _ := flate.NewWriter(&packed, level)
	w.Write(b[:len(b)/3])
	w.Flush()
	w.Write(b[len(b)/3:])
	w.Close()
	return packed.Bytes()
}

var levels = []int{flate.NoCompression, flate.HuffmanOnly, flate.BestSpeed, flate.BestCompression}

func TestUndoesDeflate(t *testing.T) {
	for _, n := range []int{0, 1, 40, 5000, 700_000} {
		want := sample(n)
		for _, level := range levels {
			packed := deflate(want, level)
			for _, source := range []io.Reader{bytes.NewReader(packed), iotest.OneByteReader(bytes.NewReader(packed))} {
				if got, err := io.ReadAll(NewReader(source)); err != nil || !bytes.Equal(got, want) {
					t.Errorf("%d bytes at level %d: got %d bytes, error %v", n, level, len(got), err)
				}
			}
		}
	}
}

func TestCutStreamYieldsNothingFalse(t *testing.T) {
	want := sample(1500)
	for _, level := range levels {
		packed := deflate(want, level)
		for n := range packed {
			got, err := io.ReadAll(NewReader(bytes.NewReader(packed[:n])))
			if !errors.Is(err, io.ErrUnexpectedEOF) || !bytes.HasPrefix(want, got) {
				t.Fatalf("level %d cut to %d bytes: error %v", level, n, err)
			}
		}
	}
}

func FuzzAgreesWithFlate(f *testing.F) {
	for _, level := range levels {
		f.Add(deflate(sample(30), level))
		f.Add(deflate(sample(900), level))
	}
	f.Fuzz(func(t *testing.T, packed []byte) {
		got, err := io.ReadAll(NewReader(bytes.NewReader(packed)))
		if want, flateErr := io.ReadAll(flate.NewReader(bytes.NewReader(packed))); flateErr == nil && (err != nil || !bytes.Equal(got, want)) {
			t.Errorf("got %d bytes and error %v, want %d bytes", len(got), err, len(want))
		}
	})
}
