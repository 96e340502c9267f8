package bmff

import (
	"bytes"
	"io"
	"testing"
)

func list(b []byte) ([]Box, error) {
	return List(io.NewSectionReader(bytes.NewReader(b), 0, int64(len(b))))
}

const threeSizes = "\x00\x00\x00\x09somea" + "\x00\x00\x00\x01long\x00\x00\x00\x00\x00\x00\x00\x12bc" + "\x00\x00\x00\x00restdef"

func TestList(t *testing.T) {
	for file, want := range map[string]string{
		threeSizes:             "some=a long=bc rest=def ",
		threeSizes[:26]:        "some=a long=b failed",
		"\x00\x00\x00\x07tiny": "failed",
	} {
		boxes, err := list([]byte(file))
		got := ""
		for _, box := range boxes {
			data, _ := box.Bytes()
			got += box.Kind + "=" + string(data) + " "
		}
		if err != nil {
			got += "failed"
		}
		if got != want {
			t.Errorf("%q gave %q, want %q", file, got, want)
		}
	}
}

func FuzzList(f *testing.F) {
	f.Add([]byte(threeSizes))
	f.Fuzz(func(t *testing.T, b []byte) {
		boxes, _ := list(b)
		for _, box := range boxes {
			data, err := box.Bytes()
			if err != nil || !bytes.Contains(b, data) {
				t.Errorf("%q lies outside the file: %v", box.Kind, err)
			}
		}
	})
}
