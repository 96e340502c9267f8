package main

import "github.com/urfave/cli/v2"

func rootCommand() *cli.Command {
	return &cli.Command{
		Name:      "denoise",
		Usage:     "remove noise from images",
		UsageText: "denoise COMMAND [flags] ...",
		Action:    func(*cli.Context) error { return usagef("missing a command; see 'denoise -help'") },
	}
}
