package assets_test

import (
	"fmt"
	"strings"

	"nugo/internal/testkit"
)

// scenario is a project and the packages that only it uses.
type scenario struct {
	name       string
	properties string
	// items defaults to a plain reference to each package.
	items    string
	packages []testkit.Package
	// logs are the codes that dotnet restore must record, to show that the scenario reaches its rule.
	logs string
}

func (s scenario) project() string {
	items := s.items
	if items == "" {
		for _, p := range s.packages {
			items += reference(p.ID, "")
		}
	}
	return testkit.Project(s.properties, items)
}

func reference(id, attributes string) string {
	return fmt.Sprintf(`<PackageReference Include="%s" Version="1.0.0" %s />`, id, attributes)
}

// pack makes version 1.0.0 of a package from paths separated by white space.
func pack(id, paths string, metadata ...string) testkit.Package {
	p := testkit.Package{ID: id, Version: "1.0.0", Metadata: strings.Join(metadata, ""), Files: map[string]string{}}
	for path := range strings.FieldsSeq(strings.ReplaceAll(paths, "@", id)) {
		p.Files[path] = "<Project />"
	}
	return p
}

func frameworks(list string) string { return "<TargetFrameworks>" + list + "</TargetFrameworks>" }
func runtimes(list string) string   { return "<RuntimeIdentifiers>" + list + "</RuntimeIdentifiers>" }
func rules(files string) string     { return "<contentFiles>" + files + "</contentFiles>" }

const net10 = "<TargetFramework>net10.0</TargetFramework>"

const everything = `ref/net8.0/@.dll ref/net8.0/@.xml lib/net8.0/@.dll lib/net8.0/@.pdb lib/net8.0/Aux.dll lib/net8.0/de/@.resources.dll
	embed/net8.0/@.dll embed/net8.0/@.xml runtimes/unix/lib/net8.0/@.dll runtimes/win/lib/net8.0/@.dll runtimes/win/lib/net8.0/fr/@.resources.dll
	runtimes/linux-x64/native/deep/a.so runtimes/linux-x64/native/z.so runtimes/osx/native/a.dylib contentFiles/cs/any/a.cs
	build/@.props build/@.targets buildTransitive/@.targets buildMultiTargeting/@.props buildMultiTargeting/@.targets`

func folderScenarios() []scenario {
	return []scenario{{
		name: "folders", properties: frameworks("net10.0;net472"),
		packages: []testkit.Package{
			pack("Loose", "lib/@.dll lib/@.xml lib/netstandard1.0/@.dll"),
			pack("Upper", "LIB/NetStandard2.0/@.DLL LIB/NetStandard2.0/@.XML Ref/netstandard2.0/@.Dll Build/UPPER.Props TOOLS/t.sh"),
			pack("Related", `lib/netstandard2.0/A.dll lib/netstandard2.0/A.B.dll lib/netstandard2.0/A.B.xml lib/netstandard2.0/A.exe lib/netstandard2.0/A.dll.config
				lib/netstandard2.0/A.XML lib/netstandard2.0/A.pdb lib/netstandard2.0/a.txt lib/netstandard2.0/A._x lib/netstandard2.0/A.d/e.f lib/netstandard2.0/W.winmd`),
			pack("HiddenByEmpty", "lib/netstandard1.0/@.dll ref/netstandard1.0/@.dll ref/netstandard2.0/readme.txt"),
			pack("Marked", "lib/netstandard2.0/_._ lib/netstandard1.0/@.dll ref/net45/_._ build/net45/_._ build/netstandard2.0/Other.props"),
			pack("Contract", "lib/contract/@.dll lib/contract/More.dll lib/netstandard2.0/@.dll"),
			pack("AnyFolder", "lib/any/@.dll lib/netstandard2.0/@.dll build/any/@.props embed/any/@.dll contentFiles/any/any/a.txt"),
			pack("Locales", `lib/netstandard2.0/@.dll lib/netstandard2.0/de/@.resources.dll lib/netstandard2.0/agq-CM/@.resources.dll
				lib/netstandard2.0/zh-Hans/_._ lib/netstandard2.0/german/@.resources.dll lib/netstandard2.0/fil/@.dll lib/netstandard2.0/a/b/@.resources.dll`),
			pack("Spellings", "lib/net45/A.dll lib/net450/B.dll lib/netcoreapp5.0/A.dll lib/net5.0/B.dll lib/portable-net45+win8/C.dll lib/unheard1.0/D.dll"),
			pack("Listed", "lib/netstandard2.0/A.dll lib/netstandard2.0/B.dll ref/netstandard2.0/B.dll runtimes/win/lib/netstandard2.0/B.dll",
				`<references><group targetFramework="net45"><reference file="b.DLL" /></group><group><reference file="A.dll" /></group></references>`),
			pack("Inbox", "lib/net8.0/@.dll", `<frameworkAssemblies><frameworkAssembly assemblyName="System.Xml" targetFramework="net40, net45" />
				<frameworkAssembly assemblyName="System.Core" targetFramework="net45" /><frameworkAssembly assemblyName="System" /></frameworkAssemblies>
				<frameworkReferences><group targetFramework="net6.0"><frameworkReference name="Z.App" /><frameworkReference name="A.App" /></group></frameworkReferences>`),
			pack("OldCross", "buildCrossTargeting/@.props buildCrossTargeting/net45/@.targets build/net45/@.targets build/@.props build/net45/sub/@.props"),
		},
	}, {
		name: "runtimes", properties: net10 + runtimes("linux-musl-x64;win-x64;osx-arm64;linux-x64"),
		packages: []testkit.Package{
			pack("NearFramework", "lib/net10.0/@.dll runtimes/linux-x64/lib/netstandard2.0/@.dll runtimes/unix/lib/net8.0/@.dll runtimes/unix/lib/net8.0/@.xml runtimes/any/lib/net11.0/@.dll"),
			pack("Tie", "runtimes/linux-musl/native/m.so runtimes/linux-x64/native/x.so runtimes/unix-x64/native/u.so runtimes/linux/native/l.so"),
			pack("NativeAssets", "runtimes/win/nativeassets/net8.0/a.dll runtimes/win/native/b.dll runtimes/win-x64/native/c/d.dll runtimes/osx/nativeassets/net11.0/e runtimes/osx/native/_._"),
			pack("RuntimeCase", "lib/net8.0/@.dll runtimes/WIN/lib/net8.0/@.dll runtimes/true/native/x runtimes/win/lib/net8.0/de/@.resources.dll runtimes/linux/lib/any/@.dll"),
		},
	}, {
		name: "flags", properties: frameworks("net10.0;net8.0") + runtimes("linux-x64"),
		items: reference("NoCompile", `ExcludeAssets="compile" Aliases="a,b"`) + reference("NoRuntime", `ExcludeAssets="runtime;native" Aliases="True"`) +
			reference("NoBuild", `IncludeAssets="buildTransitive;compile"`) + reference("Nothing", `ExcludeAssets="all" GeneratePathProperty="true"`) +
			reference("Front", "") + `<ProjectReference Include="../middle/middle.csproj" /><ProjectReference Include="../folders/folders.csproj" ExcludeAssets="compile" />`,
		packages: []testkit.Package{
			pack("NoCompile", everything), pack("NoRuntime", everything), pack("NoBuild", everything), pack("Nothing", everything), pack("Behind", everything),
			pack("Front", "", `<dependencies><dependency id="Behind" exclude="Build,Analyzers" version="[1.0,2.0)" /><dependency id="Marked" /></dependencies>`),
		},
		logs: "NU1602",
	}, {
		name: "middle", properties: "<TargetFramework>net8.0</TargetFramework><Version>2.1.0-Beta+build</Version>",
		items: reference("Through", "") + reference("PlainBuild", "") + reference("Kept", `PrivateAssets="all"`) + `<PackageReference Include="Floats" Version="1.*" />`,
		packages: []testkit.Package{
			pack("Through", everything), pack("PlainBuild", "build/@.props buildMultiTargeting/@.props"), pack("Kept", everything), pack("Floats", "tools/a"),
		},
	}, {
		name: "order", properties: frameworks("net10.0;net8.0"),
		items: reference("A.Top", "") + reference("z_top", "") + reference("M-Top", ""),
		packages: []testkit.Package{
			pack("A.Top", "build/@.props tools/x", testkit.Depends("Y.Between", "1.0.0", "C.Low", "1.0.0")),
			pack("z_top", "build/@.props buildMultiTargeting/@.targets", testkit.Depends("C.Low", "1.0.0")),
			pack("M-Top", "build/@.props tools/x contentFiles/any/any/m.txt"), pack("Y.Between", "", testkit.Depends("B.Low", "1.0.0")),
			pack("B.Low", "build/@.props buildMultiTargeting/@.targets tools/x"), pack("C.Low", "build/@.props"),
		},
	}}
}

func contentScenarios() []scenario {
	const tree = `contentFiles/any/any/a.txt contentFiles/any/any/noext contentFiles/any/any/dir/b.txt contentFiles/any/any/dir/sub/c.cs contentFiles/any/any/other/d.CS`
	globs := scenario{name: "globs", properties: net10}
	for i, rule := range []string{
		`include="**"`, `include="**/*.*"`, `include="**.cs"`, `include="any/any/dir"`, `include="any/any/dir/"`, `include="any\any\*"`, `include="/any/any/a.txt"`,
		`include="./any/./any/*.txt"`, `include="../contentFiles/any/any/*"`, `include="../**"`, `include=""`, `include="ANY/*/d*r/**/*"`, `include="any/any/?.txt"`,
		`include="**/*.txt;**/*.cs"`, `include="any//a.txt"`, `include="**/dir/**"`, `include="**/**/b.txt"`, `include="any/any/**.*"`, `include="*"`, `include="any/any/a**t"`,
		`include="**" exclude="any/any/dir"`, `include="**" exclude="**/sub/"`, `include="**" exclude="**/*.cs"`, `include="**" exclude="*"`, `include="**" exclude="**/dir"`,
		`include="**" exclude="any/any/dir/*"`, `include="**" exclude="any/any/dir/**/*"`, `include="**" exclude="../**"`, `include="**" exclude="**"`, `include="**" exclude="**/d*"`,
	} {
		globs.packages = append(globs.packages, pack(fmt.Sprint("Glob", i), tree, rules(`<files `+rule+` buildAction="None" />`)))
	}
	return []scenario{globs, {
		name: "content", properties: frameworks("net10.0;net472"),
		packages: []testkit.Package{
			pack("Languages", `contentFiles/cs/net8.0/a.cs contentFiles/cs/any/b.cs contentFiles/VB/any/_._ contentFiles/fs/net45/a.fs contentFiles/any/netstandard2.0/a.txt
				contentFiles/c++/any/a.h contentFiles/Ada/any/x contentFiles/cs/loose.cs contentFiles/any/net11.0/never`),
			pack("Rules", `contentFiles/any/any/a/b.json contentFiles/any/any/a/c.xml.pp contentFiles/any/any/a/.pp contentFiles/any/any/d.PP contentFiles/any/any/true contentFiles/any/any/e/_._`,
				rules(`<files include="**" buildAction="embeddedresource" copyToOutput="true" /><files include="**/*.pp" flatten="true" buildAction="" />
					<files include="**/d.*" copyToOutput="false" buildAction="Content" />`)),
			pack("Odd", `contentFiles/any/any/a&b'c.txt contentFiles/any/any/%3Cx%3E%22%20$(y);z contentFiles/any/any/é/ü😀.txt contentFiles/any/any/tab%09line%0A.txt`,
				rules(`<files include="**" copyToOutput="true" />`)),
			pack("OnlyMarker", "contentFiles/cs/any/_._"),
		},
	}, {
		name: "unwritten", properties: net10 + "<_RestoreSkipContentFileWrite>true</_RestoreSkipContentFileWrite>", items: reference("Rules", ""),
	}, {
		name: "elsewhere", properties: net10 + "<RestorePackagesPath>../R&amp;D é</RestorePackagesPath>", items: reference("Upper", "") + reference("Languages", ""),
	}}
}

func fallbackScenarios() []scenario {
	old := reference("Desktop", "") + reference("Split", "") + reference("OldBuild", "")
	return []scenario{{
		name: "assetfallback", properties: frameworks("net10.0;net8.0") + runtimes("win-x64"), logs: "NU1701",
		packages: []testkit.Package{
			pack("Desktop", "lib/net45/@.dll lib/net48/@.dll runtimes/win/lib/net45/@.dll contentFiles/any/net45/a.txt build/net45/@.props"),
			pack("Split", "lib/net45/@.dll build/@.targets"), pack("OldBuild", "build/net472/@.props"),
			pack("OnlyEmbed", "embed/net8.0/@.dll embed/net45/@.dll runtimes/win/nativeassets/net8.0/a"),
		},
	}, {
		name: "packagefallback", items: old,
		properties: net10 + "<DisableImplicitAssetTargetFallback>true</DisableImplicitAssetTargetFallback><PackageTargetFallback>net45;net48</PackageTargetFallback>",
	}, {
		name: "windows", properties: frameworks("net10.0-windows;net8.0-windows7.0;netcoreapp3.1"), items: old, logs: "NU1701",
	}, {
		name: "version3", properties: frameworks("net10.0-windows;netstandard2.0") + runtimes("win-x64") + "<SdkAnalysisLevel>9.0.100</SdkAnalysisLevel>", items: old, logs: "NU1701",
	}, {
		name: "aliases", items: reference("Upper", `Aliases="x" Condition="'$(TargetFramework)' == 'second'"`) + reference("Languages", `GeneratePathProperty="true"`),
		properties: frameworks("second;First") + "<_TargetFrameworkVersionWithoutV>10.0</_TargetFrameworkVersionWithoutV><EnableSdkContainerSupport>false</EnableSdkContainerSupport><TargetFrameworkIdentifier>.NETCoreApp</TargetFrameworkIdentifier><TargetFrameworkVersion>v10.0</TargetFrameworkVersion>",
	}, {
		name: "android", logs: "NU1703", packages: []testkit.Package{pack("Mono", "lib/monoandroid90/@.dll"), pack("MonoMarker", "lib/monoandroid90/_._")},
		properties: "<TargetFramework>droid</TargetFramework><TargetFrameworkIdentifier>.NETCoreApp</TargetFrameworkIdentifier><TargetFrameworkVersion>v11.0</TargetFrameworkVersion>" +
			"<TargetPlatformMoniker>android,Version=36.0</TargetPlatformMoniker><SdkAnalysisLevel>11.0.100</SdkAnalysisLevel><NETCoreAppMaximumVersion>11.0</NETCoreAppMaximumVersion>" +
			"<RestoreEnablePackagePruning>false</RestoreEnablePackagePruning>",
	}, {
		name: "dual", packages: []testkit.Package{pack("Cpp", "build/native/@.targets lib/native/@.dll"), pack("Both", "build/native/@.targets lib/net8.0/@.dll")},
		properties: net10 + "<CLRSupport>NetCore</CLRSupport>",
	}}
}

func failingScenarios() []scenario {
	types := func(list string) string { return "<packageTypes>" + list + "</packageTypes>" }
	return []scenario{{
		name: "incompatible", properties: frameworks("netstandard1.3;net40") + runtimes("win-x64"), logs: "NU1201 NU1202",
		items: reference("Newer", "") + reference("NoCode", "") + reference("Single", `ExcludeAssets="compile"`) + reference("Satellite", `ExcludeAssets="runtime"`) +
			reference("Nothing", `ExcludeAssets="compile;runtime"`) + `<ProjectReference Include="../order/order.csproj" />`,
		packages: []testkit.Package{
			pack("Newer", "lib/net8.0/@.dll ref/net10.0/@.dll embed/net9.0/@.dll lib/MonoTouch10/_._ lib/odd/@.dll lib/spaced%20/@.dll lib/net7.0/sub/@.dll runtimes/win/lib/net6.0/@.dll contentFiles/cs/net5.0/a"),
			pack("NoCode", "lib/readme.txt"), pack("Single", "lib/net8.0-windows7.0/@.dll"), pack("Satellite", "lib/netstandard1.0/de/@.resources.dll lib/net40/de/@.resources.dll"),
		},
	}, {
		name: "types", properties: net10, logs: "NU1212 NU1213",
		packages: []testkit.Package{
			pack("Tool", "tools/net8.0/any/@.dll", types(`<packageType name="dotnettool" />`)),
			pack("Platform", "", types(`<packageType name="DotnetPlatform" version="0.0" /><packageType name="Dependency" />`)),
			pack("Versioned", "", types(`<packageType name="DotnetTool" version="1.0" /><packageType name="DotnetPlatform" version="0.0.0" />`)),
		},
	}, {
		name: "unimplemented", properties: net10 + runtimes("linux-x64;win-x64") +
			"<ValidateRuntimeIdentifierCompatibility>true</ValidateRuntimeIdentifierCompatibility>", logs: "NU1203",
		packages: []testkit.Package{
			{ID: "Ref1", Version: "1.0", Files: map[string]string{"ref/net8.0/One.dll": ""}}, pack("Ref2", "ref/net8.0/Two.dll"),
			pack("Ref3", "ref/net8.0/_._ runtimes/win/lib/net8.0/ONE.ni.dll"), pack("Ref4", "ref/net8.0/Four.dll ref/net8.0/Five.exe"),
		},
	}, {
		name: "missing", properties: net10, items: reference("Absent", "") + reference("NoCode", "") + reference("Upper", ""), logs: "NU1101",
	}, {
		name: "cycle", properties: net10, items: reference("Ring1", ""), logs: "NU1108",
		packages: []testkit.Package{
			pack("Ring1", "build/@.props", testkit.Depends("Ring2", "1.0.0")), pack("Ring2", "build/@.props", testkit.Depends("Ring1", "1.0.0")),
		},
	}, {
		name: "unresolved", properties: frameworks("net10.0;net472") + runtimes("win-x64"), items: `<PackageReference Include="Upper" />`, logs: "NU1015",
	}, {
		name: "Twin", properties: "<TargetFramework>netstandard2.0</TargetFramework>",
	}, {
		name: "namesake", properties: frameworks("net10.0;net472"), packages: []testkit.Package{pack("Twin", "lib/net45/@.dll build/@.props")},
		items: reference("Twin", `Condition="'$(TargetFramework)' == 'net472'"`) + `<ProjectReference Include="../Twin/Twin.csproj" Condition="'$(TargetFramework)' != 'net472'" />`,
	}}
}
