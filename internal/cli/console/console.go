// Package console writes a command's messages and its progress bar to standard
// error without letting them garble each other, or letting a file's name or
// contents send commands to the terminal.
package console

import (
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"golang.org/x/term"
)

// Verbosity says how much a Console shows. Errors always show.
type Verbosity int

// The verbosities.
const (
	Quiet   Verbosity = iota - 1
	Normal            // adds warnings and progress
	Verbose           // adds details
)

// Console is safe for concurrent use.
type Console struct {
	mu        sync.Mutex
	w         io.Writer
	columns   func() int // 0 if w is no terminal
	prefix    string
	verbosity Verbosity
	drawn     string // the progress bar now on the screen
}

// New returns a console that starts each message with the program's name.
func New(f *os.File, program string) *Console {
	columns := func() int {
		if !term.IsTerminal(int(f.Fd())) {
			return 0
		}
		if width, _, err := term.GetSize(int(f.Fd())); err == nil && width > 0 {
			return width
		}
		return 80
	}
	return &Console{w: f, columns: columns, prefix: program + ": "}
}

// SetVerbosity changes how much is shown from now on.
func (c *Console) SetVerbosity(v Verbosity) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.verbosity = v
}

// Errorf writes one line at every verbosity.
func (c *Console) Errorf(format string, args ...any) { c.line(Quiet, fmt.Sprintf(format, args...)) }

// Warnf writes one line unless the verbosity is Quiet.
func (c *Console) Warnf(format string, args ...any) {
	c.line(Normal, "warning: "+fmt.Sprintf(format, args...))
}

// Detailf writes one line if the verbosity is Verbose.
func (c *Console) Detailf(format string, args ...any) { c.line(Verbose, fmt.Sprintf(format, args...)) }

func (c *Console) line(least Verbosity, text string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.verbosity >= least {
		fmt.Fprint(c.w, c.erase()+c.prefix+Escape(text)+"\n"+c.drawn)
	}
}

// erase returns what blanks the progress bar. It uses no escape sequence, so
// it suits every terminal.
func (c *Console) erase() string {
	if c.drawn == "" {
		return ""
	}
	return "\r" + strings.Repeat(" ", len(c.drawn)) + "\r"
}

// Escape spells out, as Go does, whatever in s would break the line, reorder
// it or drive a terminal: control characters and bytes that are not UTF-8.
func Escape(s string) string {
	var b strings.Builder
	for s != "" {
		r, size := utf8.DecodeRuneInString(s)
		text := s[:size]
		if r == utf8.RuneError || unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp, unicode.Bidi_Control) {
			text = strings.Trim(strconv.Quote(text), `"`)
		}
		b.WriteString(text)
		s = s[size:]
	}
	return b.String()
}
