//go:build unix

package main

import (
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/denoise/denoise/internal/file/imageio/imagetest"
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

func TestSignalsStopVips(t *testing.T) {
	needCommand(t)
	// The mock and its child hold a named pipe open for as long as they live.
	imagetest.Mock(t, "vips", `exec > "$ALIVE"; echo started; sleep 20; echo survived`)
	for signal, code := range map[syscall.Signal]int{syscall.SIGINT: 130, syscall.SIGTERM: 143} {
		alive := filepath.Join(t.TempDir(), "alive")
		check(t, exec.Command("mkfifo", alive).Run())
		dir := t.TempDir()
		t.Chdir(dir)
		check(t, os.WriteFile("out.heic", []byte("old"), 0o666))
		var said strings.Builder
		cmd := exec.Command("denoise", "-sigma", "0", "-", "out.heic")
		cmd.Env = append(os.Environ(), "ALIVE="+alive, "TMPDIR="+dir)
		cmd.Stdin, cmd.Stderr = strings.NewReader("P2 1 1 255 7\n"), &said
		check(t, cmd.Start())
		pipe, err := os.Open(alive)
		check(t, err)
		defer pipe.Close()
		check(t, cmd.Process.Signal(signal))
		cmd.Wait()

		if got := cmd.ProcessState.ExitCode(); got != code || said.Len() > 0 {
			t.Errorf("%v: exit code %d and %q", signal, got, &said)
		}
		if heard, _ := io.ReadAll(pipe); strings.Contains(string(heard), "survived") {
			t.Errorf("%v: vips ran on", signal)
		}
		left, _ := os.ReadDir(".")
		if got, _ := os.ReadFile("out.heic"); string(got) != "old" || len(left) != 1 {
			t.Errorf("%v: the output holds %q, among %v", signal, got, left)
		}
	}
}

func TestSignalsStopFFmpeg(t *testing.T) {
	needCommand(t)
	needTool(t, "ffmpeg")
	real, _ := exec.LookPath("ffmpeg")
	alive := filepath.Join(t.TempDir(), "alive")
	check(t, exec.Command("mkfifo", alive).Run())
	// The trial is real. The encoder, which gets -copyts, holds a named pipe open for as long as it lives.
	imagetest.Mock(t, "ffmpeg", `case "$*" in *-copyts*) exec > "$ALIVE"; sleep 20; echo survived;; *) exec "$REAL" "$@";; esac`)
	dir := t.TempDir()
	t.Chdir(dir)
	cmd := exec.Command("denoise", "-sigma", "0", "-", "out.mkv")
	cmd.Env = append(os.Environ(), "ALIVE="+alive, "REAL="+real, "TMPDIR="+dir)
	cmd.Stdin = strings.NewReader("YUV4MPEG2 W4 H4 F25:1 Cmono\nFRAME\n" + strings.Repeat("a", 16))
	check(t, cmd.Start())
	pipe, err := os.Open(alive)
	check(t, err)
	defer pipe.Close()
	check(t, cmd.Process.Signal(syscall.SIGINT))
	cmd.Wait()

	heard, _ := io.ReadAll(pipe)
	left, _ := os.ReadDir(".")
	if code := cmd.ProcessState.ExitCode(); code != 130 || len(heard) > 0 || len(left) > 0 {
		t.Errorf("exit code %d; ffmpeg said %q, and left %v", code, heard, left)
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
