//go:build unix

package outfile

import (
	"io/fs"
	"os"
	"strconv"
	"syscall"

	"golang.org/x/sys/unix"
)

// descriptor returns the descriptor of this process that the entry base of dir
// stands for, or -1.
func descriptor(dir, base string) int {
	fd, err := strconv.Atoi(base)
	if err != nil || dir != "/dev/fd" && dir != "/proc/"+strconv.Itoa(os.Getpid())+"/fd" {
		return -1
	}
	return fd
}

func duplicate(fd int, name string) (*os.File, error) {
	dup, err := unix.Dup(fd)
	if err != nil {
		return nil, err
	}
	return os.NewFile(uintptr(dup), name), nil
}

func writable(path string, _ fs.FileInfo) bool { return unix.Access(path, unix.W_OK) != unix.EACCES }

// copyOwner sets the group apart from the owner, which only root may change.
func copyOwner(draft *os.File, old fs.FileInfo) {
	if s, ok := old.Sys().(*syscall.Stat_t); ok {
		_ = draft.Chown(-1, int(s.Gid))
		_ = draft.Chown(int(s.Uid), -1)
	}
}
