package tiff

import (
	"fmt"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/imageio/ifd"
)

// What some writers put between the header and the first directory.
const (
	microManagerIndex  = "\x90\xc7\x43\x03" // 54773648, before the offset of the index of planes
	microManagerNDTiff = "\x91\x61\x07\x00" // 483729, of a file whose index is a file beside it
	gdalStructure      = "GDAL_STRUCTURAL_METADATA_SIZE="
)

// cloudOptimised is the preamble by which GDAL knows a cloud-optimised GeoTIFF. It
// promises that each tile has its size before it, and its last bytes again after it.
func cloudOptimised() string {
	const promises = "LAYOUT=IFDS_BEFORE_DATA\nBLOCK_ORDER=ROW_MAJOR\nBLOCK_LEADER=SIZE_AS_UINT4\n" +
		"BLOCK_TRAILER=LAST_4_BYTES_REPEATED\nKNOWN_INCOMPATIBLE_EDITION=NO\n " // room for YES
	return fmt.Sprintf("%s%06d bytes\n%s", gdalStructure, len(promises), promises)
}

// frameBytes is the length of what stands before a tile of such a file, and after it.
const frameBytes = 4

func preambleOffset(h ifd.Header) int64 {
	if h.Big {
		return 16
	}
	return 8
}

func (s *source) hasPreamble(start string) bool {
	b, _ := codec.Bytes(s.file, preambleOffset(s.dirs.Header), int64(len(start)))
	return string(b) == start
}
