package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/denoise/denoise/internal/cli/clidoc"
	"github.com/denoise/denoise/internal/cli/console"
)

// subcommands returns the commands, in the order of the help. Each gets -help,
// -quiet and -verbose, flags after its arguments, and its place in the manual
// page and the completions. Package clidoc says which fields to fill in.
func subcommands() []*cli.Command {
	return []*cli.Command{
		addNoiseCommand(), benchCommand(), compareCommand(), completionCommand(),
		estimateCommand(), explainCommand(), manCommand(),
	}
}

// newProgram defines every command, with its flags at their defaults.
func newProgram() clidoc.Program {
	root := rootCommand()
	root.Flags = append(append(root.Flags, commonFlags()...),
		&cli.BoolFlag{Name: "version", Category: groupGeneral, Usage: "print the version"})
	for _, cmd := range subcommands() {
		for _, f := range commonFlags() {
			if findFlag(cmd, f.Names()[0]) == nil {
				cmd.Flags = append(cmd.Flags, f)
			}
		}
		root.Subcommands = append(root.Subcommands, cmd)
	}
	return clidoc.Program{Root: root, Version: version(), Sections: manualSections}
}

func commonFlags() []cli.Flag {
	return []cli.Flag{
		&cli.BoolFlag{Name: "quiet", Category: groupGeneral, Usage: "show no progress or warnings"},
		&cli.BoolFlag{Name: "verbose", Category: groupGeneral, Usage: "also show the parameters, CPU path and stage times"},
		&cli.BoolFlag{Name: "help", Aliases: []string{"h"}, Category: groupGeneral, Usage: "print the help"},
	}
}

// run carries out a command line. It picks the command and orders the
// arguments itself, because urfave/cli takes flags after a file name for files,
// and files named like a command for that command.
func run(ctx context.Context, args []string) error {
	p := newProgram()
	cmd, args := pickCommand(p.Root, args)
	line, err := splitArgs(cmd, args)
	switch {
	case line.has("help") || line.has("h"):
		return printText(p.Help(cmd))
	case line.has("version"):
		return printText(versionLine())
	case err != nil:
		err = fmt.Errorf("%w; see '%s -help'", err, p.FullName(cmd))
	default:
		err = runCommand(ctx, p, cmd, line)
	}
	if cmd != p.Root && errors.As(err, new(usageError)) && exists(cmd.Name) {
		return fmt.Errorf("%w (to denoise the file or folder %s, write ./%[2]s)", err, cmd.Name)
	}
	return err
}

func runCommand(ctx context.Context, p clidoc.Program, cmd *cli.Command, line commandLine) error {
	app := &cli.App{
		Name:           cmd.Name,
		HelpName:       p.FullName(cmd),
		Flags:          cmd.Flags,
		Before:         setVerbosity,
		Action:         cmd.Action,
		HideHelp:       true,
		OnUsageError:   func(_ *cli.Context, err error, _ bool) error { return usageError{err} },
		ExitErrHandler: func(*cli.Context, error) {}, // main exits
	}
	return app.RunContext(ctx, slices.Concat([]string{cmd.Name}, line.flags, []string{"--"}, line.operands))
}

func setVerbosity(c *cli.Context) error {
	switch quiet, verbose := c.Bool("quiet"), c.Bool("verbose"); {
	case quiet && verbose:
		return usagef("-quiet and -verbose contradict each other; give one")
	case quiet:
		stderr.SetVerbosity(console.Quiet)
	case verbose:
		stderr.SetVerbosity(console.Verbose)
	}
	return nil
}

func exists(name string) bool {
	_, err := os.Lstat(name)
	return err == nil
}
