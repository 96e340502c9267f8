package schedule

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// hugePage is the size of the pages that Linux can give in place of small ones.
const hugePage = 2 << 20

// preferHugePages asks that the memory of a large plane come in few pages. The passes across
// frames touch a short run in each row of many planes, and would find each on a page of its own.
func preferHugePages(pix []float32) {
	size := cap(pix) * int(unsafe.Sizeof(float32(0)))
	if size < hugePage {
		return
	}
	memory := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(pix))), size)
	_ = unix.Madvise(memory, unix.MADV_HUGEPAGE) // only speed depends on it
}
