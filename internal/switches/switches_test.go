package switches_test

import (
	"errors"
	"path/filepath"
	"strings"
	"testing"

	"nugo/internal/diag"
	"nugo/internal/environ"
	"nugo/internal/switches"
	"nugo/internal/testkit"
)

func propertyText(line *switches.Line) string {
	var pairs []string
	for _, p := range line.Properties {
		pairs = append(pairs, p.Name+"="+p.Value)
	}
	return strings.Join(pairs, " | ")
}

func TestFlagsBecomeProperties(t *testing.T) {
	env := environ.New(t.TempDir(), nil)
	for arguments, want := range map[string]string{
		"-p:A=1 /p:B=2 --p:C=3 -property:D=4 --property E=5 -p F=6 --property=G=7 -P:H=8": "A=1 | B=2 | C=3 | D=4 | E=5 | F=6 | G=7 | H=8",
		"-p:A=1;B=2,C=3 -p:a=4":                     "A=4 | B=2 | C=3",
		`-p:A="x;y";B=\"q\" -p:C=`:                  `A=x;y | B="q" | C=`,
		"-p:RestoreSources=a;http://b":              "RestoreSources=a%3Bhttp:%2F%2Fb",
		"-s a --source=http://b":                    "RestoreSources=a%3Bhttp:%2F%2Fb",
		"-r linux-amd64 --runtime win-x64":          "RuntimeIdentifiers=linux-x64%3Bwin-x64",
		"-f --locked-mode --no-dependencies":        "RestoreForce=true | RestoreLockedMode=true | RestoreRecursive=false",
		"--interactive false a.csproj -m:2 -tl:off": "NuGetInteractive=false",
		"--packages p":                              "RestorePackagesPath=" + filepath.Join(env.Dir(), "p"),
	} {
		line, err := switches.Parse(env, strings.Fields(arguments))
		if err != nil {
			t.Errorf("%s: %v", arguments, err)
		} else if got := propertyText(line); got != want {
			t.Errorf("%s:\nwant %s\n got %s", arguments, want, got)
		}
	}
}

func TestBadLinesNameTheCause(t *testing.T) {
	for arguments, want := range map[string]string{
		"--frobnicate":        "unknown option --frobnicate",
		"--source":            "--source needs a value",
		"--force=yes":         "--force takes no value",
		"-p:A=1;2":            `"2" in -p:A=1;2 is not NAME=VALUE`,
		"-v loud":             `"loud" is not a verbosity`,
		"a.csproj b.csproj":   "only one project",
		"@missing.rsp":        "missing.rsp does not exist",
		"-r win-x64 -a arm64": "cannot be combined",
	} {
		_, err := switches.Parse(environ.New(t.TempDir(), nil), strings.Fields(arguments))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: want an error with %q, got %v", arguments, want, err)
		}
	}
}

func TestOnlyNugosFlagsAreKeptFromDotnet(t *testing.T) {
	line, err := switches.Parse(environ.New(t.TempDir(), nil), strings.Fields("--json a.csproj -bl -s x --offline"))
	if err != nil {
		t.Fatal(err)
	}
	if got := strings.Join(line.Forward, " "); got != "a.csproj -bl -s x" || line.HandOver != "-bl needs MSBuild" {
		t.Errorf("forwards %q because %q", got, line.HandOver)
	}
}

func TestDirectoryBuildRspYieldsToTheCommandLine(t *testing.T) {
	root := t.TempDir()
	testkit.Write(t, filepath.Join(root, "Directory.Build.rsp"), "\uFEFF# comment\r\n-p:A=rsp -p:B=\"%WHO% 5%3B\"\r\n/p:C=%MSBuildThisFileDirectory%x -warnaserror -noerr:nu1603\r\n")
	env := environ.New(root, []string{"WHO=me"})
	line, err := switches.Parse(env, []string{"-p:A=line"})
	if err == nil {
		err = line.AddAutoResponse(env, filepath.Join(root, "src", "app"))
	}
	if err != nil {
		t.Fatal(err)
	}
	if got, want := propertyText(line), "A=line | B=me 5%3B | C="+filepath.Join(root, "x"); got != want {
		t.Errorf("want %s\n got %s", want, got)
	}
	for code, want := range map[diag.Code]diag.Level{"NU1603": diag.Warning, "NU1701": diag.Error} {
		if got := line.Warnings.Apply(diag.Warningf(code, "text")).Level; got != want {
			t.Errorf("%s is a %v, want %v", code, got, want)
		}
	}
}

func TestResponseFileThatIncludesItselfIsRefused(t *testing.T) {
	root := t.TempDir()
	path := testkit.Write(t, filepath.Join(root, "loop.rsp"), "@loop.rsp")
	_, err := switches.Parse(environ.New(root, nil), []string{"@loop.rsp"})
	if d, _ := errors.AsType[diag.Diagnostic](err); d.Code != "MSB1013" || d.File != path {
		t.Errorf("got %#v", err)
	}
}

func TestFolderChoosesItsTarget(t *testing.T) {
	for files, want := range map[string]string{
		"a.csproj":              "a.csproj",
		"a.csproj a.sln":        "a.sln",
		"a.slnx b.slnf":         "a.slnx",
		"b.slnf":                "b.slnf",
		"a.csproj a.proj":       "a.proj",
		"a.csproj b.sln":        "MSB1011",
		"a.sln a.slnx":          "MSB1011",
		"a.csproj b.fsproj":     "MSB1011",
		"readme.md a.csproj.sw": "MSB1003",
	} {
		root := t.TempDir()
		for name := range strings.FieldsSeq(files) {
			testkit.Write(t, filepath.Join(root, name), "")
		}
		path, err := new(switches.Line).FindTarget(environ.New(root, nil))
		got := filepath.Base(path)
		if d, ok := errors.AsType[diag.Diagnostic](err); ok {
			got = string(d.Code)
		}
		if got != want {
			t.Errorf("%s: want %s, got %s", files, want, got)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(`-p:A="x;y",B=\"`, "/v:q")
	f.Add(`"`, "-")
	env := environ.New(f.TempDir(), nil)
	f.Fuzz(func(t *testing.T, first, second string) {
		if strings.Contains(first+second, "@") {
			t.Skip("would read a file")
		}
		if line, err := switches.Parse(env, []string{first, second}); (line == nil) == (err == nil) {
			t.Errorf("got line %v and error %v", line, err)
		}
	})
}
