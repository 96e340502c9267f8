package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"
)

// The headings that flags stand under in the help.
const (
	groupNoise   = "Noise"
	groupMethod  = "Method"
	groupFiles   = "Files"
	groupBatch   = "Batches"
	groupGeneral = "General"
)

// value is a flag's parser and the text of its default.
type value struct {
	text    string
	parse   func(string) error
	choices []string
}

func (v *value) String() string     { return v.text }
func (v *value) Set(s string) error { return v.parse(s) }
func (v *value) Choices() []string  { return v.choices }

// funcFlag returns a flag that parse reads. The usage names the value between
// backquotes; FILE and DIR make the shells complete names.
func funcFlag(name, usage string, parse func(string) error) *cli.GenericFlag {
	return &cli.GenericFlag{Name: name, Usage: usage, Value: &value{parse: parse}}
}

// withDefault sets how the help describes f's default.
func withDefault(f *cli.GenericFlag, text string) *cli.GenericFlag {
	f.DefaultText = text
	return f
}

// inGroup puts flags under a heading of the help.
func inGroup(heading string, flags ...*cli.GenericFlag) []cli.Flag {
	var list []cli.Flag
	for _, f := range flags {
		f.Category = heading
		list = append(list, f)
	}
	return list
}

// storeFlag returns a flag that stores in p what parse reads. The help shows
// p's present value as the default, unless it is zero.
func storeFlag[T comparable](p *T, name, usage string, parse func(string) (T, error)) *cli.GenericFlag {
	v := &value{parse: func(s string) (err error) {
		*p, err = parse(s)
		return err
	}}
	if *p != *new(T) {
		v.text = fmt.Sprint(*p)
	}
	return &cli.GenericFlag{Name: name, Usage: usage, Value: v}
}

// intFlag takes a whole number from lo to hi.
func intFlag[T int | int64](p *T, name string, lo, hi T, usage string) *cli.GenericFlag {
	return storeFlag(p, name, usage, func(s string) (T, error) { return parseInt(s, lo, hi) })
}

// floatFlag takes a number from lo to hi.
func floatFlag(p *float64, name string, lo, hi float64, usage string) *cli.GenericFlag {
	return storeFlag(p, name, usage, func(s string) (float64, error) { return parseFloat(s, lo, hi) })
}

// pathFlag takes the name of a file or folder.
func pathFlag(p *string, name, usage string) *cli.GenericFlag {
	return storeFlag(p, name, usage, func(s string) (string, error) {
		if s == "" {
			return "", errors.New("the name is empty")
		}
		return s, nil
	})
}

// choiceFlag takes one of choices.
func choiceFlag[T ~string](p *T, name string, choices []T, usage string) *cli.GenericFlag {
	var words []string
	for _, choice := range choices {
		words = append(words, string(choice))
	}
	return withChoices(storeFlag(p, name, usage, func(s string) (T, error) {
		word, err := parseChoice(s, words)
		return T(word), err
	}), words...)
}

// withChoices sets the words that shells offer as f's value.
func withChoices(f *cli.GenericFlag, words ...string) *cli.GenericFlag {
	f.Value.(*value).choices = words
	return f
}

// parseInt reads decimal digits only, where package flag takes 010 for 8.
func parseInt[T int | int64](s string, lo, hi T) (T, error) {
	n, err := strconv.ParseInt(s, 10, 64)
	switch {
	case err == nil && n >= int64(lo) && n <= int64(hi):
		return T(n), nil
	case int64(hi) >= math.MaxInt:
		return 0, fmt.Errorf("want a whole number from %d up", lo)
	}
	return 0, fmt.Errorf("want a whole number from %d to %d", lo, hi)
}

// parseFloat reads a decimal number, and so neither NaN nor Inf.
func parseFloat(s string, lo, hi float64) (float64, error) {
	x, err := strconv.ParseFloat(s, 64)
	switch {
	case strings.Contains(s, ","):
		return 0, errors.New("want a number with a decimal point and no comma")
	case err != nil || strings.Trim(s, "0123456789.eE+-") != "" || x < lo || x > hi:
		return 0, fmt.Errorf("want a number from %g to %g", lo, hi)
	}
	return x, nil
}

func parseChoice(s string, words []string) (string, error) {
	if i := slices.IndexFunc(words, func(word string) bool { return strings.EqualFold(word, s) }); i >= 0 {
		return words[i], nil
	}
	want := "want one of " + strings.Join(words, ", ")
	if guess := suggest(s, words); guess != "" {
		return "", fmt.Errorf("%s (did you mean %s?)", want, guess)
	}
	return "", errors.New(want)
}
