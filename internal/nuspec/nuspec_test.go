package nuspec

import (
	"encoding/binary"
	"encoding/xml"
	"fmt"
	"strings"
	"testing"
	"unicode/utf16"
)

func wrap(metadata string) string {
	return `<package xmlns="urn:nuspec"><metadata><id>A</id><version>1.0</version>` + metadata + `</metadata></package>`
}

func mustParse(t *testing.T, text string) *Manifest {
	t.Helper()
	m, err := Parse([]byte(text))
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return m
}

func show[T any](g Groups[T]) string {
	var groups []string
	for i, f := range g.Frameworks {
		groups = append(groups, fmt.Sprint(f.Short(), g.Items[i]))
	}
	return strings.Join(groups, " ")
}

func TestDependencies(t *testing.T) {
	const usual = "Runtime, Compile, Build, Native, Analyzers, BuildTransitive"
	for xml, want := range map[string]string{
		``:                                   "",
		`<dependency id="B" version="1.0"/>`: "any[{B [1.0.0, ) " + usual + "}]",
		`<dependency id="B" include="all"/>`: "any[{B (, ) All}]",
		`<dependency id="B" version="$(Unset)" include="none"/>`:                                         "any[{B (, ) None}]",
		`<dependency id="B" include="Compile, build,," exclude=" BUILD"/>`:                               "any[{B (, ) Compile}]",
		`<dependency id="B" include=" "/>`:                                                               "any[{B (, ) None}]",
		`<dependency id="B" version="1" include="all"/><dependency id="b" version="1.0" include="all"/>`: "any[{B [1.0.0, ) All}]",
		`<dependency id="Flat"/><group targetFramework=".NETFramework4.5"/><group targetFramework=""/>`:  "net45[] any[]",
		`<dependency xmlns="urn:other" id="B"/>`:                                                         "",
	} {
		if got := show(mustParse(t, wrap("<dependencies>"+xml+"</dependencies>")).Dependencies); got != want {
			t.Errorf("%s:\n got %s\nwant %s", xml, got, want)
		}
	}
}

func TestSectionsForAssets(t *testing.T) {
	m := mustParse(t, wrap(`<serviceable> 1 </serviceable>
		<packageTypes><packageType name=" DotnetTool " version="1.0"/></packageTypes>
		<references><reference file="a.dll"/><reference file=""/></references>
		<frameworkAssemblies>
			<frameworkAssembly assemblyName="Z" targetFramework="net45, net40"/>
			<frameworkAssembly assemblyName="z" targetFramework=".NETFramework4.5"/>
			<frameworkAssembly assemblyName="a" targetFramework="net45"/>
			<frameworkAssembly assemblyName="All"/>
		</frameworkAssemblies>
		<frameworkReferences><group targetFramework="net8.0"><frameworkReference name="W"/><frameworkReference name="w"/></group></frameworkReferences>
		<contentFiles><files include="a/**" exclude="b" buildAction="None" flatten="TRUE"/></contentFiles>`))
	got := fmt.Sprint(m.Serviceable, m.PackageTypes, " ", show(m.References), " | ", show(m.FrameworkAssemblies), " | ", show(m.FrameworkReferences))
	if want := "true [{DotnetTool 1.0}] any[a.dll] | any[All] net40[Z] net45[a Z] | net8.0[W]"; got != want {
		t.Errorf("got %s\nwant %s", got, want)
	}
	if rule := m.ContentFiles[0]; rule.Include != "a/**" || rule.Exclude != "b" || rule.BuildAction != "None" || !*rule.Flatten || rule.CopyToOutput != nil {
		t.Errorf("content files: %+v", rule)
	}
	if m.Flaw != nil || m.ContentFilesFlaw != nil {
		t.Error(m.Flaw, m.ContentFilesFlaw)
	}
}

func TestFlawsWaitForTheirReader(t *testing.T) {
	for _, xml := range []string{`<serviceable>True</serviceable>`, `<packageTypes><packageType/></packageTypes>`,
		`<packageTypes><packageType name="a" version="1"/></packageTypes>`, `<frameworkReferences><group/></frameworkReferences>`} {
		if m := mustParse(t, wrap(xml)); m.Flaw == nil || m.ContentFilesFlaw != nil {
			t.Errorf("%s: flaws %v and %v", xml, m.Flaw, m.ContentFilesFlaw)
		}
	}
	m := mustParse(t, wrap(`<contentFiles><files include="a" flatten="yes" /></contentFiles>`))
	if want := `The nuspec contains an invalid entry '<files include="a" flatten="yes" />' in package 'A.1.0.0' .`; m.Flaw != nil || fmt.Sprint(m.ContentFilesFlaw) != want {
		t.Errorf("flaws %v and %v", m.Flaw, m.ContentFilesFlaw)
	}
}

func inUTF16(text string) string {
	data, _ := binary.Append(nil, binary.LittleEndian, utf16.Encode([]rune("\uFEFF"+text)))
	return string(data)
}

var savedForms = map[string]string{
	"byte-order mark":        "\uFEFF<package><metadata><id>Café</id><version>1.0</version></metadata></package>",
	"UTF-16":                 inUTF16(`<?xml version="1.0" encoding="utf-16"?><package><metadata><id>Café</id><version>1.0</version></metadata></package>`),
	"legacy encoding":        "<?xml version='1.0' encoding='ISO-8859-1'?><package><metadata><id>Caf\xE9</id><version>1.0</version></metadata></package>",
	"comments and CRLF":      "<!-- a -->\r\n<package >\r\n<?pi?><metadata><id>\r\n<!-- <id>B</id> -->Ca<![CDATA[f]]>&#xE9;</id ><version>\r\n 1.0 </version></metadata></package>\r\n<!---->",
	"namespace on metadata":  `<package><metadata xmlns="urn:old"><id>Caf&#233;</id><version>1.0</version></metadata></package>`,
	"prefixes":               `<p:package xmlns:p="urn:n" xmlns="urn:n"><p:metadata><id xmlns="">B</id><p:id>Café</p:id><version>1.0</version></p:metadata></p:package>`,
	"first of two, any root": `<a><files/><metadata a = '>"'><id>Café</id><id>B</id><version>1.0</version></metadata><metadata/></a>`,
}

func TestNuspecsAsPeopleSaveThem(t *testing.T) {
	for name, text := range savedForms {
		if m, err := Parse([]byte(text)); err != nil || m.ID.String() != "Café" || m.Version.String() != "1.0.0" {
			t.Errorf("%s: %+v, %v", name, m, err)
		}
	}
}

func TestBadNuspecs(t *testing.T) {
	var attributes string
	for i := range maxAttributes + 1 {
		attributes += fmt.Sprintf(` a%d=""`, i)
	}
	for _, c := range []struct{ text, want string }{
		{"", "root element is missing"},
		{"<package/>", "no metadata"},
		{"<package><metadata><id>A</id></metadata></package>", "lacks an id or a version"},
		{"<package><metadata><id>A</id><version>../1</version></metadata></package>", "not a valid version"},
		{`<!DOCTYPE a [<!ENTITY e "eeee"><!ENTITY f "&e;&e;">]>` + wrap("&f;"), "DTD"},
		{wrap("<title>&nbsp;</title>"), "&nbsp is not defined"},
		{wrap("<title>&#0;</title>"), "not defined"},
		{wrap("\n\n<a></b>"), "line 3: the end tag does not match <a>"},
		{wrap(`<a b="1" b="2"/>`), "repeated"},
		{wrap(`<a b=1/>`), "quotes"},
		{wrap(`<x:a/>`), "prefix x"},
		{wrap("\x00"), "0x00"},
		{wrap("") + "<b/>", "after the root"},
		{` <?xml version="1.0"?>` + wrap(""), "must come first"},
		{wrap(`<dependencies><dependency version="1"/></dependencies>`), "has no id"},
		{wrap(strings.Repeat("<a>", maxDepth)), "limit of 64"},
		{wrap("<a" + attributes + "/>"), "limit of 64"},
		{wrap(strings.Repeat("<a/>", maxElements)), "limit of 200000"},
		{wrap("<dependencies>" + strings.Repeat("<group/>", maxGroupSize+1) + "</dependencies>"), "more group elements than the limit"},
		{strings.Repeat(" ", MaxSize+1), "limit of 16 MiB"},
	} {
		if _, err := Parse([]byte(c.text)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.90q: got %v, want %q", c.text, err, c.want)
		}
	}
}

// FuzzParse checks that no input crashes the reader, and that encoding/xml sees the same id in a plain document.
func FuzzParse(f *testing.F) {
	for _, text := range savedForms {
		f.Add(text)
	}
	f.Add(wrap(`<dependencies><group targetFramework="net8.0"><dependency id="B" version="[1,2)" exclude="build"/></group></dependencies>` +
		`<frameworkAssemblies><frameworkAssembly assemblyName="S" targetFramework="net40,portable-net45+win8"/></frameworkAssemblies>` +
		`<contentFiles><files include="a" flatten="true"/></contentFiles><packageTypes><packageType name="T" version="1.0"/></packageTypes>`))
	f.Fuzz(func(t *testing.T, text string) {
		m, err := Parse([]byte(text))
		if err != nil {
			return
		}
		if m.ID.IsZero() || m.Version.IsZero() {
			t.Fatalf("accepted without an identity: %+v", m)
		}
		var other struct {
			IDs []string `xml:"metadata>id"`
		}
		withoutSpace := func(s string) string { return strings.Join(strings.Fields(s), "") }
		if xml.Unmarshal([]byte(text), &other) == nil && len(other.IDs) == 1 && withoutSpace(other.IDs[0]) != withoutSpace(m.ID.String()) {
			t.Fatalf("id %q, but encoding/xml reads %q", m.ID, other.IDs[0])
		}
	})
}
