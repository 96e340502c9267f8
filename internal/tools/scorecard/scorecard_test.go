package scorecard

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/denoise/denoise/internal/engine/pipeline"
	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/file/imageio"
	"github.com/denoise/denoise/internal/picture/raster"
	"github.com/denoise/denoise/internal/simulator"
	"github.com/denoise/denoise/internal/tools/quality"
)

// folder holds a 48x48 PNG for each name, flat at one gray, with noise of sigma
// 10 in those that are named as noisy.
func folder(t *testing.T, gray byte, names ...string) string {
	t.Helper()
	dir := t.TempDir()
	for _, name := range names {
		m := &raster.Image{Layout: raster.Layout{Width: 48, Height: 48}, Pix: bytes.Repeat([]byte{gray}, 48*48)}
		if strings.Contains(name, "_real") {
			simulator.AddWhite(m, 10, 1)
		}
		var file bytes.Buffer
		err := imageio.Encode(&file, m, imageio.EncodeOptions{Format: imageio.PNG})
		if err := errors.Join(err, os.WriteFile(filepath.Join(dir, name), file.Bytes(), 0o666)); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func run(t *testing.T, dir string, plan Plan) *Report {
	t.Helper()
	set, err := Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	report, err := Run(t.Context(), set, plan)
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func near[T ~float64](got, want, tolerance T) bool {
	return got > want-tolerance && got < want+tolerance
}

func TestNoiseIsUnclippedAndTheResultClipped(t *testing.T) {
	o, done := pipeline.Defaults(), 0.0
	o.Strength, o.Progress = 0, func(d float64) { done = d }
	report := run(t, folder(t, 0, "a.png", "b.png", "notes.txt", ".hidden.png"),
		Plan{Methods: []Method{{preset.Paper, preset.L0}}, Sigmas: []float64{10, 50}, Options: o})
	for _, r := range report.Results {
		// Nothing is denoised, and clipping at black takes away half the noise.
		variance := r.Sigma * r.Sigma
		if len(r.Images) != 2 || !near(r.NoisyPSNR, quality.PSNR(variance), 0.3) || !near(r.PSNR, quality.PSNR(variance/2), 0.4) {
			t.Errorf("got %+v", r)
		}
	}
	if done != 1 || report.Classic {
		t.Errorf("progress ended at %v, classic is %v", done, report.Classic)
	}
}

func TestFlatPatchesKeepOnlyTheNoiseOfTheirMean(t *testing.T) {
	plan := Plan{Sigmas: []float64{20}, Options: pipeline.Defaults()}
	for _, penalty := range preset.Penalties {
		plan.Methods = append(plan.Methods, Method{preset.Paper, penalty})
	}
	report := run(t, folder(t, 128, "a.png"), plan)
	for i, r := range report.Results {
		if patch := report.PerPatch[i]; !near(patch.MSE, 20*20/patchArea, 0.4) || r.PSNR < r.NoisyPSNR+10 || r.PatchesPerSecond <= 0 {
			t.Errorf("got %+v and %+v", r, patch)
		}
	}
}

func TestPairs(t *testing.T) {
	report := run(t, folder(t, 128, "a_b_real.PNG", "a_b_mean.png", "c_real.png", "c_mean.png"),
		Plan{Methods: []Method{{preset.Paper, preset.Phi}}, Sigmas: Sigmas, Options: pipeline.Defaults()})
	r := report.Results[0]
	if len(report.Results) != 1 || report.PerPatch != nil || len(r.Images) != 2 || !near(r.NoisyPSNR, quality.PSNR(100), 0.3) || r.PSNR < 40 {
		t.Errorf("got %+v", report)
	}
}

func TestBadFolders(t *testing.T) {
	for names, want := range map[string]string{
		"notes.txt":                        "holds no images",
		"a_real.png":                       "a_real.png: is in a folder of pairs",
		"a_real.png a_mean.png b_mean.png": "b_mean.png: is in a folder of pairs",
		"a_real.png a_mean.png a_more.png": "a_more.png: is in a folder of pairs",
		"a_real.png a_mean.png a_mean.tif": "differ only in their extensions",
	} {
		if _, err := Open(folder(t, 0, strings.Fields(names)...)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: error %v lacks %q", names, err, want)
		}
	}
}

func TestClassicDigestFollowsTheManifest(t *testing.T) {
	manifest, err := os.ReadFile("../../../images/classic12.tsv")
	if err != nil {
		t.Fatal(err)
	}
	var sums string
	for _, line := range strings.Split(strings.TrimSpace(string(manifest)), "\n")[1:] {
		sums += strings.Fields(line)[5]
	}
	if got := fmt.Sprintf("%x", sha256.Sum256([]byte(sums))); got != classicDigest {
		t.Errorf("the digest is %s", got)
	}
	var names []string
	for i := range classicImages {
		names = append(names, fmt.Sprint(i, ".png"))
	}
	if set, err := Open(folder(t, 0, names...)); err != nil || set.Classic {
		t.Errorf("12 other images gave %+v, %v", set, err)
	}
}

func TestMinimiseFindsTheNearestStep(t *testing.T) {
	for step := -20.0; step <= 20; step++ {
		want := 3 * math.Exp2(step/8)
		got, err := Minimise(3, func(x float64) (float64, error) { return math.Abs(math.Log(x / want / 1.01)), nil })
		if err != nil || !near(got, want, 1e-9) {
			t.Errorf("got %v, %v; want %v", got, err, want)
		}
	}
}

func TestText(t *testing.T) {
	method := Method{preset.Paper, preset.Phi}
	images := []ImageResult{{Name: "a\x1b.png", NoisyPSNR: 20, PSNR: 29}}
	classic := &Report{Classic: true, Results: []Result{
		{Method: method, Sigma: 25, NoisyPSNR: 20.17, PSNR: 28.751, Published: 28.77, PatchesPerSecond: 1500, Images: images},
		{Method: method, Sigma: 30, NoisyPSNR: 18.59, PSNR: 27.9, Images: images},
	}, PerPatch: []PatchResult{{Penalty: preset.Phi, MSE: 173}, {Penalty: preset.Phi, MSE: 9}}}
	pairs := &Report{Results: []Result{{Method: method, NoisyPSNR: 20, PSNR: 29, Images: images}}}
	for report, parts := range map[*Report][]string{
		classic: {
			"\npaper phi         28.75  27.90\n  published       28.77\n",
			"\nBM3D, published   29.36\n",
			"\nsigma      25    30\nphi    173.00  9.00\n\n",
			"\npaper phi  1.5  0.0\n",
		},
		pairs: {"\nimage      noisy  paper phi\na\\x1b.png  20.00      29.00\nmean       20.00      29.00\ngain        0.00       9.00\n"},
	} {
		for _, part := range parts {
			if text := report.String(); !strings.Contains(text, part) {
				t.Errorf("%s\nlacks%s", text, part)
			}
		}
	}
}
