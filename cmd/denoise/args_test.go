package main

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/denoise/denoise/internal/engine/pipeline"
)

func TestSplitArgs(t *testing.T) {
	root := newProgram().Root
	for args, want := range map[string]string{
		"a -sigma 5 b --quiet":        "-sigma=5 -quiet | a b",
		"--lambda=1 - -":              "-lambda=1 | - -",
		"-sigma -1 -out-dir - a":      "-sigma=-1 -out-dir=- | a",
		"a -- -quiet -- b":            "| a -quiet -- b",
		"-quiet=false -out-dir a=b c": "-quiet=false -out-dir=a=b | c",
	} {
		line, err := splitArgs(root, strings.Fields(args))
		if got := strings.Join(slices.Concat(line.flags, []string{"|"}, line.operands), " "); got != want || err != nil {
			t.Errorf("%s: got %s (%v), want %s", args, got, err, want)
		}
	}
}

func TestParseSigma(t *testing.T) {
	for text, want := range map[string]pipeline.Sigma{
		"auto": {Auto: true}, "0": {}, "010": {Value: 10}, ".5": {Value: 0.5}, "40DN": {Value: 40, DN: true}, "1e-3dn": {Value: 0.001, DN: true},
	} {
		if got, err := parseSigma(text); got != want || err != nil {
			t.Errorf("%q: got %v (%v), want %v", text, got, err, want)
		}
	}
	for _, text := range []string{"", "dn", "-1", "nan", "Inf", "1e99", "0x10", "0x1p4", "1_0", "1,5", "5%", "autodn"} {
		if got, err := parseSigma(text); err == nil {
			t.Errorf("%q was taken for %v", text, got)
		}
	}
}

// FuzzArgs checks that splitting is stable: a split line splits into itself.
func FuzzArgs(f *testing.F) {
	f.Add("-sigma 5 a --quiet -- -b")
	f.Add("help man")
	f.Add("---= -=x -shard")
	root := newProgram().Root
	f.Fuzz(func(t *testing.T, text string) {
		cmd, args := pickCommand(root, strings.Split(text, " "))
		line, err := splitArgs(cmd, args)
		if err != nil {
			return
		}
		again, err := splitArgs(cmd, slices.Concat(line.flags, []string{"--"}, line.operands))
		if err != nil || !slices.Equal(again.flags, line.flags) || !slices.Equal(again.operands, line.operands) {
			t.Errorf("%v split again into %v (%v)", line, again, err)
		}
	})
}

func FuzzValues(f *testing.F) {
	for _, seed := range []string{"12.5", "40dn", "nan", "2/8", "0/0"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if s, err := parseSigma(text); err == nil && (math.IsNaN(s.Value) || s.Value < 0 || s.Value > maxSigma) {
			t.Errorf("sigma %v", s)
		}
		var r rootFlags
		if r.parseShard(text) == nil && (r.shard < 1 || r.shard > r.shards) {
			t.Errorf("shard %d of %d", r.shard, r.shards)
		}
	})
}
