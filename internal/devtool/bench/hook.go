package bench

import (
	"context"
	"errors"
	"os"
)

// emptyRestore takes the place of the shipped targets, and does nothing where they start nugo.
const emptyRestore = `<Project>
  <Import Project="$(MSBuildToolsPath)/NuGet.targets" />
  <Target Name="Restore" />
</Project>`

// timeHook times a no-op dotnet restore with nugo enabled, beside the same command with an empty Restore target.
func (b *bench) timeHook(ctx context.Context, runs int, result *Result) (err error) {
	empty := b.path("empty.targets")
	if err := os.WriteFile(empty, []byte(emptyRestore), 0o666); err != nil {
		return err
	}
	if _, err := measure(ctx, b.tree.root, nil, b.nugo, "enable"); err != nil {
		return err
	}
	defer func() {
		_, disableErr := measure(ctx, b.tree.root, nil, b.nugo, "disable")
		err = errors.Join(err, disableErr)
	}()
	dotnet := tool{command: []string{"dotnet", "restore"}}
	row := Row{State: "No-op through the hook"}
	for run := range runs + 1 {
		hooked, err := b.restore(ctx, dotnet, setting{variables: []string{"NugoPath=" + b.nugo}})
		if err != nil {
			return err
		}
		floor, err := b.restore(ctx, dotnet, setting{flags: []string{"-p:NuGetRestoreTargets=" + empty}})
		if err != nil {
			return err
		}
		if run > 0 { // the first makes the record
			row.Nugo, row.Floor = append(row.Nugo, hooked), append(row.Floor, floor)
		}
	}
	result.Rows = append(result.Rows, row)
	return nil
}
