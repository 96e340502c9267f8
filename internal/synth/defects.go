package synth

import (
	"math/rand/v2"

	"github.com/denoise/denoise/internal/picture/raster"
)

// addDefects adds the stripes, which all channels share, and the impulses.
func (r Recipe) addDefects(m *raster.Image) {
	const stream = 0x64656665637473 // apart from that of the other noise
	rng, channels := rand.New(rand.NewPCG(r.Seed, stream)), m.Channels()
	lo, hi := m.Range()
	offset := func(sigma float64) float64 { return sigma * (hi - lo) / 255 * rng.NormFloat64() }
	columns, row := make([]float64, m.Width), make([]float64, m.Width*channels)
	for x := range columns {
		columns[x] = offset(r.Columns)
	}
	for y := range m.Height {
		m.Read(row, 0, y)
		ofRow := offset(r.Rows)
		for x, ofColumn := range columns {
			for c := range m.Model.Channels() {
				if row[x*channels+c] += ofRow + ofColumn; rng.Float64() < r.Impulses {
					row[x*channels+c] = lo + float64(rng.IntN(2))*(hi-lo)
				}
			}
		}
		m.Write(row, 0, y)
	}
}
