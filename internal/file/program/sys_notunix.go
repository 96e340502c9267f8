//go:build !unix

package program

import (
	"os"
	"os/exec"
)

// isolate has nothing to do where there are no process groups.
func isolate(*exec.Cmd) {}

func kill(p *os.Process) error { return p.Kill() }
