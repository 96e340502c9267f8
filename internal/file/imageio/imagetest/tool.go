package imagetest

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

// Tool runs a command of another program on a file, and returns the file it
// makes. The command's words "in.*" and "out.*" name the two. Without the
// program the test is skipped.
func Tool(t testing.TB, command string, input []byte) []byte {
	t.Helper()
	output, _ := run(t, command, input)
	return Must(os.ReadFile(output))
}

// Said is Tool for a command that makes no file, and returns what it prints.
func Said(t testing.TB, command string, input []byte) string {
	t.Helper()
	_, said := run(t, command, input)
	return string(said)
}

// Need skips the test without a program.
func Need(t testing.TB, program string) {
	t.Helper()
	if _, err := exec.LookPath(program); err != nil {
		t.Skipf("%s is not installed", program)
	}
}

// Mock puts a shell script first on the PATH, as a program.
func Mock(t *testing.T, program, script string) {
	t.Helper()
	if runtime.GOOS == "windows" {
		t.Skip("the mock program is a shell script")
	}
	dir := t.TempDir()
	Must(0, os.WriteFile(filepath.Join(dir, program), []byte("#!/bin/sh\n"+script+"\n"), 0o700))
	t.Setenv("PATH", dir+string(os.PathListSeparator)+os.Getenv("PATH"))
}

func run(t testing.TB, command string, input []byte) (output string, said []byte) {
	t.Helper()
	words, dir := strings.Fields(command), t.TempDir()
	Need(t, words[0])
	for _, word := range words {
		if strings.HasPrefix(word, "out.") {
			output = filepath.Join(dir, word)
		} else if strings.HasPrefix(word, "in.") {
			Must(0, os.WriteFile(filepath.Join(dir, word), input, 0o600))
		}
	}
	cmd := exec.Command(words[0], words[1:]...)
	cmd.Dir = dir
	said, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v: %s", command, err, said)
	}
	return output, said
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
