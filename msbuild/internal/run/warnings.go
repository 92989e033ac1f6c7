package run

import (
	"slices"
	"strings"

	"nugo/internal/diag"
	"nugo/internal/ordinal"
)

// warningPolicy is what a project's MSBuildWarningsAs... properties ask for.
type warningPolicy struct {
	allErrors                   bool
	errors, notErrors, messages []string
}

func (p *Project) warningPolicy() *warningPolicy {
	if p.policy != nil {
		return p.policy
	}
	read := func(name string) string {
		value, _ := p.Property(name)
		return value
	}
	codes := func(name string) []string {
		list := strings.Split(strings.ReplaceAll(read(name), ",", ";"), ";")
		for i := range list {
			list[i] = strings.TrimSpace(list[i])
		}
		return list
	}
	p.policy = &warningPolicy{
		allErrors: ordinal.EqualFold(strings.TrimSpace(read("MSBuildTreatWarningsAsErrors")), "true"),
		errors:    codes("MSBuildWarningsAsErrors"), notErrors: codes("MSBuildWarningsNotAsErrors"), messages: codes("MSBuildWarningsAsMessages"),
	}
	return p.policy
}

func hasCode(codes []string, code diag.Code) bool {
	return code != "" && slices.ContainsFunc(codes, func(other string) bool { return ordinal.EqualFold(other, string(code)) })
}

func (w *warningPolicy) promotes(code diag.Code) bool {
	if w.allErrors {
		return !hasCode(w.notErrors, code)
	}
	return hasCode(w.errors, code)
}

// report logs a task's diagnostics. With ContinueOnError, its errors are demoted.
func (p *Project) report(diagnostics []diag.Diagnostic, demote bool) {
	for _, d := range diagnostics {
		if demote && d.Level == diag.Error {
			d.Level = diag.Warning
		}
		if d.Level == diag.Warning {
			policy := p.warningPolicy()
			if hasCode(policy.messages, d.Code) {
				continue
			}
			// Whether such a build stops here or fails at its end differs from task to task.
			if policy.promotes(d.Code) {
				p.x.Failf("warning %s is turned into an error", d.Code)
			}
		}
		if d.File == "" && d.Level >= diag.Warning {
			at := p.x.Location()
			d.File, d.Line, d.Column = at.File, at.Line, at.Column
		}
		if d.Project == "" {
			d.Project = p.path()
		}
		p.session.diagnostics = append(p.session.diagnostics, d)
	}
}
