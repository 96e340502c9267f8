package main

import (
	"bytes"
	"errors"
	"image"
	"image/color"
	"image/png"
	"io/fs"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/denoise/denoise/internal/file/imageio"
	"github.com/denoise/denoise/internal/picture/raster"
	"github.com/denoise/denoise/internal/tools/quality"
)

// TestMain puts this test binary on the PATH as denoise.
func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"denoise": main}) }

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func needTool(t *testing.T, name string) {
	t.Helper()
	if _, err := exec.LookPath(name); err != nil {
		t.Skip(name, "is not installed")
	}
}

// needCommand skips a test that runs denoise under an emulator that cannot
// start another emulated program.
func needCommand(t *testing.T) {
	t.Helper()
	if err := exec.Command("denoise", "-version").Run(); errors.Is(err, syscall.ENOEXEC) {
		t.Skip(err)
	}
}

// TestScripts runs testdata/script. Beside testscript's own commands, scripts have
//
//	picture FILE WIDTH HEIGHT gray|rgb SIGMA   write a PNG of one scene with that much noise
//	mosaic FILE SIGMA                          write a Bayer mosaic as DNG, PGM or FITS
//	clip FILE WIDTH HEIGHT FRAMES TAG...       write clean 4:2:0 video
//	closer A B REFERENCE                       want A at least 3 dB closer to REFERENCE than B is
//	fails CODE ARG...                          run denoise; want that exit code, one line on stderr and no stdout
//	holds DIR FILE...                          want exactly these files under DIR, hidden ones included
func TestScripts(t *testing.T) {
	needCommand(t)
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata/script",
		RequireExplicitExec: true,
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"picture": cmdPicture, "closer": cmdCloser, "fails": cmdFails, "holds": cmdHolds, "clip": cmdClip, "mosaic": cmdMosaic,
		},
	})
}

func cmdPicture(ts *testscript.TestScript, _ bool, args []string) {
	number := func(s string) int {
		n, err := strconv.Atoi(s)
		ts.Check(err)
		return n
	}
	path := ts.MkAbs(args[0])
	ts.Check(os.MkdirAll(filepath.Dir(path), 0o777))
	ts.Check(os.WriteFile(path, scene(number(args[1]), number(args[2]), args[3] == "gray", float64(number(args[4]))), 0o666))
}

// scene returns a PNG of smooth waves and an edge, with seeded white noise.
func scene(width, height int, gray bool, sigma float64) []byte {
	rng := rand.New(rand.NewPCG(1, 2))
	sample := func(x, y int, phase float64) uint8 {
		v := 110 + 40*math.Sin(float64(x)/9+phase)*math.Cos(float64(y)/13) + sigma*rng.NormFloat64()
		if 2*x > width {
			v += 40
		}
		return uint8(min(max(v+0.5, 0), 255))
	}
	bounds := image.Rect(0, 0, width, height)
	mono, rgb := image.NewGray(bounds), image.NewNRGBA(bounds)
	for y := range height {
		for x := range width {
			mono.SetGray(x, y, color.Gray{sample(x, y, 0)})
			rgb.SetNRGBA(x, y, color.NRGBA{sample(x, y, 0), sample(x, y, 0.5), sample(x, y, 1), 255})
		}
	}
	m := image.Image(rgb)
	if gray {
		m = mono
	}
	var b bytes.Buffer
	if err := png.Encode(&b, m); err != nil {
		panic(err)
	}
	return b.Bytes()
}

func cmdCloser(ts *testscript.TestScript, _ bool, args []string) {
	var images [3]*raster.Image
	for i := range images {
		m, err := imageio.ReadFile(ts.MkAbs(args[i]))
		ts.Check(err)
		images[i] = m
	}
	a, errA := quality.MSE(images[2], images[0])
	b, errB := quality.MSE(images[2], images[1])
	ts.Check(errors.Join(errA, errB))
	if a > b/2 {
		ts.Fatalf("the mean squared errors are %.1f and %.1f", a, b)
	}
}

func cmdFails(ts *testscript.TestScript, _ bool, args []string) {
	err := ts.Exec("denoise", args[1:]...)
	if exit := new(exec.ExitError); !errors.As(err, &exit) || strconv.Itoa(exit.ExitCode()) != args[0] {
		ts.Fatalf("got %v, want exit code %s", err, args[0])
	}
	if ts.ReadFile("stdout") != "" || strings.Count(ts.ReadFile("stderr"), "\n") != 1 {
		ts.Fatalf("want no stdout and one line on stderr")
	}
}

func cmdHolds(ts *testscript.TestScript, _ bool, args []string) {
	if got, want := strings.Join(filesUnder(ts.MkAbs(args[0])), " "), strings.Join(args[1:], " "); got != want {
		ts.Fatalf("%s holds %q, want %q", args[0], got, want)
	}
}

// filesUnder lists all but folders under dir, in lexical order.
func filesUnder(dir string) []string {
	var names []string
	fs.WalkDir(os.DirFS(dir), ".", func(path string, d fs.DirEntry, err error) error {
		if err == nil && !d.IsDir() {
			names = append(names, path)
		}
		return nil
	})
	return names
}
