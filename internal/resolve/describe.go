package resolve

import (
	"runtime"
	"slices"
	"strings"

	"nugo/internal/diag"
	"nugo/internal/ordinal"
	"nugo/internal/pkgid"
	"nugo/internal/version"
)

// newline is what NuGet puts between the lines of a message.
func newline() string {
	if runtime.GOOS == "windows" {
		return "\r\n"
	}
	return "\n"
}

// about ties a message to a library and its graphs.
func about(d diag.Diagnostic, id pkgid.ID, graphs ...string) diag.Diagnostic {
	d.Library, d.TargetGraphs = id, graphs
	return d
}

// mergeGraphs joins messages that differ only in their graphs, each at the place of its first.
func mergeGraphs(messages []diag.Diagnostic) (merged []diag.Diagnostic) {
	type text struct {
		code    diag.Code
		message string
	}
	places := map[text]int{}
	for _, d := range messages {
		place, repeated := places[text{d.Code, d.Message}]
		if !repeated {
			places[text{d.Code, d.Message}] = len(merged)
			merged = append(merged, d)
			continue
		}
		graphs := slices.Concat(merged[place].TargetGraphs, d.TargetGraphs)
		slices.SortFunc(graphs, ordinal.Compare)
		merged[place].TargetGraphs = slices.Compact(graphs)
	}
	return merged
}

// label gives "A 1.0.0" for a package and the bare name for a project.
func (l *library) label() string {
	if l.Kind != Package {
		return l.ID.String()
	}
	return l.ID.String() + " " + l.Version.String()
}

// typedLabel gives "package/A 1.0".
func (l *library) typedLabel() string {
	return l.Kind.String() + "/" + l.ID.String() + " " + l.Version.Display()
}

// rangeLabel gives "A (>= 1.0.0)", or the bare id for a range without bounds.
func rangeLabel(id pkgid.ID, versions version.Range) string {
	if !versions.HasMin() && !versions.HasMax() {
		return id.String()
	}
	return id.String() + " " + versions.WithoutFloat().Pretty()
}

// typedLabel gives "A (>= 1.0.0)", with a prefix for a project.
func (d *Dependency) typedLabel() string {
	label := d.ID.String()
	if !d.Range.IsZero() {
		label += " " + d.Range.WithoutFloat().Pretty()
	}
	if d.Accepts == ProjectOnly {
		return "externalProject/" + label
	}
	return label
}

func (b *branch) id() pkgid.ID {
	if b.library != nil {
		return b.library.ID
	}
	return b.via.ID
}

func (b *branch) version() version.Version {
	if b.library != nil {
		return b.library.Version
	}
	return version.Version{}
}

// rangeLabel shows what the branch asked for.
func (b *branch) rangeLabel() string {
	if !b.showsVersions() {
		return b.id().String()
	}
	return rangeLabel(b.id(), b.via.Range)
}

// label shows what the branch got, or else what it asked for.
func (b *branch) label() string {
	if b.showsVersions() && !b.version().IsZero() {
		return b.id().String() + " " + b.version().String()
	}
	return b.rangeLabel()
}

func (b *branch) showsVersions() bool {
	return b.via.takesPackage() || b.library != nil && b.library.Kind == Package
}

// chain gives the way from the root to a branch, which ends with the given label.
func (b *branch) chain(last string) string {
	labels := []string{last}
	for b = b.parent; b != nil; b = b.parent {
		labels = append(labels, b.label())
	}
	slices.Reverse(labels)
	return strings.Join(labels, " -> ")
}

// bothChains is the tail of a message about two requests for one id.
func bothChains(a, b *branch) string {
	separator := " " + newline() + " "
	return separator + a.chain(a.rangeLabel()) + separator + b.chain(b.rangeLabel())
}
