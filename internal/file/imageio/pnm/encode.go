package pnm

import (
	"fmt"
	"io"
	"strings"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/picture/raster"
)

// Encode writes v, which is gray or RGB at 8 or 16 bits, as PGM or PPM.
func Encode(w io.Writer, v raster.View, _ codec.Options) error {
	_, white := v.Range()
	return write(w, v, fmt.Sprintf("P%d\n%s%d %d\n%.0f\n", 5+int(v.Model), comments(v.Meta), v.Width, v.Height, white))
}

// EncodePAM writes v, which has 8 or 16 bits and no premultiplied alpha.
func EncodePAM(w io.Writer, v raster.View, _ codec.Options) error {
	_, white := v.Range()
	tuple := [...]string{"GRAYSCALE", "RGB", "CMYK"}[v.Model]
	if v.Alpha != raster.NoAlpha {
		tuple += "_ALPHA"
	}
	return write(w, v, fmt.Sprintf("P7\n%sWIDTH %d\nHEIGHT %d\nDEPTH %d\nMAXVAL %.0f\nTUPLTYPE %s\nENDHDR\n",
		comments(v.Meta), v.Width, v.Height, v.Channels(), white, tuple))
}

// EncodePFM writes v, which is gray or RGB in 32-bit floats.
func EncodePFM(w io.Writer, v raster.View, _ codec.Options) error {
	scale := "1.0"
	for _, block := range v.Meta.Private {
		scale = string(block.Data)
	}
	return write(w, v, fmt.Sprintf("P%c\n%d %d\n-%s\n", "fF"[v.Model], v.Width, v.Height, scale))
}

func comments(m raster.Meta) string {
	var b strings.Builder
	for _, text := range m.Text {
		for line := range strings.FieldsFuncSeq(text.Value, func(r rune) bool { return r == '\n' || r == '\r' }) {
			b.WriteString("# " + line + "\n")
		}
	}
	return b.String()
}

func write(w io.Writer, v raster.View, header string) error {
	_, err := io.WriteString(w, header)
	row, stored := v.Rows(), make([]byte, v.RowBytes())
	for y := 0; y < v.Height && err == nil; y++ {
		if copy(stored, row(rowOrder(v.Layout, y))); !v.Type.IsFloat() {
			codec.Swap(stored, v.Type.Size())
		}
		_, err = w.Write(stored)
	}
	return err
}
