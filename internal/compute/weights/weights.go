// Package weights reads the files in which trained networks are kept: tensors, each with
// a name and a shape. bench/train/weights_file.py writes them.
//
// A file is the magic, a byte for the version, a uint16 for the number of tensors, and
// then for each of those:
//
//	uint8    the length of its name, and then the name
//	uint8    the number of its dimensions, and then a uint32 for the size of each
//	float32  its unit
//	int16    each of its values, in that unit; the last dimension runs fastest
//
// All numbers are little-endian.
package weights

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
)

const (
	magic     = "WGHT"
	version   = 1
	valueSize = 2 // bytes
)

var errCutShort = errors.New("the weights file is cut short")

// A File is a set of named tensors.
type File struct {
	tensors map[string]tensor
}

type tensor struct {
	shape  []int
	unit   float32
	values []byte
}

// Parse checks a whole file. The result refers to its bytes, which must not change.
func Parse(file []byte) (File, error) {
	body, ok := bytes.CutPrefix(file, []byte(magic))
	if !ok {
		return File{}, errors.New("not a weights file")
	}
	r := reader{rest: body}
	if v := r.number(1); r.err == nil && v != version {
		return File{}, fmt.Errorf("the weights file has version %d, not %d", v, version)
	}
	tensors := map[string]tensor{}
	for range r.number(2) {
		name := string(r.take(r.number(1)))
		t, err := r.tensor()
		if err != nil {
			return File{}, fmt.Errorf("tensor %q: %w", name, err)
		}
		if _, seen := tensors[name]; seen {
			return File{}, fmt.Errorf("the weights file has tensor %q twice", name)
		}
		tensors[name] = t
	}
	if r.err != nil {
		return File{}, r.err
	}
	if len(r.rest) > 0 {
		return File{}, errors.New("the weights file goes on after its last tensor")
	}
	return File{tensors}, nil
}

// With returns f with the tensors of another file, which take the place of those of the same name.
func (f File) With(other File) File {
	tensors := map[string]tensor{}
	maps.Copy(tensors, f.tensors)
	maps.Copy(tensors, other.tensors)
	return File{tensors}
}

// Shape returns the sizes of a tensor's dimensions, and whether the file has that tensor.
func (f File) Shape(name string) (shape []int, ok bool) {
	t, ok := f.tensors[name]
	return slices.Clone(t.shape), ok
}

// Tensor returns a new copy of the values of a tensor, which must have the given shape.
func (f File) Tensor(name string, shape ...int) ([]float32, error) {
	t, ok := f.tensors[name]
	if !ok {
		return nil, fmt.Errorf("the weights file has no tensor %q", name)
	}
	if !slices.Equal(t.shape, shape) {
		return nil, fmt.Errorf("tensor %q has the shape %v, not %v", name, t.shape, shape)
	}
	values := make([]float32, len(t.values)/valueSize)
	for i := range values {
		units := int16(binary.LittleEndian.Uint16(t.values[valueSize*i:]))
		values[i] = t.unit * float32(units)
	}
	return values, nil
}

// A reader takes a file apart from its start. Past the end it gives nothing, and sets err.
type reader struct {
	rest []byte
	err  error
}

func (r *reader) take(size uint64) []byte {
	if size > uint64(len(r.rest)) {
		r.rest, r.err = nil, errCutShort
		return nil
	}
	taken := r.rest[:size]
	r.rest = r.rest[size:]
	return taken
}

// number reads an unsigned one of so many bytes.
func (r *reader) number(size uint64) uint64 {
	var padded [8]byte
	copy(padded[:], r.take(size))
	return binary.LittleEndian.Uint64(padded[:])
}

// tensor reads what follows a tensor's name.
func (r *reader) tensor() (tensor, error) {
	var t tensor
	count := uint64(1)
	for range r.number(1) {
		size := r.number(4)
		if r.err != nil || size > uint64(len(r.rest))/count {
			return t, errCutShort
		}
		if size == 0 {
			return t, errors.New("it has no values")
		}
		count *= size
		t.shape = append(t.shape, int(size))
	}
	t.unit = math.Float32frombits(uint32(r.number(4)))
	t.values = r.take(valueSize * count)
	if r.err != nil {
		return t, r.err
	}
	const largestUnit = math.MaxFloat32 / -math.MinInt16 // keeps every value finite
	if !(t.unit > 0 && t.unit <= largestUnit) {
		return t, fmt.Errorf("its unit is %g", t.unit)
	}
	return t, nil
}
