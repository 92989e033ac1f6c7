// Package switches reads the command line of dotnet restore. It is no job for a flag library:
// MSBuild's switches mix in, with their own prefixes, separators and quoting, on the line and in response files.
package switches

import (
	"fmt"
	"slices"
	"strings"

	"nugo/internal/diag"
	"nugo/internal/environ"
)

// Property is a global property. Its value is in MSBuild's escaped form.
type Property struct{ Name, Value string }

// Line is what a command line asks for.
type Line struct {
	// Target is the project, solution, dgspec or folder as it was typed; empty for the working folder.
	Target string
	// Properties has each name once, in the order of first mention.
	Properties []Property
	Verbosity  Verbosity
	Warnings   WarningRules
	// OS and Arch are parts of a runtime identifier, which the SDK completes.
	OS, Arch            string
	Offline, JSON, Help bool
	// HandOver names a switch that only MSBuild itself can serve.
	HandOver string
	// Forward is the line without nugo's own flags, for dotnet restore.
	Forward []string

	noAutoResponse, keepsOperands bool
	sources, runtimes, operands   []string
}

// Parse reads the arguments that follow "restore".
func Parse(env *environ.Env, arguments []string) (*Line, error) {
	line := new(Line)
	if err := line.parse(env, arguments); err != nil {
		return nil, err
	}
	return line, nil
}

// ParseWithOperands is Parse for a command that gives its own meaning to the arguments that are not flags.
// The line has no target until For gives it one.
func ParseWithOperands(env *environ.Env, arguments []string) (line *Line, operands []string, err error) {
	line = &Line{keepsOperands: true}
	err = line.parse(env, arguments)
	operands, line.operands, line.keepsOperands = line.operands, nil, false
	return line, operands, err
}

// For returns a copy of a line without a target that names one. An empty target is the working folder.
func (l *Line) For(target string) *Line {
	line := *l
	line.Target, line.Properties = target, slices.Clone(l.Properties)
	if target != "" {
		line.Forward = append([]string{target}, l.Forward...)
	}
	return &line
}

func (l *Line) parse(env *environ.Env, arguments []string) error {
	for len(arguments) > 0 {
		operands := len(l.operands)
		used, err := l.take(env, arguments)
		if err != nil {
			return err
		}
		if own := arguments[0]; own != "--offline" && own != "--json" && len(l.operands) == operands {
			l.Forward = append(l.Forward, arguments[:used]...)
		}
		arguments = arguments[used:]
	}
	if len(l.runtimes) > 0 && l.OS+l.Arch != "" {
		return diag.Errorf("", "--runtime cannot be combined with --arch or --os")
	}
	return nil
}

// Set gives a global property its value, replacing an earlier one.
func (l *Line) Set(name, value string) {
	if i := slices.IndexFunc(l.Properties, func(p Property) bool { return strings.EqualFold(p.Name, name) }); i >= 0 {
		l.Properties[i].Value = value
	} else {
		l.Properties = append(l.Properties, Property{name, value})
	}
}

// take reads one argument, and its value if that is separate, and returns how many it used.
func (l *Line) take(env *environ.Env, arguments []string) (int, error) {
	name, value, attached := CutValue(arguments[0])
	flags := Flags()
	i := slices.IndexFunc(flags, func(f Flag) bool { return slices.Contains(f.Names, name) })
	if i < 0 {
		return 1, l.takeMSBuild(env, arguments[0], 0)
	}
	flag, used := flags[i], 1
	switch {
	case flag.Value == "" && attached && !flag.takesBool:
		return 0, fmt.Errorf("%s takes no value", name)
	case flag.takesBool && !attached && len(arguments) > 1 && isBool(arguments[1]), flag.Value != "" && !attached && len(arguments) > 1:
		value, used = arguments[1], 2
	case flag.Value != "" && value == "":
		return 0, fmt.Errorf("%s needs a value: %s %s", name, name, flag.Value)
	}
	return used, flag.apply(l, env, value)
}

// CutValue splits a flag from a value that follows a colon or an equals sign.
func CutValue(argument string) (name, value string, attached bool) {
	if i := strings.IndexAny(argument, ":="); i >= 0 {
		return argument[:i], argument[i+1:], true
	}
	return argument, "", false
}

func isBool(text string) bool {
	return strings.EqualFold(text, "true") || strings.EqualFold(text, "false")
}

// Verbosity is MSBuild's. The zero value means that none was asked for.
type Verbosity uint8

// The levels.
const (
	Quiet Verbosity = iota + 1
	Minimal
	Normal
	Detailed
	Diagnostic
)

func (l *Line) setVerbosity(text string) error {
	names := []string{"q", "quiet", "m", "minimal", "n", "normal", "d", "detailed", "diag", "diagnostic"}
	i := slices.Index(names, strings.ToLower(text))
	if i < 0 {
		return diag.Errorf("MSB1018", "%q is not a verbosity: use q[uiet], m[inimal], n[ormal], d[etailed] or diag[nostic]", text)
	}
	l.Verbosity = Quiet + Verbosity(i/2)
	return nil
}
