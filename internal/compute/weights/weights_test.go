package weights

import (
	"math"
	"slices"
	"strings"
	"testing"
)

// sample is spelled out from the description of the format. The test of the writer in
// bench/train expects the same bytes.
const (
	matrix = "\x01m" + "\x02\x02\x00\x00\x00\x01\x00\x00\x00" + "\x00\x00\x80\x38" + "\x00\x60\x00\xf0"
	scalar = "\x01s" + "\x00" + "\x00\x00\x00\x40" + "\xb0\xb9"
	header = "WGHT\x01\x02\x00"
	sample = header + matrix + scalar
)

func TestReadsShapesAndValues(t *testing.T) {
	f, err := Parse([]byte(sample))
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string][]float32{"m": {1.5, -0.25}, "s": {-36000}} {
		shape, ok := f.Shape(name)
		got, err := f.Tensor(name, shape...)
		if !ok || err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: got %v, %t and %v, want %v", name, got, ok, err, want)
		}
	}
	if _, ok := f.Shape("x"); ok {
		t.Error("a missing tensor has a shape")
	}
	_, err = f.Tensor("x")
	wantError(t, err, `no tensor "x"`)
	_, err = f.Tensor("m", 1, 2)
	wantError(t, err, `"m" has the shape [2 1], not [1 2]`)
}

func wantError(t *testing.T, err error, part string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), part) {
		t.Errorf("got %v, want an error with %q", err, part)
	}
}

func TestSaysWhatIsWrongWithAFile(t *testing.T) {
	for file, want := range map[string]string{
		"UNET":                   "not a weights file",
		"WGHT\x02":               "version 2, not 1",
		sample + "\x00":          "after its last tensor",
		header + matrix + matrix: `"m" twice`,

		header + "\x01m\x01\x00\x00\x00\x00":              "no values",
		header + "\x01m\x00\x00\x00\xc0\x7f\x00\x00":      "unit is NaN",
		header + "\x01m\x00\x00\x00\x00\x7f\x00\x00":      "unit is 1.7",
		header + "\x01m\x10" + strings.Repeat("\x80", 99): "cut short",
	} {
		_, err := Parse([]byte(file))
		wantError(t, err, want)
	}
	for size := len(magic); size < len(sample); size++ {
		_, err := Parse([]byte(sample[:size]))
		wantError(t, err, "cut short")
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(sample))
	f.Fuzz(func(t *testing.T, file []byte) {
		parsed, err := Parse(file)
		if err != nil {
			return
		}
		for name := range parsed.tensors {
			shape, _ := parsed.Shape(name)
			count := 1
			for _, size := range shape {
				count *= size
			}
			values, err := parsed.Tensor(name, shape...)
			if err != nil || len(values) != count {
				t.Fatalf("%q of shape %v: %d values and %v", name, shape, len(values), err)
			}
			if largest := max(slices.Max(values), -slices.Min(values)); !(largest <= math.MaxFloat32) {
				t.Errorf("%q holds %g", name, largest)
			}
		}
	})
}
