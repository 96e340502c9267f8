package imagetest

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// Tool runs a command of another program on a file, and returns the file it
// makes. The command's words "in.*" and "out.*" name the two. Without the
// program the test is skipped.
func Tool(t testing.TB, command string, input []byte) []byte {
	t.Helper()
	words, dir := strings.Fields(command), t.TempDir()
	if _, err := exec.LookPath(words[0]); err != nil {
		t.Skipf("%s is not installed", words[0])
	}
	var output string
	for _, word := range words {
		if strings.HasPrefix(word, "out.") {
			output = filepath.Join(dir, word)
		} else if strings.HasPrefix(word, "in.") {
			Must(0, os.WriteFile(filepath.Join(dir, word), input, 0o600))
		}
	}
	run := exec.Command(words[0], words[1:]...)
	run.Dir = dir
	if said, err := run.CombinedOutput(); err != nil {
		t.Fatalf("%s: %v: %s", command, err, said)
	}
	return Must(os.ReadFile(output))
}

// Corpus returns the files that match pattern in the folder that the
// environment variable IMAGEIO_CORPUS names, as further seeds for fuzzing.
func Corpus(pattern string) (seeds [][]byte) {
	if dir := os.Getenv("IMAGEIO_CORPUS"); dir != "" {
		for _, path := range Must(filepath.Glob(filepath.Join(dir, pattern))) {
			seeds = append(seeds, Must(os.ReadFile(path)))
		}
	}
	return seeds
}
