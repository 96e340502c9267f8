package ffmpeg

import (
	"cmp"
	"encoding/binary"
	"errors"
	"io"
	"os"
	"strconv"
	"strings"

	"github.com/denoise/denoise/internal/file/imageio/bmff"
	"github.com/denoise/denoise/internal/picture/raster"
)

// matrixCells is the size of the matrix by which a player turns and mirrors the frames.
const matrixCells = 9

// displayMatrix returns that matrix by rows, or nil. ffprobe prints each row after its number and a colon.
func (s stream) displayMatrix() (cells []int32) {
	for _, d := range s.SideData {
		for word := range strings.FieldsSeq(d.text("displaymatrix")) {
			if n, err := strconv.ParseInt(word, 10, 32); err == nil {
				cells = append(cells, int32(n))
			}
		}
	}
	if len(cells) < matrixCells {
		return nil
	}
	return cells[:matrixCells]
}

// turns has the signs in the upper left of each matrix, and the filters that do the same to the pixels.
var turns = map[raster.Orientation]struct {
	signs   [4]int
	filters string
}{
	2: {[4]int{-1, 0, 0, 1}, "hflip"},
	3: {[4]int{-1, 0, 0, -1}, "hflip,vflip"},
	4: {[4]int{1, 0, 0, -1}, "vflip"},
	5: {[4]int{0, 1, 1, 0}, "transpose=cclock_flip"},
	6: {[4]int{0, 1, -1, 0}, "transpose=clock"},
	7: {[4]int{0, -1, -1, 0}, "transpose=clock_flip"},
	8: {[4]int{0, -1, 1, 0}, "transpose=cclock"},
}

func (s stream) orientation() raster.Orientation {
	m := s.displayMatrix()
	if m == nil {
		return raster.Upright
	}
	signs := [4]int{cmp.Compare(m[0], 0), cmp.Compare(m[1], 0), cmp.Compare(m[3], 0), cmp.Compare(m[4], 0)}
	for o, turn := range turns {
		if turn.signs == signs {
			return o
		}
	}
	return raster.Upright
}

// setMatrix gives a matrix to a track of an MP4 file, counted from 0. Before version 6, ffmpeg
// loses it while encoding, and cannot be told to mirror at all.
func setMatrix(path string, track int, cells []int32) error {
	file, err := os.OpenFile(path, os.O_RDWR, 0)
	if err != nil {
		return err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return err
	}
	movie, movieAt := findBox(io.NewSectionReader(file, 0, info.Size()), "moov", 0)
	trak, trakAt := findBox(movie, "trak", track)
	header, headerAt := findBox(trak, "tkhd", 0)
	// The header ends with the matrix, a width and a height, of four bytes a number.
	const fromEnd = 4 * (matrixCells + 2)
	if header.Size() < fromEnd {
		return errors.New("ffmpeg wrote no header for the video, so its rotation cannot be kept")
	}
	at := movieAt + trakAt + headerAt + header.Size() - fromEnd
	return binary.Write(io.NewOffsetWriter(file, at), binary.BigEndian, cells)
}

// findBox returns the data of the n-th box of a kind, and where in r they start. They are empty if there is none.
func findBox(r *io.SectionReader, kind string, n int) (*io.SectionReader, int64) {
	boxes, _ := bmff.List(r) // with an error, the box is missing
	for _, box := range boxes {
		if box.Kind != kind {
			continue
		}
		if n == 0 {
			_, at, _ := box.Data.Outer()
			return box.Data, at
		}
		n--
	}
	return io.NewSectionReader(r, 0, 0), 0
}
