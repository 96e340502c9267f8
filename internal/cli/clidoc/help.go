package clidoc

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/urfave/cli/v2"
)

const (
	helpWidth = 80
	termWidth = 20 // of the column of flags, with its margins
)

// Help returns the help for cmd, which is the root or one of its subcommands.
func (p Program) Help(cmd *cli.Command) string {
	var b strings.Builder
	b.WriteString(wrap(p.FullName(cmd)+": "+cmd.Usage, 0))
	examples, paragraphs := describe(cmd)
	if len(examples) > 0 {
		fmt.Fprintf(&b, "\nExamples:\n  %s\n", strings.Join(fitExamples(examples, helpWidth-2), "\n  "))
	}
	fmt.Fprintf(&b, "\nUsage:\n  %s\n", strings.Join(p.Synopsis(cmd), "\n  "))
	for _, paragraph := range paragraphs {
		b.WriteString("\n" + wrap(paragraph, 0))
	}

	sections := flagSections(cmd)
	if cmd == p.Root {
		commands := Section{Title: "Commands (each has its own -help)"}
		for _, sub := range cmd.Subcommands {
			commands.Entries = append(commands.Entries, Entry{sub.Name, sub.Usage})
		}
		sections = append(append(sections, commands), p.Sections...)
	}
	for _, s := range sections {
		fmt.Fprintf(&b, "\n%s:\n", s.Title)
		for _, e := range s.Entries {
			term := "  " + e.Term
			if len(term)+2 > termWidth {
				b.WriteString(term + "\n")
				term = ""
			}
			fmt.Fprintf(&b, "%-*s%s", termWidth, term, wrap(e.Text, termWidth))
		}
	}
	return b.String()
}

// wrap breaks text that starts at column indent into lines that do too.
func wrap(text string, indent int) string {
	var b strings.Builder
	column := indent
	for i, word := range strings.Fields(text) {
		width := utf8.RuneCountInString(word)
		if i > 0 && column+1+width > helpWidth {
			b.WriteString("\n" + strings.Repeat(" ", indent))
			column = indent
		} else if i > 0 {
			b.WriteByte(' ')
			column++
		}
		b.WriteString(word)
		column += width
	}
	return b.String() + "\n"
}
