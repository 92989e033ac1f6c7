package main

import (
	"slices"
	"strings"
	"testing"

	"nugo/internal/testkit"
)

func TestStoreCommandLine(t *testing.T) {
	w := newWorld(t)
	for _, id := range []string{"A", "B"} {
		testkit.Publish(t, w.Feed, testkit.Package{ID: id, Version: "1.0.0", Files: map[string]string{"lib/net8.0/" + id + ".dll": id}})
		w.Write(id+".xml", testkit.Project("", reference(id+" 1.0.0")))
	}
	common := strings.Fields("store -f net10.0 --runtime=linux-x64 --skip-optimization")
	for folder, arguments := range map[string]string{
		"repeated": "-m A.xml --manifest B.xml -o repeated",
		"listed":   "--output:listed -p:Unused=1 --manifest A.xml B.xml",
	} {
		w.shows(w.succeed("nugo", slices.Concat(common, strings.Fields(arguments))...), "0 compiled, 2 copied", "DOTNET_SHARED_STORE="+w.Path(folder))
		w.shows(w.Read(folder+"/x64/net10.0/artifact.xml"), `Id="A"`, `Id="B"`)
	}
	for message, arguments := range map[string][]string{
		"-o needs a value":               {"-m", "A.xml", "-o", ""},
		"--manifest needs a value":       {"--manifest"},
		"name manifests with --manifest": {"A.xml"},
	} {
		w.shows(w.fail("nugo", slices.Concat(common, arguments)...), message)
	}
}
