package main

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/zpump/zpump/internal/base/text"
)

// arrange moves a command's flags before its other arguments, since urfave/cli
// takes everything after a file name for a file name. It also rejects unknown
// commands and flags, naming the nearest known one.
func arrange(app *cli.App, args []string) ([]string, error) {
	if len(args) == 0 {
		return nil, usagef("name a command, as in \"zpump solve FILE\"; \"zpump help\" lists them all")
	}
	switch {
	case slices.Contains([]string{"--version", "-version", "version", "-v", "-V"}, args[0]):
		return []string{"--version"}, nil
	case args[0] == "help" || isHelp(args[0]):
		if len(args) == 1 || args[1] == "help" || isHelp(args[1]) {
			return []string{"--help"}, nil
		}
		args = []string{args[1], "--help"}
	}
	command := app.Command(args[0])
	if command == nil {
		return nil, unknownCommand(app, args[0])
	}
	var flags, others []string
	for rest := args[1:]; len(rest) > 0; {
		arg := rest[0]
		rest = rest[1:]
		switch {
		case arg == "--":
			others, rest = append(others, rest...), nil
			continue
		case arg == "-" || !strings.HasPrefix(arg, "-"):
			others = append(others, arg)
			continue
		case isHelp(arg):
			return []string{command.Name, "--help"}, nil
		}
		name, _, joined := strings.Cut(strings.TrimPrefix(arg[1:], "-"), "=")
		flag := flagNamed(command, name)
		if name == "regex" && command.Name == compareName {
			others = append(others, regexName) // its place among the operands matters
		}
		switch {
		case flag == nil:
			return nil, unknownFlag(app, command, name)
		case joined || !flag.TakesValue():
			flags = append(flags, arg)
		case name == "dump" && (len(rest) == 0 || !isStageList(rest[0], command)):
			flags = append(flags, arg, allStages)
		case len(rest) == 0:
			return nil, usagef("%s needs a value", dashed(name))
		default:
			flags, rest = append(flags, arg, rest[0]), rest[1:]
		}
	}
	return slices.Concat([]string{command.Name}, flags, []string{"--"}, others), nil
}

func isHelp(arg string) bool { return arg == "-h" || arg == "--help" || arg == "-help" }

// isStageList tells whether the argument after --dump is its value, which may be left out.
func isStageList(arg string, command *cli.Command) bool {
	if slices.Contains(choicesOf(flagNamed(command, "dump")), arg) {
		return true
	}
	_, err := os.Stat(arg)
	return err != nil && !strings.HasPrefix(arg, "-") && !strings.ContainsAny(arg, `./\`)
}

func flagNamed(command *cli.Command, name string) cli.DocGenerationFlag {
	for _, flag := range command.Flags {
		if slices.Contains(flag.Names(), name) {
			return flag.(cli.DocGenerationFlag)
		}
	}
	return nil
}

func dashed(flag string) string {
	if len(flag) == 1 {
		return "-" + flag
	}
	return "--" + flag
}

func commandNames(app *cli.App) (names []string) {
	for _, command := range app.Commands {
		names = append(names, command.Name)
	}
	return names
}

func unknownCommand(app *cli.App, name string) error {
	if _, err := os.Stat(name); err == nil {
		return usagef("the command comes first, as in \"zpump solve %s\"", name)
	}
	if near, ok := text.Nearest(strings.TrimLeft(name, "-"), append(commandNames(app), "help", "version")); ok {
		return usagef("unknown command %q; did you mean %q?", name, near)
	}
	if strings.HasPrefix(name, "-") {
		return usagef("the command comes before its flags, as in \"zpump solve %s\"", name)
	}
	return usagef("unknown command %q; \"zpump help\" lists the commands", name)
}

func unknownFlag(app *cli.App, command *cli.Command, name string) error {
	var owners, known []string
	for _, other := range app.Commands {
		if flagNamed(other, name) != nil {
			owners = append(owners, other.Name)
		}
	}
	if owners != nil {
		return usagef("%s has no flag %s; it belongs to %s", command.Name, dashed(name), strings.Join(owners, ", "))
	}
	for _, flag := range command.Flags {
		known = append(known, flag.Names()[0])
	}
	if near, ok := text.Nearest(name, append(known, "help")); ok {
		return usagef("%s has no flag %s; did you mean %s?", command.Name, dashed(name), dashed(near))
	}
	return usagef("%s has no flag %s; \"zpump help %[1]s\" lists its flags", command.Name, dashed(name))
}

// flagError words the flag package's complaint about a value as a usage error.
func flagError(_ *cli.Context, err error, _ bool) error {
	if _, cause, ok := strings.Cut(err.Error(), `" for flag -`); ok {
		name, cause, _ := strings.Cut(cause, ": ")
		return usagef("%s: %s", dashed(name), cause)
	}
	return usageError{err}
}

// notOneOf is the error for a word that is none of the known ones.
func notOneOf(word string, known []string) error {
	if near, ok := text.Nearest(word, known); ok {
		return fmt.Errorf("%q is not known; did you mean %q?", word, near)
	}
	return fmt.Errorf("%q is not one of %s", word, strings.Join(known, ", "))
}
