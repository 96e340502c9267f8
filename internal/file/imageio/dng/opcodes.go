package dng

import (
	"encoding/binary"
	"image"
	"math"
	"slices"

	"github.com/denoise/denoise/internal/file/imageio/codec"
)

// be is the byte order of opcodes, whatever the file's is.
var be = binary.BigEndian

// An opcode is a step that the file asks a developer to take.
type opcode struct {
	id         uint32
	whole      []byte // as the list has it
	parameters []byte
}

// The opcodes that are told apart here.
const (
	warpRectilinear  = 1
	warpFisheye      = 2
	fixVignette      = 3
	fixMarkedPixels  = 4 // FixBadPixelsConstant
	fixListedPixels  = 5
	trimBounds       = 6
	mapPolynomial    = 8
	gainMap          = 9
	scalePerRow      = 12
	scalePerColumn   = 13
	warpRectilinear2 = 14
)

// proportional lists the opcodes that give twice the result for twice the values.
var proportional = []uint32{
	warpRectilinear, warpFisheye, fixVignette, fixListedPixels, trimBounds, gainMap, scalePerRow, scalePerColumn, warpRectilinear2,
}

// readOpcodes splits a list: a count, and for each opcode its number, version, flags, length and parameters.
func readOpcodes(b []byte) (list []opcode, err error) {
	const headerBytes, lengthAt = 16, 12
	if len(b) == 0 {
		return nil, nil
	}
	invalid := codec.Damaged("a list of opcodes is invalid")
	if len(b) < 4 {
		return nil, invalid
	}
	count := be.Uint32(b)
	for b = b[4:]; count > 0; count-- {
		if len(b) < headerBytes || int64(be.Uint32(b[lengthAt:])) > int64(len(b)-headerBytes) {
			return nil, invalid
		}
		end := headerBytes + int(be.Uint32(b[lengthAt:]))
		list = append(list, opcode{id: be.Uint32(b), whole: b[:end], parameters: b[headerBytes:end]})
		b = b[end:]
	}
	return list, nil
}

// joinOpcodes is the inverse of readOpcodes.
func joinOpcodes(list []opcode) []byte {
	b := be.AppendUint32(nil, uint32(len(list)))
	for _, op := range list {
		b = append(b, op.whole...)
	}
	return b
}

// mark returns the value by which bad pixels are known, if that is what the opcode says.
func (op opcode) mark() (value uint32, is bool) {
	if op.id != fixMarkedPixels || len(op.parameters) < 4 {
		return 0, false
	}
	return be.Uint32(op.parameters), true
}

// A polynomial maps the values of some planes, from 0 to 1.
type polynomial struct {
	plane, planes int64
	coefficients  []float64 // from the constant up
}

// polynomial returns that of a MapPolynomial which covers every pixel of an image of this size.
func (op opcode) polynomial(size image.Point) (p polynomial, is bool) {
	// The parameters are these words, and then the coefficients.
	const (
		top = iota
		left
		bottom
		right
		plane
		planes
		rowPitch
		columnPitch
		degree
		words
	)
	const maxDegree = 8
	if op.id != mapPolynomial || len(op.parameters) < 4*words {
		return p, false
	}
	word := func(i int) int64 { return int64(be.Uint32(op.parameters[4*i:])) }
	rest := op.parameters[4*words:]
	covers := word(top) == 0 && word(left) == 0 && word(bottom) >= int64(size.Y) && word(right) >= int64(size.X)
	if !covers || word(rowPitch) != 1 || word(columnPitch) != 1 || word(degree) > maxDegree || int64(len(rest)) != 8*(word(degree)+1) {
		return p, false
	}
	p = polynomial{plane: word(plane), planes: word(planes)}
	for b := range slices.Chunk(rest, 8) {
		p.coefficients = append(p.coefficients, math.Float64frombits(be.Uint64(b)))
	}
	return p, !slices.ContainsFunc(p.coefficients, isNotFinite)
}

// apply returns what becomes of a value in a plane.
func (p polynomial) apply(x float64, plane int) float64 {
	if int64(plane) < p.plane || int64(plane) >= p.plane+p.planes {
		return x
	}
	var sum float64
	for _, c := range slices.Backward(p.coefficients) {
		sum = float64(sum*x) + c // the conversion keeps CPUs that would fuse the two from rounding otherwise
	}
	return min(max(sum, 0), 1)
}

func isNotFinite(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }
