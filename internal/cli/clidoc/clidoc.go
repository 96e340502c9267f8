// Package clidoc writes a program's help, its manual page and its shell
// completions from the definitions of its commands and flags.
//
// It reads these fields of a command: Name; Usage, a one-line summary;
// UsageText, one synopsis a line (by default built from ArgsUsage); and
// Description, in which indented lines are examples, each with an optional
// "# comment", and the rest is paragraphs. A flag's Usage names its value
// between backquotes, and its Category is the heading it stands under.
package clidoc

import (
	"cmp"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
)

// Chooser is a flag value that is one of a few words.
type Chooser interface {
	Choices() []string
}

// Program is a root command with its subcommands, and the text that belongs to
// no one command.
type Program struct {
	Root     *cli.Command
	Version  string
	Sections []Section
}

// Section is a titled list of terms, such as exit codes.
type Section struct {
	Title   string
	Entries []Entry
}

// Entry is a term and its meaning.
type Entry struct{ Term, Text string }

// option is a flag as documents and completions see it.
type option struct {
	name     string
	value    string // the placeholder; "" for a switch
	usage    string
	fallback string // the default, in words
	category string
	choices  []string
}

func (o option) takesFile() bool   { return o.value == "FILE" }
func (o option) takesFolder() bool { return o.value == "DIR" }

// brief returns the first sentence of the usage.
func (o option) brief() string {
	first, _, _ := strings.Cut(o.usage, ". ")
	return strings.TrimSuffix(first, ".")
}

func (o option) entry() Entry {
	e := Entry{Term: strings.TrimSpace("-" + o.name + " " + o.value), Text: o.usage}
	if o.fallback != "" {
		e.Text += " (default: " + o.fallback + ")"
	}
	return e
}

func options(cmd *cli.Command) []option {
	var list []option
	for _, f := range cmd.VisibleFlags() {
		doc := f.(cli.DocGenerationFlag)
		o := option{name: f.Names()[0], usage: strings.ReplaceAll(doc.GetUsage(), "`", "")}
		o.category = cmp.Or(f.(cli.CategorizableFlag).GetCategory(), "Flags")
		if doc.TakesValue() {
			o.value, o.fallback = "VALUE", doc.GetDefaultText()
			if parts := strings.Split(doc.GetUsage(), "`"); len(parts) >= 3 {
				o.value = parts[1]
			}
		}
		if g, ok := f.(*cli.GenericFlag); ok {
			if c, ok := g.Value.(Chooser); ok {
				o.choices = c.Choices()
			}
		}
		list = append(list, o)
	}
	return list
}

// flagSections groups cmd's flags by category, in order of first appearance.
func flagSections(cmd *cli.Command) []Section {
	var sections []Section
	for _, o := range options(cmd) {
		i := slices.IndexFunc(sections, func(s Section) bool { return s.Title == o.category })
		if i < 0 {
			i, sections = len(sections), append(sections, Section{Title: o.category})
		}
		sections[i].Entries = append(sections[i].Entries, o.entry())
	}
	return sections
}

// Synopsis returns the ways to call cmd.
func (p Program) Synopsis(cmd *cli.Command) []string {
	if cmd.UsageText != "" {
		return strings.Split(cmd.UsageText, "\n")
	}
	return []string{strings.TrimSpace(p.FullName(cmd) + " [flags] " + cmd.ArgsUsage)}
}

// FullName returns the words that start cmd.
func (p Program) FullName(cmd *cli.Command) string {
	if cmd == p.Root {
		return cmd.Name
	}
	return p.Root.Name + " " + cmd.Name
}

// describe splits cmd's description into examples and paragraphs.
func describe(cmd *cli.Command) (examples, paragraphs []string) {
	var prose strings.Builder
	for line := range strings.Lines(cmd.Description) {
		if text := strings.TrimSpace(line); text != "" && (line[0] == ' ' || line[0] == '\t') {
			examples = append(examples, text)
		} else {
			prose.WriteString(line)
		}
	}
	for paragraph := range strings.SplitSeq(prose.String(), "\n\n") {
		if words := strings.Fields(paragraph); len(words) > 0 {
			paragraphs = append(paragraphs, strings.Join(words, " "))
		}
	}
	return examples, paragraphs
}

// fitExamples moves every comment above its command if any example is wider
// than width.
func fitExamples(examples []string, width int) []string {
	if !slices.ContainsFunc(examples, func(e string) bool { return len(e) > width }) {
		return examples
	}
	var lines []string
	for _, example := range examples {
		command, comment, ok := strings.Cut(example, " # ")
		if ok {
			lines = append(lines, "# "+comment)
		}
		lines = append(lines, strings.TrimSpace(command))
	}
	return lines
}

// operandChoices returns the words that cmd takes in place of files, which its
// ArgsUsage lists as "a|b|c".
func operandChoices(cmd *cli.Command) []string {
	if !strings.Contains(cmd.ArgsUsage, "|") || strings.Contains(cmd.ArgsUsage, " ") {
		return nil
	}
	return strings.Split(cmd.ArgsUsage, "|")
}

func names(cmds []*cli.Command) []string {
	var list []string
	for _, cmd := range cmds {
		list = append(list, cmd.Name)
	}
	return list
}
