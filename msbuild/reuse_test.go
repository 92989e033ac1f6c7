package msbuild_test

import (
	"testing"

	"nugo/internal/testkit"
	"nugo/msbuild"
)

func TestRemovingAGlobalPropertyEndsReuse(t *testing.T) {
	t.Parallel()
	w := testkit.NewWorkspace(t)
	w.Write("a/a.csproj", testkit.Project("<TargetFramework>net10.0</TargetFramework><PackageId>a$(Flavor)</PackageId>", ""))
	target := w.Write("All.slnx", testkit.Solution("a/a.csproj"))
	var earlier *msbuild.Project
	for _, step := range []struct{ removed, want string }{{"Other", "a.given"}, {"Flavor", "a"}, {"Other", "a.given"}} {
		w.Write("Directory.Solution.targets", `<Project><Target Name="Plain" AfterTargets="_LoadRestoreGraphEntryPoints">
			<ItemGroup><RestoreGraphProjectInputItems UndefineProperties="`+step.removed+`" /></ItemGroup></Target></Project>`)
		request := newRequest(t, w, target)
		request.Properties = []msbuild.Property{{Name: "Flavor", Value: ".given"}}
		request.Reuse = func(string) *msbuild.Project { return earlier }
		earlier = load(t, request).Projects[0]
		if got := earlier.Spec.Name; got != step.want {
			t.Errorf("without %s, the project is named %s, want %s", step.removed, got, step.want)
		}
	}
}
