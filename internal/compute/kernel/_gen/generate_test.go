package main

import (
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"
)

func generated(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile("../" + name)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// TestEncodings has LLVM assemble the comment of each WORD.
func TestEncodings(t *testing.T) {
	if _, err := exec.LookPath("llvm-mc"); err != nil {
		t.Skip("llvm-mc is not installed")
	}
	words := regexp.MustCompile(`WORD \$0x(\w{8}) // (.*)`).FindAllStringSubmatch(generated(t, "kernel_arm64.s"), -1)
	var source strings.Builder
	for _, w := range words {
		fmt.Fprintln(&source, w[2])
	}
	assembler := exec.Command("llvm-mc", "-triple=aarch64", "-show-encoding")
	assembler.Stdin = strings.NewReader(source.String())
	out, err := assembler.CombinedOutput()
	encodings := regexp.MustCompile(`encoding: \[0x(..),0x(..),0x(..),0x(..)\]`).FindAllStringSubmatch(string(out), -1)
	if err != nil || len(words) == 0 || len(encodings) != len(words) {
		t.Fatalf("%d encodings of %d instructions: %v\n%.1000s", len(encodings), len(words), err, out)
	}
	for i, e := range encodings {
		if want := e[4] + e[3] + e[2] + e[1]; words[i][1] != want {
			t.Errorf("%s is %s, want %s", words[i][2], words[i][1], want)
		}
	}
}

// avo would take the registers of AVX-512 for a kernel that ran out of others, and a CPU
// with AVX-512 would run that without complaint.
func TestAVX2UsesOnlyItsOwnRegisters(t *testing.T) {
	foreign, checked := regexp.MustCompile(`\b([XY](1[6-9]|[23]\d)|[ZK]\d+)\b`), 0
	for function := range strings.SplitSeq(generated(t, "kernel_amd64.s"), "TEXT ·") {
		if name, _, _ := strings.Cut(function, "("); strings.HasSuffix(name, "AVX2") && !strings.Contains(name, " ") {
			if checked++; foreign.MatchString(function) {
				t.Errorf("%s uses %s", name, foreign.FindString(function))
			}
		}
	}
	if checked != len(kernels) {
		t.Errorf("found %d kernels of %d", checked, len(kernels))
	}
}

func TestARegisterLastsThroughTheLoopThatReadsIt(t *testing.T) {
	const outer, inner, later, top = 1, 2, 3, 4
	numbers := allocate("test", []instruction{
		{registers: []virtual{outer}}, {places: top}, {registers: []virtual{outer}}, {registers: []virtual{inner}}, {jumpsTo: top},
		{}, {registers: []virtual{later}},
	})
	if numbers[inner] == numbers[outer] || numbers[later] != numbers[outer] {
		t.Errorf("got %v", numbers)
	}
}
