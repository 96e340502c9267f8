// Denoise removes noise from images.
//
// Usage:
//
//	denoise [flags] IN OUT
//	denoise [flags] -out-dir DIR IN...
//	denoise COMMAND [flags] ...
//
// Run "denoise -help" for the flags and commands.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/denoise/denoise/internal/cli/console"
	"github.com/denoise/denoise/internal/file/outfile"
	"github.com/denoise/denoise/internal/file/program"
)

// The exit codes. A signal gives exitSignal plus its number, as in a shell.
const (
	exitFailed = 1
	exitUsage  = 2
	exitSignal = 128
)

// stderr takes every error, warning and progress report.
var stderr = console.New(os.Stderr, "denoise")

// errReported fails a command that has already said what went wrong.
var errReported = errors.New("failed")

// A usageError is a mistake in the command line.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

func main() {
	exitOnSignal()
	err := guard(func() error { return run(context.Background(), os.Args[1:]) })
	program.Abandon() // if a signal came first, this waits for its exit
	stderr.ClearBar()
	if err == nil {
		return
	}
	if !errors.Is(err, errReported) {
		stderr.Errorf("%v", err)
	}
	if errors.As(err, new(usageError)) {
		os.Exit(exitUsage)
	}
	os.Exit(exitFailed)
}

// guard turns a panic in f into an error, so that a bug that one file sets off
// costs neither the rest of a batch nor a screen of stack frames.
func guard(f func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("internal error: %v; this is a bug in denoise", cause)
		}
	}()
	return f()
}

// exitOnSignal makes an interruption kill outside programs, remove unfinished outputs
// and end the process at once. Cancelling a context would not stop a read from a pipe or
// a decoder at work.
func exitOnSignal() {
	signal.Ignore(syscall.SIGPIPE) // a closed pipe is then a failed write like any other
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, syscall.SIGINT, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) { // as under nohup
		signal.Notify(signals, syscall.SIGHUP)
	}
	go func() {
		number := (<-signals).(syscall.Signal)
		program.Abandon()
		outfile.Abandon()
		stderr.SetVerbosity(console.Quiet)
		stderr.ClearBar()
		os.Exit(exitSignal + int(number))
	}()
}
