package main

import "github.com/mmcloughlin/avo/gotypes"

// Registers are virtual, and each back end numbers its own from 1.
type (
	reg  int // 64 bits: an integer or an address
	vec  int // 32-bit lanes, as floats or integers
	mask int // true or false in each lane
)

// A mem is the address base + index*scale + offset or, if it has a name, that of an
// argument or a result.
type mem struct {
	base, index   reg
	scale, offset int
	name          string
}

func at(base reg, offset int) mem { return mem{base: base, offset: offset} }

func indexed(base, index reg, scale int) mem { return at(base, 0).with(index, scale) }

func (m mem) plus(bytes int) mem {
	m.offset += bytes
	return m
}

func (m mem) with(index reg, scale int) mem {
	m.index, m.scale = index, scale
	return m
}

// A scalar is a reg, a number, or the 64 bits at a mem.
type scalar interface{ isScalar() }

type number int

func (reg) isScalar()    {}
func (number) isScalar() {}
func (mem) isScalar()    {}

// An operand is a vec, the vector at a mem, or a repeated value.
type operand interface{ isOperand() }

// repeated is the address of narrowWidth equal floats, which stand for a whole vector
// of them. It can only be a factor.
type repeated mem

func (vec) isOperand()      {}
func (mem) isOperand()      {}
func (repeated) isOperand() {}

type label int

// An operation takes two vectors, a and b.
type operation int

const (
	add operation = iota
	subtract
	multiply
	divide
	least    // b if a is NaN
	greatest // likewise
	addProduct
	subtractProduct // these two change the destination by a*b
	addInt
	subtractInt
	leastInt
	greatestInt
	shiftLeft
	and
	or
	// Within each four lanes, these take turns from a and b: by single lanes or by
	// pairs, from the first two lanes of each or the last two.
	zipFirst
	zipLast
	zipFirstPairs
	zipLastPairs
)

// A conversion takes one vector.
type conversion int

const (
	unchanged conversion = iota
	squareRoot
	floated // from integer to float
)

// A comparison of floats is false for NaN.
type comparison int

const (
	equal comparison = iota
	atMost
	equalInt
	aboveInt
)

// A condition compares signed scalars.
type condition int

const (
	below condition = iota
	same
	above
)

// narrowWidth is the number of lanes that every back end can work on.
const narrowWidth = 8

// A backEnd writes the instructions of one instruction set.
type backEnd interface {
	begin(name string, signature *gotypes.Signature)
	end()
	scalarUnit
	vectorUnit
}

type scalarUnit interface {
	newReg() reg
	set(dst reg, src scalar)
	setAddress(dst reg, m mem)
	increase(dst reg, by scalar)
	decrease(dst reg, by scalar)
	times(dst reg, factor int)
	shiftDown(dst reg, bits int)
	alignDown(dst reg, bytes int)
	loadInt32(m mem) reg
	save(m mem, src reg)

	local(bytes int) mem                   // on the stack
	table(name string, words []uint32) reg // the address of read-only data, defined once
	// anchor returns the same address, in the form that is cheapest to index in a loop.
	anchor(m mem) mem

	newLabel() label
	place(l label)
	jump(l label)
	jumpIf(a scalar, c condition, b int, l label)
	countDown(count reg, step int, l label) // jumps unless that leaves nothing
}

type vectorUnit interface {
	width() int
	registers() int  // the number of whole vectors that it can hold
	narrow() backEnd // works on the first narrowWidth lanes of the same registers

	newVec() vec
	load(m mem) vec
	loadHalves(first, last mem) vec // of a narrow vector
	store(m mem, v vec)
	prefetch(m mem)

	// Nothing may change the vectors that these give.
	broadcast(m mem) vec
	factor(m mem) vec // the same, cheaper, for use as the b of a product alone
	spread(r reg) vec

	clear(dst vec)
	convert(c conversion, dst, a vec)
	compute(op operation, dst, a vec, b operand)
	mix(lanes uint8, yes, no vec) vec // of narrow vectors, by the bits of lanes
	jumpIfZero(v vec, l label)

	compare(c comparison, a, b vec) mask
	loadMask(m mem) mask            // from a bit for each lane
	storeMask(m mem, parts ...mask) // as 16 bits, from one mask or two narrow ones
	where(k mask, v vec) vec        // and 0 elsewhere
	choose(k mask, yes, no vec) vec
	count(k mask) reg
	// storeWhere stores the chosen lanes side by side, and anything for the rest of a vector.
	storeWhere(m mem, k mask, v vec)
}

// joinBits returns the bits of one narrow mask, or of two side by side.
func joinBits(s scalarUnit, bits func(mask) reg, parts []mask) reg {
	all := bits(parts[len(parts)-1])
	if len(parts) > 1 {
		s.times(all, 1<<narrowWidth)
		s.increase(all, bits(parts[0]))
	}
	return all
}
