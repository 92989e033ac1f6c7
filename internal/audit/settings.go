package audit

import (
	"slices"
	"strings"

	"nugo/internal/diag"
	"nugo/internal/ordinal"
	"nugo/internal/spec"
)

// Enabled reads NuGetAudit. A value that means nothing is an error, and leaves the audit on.
func Enabled(settings spec.AuditSettings) (bool, []diag.Diagnostic) {
	switch ordinal.Lower(settings.Enable) {
	case "", "true", "enable", "default":
		return true, nil
	case "false", "disable":
		return false, nil
	}
	// NuGet prints the name of its settings class where it means the value.
	fault := diag.Errorf("NU1014", "Invalid NuGetAudit value 'NuGet.ProjectModel.RestoreAuditProperties'. Valid values: true, false")
	fault.Hint = "NuGetAudit is '" + settings.Enable + "'."
	return true, []diag.Diagnostic{fault}
}

// policy says which findings are reported.
type policy struct {
	lowest     severity
	transitive bool
	suppressed []string
}

func readPolicy(settings spec.AuditSettings) (p policy, faults []diag.Diagnostic) {
	p.suppressed = settings.Suppressed
	if level := slices.Index(severityNames[:unknown], ordinal.Lower(settings.Level)); level >= 0 {
		p.lowest = severity(level)
	} else if settings.Level != "" {
		faults = append(faults, diag.Errorf("NU1014",
			"Invalid NuGetAuditLevel value '%s'. Valid values: low, moderate, high, critical", strings.TrimSpace(settings.Level)))
	}
	mode := strings.TrimSpace(settings.Mode)
	p.transitive = ordinal.EqualFold(mode, "all")
	if !p.transitive && mode != "" && !ordinal.EqualFold(mode, "direct") {
		faults = append(faults, diag.Errorf("NU1014", "Invalid NuGetAuditMode value '%s'. Valid values: direct, all", mode))
	}
	return p, faults
}

func (p policy) reports(a advisory) bool {
	return a.severity >= p.lowest && !slices.Contains(p.suppressed, a.url)
}
