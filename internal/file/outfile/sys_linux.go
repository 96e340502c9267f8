package outfile

import (
	"io/fs"
	"os"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

// openUnnamed creates a file in dir that vanishes unless linkUnnamed names it.
func openUnnamed(dir string, perm fs.FileMode) (*os.File, error) {
	file, err := os.OpenFile(dir, os.O_WRONLY|unix.O_TMPFILE, perm)
	if err != nil {
		return nil, err
	}
	if _, err := os.Stat(procPath(file)); err != nil { // /proc is not mounted
		file.Close()
		return nil, err
	}
	return file, nil
}

func linkUnnamed(file *os.File, path string) error {
	return unix.Linkat(unix.AT_FDCWD, procPath(file), unix.AT_FDCWD, path, unix.AT_SYMLINK_FOLLOW)
}

func procPath(file *os.File) string { return "/proc/self/fd/" + strconv.Itoa(int(file.Fd())) }

// copyAttributes gives draft the access control list and the user's own
// attributes, such as tags and ratings, of the file at path.
func copyAttributes(draft *os.File, path string) {
	const limit = 64 << 10 // the kernel's, on the list and on each value
	buf := make([]byte, limit)
	n, err := unix.Listxattr(path, buf)
	if err != nil {
		return
	}
	for name := range strings.SplitSeq(string(buf[:n]), "\x00") {
		if name != "system.posix_acl_access" && !strings.HasPrefix(name, "user.") {
			continue
		}
		if n, err := unix.Getxattr(path, name, buf); err == nil {
			_ = unix.Fsetxattr(int(draft.Fd()), name, buf[:n], 0)
		}
	}
}
