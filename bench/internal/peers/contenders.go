package main

import (
	"fmt"
	"log"
	"slices"
	"strconv"
	"strings"

	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/tools/scorecard"
)

// A contender is a way to denoise a gray PNG file on one core.
type contender struct {
	program, name, settings string
	command                 func(in, out string) []string
}

// ours returns every preset, and the published method with every penalty.
func ours(binary string) (list []contender) {
	add := func(flag, name string) {
		list = append(list, contender{"denoise", name, flag + " " + name, func(in, out string) []string {
			return []string{binary, "-sigma", strconv.Itoa(sigma), flag, name, "-workers", "1", in, out}
		}})
	}
	for _, name := range preset.Names {
		if name != preset.Paper {
			add("-preset", string(name))
		}
	}
	for _, penalty := range preset.Penalties {
		add("-penalty", string(penalty))
	}
	return list
}

// A filter is one of ffmpeg's denoisers. STRENGTH stands for its strength, which
// is not on sigma's scale and has to be searched for, from start.
type filter struct {
	name, settings, graph string
	start                 float64
}

var filters = []filter{
	// dctdnoiz takes only RGB, so it is given three copies of the image.
	{"dctdnoiz", "s=STRENGTH:n=3", "split=3,mergeplanes=0x001020:gbrp,dctdnoiz=SETTINGS,extractplanes=g", 39},
	{"nlmeans", "s=STRENGTH:p=5:r=9", "nlmeans=SETTINGS", 14},
	{"bm3d", "sigma=STRENGTH", "bm3d=SETTINGS", 100},
	{"bm3d, two steps", "sigma=STRENGTH", "split[a][b];[a]bm3d=SETTINGS[basic];[b][basic]bm3d=SETTINGS:estim=final:ref=1", 100},
}

func (f filter) at(strength float64) contender {
	settings := strings.ReplaceAll(f.settings, "STRENGTH", fmt.Sprintf("%.3g", strength))
	return contender{"ffmpeg", f.name, settings, func(in, out string) []string {
		return slices.Concat(
			strings.Fields("ffmpeg -v error -nostdin -y -threads 1 -filter_complex_threads 1 -noauto_conversion_filters"),
			[]string{"-i", in, "-filter_complex", strings.ReplaceAll(f.graph, "SETTINGS", settings)},
			[]string{"-threads", "1", "-pix_fmt", "gray", "-frames:v", "1", out})
	}}
}

// tune returns the filter at the strength that does best on m.
func (f filter) tune(m *mosaic) (contender, error) {
	log.Printf("tuning %s", f.name)
	strength, err := scorecard.Minimise(f.start, func(strength float64) (float64, error) {
		psnr, _, err := m.score(f.at(strength))
		return -float64(psnr), err
	})
	return f.at(strength), err
}
