package network

import (
	"fmt"
	"image"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/denoise/denoise/internal/compute/kernel"
)

var sink uint64

// peak returns the multiply-adds a second of two FMA units of the path's width. It
// finds the clock from a chain of integer multiplications, which take 3 cycles each.
func peak(path string) float64 {
	const rounds, cyclesInRound = 1 << 20, 4 * 3
	quickest := time.Hour
	for range 5 {
		x, start := sink|3, time.Now()
		for range rounds {
			x *= x
			x *= x
			x *= x
			x *= x
		}
		sink, quickest = x, min(quickest, time.Since(start))
	}
	width := map[string]float64{"none": 1, "neon": 4, "avx2": 8, "avx512": 16}[path]
	return 2 * width * rounds * cyclesInRound / quickest.Seconds()
}

// BenchmarkConvolution times a 3×3 convolution at each resolution, of the rows that one
// worker takes at a time, transforms included.
// It counts the products that are made, and those of a direct convolution.
func BenchmarkConvolution(b *testing.B) {
	net := colourNetwork()
	filters, err := net.filters[0]()
	if err != nil {
		b.Fatal(err)
	}
	for path := range kernel.EachPath {
		for i, l := range net.layers {
			if !strings.HasPrefix(l.name, "encode") || l.finish != kernel.Rectify {
				continue
			}
			width, halvings := net.buffers[l.to].channels, net.buffers[l.to].halvings
			b.Run(fmt.Sprintf("%s/%d", path, width), func(b *testing.B) {
				w := workers{b.Context(), make([][]float32, 1)}
				r := image.Rect(0, 0, workerPixels/net.step()>>halvings, net.step()>>halvings)
				src, dst := newFeatureMap(r, width, 0, -1), newFeatureMap(r, width, 0, 0)
				src.advance(r.Dy() + 2)
				dst.advance(r.Dy())
				for i := range src.values {
					src.values[i] = rand.Float32()
				}
				for b.Loop() {
					w.convolve(kernel.Rectify, dst, src, r, filters[i])
				}
				pairs := float64(b.N) * float64(r.Dx()*r.Dy()*width*width) / b.Elapsed().Seconds() / peak(path)
				b.ReportMetric(100*pairs*kernel.TilePoints/(kernel.TileSide*kernel.TileSide), "%peak")
				b.ReportMetric(100*pairs*9, "%peak-if-direct")
			})
		}
	}
}

func BenchmarkCorrect(b *testing.B) {
	const width, height = 1536, 768
	for _, name := range []string{"light", "gray", "colour"} {
		b.Run(name, func(b *testing.B) {
			job := randomJob(committed[name].planes, width, height)
			job.Network = committed[name].network()
			for b.Loop() {
				if err := job.Correct(b.Context(), job.planes, height); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*width*height), "ns/pixel")
		})
	}
}
