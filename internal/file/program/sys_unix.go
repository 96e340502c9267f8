//go:build unix

package program

import (
	"os"
	"os/exec"
	"syscall"
)

// isolate gives cmd a process group of its own. Ctrl-C then reaches only us, and
// kill reaches the children of a program that is a wrapper script.
func isolate(cmd *exec.Cmd) { cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true} }

func kill(p *os.Process) error { return syscall.Kill(-p.Pid, syscall.SIGKILL) }
