// Package diag holds diagnostics as values and prints them as MSBuild does.
package diag

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"nugo/internal/pkgid"
)

// Code is a diagnostic's code, such as NU1603, NETSDK1138 or MSB4025. nugo's own start with NUGO.
type Code string

// Level is NuGet's log level.
type Level uint8

// The levels, least severe first.
const (
	Debug Level = iota
	Verbose
	Information
	Minimal
	Warning
	Error
)

// String returns the name that NuGet's files use.
func (l Level) String() string {
	return [...]string{"Debug", "Verbose", "Information", "Minimal", "Warning", "Error"}[min(l, Error)]
}

// Diagnostic is one message. It is an error too, so that a code can travel up a call chain; find it with errors.As.
type Diagnostic struct {
	Code    Code
	Level   Level
	Message string
	// File is where MSBuild places the message; empty means Project.
	File         string
	Line, Column int
	// Project is the project file being restored.
	Project string
	// Library and TargetGraphs are the assets file's libraryId and targetGraphs.
	Library      pkgid.ID
	TargetGraphs []string
	// Hint is advice for the console alone. It never reaches NuGet's files.
	Hint string
}

// Errorf makes an error diagnostic.
func Errorf(code Code, format string, args ...any) Diagnostic {
	return Diagnostic{Code: code, Level: Error, Message: fmt.Sprintf(format, args...)}
}

// Warningf makes a warning.
func Warningf(code Code, format string, args ...any) Diagnostic {
	return Diagnostic{Code: code, Level: Warning, Message: fmt.Sprintf(format, args...)}
}

// Error returns the bare message.
func (d Diagnostic) Error() string { return d.Message }

// Origin is the file that the diagnostic is about, if any.
func (d Diagnostic) Origin() string { return cmp.Or(d.File, d.Project) }

// Format returns the lines that MSBuild would print, each with the same prefix and none with a final newline.
func (d Diagnostic) Format() string { return string(d.AppendFormat(nil)) }

// AppendFormat is Format into a buffer.
func (d Diagnostic) AppendFormat(text []byte) []byte {
	if d.Level < Warning {
		return append(text, d.Message...)
	}
	start := len(text)
	text = append(text, cmp.Or(d.Origin(), "nugo")...)
	switch {
	case d.Line > 0 && d.Column > 0:
		text = fmt.Appendf(text, "(%d,%d)", d.Line, d.Column)
	case d.Line > 0:
		text = fmt.Appendf(text, "(%d)", d.Line)
	default:
		text = append(text, ' ')
	}
	text = append(text, ": "+strings.ToLower(d.Level.String())+" "+string(d.Code)+": "...)
	prefix := text[start:]
	for line := range strings.Lines(strings.ReplaceAll(d.Message, "\r\n", "\n")) {
		if text = append(text, line...); strings.HasSuffix(line, "\n") {
			text = append(text, prefix...)
		}
	}
	return text
}

// HasErrors reports whether any diagnostic is an error.
func HasErrors(list []Diagnostic) bool {
	return slices.ContainsFunc(list, func(d Diagnostic) bool { return d.Level == Error })
}

// From returns an error as a diagnostic, with the code and place of the one that it wraps, if any.
func From(err error) Diagnostic {
	d, _ := errors.AsType[Diagnostic](err)
	d.Level, d.Message = Error, err.Error()
	return d
}
