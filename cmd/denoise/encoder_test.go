package main

import (
	"slices"
	"strings"
	"testing"
)

func TestSplitWords(t *testing.T) {
	got, err := splitWords(` -metadata title="it's  $A"'"' '' a\,b;*	-x`)
	if want := []string{"-metadata", `title=it's  $A"`, "", `a\,b;*`, "-x"}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q and %v", got, err)
	}
	if _, err := splitWords(`-a "b`); err == nil {
		t.Error("an open quote passed")
	}
}

func FuzzSplitWords(f *testing.F) {
	f.Add(`-c:v libx264 -metadata "title=a b"`)
	f.Add("-crf\t20 ")
	f.Fuzz(func(t *testing.T, text string) {
		got, err := splitWords(text)
		if !strings.ContainsAny(text, `'"`) && (err != nil || !slices.Equal(got, strings.Fields(text))) {
			t.Errorf("got %q and %v", got, err)
		}
	})
}
