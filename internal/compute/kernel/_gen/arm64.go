package main

import (
	"fmt"
	"maps"
	"math/bits"
	"slices"
	"strings"

	"github.com/mmcloughlin/avo/gotypes"
)

// arm64 is the scalar unit of NEON, and collects its functions.
type arm64 struct {
	functions strings.Builder
	tables    map[string][]uint32
	count     int // of registers and labels
	function
}

// function is the one that is being written.
type function struct {
	name             string
	frame, arguments int // bytes
	prologue, code   []instruction
	sums             map[mem]reg // addresses that a register holds at this point
	constants        map[string]vec
	pairs            map[vec]pair
}

// stack stands for the stack pointer as the base of a mem.
const stack reg = -1

func (a *arm64) begin(name string, signature *gotypes.Signature) {
	a.function = function{name: name, arguments: signature.Bytes(), sums: map[mem]reg{}, constants: map[string]vec{}, pairs: map[vec]pair{}}
}

func (a *arm64) end() {
	code := append(slices.Concat(a.prologue, a.code), instruction{text: "RET"})
	flags, numbers := "NOSPLIT, ", allocate(a.name, code)
	if a.frame >= smallFrame {
		flags = ""
	}
	fmt.Fprintf(&a.functions, "\nTEXT ·%s(SB), %s$%d-%d\n", a.name, flags, a.frame, a.arguments)
	for _, in := range code {
		a.functions.WriteString(in.line(numbers))
	}
}

func (a *arm64) assembly() string {
	text := header + "#include \"textflag.h\"\n"
	for _, name := range slices.Sorted(maps.Keys(a.tables)) {
		words := a.tables[name]
		text += "\n"
		for i := 0; i < len(words); i += 2 {
			text += fmt.Sprintf("DATA %s<>+%d(SB)/8, $0x%08x%08x\n", name, 4*i, words[i+1], words[i])
		}
		text += fmt.Sprintf("GLOBL %s<>(SB), RODATA|NOPTR, $%d\n", name, 4*len(words))
	}
	return text + a.functions.String()
}

func (a *arm64) emit(text string, registers ...virtual) {
	a.code = append(a.code, instruction{text: text, registers: registers})
}

// change emits an instruction whose last operand is dst.
func (a *arm64) change(dst reg, text string, sources ...virtual) {
	a.emit(text+", R?", append(sources, virtual(dst))...)
	maps.DeleteFunc(a.sums, func(m mem, _ reg) bool { return m.base == dst || m.index == dst })
}

func (a *arm64) next() int {
	a.count++
	return a.count
}

func (a *arm64) newReg() reg     { return reg(a.next()) }
func (a *arm64) newLabel() label { return label(a.next()) }

// operand returns a mem for the assembler. An instruction has an index or an offset
// but not both, so an index is added beforehand, once for all that share it.
func (a *arm64) operand(m mem) (text string, registers []virtual) {
	switch {
	case m.name != "":
		return fmt.Sprintf("%s+%d(FP)", m.name, m.offset), nil
	case m.base == stack:
		return fmt.Sprintf("%d(RSP)", m.offset), nil
	case m.index != 0:
		sum := m.plus(-m.offset)
		if a.sums[sum] == 0 {
			r := a.newReg()
			a.setAddress(r, sum)
			a.sums[sum] = r
		}
		m.base = a.sums[sum]
	}
	return fmt.Sprintf("%d(R?)", m.offset), []virtual{virtual(m.base)}
}

// read and write emit a load and a store, with the other operand given as for emit.
func (a *arm64) read(mnemonic string, m mem, dst string, registers ...virtual) {
	text, address := a.operand(m)
	a.emit(mnemonic+" "+text+", "+dst, append(address, registers...)...)
}

func (a *arm64) write(mnemonic string, m mem, src string, registers ...virtual) {
	text, address := a.operand(m)
	a.emit(mnemonic+" "+src+", "+text, append(registers, address...)...)
}

// source returns a scalar as a number or in a register.
func (a *arm64) source(s scalar) (text string, registers []virtual) {
	switch s := s.(type) {
	case number:
		return fmt.Sprintf("$%d", s), nil
	case mem:
		r := a.newReg()
		a.set(r, s)
		return a.source(r)
	}
	return "R?", []virtual{virtual(s.(reg))}
}

func (a *arm64) apply(mnemonic string, dst reg, s scalar) {
	text, registers := a.source(s)
	a.change(dst, mnemonic+" "+text, registers...)
}

func (a *arm64) set(dst reg, src scalar) {
	if m, ok := src.(mem); ok {
		text, registers := a.operand(m)
		a.change(dst, "MOVD "+text, registers...)
	} else {
		a.apply("MOVD", dst, src)
	}
}

func (a *arm64) setAddress(dst reg, m mem) {
	switch {
	case m.base == stack:
		a.change(dst, fmt.Sprintf("ADD $%d, RSP", m.offset))
	case m.index == 0:
		a.change(dst, fmt.Sprintf("ADD $%d, R?", m.offset), virtual(m.base))
	default:
		a.change(dst, fmt.Sprintf("ADD R?<<%d, R?", bits.TrailingZeros(uint(m.scale))), virtual(m.index), virtual(m.base))
		if m.offset != 0 {
			a.increase(dst, number(m.offset))
		}
	}
}

func (a *arm64) increase(dst reg, by scalar)  { a.apply("ADD", dst, by) }
func (a *arm64) decrease(dst reg, by scalar)  { a.apply("SUB", dst, by) }
func (a *arm64) shiftDown(dst reg, n int)     { a.apply("LSR", dst, number(n)) }
func (a *arm64) alignDown(dst reg, bytes int) { a.apply("AND", dst, number(-bytes)) }
func (a *arm64) save(m mem, src reg)          { a.write("MOVD", m, "R?", virtual(src)) }

func (a *arm64) times(dst reg, factor int) {
	if n := uint(factor); bits.OnesCount(n) == 1 {
		a.apply("LSL", dst, number(bits.TrailingZeros(n)))
		return
	}
	r := a.newReg()
	a.set(r, number(factor))
	a.apply("MUL", dst, r)
}

func (a *arm64) loadInt32(m mem) reg {
	r := a.newReg()
	a.read("MOVW", m, "R?", virtual(r))
	return r
}

// The frame starts after the link register.
func (a *arm64) local(bytes int) mem {
	a.frame += bytes
	return at(stack, 8+a.frame-bytes)
}

func (a *arm64) table(name string, words []uint32) reg {
	if a.tables == nil {
		a.tables = map[string][]uint32{}
	}
	r := a.newReg()
	a.tables[name] = words
	a.change(r, "MOVD $"+name+"<>(SB)")
	return r
}

// An instruction has room for a short offset only.
func (a *arm64) anchor(m mem) mem {
	r := a.newReg()
	a.setAddress(r, m)
	return at(r, 0)
}

func (a *arm64) place(l label) {
	a.code = append(a.code, instruction{places: l})
	clear(a.sums)
}

func (a *arm64) branch(text string, l label, registers ...virtual) {
	a.code = append(a.code, instruction{text: text + " " + l.String(), registers: registers, jumpsTo: l})
}

func (a *arm64) jump(l label) { a.branch("B", l) }

func (a *arm64) jumpIf(x scalar, c condition, y int, l label) {
	text, registers := a.source(x)
	a.emit(fmt.Sprintf("CMP $%d, %s", y, text), registers...)
	a.branch([...]string{below: "BLT", same: "BEQ", above: "BGT"}[c], l)
}

func (a *arm64) countDown(count reg, step int, l label) {
	a.apply("SUBS", count, number(step))
	a.branch("BGT", l)
}
