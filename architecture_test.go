package denoise

import (
	"go/build"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

const module = "github.com/denoise/denoise"

// layers returns the row of each pattern in the first table of docs/architecture.md.
// The root package is ".".
func layers(t *testing.T) map[string]int {
	text, err := os.ReadFile("docs/architecture.md")
	if err != nil {
		t.Fatal(err)
	}
	table, _, _ := strings.Cut(string(text), "\n## ")
	rows := map[string]int{}
	for row, cell := range regexp.MustCompile("(?m)^\\| `[^|]*").FindAllString(table, -1) {
		for _, name := range regexp.MustCompile("`([^`]+)`").FindAllStringSubmatch(cell, -1) {
			rows[name[1]] = row
		}
	}
	return rows
}

// patternOf returns the pattern that covers a folder: its name, or a parent's with "/...".
func patternOf(rows map[string]int, dir string) (string, bool) {
	if _, ok := rows[dir]; ok {
		return dir, true
	}
	for ; dir != "."; dir = filepath.ToSlash(filepath.Dir(dir)) {
		if _, ok := rows[dir+"/..."]; ok {
			return dir + "/...", true
		}
	}
	return "", false
}

func TestImportsPointDownTheTable(t *testing.T) {
	rows, used := layers(t), map[string]bool{}
	err := filepath.WalkDir(".", func(dir string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.IsDir() {
			return err
		}
		if name := entry.Name(); dir != "." && (name[0] == '.' || name[0] == '_' || name == "testdata") {
			return filepath.SkipDir
		}
		pkg, err := build.ImportDir(dir, 0)
		if err != nil {
			return nil // a folder without Go
		}
		from, ok := patternOf(rows, filepath.ToSlash(dir))
		if used[from] = true; !ok {
			t.Errorf("%s is not in the table", dir)
		}
		for _, path := range pkg.Imports {
			if rest, ours := strings.CutPrefix(path, module); ours {
				to, _ := patternOf(rows, filepath.ToSlash(filepath.Clean("."+rest)))
				if to != from && rows[to] <= rows[from] {
					t.Errorf("%s imports %s, which is not below it", dir, path)
				}
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	for pattern := range rows {
		if !used[pattern] {
			t.Errorf("the table has %s, which is no package", pattern)
		}
	}
}
