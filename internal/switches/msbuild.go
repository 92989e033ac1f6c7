package switches

import (
	"cmp"
	"os"
	"strings"

	"nugo/internal/diag"
	"nugo/internal/environ"
)

// takeMSBuild reads an argument that dotnet would pass on to MSBuild. depth counts the response files around it.
func (l *Line) takeMSBuild(env *environ.Env, argument string, depth int) error {
	plain := unquote(argument)
	if path, found := strings.CutPrefix(plain, "@"); found {
		return l.takeResponseFile(env, env.Abs(path), depth+1)
	}
	if !isSwitch(plain) {
		if depth == 0 {
			plain = argument // the shell has removed the quotes that were not part of the name
		}
		return l.takeOperand(plain)
	}
	if strings.HasPrefix(argument, `"`) {
		argument = plain
	}
	name, value, _ := strings.Cut(strings.TrimPrefix(argument[1:], "-"), ":")
	switch strings.ToLower(name) {
	case "p", "property", "rp", "restoreproperty":
		return l.setProperties(value)
	case "v", "verbosity":
		return l.setVerbosity(unquote(value))
	case "err", "warnaserror":
		l.Warnings.All, l.Warnings.Errors = value == "", appendCodes(l.Warnings.Errors, value)
	case "noerr", "warnnotaserror":
		l.Warnings.NotErrors = appendCodes(l.Warnings.NotErrors, value)
	case "nowarn", "warnasmessage":
		l.Warnings.Silent = appendCodes(l.Warnings.Silent, value)
	case "noautorsp", "noautoresponse":
		l.noAutoResponse = true
	case "interactive":
		setInteractive(l, value)
	case "m", "maxcpucount", "nr", "nodereuse", "nologo", "tl", "terminallogger", "tlp", "terminalloggerparameters", "ll", "livelogger",
		"clp", "consoleloggerparameters", "low", "lowpriority", "ds", "detailedsummary", "mt", "multithreaded", "r", "restore":
		// These shape MSBuild's processes and console, not the restore.
	case "t", "target":
		if !strings.EqualFold(unquote(value), "Restore") {
			l.handOver(plain)
		}
	case "bl", "binarylogger", "l", "logger", "dl", "distributedlogger", "dfl", "distributedfilelogger", "noconlog", "noconsolelogger",
		"getproperty", "getitem", "gettargetresult", "getresultoutputfile", "pp", "preprocess", "ts", "targets", "prof", "profileevaluation",
		"graph", "graphbuild", "isolate", "isolateprojects", "tv", "toolsversion", "ignore", "ignoreprojectextensions", "check", "question", "q", "ver", "version":
		l.handOver(plain)
	default:
		if !isFileLogger(name) {
			return diag.Errorf("MSB1001", "unknown option %s; nugo restore --help lists the options", plain)
		}
		l.handOver(plain)
	}
	return nil
}

func (l *Line) takeOperand(operand string) error {
	if l.Target != "" {
		return diag.Errorf("MSB1008", "only one project can be given, not both %s and %s", l.Target, operand)
	}
	if l.keepsOperands {
		l.operands = append(l.operands, operand)
	} else {
		l.Target = operand
	}
	return nil
}

func (l *Line) handOver(argument string) {
	l.HandOver = cmp.Or(l.HandOver, argument+" needs MSBuild")
}

func isFileLogger(name string) bool {
	switch strings.TrimRight(strings.ToLower(name), "123456789") {
	case "fl", "filelogger", "flp", "fileloggerparameters":
		return true
	}
	return false
}

// isSwitch tells /m from an absolute path by what the first segment is.
func isSwitch(argument string) bool {
	if !strings.HasPrefix(argument, "/") {
		return strings.HasPrefix(argument, "-")
	}
	name, _, _ := strings.Cut(argument[1:], ":")
	if strings.ContainsAny(name, "/.") {
		return false
	}
	_, err := os.Stat(argument)
	return err != nil
}

func (l *Line) setProperties(text string) error {
	pairs := splitUnquoted(text, ";,")
	if len(pairs) == 0 {
		return diag.Errorf("MSB1005", "-p needs a value: -p:NAME=VALUE")
	}
	for _, pair := range pairs {
		name, value, found := strings.Cut(unquote(pair), "=")
		if !found || name == "" {
			return diag.Errorf("MSB1006", "%q in -p:%s is not NAME=VALUE; inside a value, write ; as %%3B and , as %%2C", pair, text)
		}
		l.Set(strings.TrimSpace(name), value)
	}
	return nil
}

// splitUnquoted splits at separators that are outside double quotes, and drops empty parts.
func splitUnquoted(text, separators string) []string {
	quoted, backslashes := false, 0
	return strings.FieldsFunc(text, func(r rune) bool {
		if r == '"' && backslashes%2 == 0 {
			quoted = !quoted
		}
		if backslashes++; r != '\\' {
			backslashes = 0
		}
		return !quoted && strings.ContainsRune(separators, r)
	})
}

// unquote follows the Windows rules: backslashes escape only before a quote, and a doubled quote inside quotes is one.
func unquote(text string) string {
	var plain []byte
	quoted := false
	for {
		before, after, found := strings.Cut(text, `"`)
		if !found {
			return string(append(plain, text...))
		}
		backslashes := len(before) - len(strings.TrimRight(before, `\`))
		plain = append(plain, before[:len(before)-backslashes+backslashes/2]...)
		switch text = after; {
		case backslashes%2 == 1:
			plain = append(plain, '"')
		case quoted && strings.HasPrefix(text, `"`):
			plain, text = append(plain, '"'), text[1:]
		default:
			quoted = !quoted
		}
	}
}
