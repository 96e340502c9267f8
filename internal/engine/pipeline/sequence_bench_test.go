package pipeline

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"testing"

	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/picture/raster"
	"github.com/denoise/denoise/internal/simulator"
)

// heldMemory returns the bytes that the process has from the system, and has not given back.
func heldMemory() uint64 {
	samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	metrics.Read(samples)
	return samples[0].Value.Uint64() - samples[1].Value.Uint64()
}

// BenchmarkSequence takes 1080p with grain through each preset, as one plane and in RGB. It
// fails if that takes a gigabyte.
func BenchmarkSequence(b *testing.B) {
	const frames, width, height, pan = 24, 1920, 1080, 3
	const collection = 7 // percent, as the command sets it for large frames
	defer debug.SetGCPercent(debug.SetGCPercent(collection))
	for modelName, model := range map[string]raster.Model{"gray": raster.Gray, "rgb": raster.RGB} {
		// Each frame has another part of one ground, and other rows of one field of grain, so
		// that making the frames takes neither time nor memory.
		l := raster.Layout{Width: width + pan*frames, Height: height, Model: model}
		ground := simulator.Paint(l, func(x, y, c int) float64 { return terraces(0, x+20*c, y) })
		grain := simulator.Chain{simulator.Noise{Sigma: 12, Spread: simulator.Blur(0.6, 0.6)}.Link()}
		gray := simulator.Paint(l, func(_, _, _ int) float64 { return 128 })
		noise := grain.Shoot(simulator.Of(gray), 1).Page(raster.Uint8)
		frame := func(t int) *raster.Image {
			m := raster.New(raster.Layout{Width: width, Height: height, Model: model})
			for y := range height {
				row, grains := m.Row(y), noise.Row((y+100*t)%height)
				for i, v := range ground.Row(y)[pan*t*m.Channels():][:len(row)] {
					row[i] = byte(min(max(int(v)+int(grains[i])-128, 0), 255))
				}
			}
			return m
		}
		for _, name := range []preset.Name{preset.Fast, preset.Balanced, preset.Best} {
			b.Run(fmt.Sprintf("%s/%s", modelName, name), func(b *testing.B) {
				runtime.GC()
				debug.FreeOSMemory()
				var peak uint64
				for b.Loop() {
					s := Sequence{Options: Defaults(), Frames: name.Frames()}
					s.Preset = name
					for t := range frames {
						if err := s.Push(b.Context(), Page{Image: frame(t)}); err != nil {
							b.Fatal(err)
						}
						peak = max(peak, heldMemory())
						s.Results()
					}
					if err := s.End(b.Context()); err != nil {
						b.Fatal(err)
					}
					peak = max(peak, heldMemory())
				}
				b.ReportMetric(float64(frames*b.N)/b.Elapsed().Seconds(), "frames/s")
				b.ReportMetric(float64(peak)/1e6, "peak-MB")
				if peak >= 1e9 {
					b.Errorf("it took %d MB", peak/1e6)
				}
			})
		}
	}
}
