package main

import (
	"nugo/internal/diag"
	"nugo/internal/restore"
)

type restoreJSON struct {
	Success     bool             `json:"success"`
	HandedOver  string           `json:"handedOver,omitempty"`
	Evaluated   int              `json:"evaluated"`
	Projects    []projectJSON    `json:"projects"`
	Fallbacks   []fallbackJSON   `json:"fallbacks"`
	Diagnostics []diagnosticJSON `json:"diagnostics"`
}

type projectJSON struct {
	Path   string `json:"path"`
	Status string `json:"status"`
}

type fallbackJSON struct {
	Path   string `json:"path"`
	Reason string `json:"reason"`
}

type diagnosticJSON struct {
	Level   string    `json:"level"`
	Code    diag.Code `json:"code"`
	Message string    `json:"message"`
	Project string    `json:"project,omitempty"`
	File    string    `json:"file,omitempty"`
	Line    int       `json:"line,omitempty"`
	Column  int       `json:"column,omitempty"`
	Hint    string    `json:"hint,omitempty"`
}

func describeRestore(report *restore.Report, lines []diag.Diagnostic, success bool) restoreJSON {
	out := restoreJSON{
		Success: success, HandedOver: report.HandOver, Evaluated: report.Evaluated,
		Projects: []projectJSON{}, Fallbacks: []fallbackJSON{}, Diagnostics: describeDiagnostics(lines),
	}
	for _, p := range report.Projects {
		out.Projects = append(out.Projects, projectJSON{p.Path, p.Status.String()})
	}
	for _, fallback := range report.Fallbacks {
		out.Fallbacks = append(out.Fallbacks, fallbackJSON(fallback))
	}
	return out
}

// describeDiagnostics lists the warnings and errors.
func describeDiagnostics(list []diag.Diagnostic) []diagnosticJSON {
	out := []diagnosticJSON{}
	for _, d := range list {
		level := "warning"
		if d.Level == diag.Error {
			level = "error"
		}
		if d.Level >= diag.Warning {
			out = append(out, diagnosticJSON{level, d.Code, d.Message, d.Project, d.File, d.Line, d.Column, d.Hint})
		}
	}
	return out
}
