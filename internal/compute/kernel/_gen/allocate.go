package main

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// A virtual is a register of arm64 before it is allocated. General ones are positive,
// and vector ones negative.
type virtual int

// An instruction is text in which each ? stands for the number of the next register. With
// an opcode it is one that Go's assembler lacks: the text is then a comment in Arm's
// syntax, and the registers go into the fields Rd, Rn and Rm.
type instruction struct {
	text      string
	registers []virtual
	opcode    uint32
	places    label
	jumpsTo   label
}

// Go keeps R18 and those from R27 on.
var (
	generalRegisters = []int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 19, 20, 21, 22, 23, 24, 25, 26}
	vectorRegisters  = []int{
		0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31,
	}
)

// An interval is the instructions over which a register is in use.
type interval struct {
	register    virtual
	first, last int
}

// intervals lists the registers by their first use. What enters a loop lasts to its end.
func intervals(code []instruction) []interval {
	var list []interval
	index, placed := map[virtual]int{}, map[label]int{}
	for i, in := range code {
		for _, r := range in.registers {
			if _, ok := index[r]; !ok {
				index[r], list = len(list), append(list, interval{r, i, i})
			}
			list[index[r]].last = i
		}
		placed[in.places] = i
		if top, backward := placed[in.jumpsTo]; in.jumpsTo != 0 && backward {
			for j, v := range list {
				if v.first < top && v.last >= top {
					list[j].last = i + 1
				}
			}
		}
	}
	return list
}

// allocate gives each virtual the first register that is free over its interval, by
// Poletto and Sarkar's linear scan. Nothing is spilled: a kernel must fit.
func allocate(name string, code []instruction) map[virtual]int {
	numbers := map[virtual]int{}
	var live []interval
	for _, v := range intervals(code) {
		live = slices.DeleteFunc(live, func(u interval) bool { return u.last <= v.first && u.first < v.first })
		all := generalRegisters
		if v.register < 0 {
			all = vectorRegisters
		}
		free := slices.IndexFunc(all, func(n int) bool {
			return !slices.ContainsFunc(live, func(u interval) bool { return u.register < 0 == (v.register < 0) && numbers[u.register] == n })
		})
		if free < 0 {
			panic(name + " needs too many registers")
		}
		numbers[v.register], live = all[free], append(live, v)
	}
	return numbers
}

// line returns the instruction for Go's assembler.
func (in instruction) line(numbers map[virtual]int) string {
	if in.places != 0 {
		return "\n" + in.places.String() + ":\n"
	}
	text, word := in.text, in.opcode
	for i, r := range in.registers {
		if text = strings.Replace(text, "?", strconv.Itoa(numbers[r]), 1); in.opcode != 0 {
			word |= uint32(numbers[r]) << [...]int{0, 5, 16}[i]
		}
	}
	if in.opcode != 0 {
		return fmt.Sprintf("\tWORD $0x%08x // %s\n", word, text)
	}
	return "\t" + text + "\n"
}
