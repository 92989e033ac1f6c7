package main

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"nugo/internal/testkit"
)

// TestMain puts nugo on PATH, for the scripts and for every other test here.
func TestMain(m *testing.M) {
	//lint:ignore SA1019 Debian's version lacks its successor
	os.Exit(testscript.RunMain(m, map[string]func() int{"nugo": run}))
}

// TestScripts runs testdata/script. Each script has a packages folder $WORK/packages, caches of its own, and, unless it brings
// those files itself, a nuget.config with the one source $WORK/feed and a Directory.Build.props that needs no real package.
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:   filepath.Join("testdata", "script"),
		Setup: setUpScript,
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"publish": func(script *testscript.TestScript, _ bool, arguments []string) { publish(t, script, arguments) },
			"replace": replace, "zero": zero, "age": age, "without-dotnet": withoutDotnet,
		},
	})
}

func setUpScript(env *testscript.Env) error {
	for _, name := range []string{"HOME", "USERPROFILE", "APPDATA", "DOTNET_ROOT", "DOTNET_CLI_HOME", "NUGET_CERT_REVOCATION_MODE"} {
		if value, set := os.LookupEnv(name); set {
			env.Setenv(name, value)
		}
	}
	env.Vars = append(env.Vars, testkit.Isolation(env.WorkDir)...)
	for name, content := range map[string]string{
		"nuget.config":          `<configuration><packageSources><clear /><add key="feed" value="feed" /></packageSources></configuration>`,
		"Directory.Build.props": testkit.HermeticProps,
	} {
		if _, err := os.Stat(filepath.Join(env.WorkDir, name)); err == nil {
			continue
		}
		if err := os.WriteFile(filepath.Join(env.WorkDir, name), []byte(content), 0o666); err != nil {
			return err
		}
	}
	return os.MkdirAll(filepath.Join(env.WorkDir, "feed"), 0o777)
}

// publish FOLDER ID VERSION [DEPENDENCY RANGE]... adds a made-up package to a folder feed.
func publish(t *testing.T, script *testscript.TestScript, arguments []string) {
	if len(arguments) < 3 || len(arguments)%2 == 0 {
		script.Fatalf("usage: publish FOLDER ID VERSION [DEPENDENCY RANGE]...")
	}
	made := testkit.Package{ID: arguments[1], Version: arguments[2]}
	if len(arguments) > 3 {
		made.Metadata = testkit.Depends(arguments[3:]...)
	}
	testkit.Publish(t, script.MkAbs(arguments[0]), made)
}

// replace FILE OLD NEW edits a file.
func replace(script *testscript.TestScript, _ bool, arguments []string) {
	if len(arguments) != 3 {
		script.Fatalf("usage: replace FILE OLD NEW")
	}
	content := script.ReadFile(arguments[0])
	if !strings.Contains(content, arguments[1]) {
		script.Fatalf("%s does not contain %q", arguments[0], arguments[1])
	}
	script.Check(os.WriteFile(script.MkAbs(arguments[0]), []byte(strings.ReplaceAll(content, arguments[1], arguments[2])), 0o666))
}

// zero FILE blanks a file's content, as a crash may.
func zero(script *testscript.TestScript, _ bool, arguments []string) {
	script.Check(os.WriteFile(script.MkAbs(arguments[0]), make([]byte, len(script.ReadFile(arguments[0]))), 0o666))
}

// age FOLDER makes all in it look unused for a year.
func age(script *testscript.TestScript, _ bool, arguments []string) {
	then := time.Now().AddDate(-1, 0, 0)
	script.Check(filepath.WalkDir(script.MkAbs(arguments[0]), func(path string, _ fs.DirEntry, _ error) error { return os.Chtimes(path, then, then) }))
}

// without-dotnet PROGRAM ARGUMENT... runs a program as on a machine with no SDK.
func withoutDotnet(script *testscript.TestScript, fails bool, arguments []string) {
	program, err := exec.LookPath(arguments[0])
	script.Check(err)
	for _, name := range []string{"PATH", "DOTNET_ROOT", "HOME"} {
		defer script.Setenv(name, script.Getenv(name))
		script.Setenv(name, script.MkAbs("nowhere"))
	}
	if err := script.Exec(program, arguments[1:]...); (err != nil) != fails {
		script.Fatalf("got the error %v", err)
	}
}
