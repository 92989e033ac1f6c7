package run

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// generator writes random projects over a few names, so that their parts often meet.
type generator struct {
	*rand.Rand
	// items and metadata say which references may appear.
	items, metadata bool
}

func (g *generator) pick(choices ...string) string { return choices[g.IntN(len(choices))] }

func (g *generator) oneIn(n int) bool { return g.IntN(n) == 0 }

func (g *generator) repeat(least, most int, separator string, part func() string) string {
	parts := make([]string, least+g.IntN(most-least+1))
	for i := range parts {
		parts[i] = part()
	}
	return strings.Join(parts, separator)
}

func (g *generator) property() string { return g.pick("P", "Q", "R", "p", "Global") }

func (g *generator) itemType() string { return g.pick("A", "B", "C", "a") }

func (g *generator) custom() string { return g.pick("m", "n", "M") }

func (g *generator) metadataName() string {
	if g.oneIn(3) {
		return g.pick("Identity", "Filename", "Extension", "RelativeDir", "FullPath", "Directory", "RecursiveDir", "RootDir", "DefiningProjectName")
	}
	return g.custom()
}

func (g *generator) literal() string {
	if g.oneIn(2) {
		return g.pick("x", "X", "y", "z", "1", "true")
	}
	return g.pick("x;y", " x ", "x%3By", "%24(P)", "%40(A)", "50%", "%2541", "1.0", "1.0.0", "0x1", "01", "-1", "off", "!false", "Yes", "a.txt", "A.TXT",
		`dir\b.txt`, "dir/b.txt", `dir\\sub\`, `none\b`, `.\a.txt`, "./x", "x/", "dir/../x", `\usr\x`, `..\x`, "dir//c", ".hidden", "x.", "é", "É", "a b", "x,y", "(", "$", "@")
}

func (g *generator) wildcard() string {
	return g.pick("*.txt", "**/*.txt", `dir\*`, "dir/**", `dir\**\*.cs`, "d*/*.txt", "?.txt", "./*.txt", "**/sub/*", "*/*/*.*", "none/*", "a**", "x*", "%2A.txt", "**/b.*", "dir/../*.txt",
		"$(MSBuildProjectDirectory)/dir/**", "$(MSBuildProjectDirectory)/*/b.txt", "dir/sub/../**/*.cs", "**/sub/**", "dir//*.txt")
}

func (g *generator) function() string {
	p := g.property()
	switch g.IntN(9) {
	case 0:
		return "$(" + p + g.pick(".Length", ".ToUpper()", ".Trim()", ".Trim().Length", ".Split(`;`)", ".Split(`;`)[0]", ".Split(`.`).Length", " .ToLower( )") + ")"
	case 1:
		return fmt.Sprintf("$(%s.Replace(`%s`, `%s`))", p, g.literal(), g.literal())
	case 2:
		return fmt.Sprintf("$(%s.%s(`%s`))", p, g.pick("Contains", "StartsWith", "EndsWith"), g.literal())
	case 3:
		return fmt.Sprintf("$([MSBuild]::%s($(%s)))", g.pick("Escape", "Unescape", "EnsureTrailingSlash"), p)
	case 4:
		return fmt.Sprintf("$([MSBuild]::ValueOrDefault(`$(%s)`, `%s`))", p, g.literal())
	case 5:
		return fmt.Sprintf("$([System.IO.Path]::Combine(`%s`, `$(%s)`))", g.literal(), p)
	case 6:
		return fmt.Sprintf("$([MSBuild]::Add($(%s.Length), 2))", p)
	case 7:
		if g.metadata {
			return fmt.Sprintf("$([System.String]::Copy(`%s`).ToUpper())", g.metadataReference())
		}
	}
	return g.pick("$()", "$( P )", "$(MSBuildThisFileName)", "$(MSBuildProjectDirectory)", "$(MSBuildThisFileDirectory)", "$(P")
}

func (g *generator) metadataReference() string {
	if g.oneIn(4) {
		return "%(" + g.metadataName() + ")"
	}
	return "%(" + g.itemType() + "." + g.metadataName() + ")"
}

func (g *generator) vector() string {
	steps := g.repeat(0, 2, "", func() string {
		switch g.IntN(7) {
		case 0, 1:
			return "->'" + g.pick("", "", "p", "$(P)", `dir\`) + "%(" + g.metadataName() + ")" + g.pick("", "", ".o", ";s", "%(n)") + "'"
		case 2:
			return fmt.Sprintf("->%s('%s', '%s')", g.pick("WithMetadataValue", "WithoutMetadataValue", "AnyHaveMetadataValue"), g.metadataName(), g.literal())
		case 3:
			return fmt.Sprintf(" -> %s('%s')", g.pick("Metadata", "HasMetadata"), g.metadataName())
		case 4:
			return "->" + g.pick("ToUpper()", "Replace('x', 'y')", "Combine('k')", "DirectoryName()", "Exists()", "Filename()", "FullPath()", "get_Length()", "GetPathsOfAllDirectoriesAbove()")
		}
		return "->" + g.pick("Count()", "Distinct()", "DistinctWithCase()", "Reverse()", "ClearMetadata()")
	})
	if g.oneIn(2) {
		steps = ""
	}
	return "@(" + g.itemType() + steps + g.pick("", "", "", "", "", ", '|'", ",''") + ")"
}

func (g *generator) atom() string {
	switch n := g.IntN(10); {
	case n < 2:
		return "$(" + g.property() + ")"
	case n < 3:
		return g.function()
	case n < 5 && g.metadata:
		return g.metadataReference()
	}
	return g.literal()
}

func (g *generator) text() string {
	return g.repeat(1, 2, g.pick("", "", ";", `\`), func() string {
		if g.items && g.oneIn(4) {
			return g.vector()
		}
		return g.atom()
	})
}

func (g *generator) specs() string {
	return g.repeat(1, 3, ";", func() string {
		switch n := g.IntN(10); {
		case n < 3:
			return g.vector()
		case n < 4:
			return g.wildcard()
		}
		return g.atom()
	})
}

func (g *generator) condition(depth int) string {
	switch n := g.IntN(12); {
	case n < 2 && depth < 2:
		return "(" + g.condition(depth+1) + g.pick(" and ", " Or ", " AND!") + "(" + g.condition(depth+1) + "))"
	case n < 3:
		return g.pick("Exists", "!exists", "HasTrailingSlash") + "('" + g.text() + "')"
	case n < 4:
		number := func() string {
			return g.pick("1", "2", "1.0", "'1.0.0'", "1.10", "1.9", "0x2", "'2.0.1'", "-1", "$(P.Length)", "'1.2.3.4'", "$(MSBuildToolsVersion)", ".5")
		}
		return number() + g.pick(" &lt; ", "&lt;=", " > ", " >= ", "==", " != ") + number()
	case n < 5:
		return g.pick("true", "'no'", "!false", "$(P.Contains('x'))", "(1==1) == on", "$(Q) == x", "$(Q)!=''")
	}
	return "'" + g.text() + "'" + g.pick(" == ", "!=") + "'" + g.pick("", g.literal(), g.atom()) + "'"
}

func (g *generator) maybeCondition() string {
	if g.oneIn(3) {
		return ` Condition="` + g.condition(0) + `"`
	}
	return ""
}

func (g *generator) element(name, content string) string {
	return "<" + name + g.maybeCondition() + ">" + content + "</" + name + ">"
}

func (g *generator) properties(inTarget bool) string {
	g.items, g.metadata = inTarget, false
	start := "<PropertyGroup" + g.pick("", "", g.maybeCondition()) + ">\n"
	return start + g.repeat(1, 3, "\n", func() string {
		g.metadata = inTarget && g.oneIn(2)
		if !inTarget && g.oneIn(12) {
			return g.element(g.property(), g.vector())
		}
		return g.element(g.property(), g.text())
	}) + "\n</PropertyGroup>"
}

func (g *generator) definitions() string {
	g.items, g.metadata = false, false
	name, itemType := g.custom(), g.itemType()
	value := g.pick(g.text(), "%(Filename)d", "%(m)+", "%(A.n)")
	return fmt.Sprintf("<ItemDefinitionGroup><%s>%s</%[1]s></ItemDefinitionGroup>", itemType, g.element(name, value))
}

func (g *generator) item(inTarget bool) string {
	g.items, g.metadata = true, inTarget && g.oneIn(3)
	itemType, operation := g.itemType(), g.pick("Include", "Include", "Include", "Remove", "Update")
	start := "<" + itemType + " " + operation + `="` + g.specs() + `"` + g.maybeCondition()
	switch {
	case operation == "Remove" && g.oneIn(4):
		return fmt.Sprintf(`<%s Remove="@(%s)" MatchOnMetadata="%s" MatchOnMetadataOptions="%s" />`,
			itemType, g.itemType(), g.pick("m", "m;n", "Filename"), g.pick("CaseSensitive", "CaseInsensitive", "PathLike"))
	case operation == "Remove":
		return start + " />"
	case operation == "Include" && g.oneIn(4):
		start += ` Exclude="` + g.specs() + `"`
	case inTarget && g.oneIn(3):
		start += g.pick(` KeepMetadata="m"`, ` RemoveMetadata="m"`, ` RemoveMetadata="N;M"`, ` KeepDuplicates="false"`)
	}
	g.metadata = g.oneIn(3)
	if g.oneIn(3) {
		start += " " + g.custom() + `="` + g.text() + `"`
	}
	return start + ">" + g.repeat(0, 2, "", func() string { return g.element(g.custom(), g.text()) }) + "</" + itemType + ">"
}

func (g *generator) itemGroup(inTarget bool) string {
	g.items, g.metadata = true, false
	start := "<ItemGroup" + g.pick("", "", g.maybeCondition()) + ">\n"
	return start + g.repeat(1, 3, "\n", func() string { return g.item(inTarget) }) + "\n</ItemGroup>"
}

func (g *generator) step() string {
	switch n := g.IntN(8); {
	case n < 2:
		return g.properties(true)
	case n < 3:
		g.items, g.metadata = true, g.oneIn(2)
		output := g.pick(`ItemName="`+g.itemType()+`"`, `PropertyName="`+g.property()+`"`)
		return `<RemoveDuplicates Inputs="` + g.specs() + `"` + g.maybeCondition() + `><Output TaskParameter="Filtered" ` + output + ` /></RemoveDuplicates>`
	}
	return g.itemGroup(true)
}

// target writes the target T<number>. Dependencies point only to higher numbers, so cycles are rare.
func (g *generator) target(number, count int) string {
	later := func() string { return fmt.Sprint("T", number+1+g.IntN(count-number-1)) }
	g.items, g.metadata = true, false
	start := fmt.Sprintf(`<Target Name="T%d"`, number) + g.pick("", g.maybeCondition())
	body := fmt.Sprintf("<PropertyGroup><Order>$(Order)%d</Order></PropertyGroup>\n", number) + g.repeat(0, 2, "\n", g.step)
	if number < count-1 && g.oneIn(2) {
		start += ` DependsOnTargets="` + g.repeat(1, 2, ";", later) + `"`
	}
	if number < count-1 && g.oneIn(6) {
		body += `<CallTarget Targets="` + later() + `" />` + g.step()
	}
	if number > 0 && !g.oneIn(4) {
		start += fmt.Sprintf(` %s="T%d"`, g.pick("BeforeTargets", "AfterTargets"), g.IntN(number))
	}
	if g.oneIn(4) {
		start += ` Outputs="%(` + g.itemType() + "." + g.metadataName() + `)"`
	}
	return start + ">\n" + body + "\n</Target>"
}

// project writes the content of a Project element, whose work starts at target T0.
func (g *generator) project() string {
	text := `<ItemGroup><A Include="x;a.txt" m="1" n="x" /><A Include="dir/b.txt" m="X" n="" /><B Include="X;y" m="x" n="1" /></ItemGroup>` + "\n"
	text += g.repeat(1, 4, "\n", func() string {
		switch n := g.IntN(10); {
		case n < 3:
			return g.properties(false)
		case n < 4:
			return g.definitions()
		case n < 5:
			g.items, g.metadata = false, false
			return `<Choose><When Condition="` + g.condition(0) + `">` + g.properties(false) + "</When><Otherwise>" + g.itemGroup(false) + "</Otherwise></Choose>"
		}
		return g.itemGroup(false)
	})
	count := 1 + g.IntN(4)
	for number := range count {
		text += "\n" + g.target(number, count)
	}
	return text
}
