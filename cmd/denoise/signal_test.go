//go:build unix

package main

import (
	"os"
	"os/exec"
	"slices"
	"strings"
	"syscall"
	"testing"
)

func TestSignalsLeaveTheOldOutput(t *testing.T) {
	needCommand(t)
	for signal, code := range map[syscall.Signal]int{syscall.SIGINT: 130, syscall.SIGTERM: 143, syscall.SIGKILL: -1} {
		t.Chdir(t.TempDir())
		check(t, os.WriteFile("out.png", []byte("old"), 0o666))
		cmd := exec.Command("denoise", "-", "out.png")
		stdin, err := cmd.StdinPipe()
		check(t, err)
		check(t, cmd.Start())
		// More than a pipe holds: once it is written, the output has been begun.
		_, err = stdin.Write(make([]byte, 2<<20))
		check(t, err)
		check(t, cmd.Process.Signal(signal))
		cmd.Wait()

		if got := cmd.ProcessState.ExitCode(); got != code {
			t.Errorf("%v: exit code %d, want %d", signal, got, code)
		}
		if got, _ := os.ReadFile("out.png"); string(got) != "old" {
			t.Errorf("%v: the output holds %q", signal, got)
		}
		if left := filesUnder("."); signal != syscall.SIGKILL && !slices.Equal(left, []string{"out.png"}) {
			t.Errorf("%v: left %q", signal, left)
		}
	}
}

func TestClosedPipeIsAFailedOutput(t *testing.T) {
	needCommand(t)
	r, w, err := os.Pipe()
	check(t, err)
	defer w.Close()
	r.Close()
	var said strings.Builder
	cmd := exec.Command("denoise", "-sigma", "0", "-", "-")
	cmd.Stdin, cmd.Stdout, cmd.Stderr = strings.NewReader("P2 1 1 255 7\n"), w, &said
	cmd.Run()
	if code := cmd.ProcessState.ExitCode(); code != exitFailed || said.String() != "denoise: standard output: broken pipe\n" {
		t.Errorf("exit code %d and %q", code, &said)
	}
}
