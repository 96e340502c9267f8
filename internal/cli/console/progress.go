package console

import (
	"fmt"
	"strings"
	"time"
)

// The bar is drawn here because schollz/progressbar imports net/http, which
// adds 3 MB to the binary and to its memory and makes it need the C library.

const (
	redrawEvery = 100 * time.Millisecond
	maxBarWidth = 40
)

// Unknown is the fraction done of a task whose length is not known. The note then stands alone.
const Unknown = -1

// Bar shows how far a task has come and the time left. It appears only on a
// terminal, and only for a task that outlasts one redraw.
type Bar struct {
	console     *Console
	start, last time.Time
}

// NewBar starts the clock of a task. A console shows one bar at a time.
func (c *Console) NewBar() *Bar {
	now := time.Now()
	return &Bar{console: c, start: now, last: now}
}

// Set shows the fraction done and a short ASCII note, which may be empty. For a task
// of unknown length, give Unknown.
func (b *Bar) Set(done float64, note string) {
	c := b.console
	c.mu.Lock()
	defer c.mu.Unlock()
	now := time.Now()
	if c.verbosity == Quiet || now.Sub(b.last) < redrawEvery {
		return
	}
	b.last = now
	if columns := c.columns(); columns > 0 {
		c.drawn = render(done, note, now.Sub(b.start), columns)
		fmt.Fprint(c.w, "\r"+c.drawn)
	}
}

// ClearBar takes the progress bar off the screen.
func (c *Console) ClearBar() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.drawn != "" {
		fmt.Fprint(c.w, c.erase())
		c.drawn = ""
	}
}

// render fills all but the last column, where some terminals wrap.
func render(done float64, note string, elapsed time.Duration, columns int) string {
	if done == Unknown {
		return fmt.Sprintf("%-*.*s", columns-1, columns-1, note)
	}
	done = min(max(done, 0), 1)
	text := fmt.Sprintf("%3d%%", int(100*done))
	if note != "" {
		text += "  " + note
	}
	if left := elapsed.Seconds() * (1 - done) / done; left < 1000*3600 {
		text += fmt.Sprintf("  %v left", time.Duration(left+0.5)*time.Second)
	}
	// The bar keeps its width while the text beside it changes.
	beside := 45
	if strings.HasSuffix(note, "/s") { // a rate needs more room than a count
		beside = 56
	}
	if width := min(columns-beside, maxBarWidth); width >= 10 {
		text = fmt.Sprintf("[%-*s] %s", width, strings.Repeat("=", int(done*float64(width))), text)
	}
	return fmt.Sprintf("%-*.*s", columns-1, columns-1, text)
}
