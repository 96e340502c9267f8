package console

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func fake(columns int, verbosity Verbosity) (*Console, *strings.Builder) {
	var out strings.Builder
	return &Console{w: &out, columns: func() int { return columns }, prefix: "p: ", verbosity: verbosity}, &out
}

// screen returns what a terminal shows after text, without trailing blanks.
func screen(text string) string {
	var rows []string
	for line := range strings.SplitSeq(text, "\n") {
		row := ""
		for pass := range strings.SplitSeq(line, "\r") {
			row = pass + row[min(len(pass), len(row)):]
		}
		rows = append(rows, strings.TrimRight(row, " "))
	}
	return strings.Join(rows, "\n")
}

func TestLevels(t *testing.T) {
	for verbosity, want := range map[Verbosity]string{Quiet: "p: e\n", Normal: "p: e\np: warning: w\n", Verbose: "p: e\np: warning: w\np: d\n"} {
		c, out := fake(0, verbosity)
		c.Errorf("e")
		c.Warnf("w")
		c.Detailf("d")
		if out.String() != want {
			t.Errorf("verbosity %d wrote %q, want %q", verbosity, out, want)
		}
	}
}

func TestEscape(t *testing.T) {
	for text, want := range map[string]string{
		`C:\é ♥ "q".png`:   `C:\é ♥ "q".png`,
		"a\nb\r\x1b[2J":    `a\nb\r\x1b[2J`,
		"\xff\u009b\u202e": `\xff\u009b\u202e`,
	} {
		if got := Escape(text); got != want {
			t.Errorf("Escape(%q) = %s, want %s", text, got, want)
		}
	}
}

func TestBarStaysBelowMessages(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c, out := fake(65, Normal)
		bar := c.NewBar()
		bar.Set(0.01, "")
		if out.Len() > 0 {
			t.Errorf("a task that has just begun drew %q", out)
		}
		time.Sleep(30 * time.Second)
		bar.Set(0.25, "1/4 files")
		c.Warnf("w")
		if got, want := screen(out.String()), "p: warning: w\n[=====               ]  25%  1/4 files  1m30s left"; got != want {
			t.Errorf("the screen shows\n%s\nwant\n%s", got, want)
		}
		c.ClearBar()
		if got := screen(out.String()); got != "p: warning: w\n" {
			t.Errorf("after ClearBar the screen shows\n%s", got)
		}
	})
}

func TestNoBarInAFileOrWhenQuiet(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		for columns, verbosity := range map[int]Verbosity{0: Verbose, 80: Quiet} {
			c, out := fake(columns, verbosity)
			bar := c.NewBar()
			time.Sleep(time.Second)
			bar.Set(0.5, "")
			if c.ClearBar(); out.Len() > 0 {
				t.Errorf("%d columns at verbosity %d: wrote %q", columns, verbosity, out)
			}
		}
	})
}

func TestBarNeverWraps(t *testing.T) {
	for columns := 1; columns < 120; columns++ {
		for _, done := range []float64{-1, 0, 1e-12, 0.5, 1, 2} {
			if got := render(done, "10000/10000 files", time.Hour, columns); len(got) != columns-1 {
				t.Fatalf("%q in %d columns", got, columns)
			}
		}
	}
}
