package main

import (
	"cmp"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
	"github.com/xrash/smetrics"
)

// A commandLine is the arguments of one command, sorted by kind.
type commandLine struct {
	flags    []string // each "-name" or "-name=value"
	operands []string
	first    int // where the first operand stood; -1 if there is none before "--"
}

// has reports whether the line gives the flag called name.
func (l commandLine) has(name string) bool {
	return slices.ContainsFunc(l.flags, func(f string) bool { return strings.HasPrefix(f+"=", "-"+name+"=") })
}

// pickCommand returns the command that args call for, and its arguments. A
// command's name counts as the first argument, and as the first operand unless
// a file has that name. Alone or before a command's name, "help" is -help.
func pickCommand(root *cli.Command, args []string) (*cli.Command, []string) {
	switch {
	case slices.Equal(args, []string{"help"}):
		return root, []string{"-help"}
	case len(args) == 2 && args[0] == "help" && root.Command(args[1]) != nil:
		return root.Command(args[1]), []string{"-help"}
	}
	for _, cmd := range root.Subcommands {
		line, _ := splitArgs(cmd, args)
		if at := line.first; at >= 0 && args[at] == cmd.Name && (at == 0 || !exists(cmd.Name)) {
			return cmd, slices.Concat(args[:at], args[at+1:])
		}
	}
	return root, args
}

// splitArgs tells cmd's flags from its operands, in whatever order they come.
// It reads on after a mistake, so that -help is seen, and reports the first.
func splitArgs(cmd *cli.Command, args []string) (line commandLine, err error) {
	line.first = -1
	for i := 0; i < len(args); i++ {
		arg := args[i]
		if arg == "--" {
			line.operands = append(line.operands, args[i+1:]...)
			break
		}
		if arg == "-" || !strings.HasPrefix(arg, "-") {
			if line.first < 0 {
				line.first = i
			}
			line.operands = append(line.operands, arg)
			continue
		}
		text := strings.TrimPrefix(arg[1:], "-")
		name, _, hasValue := strings.Cut(text, "=")
		switch f := findFlag(cmd, name); {
		case f == nil:
			err = cmp.Or(err, unknownFlag(cmd, arg, name))
		case hasValue || !f.(cli.DocGenerationFlag).TakesValue():
			line.flags = append(line.flags, "-"+text)
		case i+1 == len(args) || isFlag(cmd, args[i+1]):
			err = cmp.Or(err, usagef("-%s needs a value", name))
		default:
			i++
			line.flags = append(line.flags, "-"+name+"="+args[i])
		}
	}
	for _, f := range cmd.Flags {
		if name := f.Names()[0]; f.(cli.RequiredFlag).IsRequired() && !line.has(name) {
			err = cmp.Or(err, usagef("-%s is required", name))
		}
	}
	return line, err
}

func findFlag(cmd *cli.Command, name string) cli.Flag {
	for _, f := range cmd.Flags {
		if slices.Contains(f.Names(), name) {
			return f
		}
	}
	return nil
}

func isFlag(cmd *cli.Command, arg string) bool {
	name, _, _ := strings.Cut(strings.TrimLeft(arg, "-"), "=")
	return strings.HasPrefix(arg, "-") && findFlag(cmd, name) != nil
}

func unknownFlag(cmd *cli.Command, arg, name string) error {
	if exists(arg) {
		return usagef("unknown flag %s (write the file as ./%[1]s)", arg)
	}
	var names []string
	for _, f := range cmd.VisibleFlags() {
		names = append(names, f.Names()[0])
	}
	if guess := suggest(name, names); guess != "" {
		return usagef("unknown flag -%s (did you mean -%s?)", name, guess)
	}
	return usagef("unknown flag -%s", name)
}

// suggest returns the word that typed most resembles, or "" if none is close.
func suggest(typed string, words []string) string {
	best, bestScore := "", 0.78
	for _, word := range words {
		if score := smetrics.JaroWinkler(strings.ToLower(typed), word, 0.7, 4); score > bestScore {
			best, bestScore = word, score
		}
	}
	return best
}

// operands returns the command's arguments, which must be one for each of the
// names, such as "IN" and "OUT".
func operands(c *cli.Context, names ...string) ([]string, error) {
	args, help := c.Args().Slice(), c.App.HelpName+" -help"
	switch {
	case len(args) < len(names):
		return nil, usagef("missing %s; see '%s'", strings.Join(names[len(args):], " and "), help)
	case len(args) > len(names):
		return nil, usagef("unexpected argument %q; see '%s'", args[len(names)], help)
	}
	if i := slices.Index(args, ""); i >= 0 {
		return nil, usagef("%s is an empty name", names[i])
	}
	return args, nil
}
