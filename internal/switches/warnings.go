package switches

import (
	"slices"
	"strings"

	"nugo/internal/diag"
)

// WarningRules are MSBuild's -warnaserror, -warnnotaserror and -warnasmessage.
// Unlike a project's TreatWarningsAsErrors, they change what is printed and the exit status but no file.
type WarningRules struct {
	All                       bool
	Errors, NotErrors, Silent []diag.Code
}

// Apply returns d at the level that the rules give it.
func (r WarningRules) Apply(d diag.Diagnostic) diag.Diagnostic {
	switch {
	case d.Level != diag.Warning:
	case slices.Contains(r.Silent, d.Code):
		d.Level = diag.Verbose
	case slices.Contains(r.Errors, d.Code), r.All && !slices.Contains(r.NotErrors, d.Code):
		d.Level = diag.Error
	}
	return d
}

func appendCodes(codes []diag.Code, list string) []diag.Code {
	for _, code := range splitUnquoted(unquote(list), ";, ") {
		codes = append(codes, diag.Code(strings.ToUpper(code)))
	}
	return codes
}
