//go:build unix

package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

var (
	// shellBlock matches a fenced sh block, and the comment that exempts it.
	shellBlock = regexp.MustCompile("(?ms)^(<!-- not run: [^\n]+ -->\n+)?```sh\n(.*?)^```$")
	// outsideTool matches the programs whose absence skips a block.
	outsideTool = regexp.MustCompile(`\b(convert|exiftool|ffmpeg|go|parallel)\b `)
)

// docShell stands in for what a test cannot run. The go command only checks
// its arguments, since "go test" would run this test again and
// scripts/test-install.sh installs for real; sbatch runs its array here.
const docShell = `
set -euo pipefail
go() {
	if [[ $1 == run && $2 == ./cmd/denoise ]]; then denoise "${@:3}"; else command go -C "$REPO" "$1" -n "${@:2}" &>/dev/null; fi
}
sbatch() {
	local count=${1#--array=1-} task
	for ((task = 1; task <= count; task++)); do
		SLURM_ARRAY_TASK_ID=$task SLURM_ARRAY_TASK_COUNT=$count sh -c "${*: -1}"
	done
}
`

// docFiles makes, from noisy.png, the files that the documents speak of.
const docFiles = `
mkdir -p images shoot/day2 burst
cp "$REPO"/images/*.png images/
ln -s "$(command -v denoise)" denoise
for name in photo.jpg scan.tif shoot/a.jpg shoot/b.tif shoot/day2/c.png burst/1.png burst/2.png; do denoise -sigma 0 noisy.png $name; done
denoise -quiet -sigma 0 noisy.png page.pgm
cat page.pgm page.pgm | denoise -sigma 0 - stack.tif
cp stack.tif cells.ome.tif
mkdir raws && cp shot.dng raws/
{ printf 'P5 96 64 255\n\377'; head -c 6143 /dev/zero; } | denoise -sigma 0 - mask.png
if command -v ffmpeg; then ffmpeg -v error -nostdin -loop 1 -i noisy.png -frames:v 2 clip.mp4; fi
`

// TestDocumentedCommands runs the sh blocks of each document, in order, in one
// scratch folder. A block after "<!-- not run: REASON -->" is left out.
func TestDocumentedCommands(t *testing.T) {
	needCommand(t)
	needTool(t, "bash")
	if testing.Short() {
		t.Skip("denoises the sample several times")
	}
	repo, err := filepath.Abs("../..")
	check(t, err)
	for _, document := range []string{"README.md", "docs/usage.md"} {
		t.Run(document, func(t *testing.T) {
			text, err := os.ReadFile(filepath.Join(repo, document))
			check(t, err)
			dir := t.TempDir()
			bash := func(t *testing.T, script string) {
				cmd := exec.Command("bash", "-c", docShell+script)
				cmd.Dir, cmd.Env = dir, append(os.Environ(), "REPO="+repo, "PARALLEL_HOME="+dir)
				if out, err := cmd.CombinedOutput(); err != nil {
					t.Fatalf("%v\n%s\n%.2000s", err, script, out)
				}
			}
			check(t, os.WriteFile(filepath.Join(dir, "clean.png"), scene(96, 64, false, 0), 0o666))
			check(t, os.WriteFile(filepath.Join(dir, "noisy.png"), scene(96, 64, false, 15), 0o666))
			check(t, os.WriteFile(filepath.Join(dir, "shot.dng"), mosaicFile(".dng", 40), 0o666))
			check(t, os.WriteFile(filepath.Join(dir, "light.fits"), mosaicFile(".fits", 40), 0o666))
			bash(t, docFiles)

			blocks := shellBlock.FindAllStringSubmatchIndex(string(text), -1)
			if len(blocks) == 0 {
				t.Error("no sh blocks")
			}
			for _, at := range blocks {
				if at[2] >= 0 {
					continue
				}
				script := string(text[at[4]:at[5]])
				t.Run(fmt.Sprint("line ", 1+strings.Count(string(text[:at[4]]), "\n")), func(t *testing.T) {
					for _, tool := range outsideTool.FindAllStringSubmatch(script, -1) {
						needTool(t, tool[1])
					}
					bash(t, script)
				})
			}
		})
	}
}
