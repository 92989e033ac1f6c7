package run

import (
	"context"
	"encoding/xml"
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"nugo/internal/environ"
	"nugo/internal/testkit"
)

// fuzzIn builds a project that has the fuzzed text at each %[1]s. Any result or error will do, but no panic and no hang.
func fuzzIn(f *testing.F, template string, escaped bool, seeds ...string) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, text string) {
		// A wildcard could walk the whole disk.
		if strings.Contains(text, "**") || strings.Contains(text, "AllDirectories") {
			t.Skip()
		}
		if escaped {
			var safe strings.Builder
			xml.EscapeText(&safe, []byte(text))
			text = safe.String()
		}
		path := testkit.Write(t, filepath.Join(dir, "fuzzed.proj"), fmt.Sprintf(template, text))
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		engine, disk := bareEngine(environ.New(dir, nil))
		if project, err := engine.Session(disk.Track()).Project(ctx, path, nil); err == nil {
			project.Build(ctx, "T")
		}
		if ctx.Err() != nil {
			t.Fatal("it took over a minute")
		}
	})
}

const fuzzSetting = `<PropertyGroup><P>1.2;a b</P></PropertyGroup><ItemGroup><I Include="a.txt;b/c" m="1" /></ItemGroup>`

func FuzzCondition(f *testing.F) {
	fuzzIn(f, `<Project>`+fuzzSetting+`<PropertyGroup Condition="%[1]s" /><Target Name="T"><ItemGroup><J Include="x" Condition="%[1]s" /></ItemGroup></Target></Project>`, true,
		`'$(P)' == 'a' or !(1.2 < 0x10 and Exists('x'))`, `HasTrailingSlash('@(I->'%(m)')') AND '%(I.m)' >= 1.0.0`)
}

func FuzzExpression(f *testing.F) {
	fuzzIn(f, `<Project>`+fuzzSetting+`<PropertyGroup><Q>%[1]s</Q></PropertyGroup><Target Name="T"><ItemGroup><J Include="%[1]s" n="$(Q)" /></ItemGroup></Target></Project>`, true,
		`$(P.Split(';')[1].Substring(1, 1).PadLeft(3))`, `@(I->WithMetadataValue('m', '1')->'%(Filename)', '|')`, `$([MSBuild]::Add(1, $([System.Version]::Parse('1.2').Major)))`,
		`$([System.Text.RegularExpressions.Regex]::Replace($(P), '(?<=\d)\.', '$0'))`, `$([System.DateTime]::Parse('2020-01-02').AddDays(1).ToString('yyyy-MM'))`,
		`$([System.String]::Format('{0:D3}', 5))$([System.IO.Path]::Combine('a', 'b'))$([MSBuild]::GetTargetFrameworkVersion('net8.0', 2))`)
}

func FuzzProject(f *testing.F) {
	fuzzIn(f, "%[1]s", false, `<?xml version="1.0"?><Project InitialTargets="T">`+fuzzSetting+`<Choose><When Condition="true"><ItemGroup><I Update="a.*" m="2" /><I Remove="b/c" /></ItemGroup></When></Choose>`+
		`<Import Project="fuzzed.proj" /><!-- c --><Target Name="T" DependsOnTargets="U" Outputs="%(I.m)"><Message Text="&lt;&#65;" /></Target><Target Name="U" AfterTargets="T" /></Project>`)
}
