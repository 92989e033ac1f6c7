package resolve_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"nugo/internal/differential/scenario"
	"nugo/internal/resolve"
)

// TestCases checks the want lines in testdata. internal/differential checks the same cases, and their texts, against the SDK.
//
// After the project's name comes a graph's name, "flags", "pins" or "downloads", or nothing for its diagnostics.
// A project that a case mentions must have no diagnostics unless they are listed.
func TestCases(t *testing.T) {
	cases := scenario.Load(t, "testdata/*.txt")
	run := scenario.Start(t, cases)
	for _, c := range cases {
		t.Run(c.Name, func(t *testing.T) {
			for _, want := range withDiagnostics(c.Want) {
				head, _, _ := strings.Cut(want, ":")
				project, aspect, _ := strings.Cut(head, " ")
				items := describe(run.Result(t, c.Prefix+project), aspect)
				if got := strings.TrimSpace(head + ": " + strings.ReplaceAll(strings.Join(items, "; "), c.Prefix, "")); got != want {
					t.Errorf("\nwant %s\n got %s", want, got)
				}
			}
		})
	}
}

func withDiagnostics(wants []string) []string {
	for _, want := range wants {
		project := want[:strings.IndexAny(want, " :")]
		if !slices.ContainsFunc(wants, func(other string) bool { return strings.HasPrefix(other, project+":") }) {
			wants = append(wants, project+":")
		}
	}
	return wants
}

func describe(result *resolve.Result, aspect string) (items []string) {
	switch aspect {
	case "":
		for _, d := range slices.Concat(result.Diagnostics, result.Validation) {
			items = append(items, strings.TrimSpace(fmt.Sprintf("%s %s %s", d.Code, d.Library, strings.Join(d.TargetGraphs, "+"))))
		}
		return items
	case "downloads":
		for _, p := range result.Downloads {
			items = append(items, fmt.Sprintf("%s %s", p.ID, p.Version))
		}
	case "pins":
		for _, pin := range result.Graphs[0].Pins {
			items = append(items, pin.ID.String())
		}
	case "flags":
		for _, node := range result.Graphs[0].Nodes[1:] {
			items = append(items, fmt.Sprintf("%s %s", node.ID, node.Include))
		}
	}
	for _, g := range result.Graphs {
		for i := 1; g.Name == aspect && i < len(g.Nodes); i++ {
			items = append(items, describeNode(g.Nodes[i]))
		}
	}
	slices.SortFunc(items, func(a, b string) int { return strings.Compare(strings.ToLower(a), strings.ToLower(b)) })
	return items
}

func describeNode(node resolve.Node) string {
	switch {
	case node.Kind == resolve.Project:
		return "ref " + node.ID.String()
	case node.Kind == resolve.Unresolved:
		return "missing " + node.ID.String()
	case node.Package == nil:
		return "uninstalled " + node.ID.String()
	case node.Pinned:
		return fmt.Sprintf("%s %s pinned", node.ID, node.Version)
	}
	return fmt.Sprintf("%s %s", node.ID, node.Version)
}
