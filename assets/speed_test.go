package assets_test

import (
	"fmt"
	"testing"

	"nugo/assets"
	"nugo/internal/restore"
	"nugo/internal/testkit"
)

// BenchmarkSolution selects and renders, from an empty cache, for 150 projects of three frameworks and about 100 packages each.
func BenchmarkSolution(b *testing.B) {
	const packages, projects = 200, 150
	first := scenario{name: "P0", properties: frameworks("net10.0;net8.0;net472"), items: reference("Lib0", "")}
	for i := range packages {
		paths := "LICENSE.txt icon.png"
		for _, f := range []string{"net462", "net8.0", "net9.0", "netstandard2.0"} {
			paths += fmt.Sprintf(" lib/%[1]s/@.dll lib/%[1]s/@.xml", f)
		}
		if i%5 == 0 {
			paths += " buildTransitive/net462/@.targets lib/net8.0/de/@.resources.dll"
		}
		var dependencies []string
		for j := i - 1; j >= max(0, i-4); j-- {
			dependencies = append(dependencies, fmt.Sprint("Lib", j), "1.0.0")
		}
		first.packages = append(first.packages, pack(fmt.Sprint("Lib", i), paths, testkit.Depends(dependencies...)))
	}
	scenarios := []scenario{first}
	for i := 1; i < projects; i++ {
		scenarios = append(scenarios, scenario{name: fmt.Sprint("P", i), properties: first.properties,
			items: reference(fmt.Sprint("Lib", i*packages/projects), "") + fmt.Sprintf(`<ProjectReference Include="../P%[1]d/P%[1]d.csproj" />`, i/2)})
	}
	w := workspaceOf(b, scenarios...)
	report := run(b, w, restore.Resolve)
	if !report.Success() {
		b.Fatal(report.Lines())
	}
	b.ReportAllocs()
	for b.Loop() {
		builder, written := assets.NewBuilder(w.Env()), 0
		for _, p := range report.Projects {
			selection, err := builder.Select(p.Spec, p.Resolved.Graphs)
			if err == nil {
				err = selection.Render(true, append(selection.Warnings(), selection.Check()...), func(_ string, content []byte) error {
					written += len(content)
					return nil
				})
			}
			if err != nil {
				b.Fatal(err)
			}
		}
		b.SetBytes(int64(written))
	}
}
