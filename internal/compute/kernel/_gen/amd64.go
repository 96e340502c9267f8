package main

import (
	"fmt"
	"math/bits"
	"strings"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	avo "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/pass"
	"github.com/mmcloughlin/avo/printer"
	register "github.com/mmcloughlin/avo/reg"
)

// amd64 is the scalar unit of AVX2 and AVX-512. It leaves registers and syntax to avo.
type amd64 struct {
	asm     *build.Context
	virtual []register.Register // by reg, vec or mask
	tables  map[string]avo.Mem
	labels  int
}

// Go checks the stack for a frame from about this size on.
const smallFrame = 512

func newAMD64() *amd64 {
	return &amd64{asm: build.NewContext(), virtual: []register.Register{nil}, tables: map[string]avo.Mem{}}
}

func (a *amd64) assembly() (string, error) {
	file, err := a.asm.Result()
	if err != nil {
		return "", err
	}
	if err := pass.Compile.Execute(file); err != nil {
		return "", err
	}
	text, err := printer.NewGoAsm(printer.Config{}).Print(file)
	_, body, _ := strings.Cut(string(text), "\n\n")
	return header + body, err
}

func (a *amd64) begin(name string, signature *gotypes.Signature) {
	a.asm.Function(name)
	a.asm.Attributes(attr.NOSPLIT)
	a.asm.Signature(signature)
}

func (a *amd64) end() {
	a.asm.VZEROUPPER()
	a.asm.RET()
}

func (a *amd64) enrol(r register.Register) int {
	a.virtual = append(a.virtual, r)
	return len(a.virtual) - 1
}

func (a *amd64) mem(m mem) avo.Mem {
	if m.name != "" {
		return avo.NewParamAddr(m.name, m.offset)
	}
	return avo.Mem{Base: a.virtual[m.base], Index: a.virtual[m.index], Scale: uint8(m.scale), Disp: m.offset}
}

func (a *amd64) scalar(s scalar) avo.Op {
	switch s := s.(type) {
	case number:
		return avo.I32(s)
	case mem:
		return a.mem(s)
	}
	return a.virtual[s.(reg)]
}

func (a *amd64) newReg() reg                  { return reg(a.enrol(a.asm.GP64())) }
func (a *amd64) set(dst reg, src scalar)      { a.asm.MOVQ(a.scalar(src), a.virtual[dst]) }
func (a *amd64) setAddress(dst reg, m mem)    { a.asm.LEAQ(a.mem(m), a.virtual[dst]) }
func (a *amd64) increase(dst reg, by scalar)  { a.asm.ADDQ(a.scalar(by), a.virtual[dst]) }
func (a *amd64) decrease(dst reg, by scalar)  { a.asm.SUBQ(a.scalar(by), a.virtual[dst]) }
func (a *amd64) shiftDown(dst reg, n int)     { a.asm.SHRQ(avo.U8(n), a.virtual[dst]) }
func (a *amd64) alignDown(dst reg, bytes int) { a.asm.ANDQ(avo.I32(-bytes), a.virtual[dst]) }
func (a *amd64) save(m mem, src reg)          { a.asm.MOVQ(a.virtual[src], a.mem(m)) }
func (a *amd64) anchor(m mem) mem             { return m }

func (a *amd64) times(dst reg, factor int) {
	if n := uint(factor); bits.OnesCount(n) == 1 {
		a.asm.SHLQ(avo.U8(bits.TrailingZeros(n)), a.virtual[dst])
	} else {
		a.asm.IMUL3Q(avo.U32(factor), a.virtual[dst], a.virtual[dst])
	}
}

func (a *amd64) loadInt32(m mem) reg {
	r := a.newReg()
	a.asm.MOVLQSX(a.mem(m), a.virtual[r])
	return r
}

func (a *amd64) local(bytes int) mem {
	if bytes >= smallFrame {
		a.asm.Attributes(0)
	}
	m := a.asm.AllocLocal(bytes)
	return at(reg(a.enrol(m.Base)), m.Disp)
}

func (a *amd64) data(name string, words []uint32) avo.Mem {
	if _, ok := a.tables[name]; !ok {
		a.tables[name] = a.asm.StaticGlobal(name)
		a.asm.DataAttributes(attr.RODATA | attr.NOPTR)
		for i := 0; i < len(words); i += 2 {
			a.asm.AddDatum(4*i, avo.U64(uint64(words[i+1])<<32|uint64(words[i])))
		}
	}
	return a.tables[name]
}

func (a *amd64) table(name string, words []uint32) reg {
	r := a.newReg()
	a.asm.LEAQ(a.data(name, words), a.virtual[r])
	return r
}

func (l label) String() string { return fmt.Sprint("l", int(l)) }

func (a *amd64) newLabel() label {
	a.labels++
	return label(a.labels)
}

// avo takes one label at an instruction, hence the NOP, for which Go emits nothing.
func (a *amd64) place(l label) {
	a.asm.Label(l.String())
	a.asm.NOP()
}

func (a *amd64) jump(l label) { a.asm.JMP(avo.LabelRef(l.String())) }

func (a *amd64) jumpIf(x scalar, c condition, y int, l label) {
	a.asm.CMPQ(a.scalar(x), avo.I32(y))
	[...]func(avo.Op){below: a.asm.JL, same: a.asm.JE, above: a.asm.JG}[c](avo.LabelRef(l.String()))
}

func (a *amd64) countDown(count reg, step int, l label) {
	a.decrease(count, number(step))
	a.asm.JG(avo.LabelRef(l.String()))
}
