package restore

import (
	"fmt"
	"time"

	"nugo/internal/diag"
)

// Lines returns all that a person is told about the run, in an order that does not depend on scheduling.
func (r *Report) Lines() []diag.Diagnostic {
	count := len(r.Diagnostics) + 1
	for _, p := range r.Projects {
		count += len(p.Diagnostics)
	}
	lines := make([]diag.Diagnostic, 0, count)
	say := func(level diag.Level, format string, args ...any) {
		lines = append(lines, diag.Diagnostic{Level: level, Message: fmt.Sprintf(format, args...)})
	}
	for _, fallback := range r.Fallbacks {
		say(diag.Information, "MSBuild evaluated %s: %s", fallback.Path, fallback.Reason)
	}
	if r.Evaluated > 0 {
		say(diag.Information, "Projects evaluated: %d.", r.Evaluated)
	}
	lines = append(lines, r.Diagnostics...)
	for _, p := range r.Projects {
		switch lines = append(lines, p.Diagnostics...); p.Status {
		case Restored:
			say(diag.Minimal, "Restored %s (in %s).", p.Path, brief(p.Duration))
		case Failed:
			say(diag.Minimal, "Failed to restore %s (in %s).", p.Path, brief(p.Duration))
		}
	}
	if count := r.Count(UpToDate); count > 0 && count == len(r.Projects) {
		say(diag.Minimal, "All projects are up-to-date for restore.")
	} else if count > 0 {
		say(diag.Minimal, "%d of %d projects are up-to-date for restore.", count, len(r.Projects))
	}
	return lines
}

func brief(d time.Duration) string {
	if d < time.Second {
		return fmt.Sprintf("%d ms", max(d.Milliseconds(), 1))
	}
	return fmt.Sprintf("%.2f sec", d.Seconds())
}
