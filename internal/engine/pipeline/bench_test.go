package pipeline

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/denoise/denoise/internal/compute/kernel"
	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/file/imageio"
	"github.com/denoise/denoise/internal/picture/page"
	"github.com/denoise/denoise/internal/picture/raster"
	"github.com/denoise/denoise/internal/simulator"
)

// BenchmarkStages reports the nanoseconds a pixel of each stage on one core, on
// each CPU path. The image, with noise of sigma 25, is the project's sample or
// the file that DENOISE_BENCH_IMAGE names.
func BenchmarkStages(b *testing.B) {
	noisy, err := imageio.ReadFile(cmp.Or(os.Getenv("DENOISE_BENCH_IMAGE"), "../../../images/noisy.png"))
	if err != nil {
		b.Fatal(err)
	}
	var methods []preset.Method
	for _, penalty := range []preset.Penalty{preset.L0, preset.Psi} {
		methods = append(methods, preset.Method{Preset: preset.Paper, Penalty: penalty})
	}
	for _, name := range preset.Names {
		methods = append(methods, preset.Method{Preset: name, Penalty: preset.Phi})
	}
	for path := range kernel.EachPath {
		for _, r := range methods {
			b.Run(fmt.Sprintf("%s/%s-%s", path, r.Preset, r.Penalty), func(b *testing.B) {
				o, spent := given(r.Preset, 25), map[string]time.Duration{}
				o.Penalty, o.Workers = r.Penalty, 1
				for b.Loop() {
					report, err := Denoise(b.Context(), page.New(noisy.Clone()), o)
					if err != nil {
						b.Fatal(err)
					}
					for _, stage := range report.Timings {
						spent[stage.Name] += stage.Time
					}
				}
				for name, t := range spent {
					b.ReportMetric(float64(t)/float64(b.N*noisy.Width*noisy.Height), "ns/px:"+strings.ReplaceAll(name, " ", "-"))
				}
			})
		}
	}
}

// BenchmarkSteps reports what each step of balanced and best adds: the mean PSNR and the time
// on one core, with unclipped noise of sigma 25. DENOISE_CLASSIC names the folder of the 12
// classic images, of which it takes the test set.
func BenchmarkSteps(b *testing.B) {
	const sigma, tuningImages = 25, 3
	paths, _ := filepath.Glob(filepath.Join(os.Getenv("DENOISE_CLASSIC"), "*.png"))
	if len(paths) <= tuningImages {
		b.Skip("DENOISE_CLASSIC names no folder of images")
	}
	var clean []*raster.Image
	for _, path := range paths[tuningImages:] {
		m, err := imageio.ReadFile(path)
		if err != nil {
			b.Fatal(err)
		}
		floats := raster.Layout{Width: m.Width, Height: m.Height, Type: raster.Float32}
		clean = append(clean, simulator.Paint(floats, func(x, y, _ int) float64 { return simulator.At(m, x, y, 0) }))
	}
	measure := func(name string, method preset.Method, steps preset.Steps) {
		b.Run(fmt.Sprintf("%s-%s/%s", method.Preset, method.Penalty, name), func(b *testing.B) {
			var sum, pixels float64
			var spent time.Duration
			for b.Loop() {
				for i, truth := range clean {
					m, o := truth.Clone(), given(method.Preset, sigma)
					simulator.AddWhite(m, sigma, uint64(i+1))
					o.Penalty, o.Workers = method.Penalty, 1
					o.Overrides.Steps = steps
					start := time.Now()
					if _, err := Denoise(b.Context(), page.New(m), o); err != nil {
						b.Fatal(err)
					}
					spent, pixels = spent+time.Since(start), pixels+float64(m.Width*m.Height)
					sum += psnr(b, truth, simulator.Paint(m.Layout, func(x, y, _ int) float64 { return min(max(simulator.At(m, x, y, 0), 0), 255) }))
				}
			}
			b.ReportMetric(sum/float64(b.N*len(clean)), "dB")
			b.ReportMetric(float64(spent)/pixels, "ns/px")
		})
	}
	for _, name := range []preset.Name{preset.Balanced, preset.Best} {
		for _, penalty := range []preset.Penalty{preset.Phi, preset.L0} {
			method := preset.Method{Preset: name, Penalty: penalty}
			steps := method.Steps(sigma)
			for n := range steps {
				measure(fmt.Sprintf("%d-steps", n+1), method, steps[:n+1])
			}
			measure("no-groups", method, preset.Steps{steps[0], steps[len(steps)-1]})
		}
	}
}
