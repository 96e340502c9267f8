package main

import (
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/urfave/cli/v2"
)

func allCommands(root *cli.Command) []*cli.Command {
	return append([]*cli.Command{root}, root.Subcommands...)
}

func TestHelpLeadsWithExamplesAndFitsATerminal(t *testing.T) {
	p := newProgram()
	for _, cmd := range allCommands(p.Root) {
		help := p.Help(cmd)
		if parts := strings.Split(help, "\n\n"); !strings.HasPrefix(parts[1], "Examples:") {
			t.Errorf("the help of %s has no examples", cmd.Name)
		}
		for line := range strings.SplitSeq(help, "\n") {
			if utf8.RuneCountInString(line) > 80 {
				t.Errorf("the help of %s has a long line: %s", cmd.Name, line)
			}
		}
	}
}

// runTool returns all that an outside tool prints for the given input.
func runTool(t *testing.T, input, name string, args ...string) string {
	t.Helper()
	needTool(t, name)
	cmd := exec.Command(name, args...)
	cmd.Stdin = strings.NewReader(input)
	cmd.Env = append(os.Environ(), "HOME="+t.TempDir())
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", name, err, out)
	}
	return string(out)
}

func TestManualPageTypesetsEveryFlag(t *testing.T) {
	p := newProgram()
	if warnings := runTool(t, p.Man(), "groff", "-man", "-Tutf8", "-ww", "-z"); warnings != "" {
		t.Error(warnings)
	}
	page := runTool(t, p.Man(), "groff", "-man", "-Tascii", "-P-cbou")
	for _, cmd := range allCommands(p.Root) {
		for _, f := range cmd.VisibleFlags() {
			if !strings.Contains(page, "\n       -"+f.Names()[0]) {
				t.Errorf("-%s of %s is missing", f.Names()[0], cmd.Name)
			}
		}
	}
}

func TestUsagePageNamesEveryFlagAndCommand(t *testing.T) {
	page, err := os.ReadFile("../../docs/usage.md")
	check(t, err)
	root := newProgram().Root
	for _, f := range root.VisibleFlags() {
		if !strings.Contains(string(page), "`-"+f.Names()[0]) {
			t.Errorf("-%s is missing", f.Names()[0])
		}
	}
	for _, cmd := range root.Subcommands {
		if !strings.Contains(string(page), "denoise "+cmd.Name) {
			t.Errorf("%s is missing", cmd.Name)
		}
	}
}

// zshDriver presses Tab in a zsh on a pseudo-terminal and prints the line that results.
const zshDriver = `
zmodload zsh/zpty
zpty z zsh -f -i
zpty -w z 'autoload compinit; compinit -u -D; source ./.script; show() { print -r -- $BUFFER >.line; exit }; zle -N show; bindkey "^T" show; print READ${:-Y}'
zpty -r z seen '*READY*'
zpty -n -w z "$1"$'\t\C-t'
zpty -r z >/dev/null
cat .line`

func TestCompletion(t *testing.T) {
	p := newProgram()
	shells := map[string]struct {
		script string
		args   []string // the line typed so far follows them
	}{
		"bash": {p.Bash(), []string{"-c", `source ./.script; read -ra COMP_WORDS <<<"$1"; COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _denoise; echo "${COMPREPLY[@]}"`, "bash"}},
		"fish": {p.Fish(), []string{"--no-config", "-c", `source ./.script; complete -C $argv[1]`}},
		"zsh":  {p.Zsh(), []string{"-f", "-c", zshDriver, "zsh"}},
	}
	for name, shell := range shells {
		t.Run(name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			check(t, os.WriteFile(".script", []byte(shell.script), 0o666))
			check(t, os.WriteFile("shot.png", nil, 0o666))
			check(t, os.Mkdir("shoot", 0o777))
			for typed, want := range map[string]string{
				"denoise completi":         "completion",
				"denoise completion fi":    "fish",
				"denoise a.png -skip":      "-skip-existing",
				"denoise -preset bal":      "balanced",
				"denoise -out-dir sho":     "shoot",
				"denoise -sigma 5 shot":    "shot.png",
				"denoise completion -verb": "-verbose",
			} {
				got := runTool(t, "", name, append(slices.Clone(shell.args), typed)...)
				if !slices.Contains(strings.Fields(strings.ReplaceAll(got, "/", "")), want) {
					t.Errorf("%q gave %q, want %s", typed, got, want)
				}
			}
		})
	}
}
