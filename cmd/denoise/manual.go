package main

import (
	"cmp"
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/urfave/cli/v2"

	"github.com/denoise/denoise/internal/cli/clidoc"
)

// release is the version that scripts/release.sh sets through the linker.
var release string

var manualSections = []clidoc.Section{
	{Title: "Environment", Entries: []clidoc.Entry{
		{Term: "DENOISE_SIMD", Text: "picks the CPU path, if this CPU has it: avx512, avx2, neon or none"},
		{Term: "PATH", Text: "is searched for vips (Debian's libvips-tools), which codes HEIC, AVIF and JPEG XL"},
		{Term: "TMPDIR", Text: "holds long pipes, and pictures on their way to and from vips"},
	}},
	{Title: "Exit status", Entries: []clidoc.Entry{
		{Term: "0", Text: "done"},
		{Term: "1", Text: "an input or output failed"},
		{Term: "2", Text: "wrong usage"},
		{Term: "130", Text: "interrupted (143 for SIGTERM, 129 for SIGHUP)"},
	}},
}

// version returns the release, or else what the go command knew of the source.
func version() string {
	built := ""
	if info, ok := debug.ReadBuildInfo(); ok {
		built = info.Main.Version
	}
	return cmp.Or(release, built, "(devel)")
}

func versionLine() string {
	return fmt.Sprintf("denoise %s (%s, %s/%s)\n", version(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
}

func completionCommand() *cli.Command {
	return &cli.Command{
		Name:      "completion",
		Usage:     "print the completion script for a shell",
		ArgsUsage: "bash|zsh|fish",
		Description: `  eval "$(denoise completion bash)"   # in ~/.bashrc
  source <(denoise completion zsh)    # in ~/.zshrc, after compinit
  denoise completion fish | source    # in ~/.config/fish/config.fish`,
		Action: func(c *cli.Context) error {
			args, err := operands(c, "the shell's name")
			if err != nil {
				return err
			}
			shell, err := parseChoice(args[0], []string{"bash", "zsh", "fish"})
			if err != nil {
				return usagef("unknown shell %q: %w", args[0], err)
			}
			p := newProgram()
			return printText(map[string]func() string{"bash": p.Bash, "zsh": p.Zsh, "fish": p.Fish}[shell]())
		},
	}
}

func manCommand() *cli.Command {
	return &cli.Command{
		Name:        "man",
		Usage:       "print the manual page",
		Description: "  denoise man > denoise.1 && man ./denoise.1",
		Action: func(c *cli.Context) error {
			if _, err := operands(c); err != nil {
				return err
			}
			return printText(newProgram().Man())
		},
	}
}
