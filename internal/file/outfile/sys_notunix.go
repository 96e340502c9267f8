//go:build !unix

package outfile

import (
	"errors"
	"io/fs"
	"os"
)

func descriptor(string, string) int { return -1 }

func duplicate(int, string) (*os.File, error) { return nil, errors.ErrUnsupported }

func writable(_ string, info fs.FileInfo) bool { return info.Mode()&0o200 != 0 }

func copyOwner(*os.File, fs.FileInfo) {}
