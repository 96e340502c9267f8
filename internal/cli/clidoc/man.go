package clidoc

import (
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"
)

// manWidth is what man's margins leave of 80 columns.
const manWidth = 71

// Man returns the manual page in roff. It bears no date, so one source always
// gives the same page.
func (p Program) Man() string {
	var m manPage
	name := p.Root.Name
	fmt.Fprintf(&m, ".TH %s 1 \"\" \"%s\" \"User Commands\"\n.nh\n.ad l\n", strings.ToUpper(name), roff(name+" "+p.Version))
	fmt.Fprintf(&m, ".SH NAME\n%s\n.SH SYNOPSIS\n", roff(name+" - "+p.Root.Usage))
	m.verbatim(p.Synopsis(p.Root))
	m.WriteString(".SH DESCRIPTION\n")
	m.description(p.Root)
	m.WriteString(".SH OPTIONS\n")
	for _, s := range flagSections(p.Root) {
		fmt.Fprintf(&m, ".SS %s\n", roff(s.Title))
		m.entries(s)
	}
	m.WriteString(".SH COMMANDS\n")
	for _, cmd := range p.Root.Subcommands {
		fmt.Fprintf(&m, ".SS %s\n", roff(cmd.Name+": "+cmd.Usage))
		m.verbatim(p.Synopsis(cmd))
		m.description(cmd)
		for _, s := range flagSections(cmd) {
			m.entries(s)
		}
	}
	for _, s := range p.Sections {
		fmt.Fprintf(&m, ".SH %s\n", roff(strings.ToUpper(s.Title)))
		m.entries(s)
	}
	return m.String()
}

type manPage struct{ strings.Builder }

func (m *manPage) description(cmd *cli.Command) {
	examples, paragraphs := describe(cmd)
	for _, paragraph := range paragraphs {
		fmt.Fprintf(m, ".PP\n%s\n", roff(paragraph))
	}
	if len(examples) > 0 {
		m.WriteString(".PP\nExamples:\n")
		m.verbatim(fitExamples(examples, manWidth))
	}
}

func (m *manPage) verbatim(lines []string) {
	m.WriteString(".PP\n.nf\n")
	for _, line := range lines {
		m.WriteString(roff(line) + "\n")
	}
	m.WriteString(".fi\n")
}

func (m *manPage) entries(s Section) {
	for _, e := range s.Entries {
		fmt.Fprintf(m, ".TP\n\\fB%s\\fR\n%s\n", roff(e.Term), roff(e.Text))
	}
}

// roff escapes one line of text so that it prints, and can be pasted, as it is.
func roff(text string) string {
	var b strings.Builder
	if strings.HasPrefix(text, ".") {
		b.WriteString(`\&`)
	}
	for _, r := range text {
		switch {
		case r == '-':
			b.WriteString(`\-`)
		case r == '\\':
			b.WriteString(`\e`)
		case r > '~' || strings.ContainsRune("\"'`^~", r):
			fmt.Fprintf(&b, `\[u%04X]`, r)
		default:
			b.WriteRune(r)
		}
	}
	return b.String()
}
