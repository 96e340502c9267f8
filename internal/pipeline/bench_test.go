package pipeline

import (
	"cmp"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/denoise/denoise/internal/imageio"
	"github.com/denoise/denoise/internal/kernel"
	"github.com/denoise/denoise/internal/page"
	"github.com/denoise/denoise/internal/preset"
)

// BenchmarkStages reports the nanoseconds a pixel of each stage on one core, on
// each CPU path. The image, with noise of sigma 25, is the project's sample or
// the file that DENOISE_BENCH_IMAGE names.
func BenchmarkStages(b *testing.B) {
	noisy, err := imageio.ReadFile(cmp.Or(os.Getenv("DENOISE_BENCH_IMAGE"), "../../images/noisy.png"))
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
