package run

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"nugo/internal/environ"
	"nugo/internal/inputs"
	"nugo/msbuild/internal/model"
)

// Each group of this file depends on one thing that the projects which import it differ in.
const sharedProps = `<Project>
  <PropertyGroup><ByValue>$(Input)!</ByValue></PropertyGroup>
  <PropertyGroup><Overwritten>first</Overwritten><Copied>$(Overwritten)</Copied></PropertyGroup>
  <PropertyGroup><Appended>$(Appended)+</Appended></PropertyGroup>
  <PropertyGroup Condition="Exists('marker')"><ByCondition>yes</ByCondition></PropertyGroup>
  <PropertyGroup><ByFunction>$([System.IO.File]::Exists('marker'))</ByFunction></PropertyGroup>
  <PropertyGroup><ByFullPath>$([System.IO.Path]::GetFullPath('x'))</ByFullPath></PropertyGroup>
  <PropertyGroup><BySlashes>folder\file</BySlashes></PropertyGroup>
  <PropertyGroup><Shared>$(MSBuildThisFileDirectory)x\y</Shared><Shared Condition="Exists('$(MSBuildThisFileDirectory)absent')">no</Shared></PropertyGroup>
  <PropertyGroup><SameProbe>$(MSBuildThisFileDirectory)z\y</SameProbe></PropertyGroup>
  <PropertyGroup><Clock>$([System.DateTime]::UtcNow.Year)</Clock></PropertyGroup>
  <PropertyGroup Condition="'$(Input)' == 'a' or 'b' == 'c' and 'd' == 'e'"><Warned>yes</Warned></PropertyGroup>
  <Import Project="$(Input).props" />
  <Import Project="a.props" Condition="'$(Twice)' != ''" />
</Project>`

// TestRepeatedElementsGiveWhatFreshOnesDo evaluates projects in one engine, and each again in an engine of its own.
func TestRepeatedElementsGiveWhatFreshOnesDo(t *testing.T) {
	root := t.TempDir()
	write := func(name, content string) string {
		path := filepath.Join(root, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
		return path
	}
	project := func(name, attributes, properties string) string {
		return write(name+"/p.proj", "<Project "+attributes+"><PropertyGroup>"+properties+`</PropertyGroup><Import Project="../shared.props" /></Project>`)
	}
	write("shared.props", sharedProps)
	write("a.props", "<Project><PropertyGroup><Imported>a</Imported></PropertyGroup></Project>")
	write("b.props", "<Project><PropertyGroup><Imported>b</Imported></PropertyGroup></Project>")
	write("marked/marker", "")
	write("marked/folder/file", "")
	plain, global := project("plain", "", "<Input>a</Input>"), model.Pairs{{Name: "Overwritten", Value: "global"}}
	calls := []Call{
		{Path: plain}, {plain, global},
		{project("local", `TreatAsLocalProperty="Overwritten"`, "<Input>a</Input>"), global},
		{Path: project("same", "", "<Input>a</Input>")},
		{Path: project("marked", "", "<Input>a</Input>")},
		{Path: project("other", "", "<Input>b</Input><Appended>x</Appended>")},
		{Path: project("twice", "", "<Input>a</Input><Twice>yes</Twice>")},
		{Path: project("tainted", "", "<Input>a</Input><Appended>$([System.DateTime]::UtcNow.Year)</Appended>")},
	}

	describe := func(engine *Engine, disk *inputs.Disk, call Call) (lines []string) {
		tracker := disk.Track()
		session := engine.Session(tracker)
		p, err := session.Project(t.Context(), call.Path, call.Globals)
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range strings.Fields("ByValue Copied Appended ByCondition ByFunction ByFullPath BySlashes Shared SameProbe Warned Imported Clock") {
			value, _ := p.Property(name)
			lines = append(lines, name+"="+value, "volatile: "+tracker.Set().Volatile)
		}
		for _, fact := range tracker.Set().Facts {
			lines = append(lines, "input "+fact.Path())
		}
		for _, d := range session.Diagnostics() {
			lines = append(lines, d.Format())
		}
		return lines
	}
	env := environ.New(root, nil)
	for range 2 {
		shared, sharedDisk := bareEngine(env)
		for _, call := range slices.Concat(calls, calls) {
			fresh, freshDisk := bareEngine(env)
			if difference := cmp.Diff(describe(fresh, freshDisk, call), describe(shared, sharedDisk, call)); difference != "" {
				t.Errorf("%s %v (- alone, + after others):\n%s", call.Path, call.Globals, difference)
			}
		}
		slices.Reverse(calls)
	}
}
