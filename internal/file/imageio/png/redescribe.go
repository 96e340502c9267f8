package png

import (
	"math"
	"slices"

	"github.com/denoise/denoise/internal/picture/raster"
)

// Redescribe rescales the background colour in m as the page's values were. It edits
// the list of private blocks, but no block's bytes.
func Redescribe(m *raster.Meta, r raster.Rescaling) {
	const word = 4 // a chunk is its length, its kind, its data and a checksum
	for i, b := range m.Private {
		if b.Format != Name || string(b.Data[word:2*word]) != "bKGD" {
			continue
		}
		var colour []byte
		for sample := range slices.Chunk(b.Data[2*word:len(b.Data)-word], 2) {
			if len(sample) == 2 {
				colour = be.AppendUint16(colour, uint16(min(math.Round(r.Apply(float64(be.Uint16(sample)))), math.MaxUint16)))
			}
		}
		m.Private[i].Data = appendChunk(nil, "bKGD", colour)
	}
}
