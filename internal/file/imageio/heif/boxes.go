package heif

import (
	"bytes"
	"io"
	"slices"

	"github.com/denoise/denoise/internal/file/imageio/bmff"
)

// A box is a part of the index, such as a property of an item.
type box struct {
	kind      string
	data      []byte
	essential bool // a property that no reader may pass over
}

type boxList []box

func section(b []byte) *io.SectionReader {
	return io.NewSectionReader(bytes.NewReader(b), 0, int64(len(b)))
}

// children returns the boxes that fill data.
func children(data []byte) (list boxList, err error) {
	found, err := bmff.List(section(data))
	if err != nil {
		return nil, errIndex
	}
	for _, b := range found {
		_, offset, size := b.Data.Outer()
		list = append(list, box{kind: b.Kind, data: data[offset:][:size]})
	}
	return list, nil
}

// find returns the data of the first box of a kind, or nil.
func (l boxList) find(kind string) []byte {
	for _, b := range l {
		if b.kind == kind {
			return b.data
		}
	}
	return nil
}

// without returns a copy that has no box of the kinds.
func (l boxList) without(kinds ...string) boxList {
	return slices.DeleteFunc(slices.Clone(l), func(b box) bool { return slices.Contains(kinds, b.kind) })
}

// colour returns what follows the type in the first colour property of one of the types, or nil.
func (l boxList) colour(types ...string) []byte {
	for _, b := range l {
		f := &fields{rest: b.data}
		if b.kind == "colr" && slices.Contains(types, string(f.take(4))) {
			return f.rest
		}
	}
	return nil
}

// with returns a copy that has further properties. They go before any transform, as HEIF demands.
func (l boxList) with(further ...box) boxList {
	at := slices.IndexFunc(l, func(b box) bool { return slices.Contains(transforms, b.kind) })
	if at < 0 {
		at = len(l)
	}
	return slices.Concat(l[:at], further, l[at:])
}
