// Package program runs outside programs. Each gets no shell, and a private folder whose
// files have names of our choosing, so that they cannot pass for options.
package program

import (
	"context"
	"fmt"
	"io"
	"os/exec"
	"strings"
	"time"
)

// A Program is one that the user installs.
type Program struct {
	Name    string // as it is found on the PATH
	Install string // how to get it, as in "install Debian's ffmpeg"
}

// Find returns an error that says what to install, unless the program is there.
func (p Program) Find() error {
	if _, err := exec.LookPath(p.Name); err != nil {
		return fmt.Errorf("this format needs the program %s, which is not on the PATH; %s", p.Name, p.Install)
	}
	return nil
}

// pipeGrace is how long a program's children may keep its standard error open after it has ended.
const pipeGrace = time.Second

// Run runs p in the folder to its end, or kills it once the context is done. If it
// fails, the error quotes the last line of its standard error.
func (f *Folder) Run(ctx context.Context, p Program, args ...string) error {
	return f.Pipe(ctx, p, Streams{}, args...)
}

// Streams are a program's standard input, output and error. Each may be nil. A writer
// that may block must be a file, or what the program wrote last could be lost.
type Streams struct {
	In       io.Reader
	Out, Err io.Writer
}

// Pipe is Run for a program that uses its streams.
func (f *Folder) Pipe(ctx context.Context, p Program, s Streams, args ...string) error {
	if err := p.Find(); err != nil {
		return err
	}
	var said tail
	cmd := exec.CommandContext(ctx, p.Name, args...)
	cmd.Dir = f.path
	cmd.Env = append(cmd.Environ(), "TMPDIR="+f.path) // its own temporary files go with the folder
	cmd.Stdin = s.In
	cmd.Stdout = s.Out
	cmd.Stderr = &said
	if s.Err != nil {
		cmd.Stderr = s.Err
	}
	cmd.WaitDelay = pipeGrace
	cmd.Cancel = func() error { return kill(cmd.Process) }
	isolate(cmd)

	err := f.await(cmd)
	switch {
	case err == nil:
		return nil
	case ctx.Err() != nil:
		return ctx.Err()
	case said.lastLine() == "":
		return fmt.Errorf("%s failed: %v", p.Name, err)
	}
	return fmt.Errorf("%s failed: %q", p.Name, said.lastLine())
}

// tailBytes is enough for a program's reason, and little enough for one line of ours.
const tailBytes = 300

// A tail keeps the end of what is written to it.
type tail []byte

func (t *tail) Write(p []byte) (int, error) {
	all := append(*t, p...)
	*t = all[max(len(all)-tailBytes, 0):]
	return len(p), nil
}

func (t tail) lastLine() string {
	text := strings.TrimSpace(string(t))
	return text[strings.LastIndexByte(text, '\n')+1:]
}
