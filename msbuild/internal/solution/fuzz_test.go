package solution_test

import (
	"encoding/xml"
	"io"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf8"

	"nugo/internal/inputs"
	"nugo/internal/testkit"
	"nugo/msbuild/internal/solution"
)

const classic = `Microsoft Visual Studio Solution File, Format Version 12.00
Project("{FAE04EC0-301F-11D3-BF4B-00C04F79EFBC}") = "A", "A\A.csproj", "{11111111-1111-1111-1111-111111111111}"
EndProject
Project("{2150E333-8FDC-42A3-9474-1A3956D46DE8}") = "F", "F", "{21111111-1111-1111-1111-111111111111}"
EndProject
Global
	GlobalSection(SolutionConfigurationPlatforms) = preSolution
		Debug|Any CPU = Debug|Any CPU
	EndGlobalSection
	GlobalSection(ProjectConfigurationPlatforms) = postSolution
		{11111111-1111-1111-1111-111111111111}.Debug|Any CPU.ActiveCfg = Debug|Any CPU
	EndGlobalSection
	GlobalSection(NestedProjects) = preSolution
		{11111111-1111-1111-1111-111111111111} = {21111111-1111-1111-1111-111111111111}
	EndGlobalSection
EndGlobal
`

// FuzzLoad checks that a solution's text cannot break out of the XML that is made from it.
func FuzzLoad(f *testing.F) {
	f.Add(classic, uint8(0))
	f.Add(strings.Replace(classic, "ActiveCfg = Debug", "ActiveCfg = De\xbf\x10bug", 1), uint8(0))
	f.Add(`<Solution><Configurations><Platform Name="x64" /></Configurations><Folder Name="/a/"><Project Path="a&amp;b/A.csproj"><Build Solution="*|x64" Project="false" /></Project></Folder></Solution>`, uint8(1))
	f.Add(`{"solution": {"path": "Whole.sln", "projects": ["A\\A.csproj"]}}`, uint8(2))
	dir := f.TempDir()
	testkit.Write(f, filepath.Join(dir, "Whole.sln"), classic)
	f.Fuzz(func(t *testing.T, text string, format uint8) {
		path := testkit.Write(t, filepath.Join(dir, "All"+[]string{".sln", ".slnx", ".slnf"}[format%3]), text)
		loaded, err := solution.Load(inputs.NewDisk().Track(), path)
		if err != nil {
			return
		}
		_, project := loaded.Metaproject()
		// Go's decoder stops for good at a character that XML cannot hold, and no such character is markup.
		project = strings.Map(func(r rune) rune {
			if r < ' ' && r != '\n' || r >= utf8.RuneSelf {
				return ' '
			}
			return r
		}, project)
		for decoder := xml.NewDecoder(strings.NewReader(project)); err != io.EOF; {
			if _, err = decoder.Token(); err != nil && err != io.EOF {
				t.Fatalf("%v in:\n%s", err, project)
			}
		}
	})
}
