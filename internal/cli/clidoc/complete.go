package clidoc

import (
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"
)

// The scripts list every word themselves and never call the program, so that
// pressing Tab cannot start a run.

// Bash returns the completion script for bash.
func (p Program) Bash() string {
	var cases strings.Builder
	for _, cmd := range p.Root.Subcommands {
		bashCase(&cases, cmd.Name, cmd)
	}
	bashCase(&cases, "*", p.Root)
	return fmt.Sprintf(`_%[1]s() {
	local cur=${COMP_WORDS[COMP_CWORD]} prev=${COMP_WORDS[COMP_CWORD-1]} command= flags= words= files=-f line
	((COMP_CWORD > 1)) && command=${COMP_WORDS[1]}
	# Bash splits -flag=value into three words.
	if [[ $cur == = ]]; then cur=; elif [[ $prev == = ]]; then prev=${COMP_WORDS[COMP_CWORD-2]}; fi
	[[ $prev == --* ]] && prev=${prev#-}
	case $command in
%[2]s	esac
	if [[ $cur == -* ]]; then
		words=$flags files=
		[[ $cur == --* ]] && words=${flags// -/ --}
	elif ((COMP_CWORD == 1)); then
		words=%[3]s
	fi
	COMPREPLY=()
	while IFS= read -r line; do COMPREPLY+=("$line"); done < <(compgen $files -W "$words" -- "$cur")
}
complete -o filenames -F _%[1]s %[1]s
`, p.Root.Name, cases.String(), quote(strings.Join(names(p.Root.Subcommands), " ")))
}

func bashCase(b *strings.Builder, pattern string, cmd *cli.Command) {
	fmt.Fprintf(b, "\t%s)\n\t\tcase $prev in\n", pattern)
	var flags string
	for _, o := range options(cmd) {
		flags += " -" + o.name
		switch {
		case o.takesFolder():
			fmt.Fprintf(b, "\t\t-%s) files=-d ;;\n", o.name)
		case o.value != "" && !o.takesFile():
			fmt.Fprintf(b, "\t\t-%s) words=%s files= ;;\n", o.name, quote(strings.Join(o.choices, " ")))
		}
	}
	if choices := operandChoices(cmd); choices != nil {
		fmt.Fprintf(b, "\t\t*) words=%s files= ;;\n", quote(strings.Join(choices, " ")))
	}
	fmt.Fprintf(b, "\t\tesac\n\t\tflags=%s\n\t\t;;\n", quote(flags))
}

// Zsh returns the completion script for zsh. It can be sourced, or saved in a
// folder of fpath.
func (p Program) Zsh() string {
	var cases, commands strings.Builder
	for _, cmd := range p.Root.Subcommands {
		operands := "*:file:_files"
		if choices := operandChoices(cmd); choices != nil {
			operands = "1:name:(" + strings.Join(choices, " ") + ")"
		}
		fmt.Fprintf(&cases, "\t%s)\n\t\tshift words\n\t\t((CURRENT--))\n\t\t%s\n\t\t;;\n", cmd.Name, zshArguments(cmd, operands))
		fmt.Fprintf(&commands, "\t\t%s\n", quote(cmd.Name+":"+cmd.Usage))
	}
	return fmt.Sprintf(`#compdef %[1]s

_%[1]s() {
	local command
	local -a subcommands=(
%[2]s	)
	((CURRENT > 2)) && command=$words[2]
	case $command in
%[3]s	*)
		((CURRENT == 2)) && _describe command subcommands
		%[4]s
		;;
	esac
}

if [[ $funcstack[1] == _%[1]s ]]; then _%[1]s "$@"; else compdef _%[1]s %[1]s; fi
`, p.Root.Name, commands.String(), cases.String(), zshArguments(p.Root, "*:file:_files"))
}

func zshArguments(cmd *cli.Command, operands string) string {
	words := []string{"_arguments -S"}
	for _, o := range options(cmd) {
		about := "[" + strings.NewReplacer(`\`, `\\`, "]", `\]`).Replace(o.brief()) + "]"
		spec := "-" + o.name + "=" + about + ":" + o.value + ":"
		switch {
		case o.value == "":
			spec = "-" + o.name + about
		case o.takesFolder():
			spec += "_files -/"
		case o.takesFile():
			spec += "_files"
		case o.choices != nil:
			spec += "(" + strings.Join(o.choices, " ") + ")"
		default:
			spec += " "
		}
		words = append(words, quote(spec))
	}
	return strings.Join(append(words, quote(operands)), " \\\n\t\t\t")
}

// Fish returns the completion script for fish.
func (p Program) Fish() string {
	var b strings.Builder
	name := p.Root.Name
	fmt.Fprintf(&b, "function __%s_in\n    set -l words (commandline -opc)\n    contains -- \"$words[2]\" $argv\nend\n\n", name)
	fishCommand(&b, name, fmt.Sprintf("not __%s_in %s", name, strings.Join(names(p.Root.Subcommands), " ")), p.Root)
	for _, cmd := range p.Root.Subcommands {
		fmt.Fprintf(&b, "\ncomplete -c %s -n 'test (count (commandline -opc)) = 1' -a %s -d %s\n", name, cmd.Name, fishQuote(cmd.Usage))
		fishCommand(&b, name, fmt.Sprintf("__%s_in %s", name, cmd.Name), cmd)
	}
	return b.String()
}

func fishCommand(b *strings.Builder, program, condition string, cmd *cli.Command) {
	start := fmt.Sprintf("complete -c %s -n %s", program, fishQuote(condition))
	if choices := operandChoices(cmd); choices != nil {
		fmt.Fprintf(b, "%s -f -a %s\n", start, fishQuote(strings.Join(choices, " ")))
	}
	for _, o := range options(cmd) {
		fmt.Fprintf(b, "%s -o %s -d %s", start, o.name, fishQuote(o.brief()))
		switch {
		case o.takesFolder():
			b.WriteString(" -x -a '(__fish_complete_directories)'")
		case o.takesFile():
			b.WriteString(" -r")
		case o.value != "":
			b.WriteString(" -x -a " + fishQuote(strings.Join(o.choices, " ")))
		}
		b.WriteByte('\n')
	}
}

// quote makes s one word for bash and zsh.
func quote(s string) string { return "'" + strings.ReplaceAll(s, "'", `'\''`) + "'" }

func fishQuote(s string) string {
	return "'" + strings.NewReplacer(`\`, `\\`, "'", `\'`).Replace(s) + "'"
}
