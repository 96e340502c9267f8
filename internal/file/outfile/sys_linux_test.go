package outfile

import (
	"testing"

	"golang.org/x/sys/unix"
)

func TestAttributesAreKept(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, write("out", "old"))
	if err := unix.Setxattr("out", "user.rating", []byte("5"), 0); err != nil {
		t.Skip("no extended attributes:", err)
	}
	must(t, write("out", "new"))
	value := make([]byte, 1)
	if _, err := unix.Getxattr("out", "user.rating", value); err != nil || value[0] != '5' {
		t.Errorf("the attribute is %q (%v)", value, err)
	}
}
