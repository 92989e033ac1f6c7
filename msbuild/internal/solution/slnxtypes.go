package solution

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/antchfx/xmlquery"

	"nugo/internal/ordinal"
)

// projectType is a kind of project in a .slnx file, with the rules that its projects start from.
type projectType struct {
	id, name, extension, basedOn string
	rules                        []rule
}

// typeTable holds the file's own types, which come first, and the built-in ones.
type typeTable struct {
	own, builtIn []projectType
	common       []rule // of the type with no name, id or extension: they follow every type's rules
}

func builtInTypes() []projectType {
	anyCPU := []rule{{dimension: platformDimension, value: "AnyCPU"}}
	native := []rule{
		{platformDimension, configuration{platform: "AnyCPU"}, "x64"},
		{platformDimension, configuration{platform: "x86"}, "Win32"},
	}
	return []projectType{
		{id: sdkCSharpType, name: "Common C#", rules: anyCPU},
		{id: sdkVisualBasic, name: "Common VB", rules: anyCPU},
		{id: sdkFSharpType, name: "Common F#", rules: anyCPU},
		{id: csharpType, name: "C#", extension: ".csproj", rules: anyCPU},
		{id: visualBasicType, name: "VB", extension: ".vbproj", rules: anyCPU},
		{id: fsharpType, name: "F#", extension: ".fsproj", rules: anyCPU},
		{id: websiteType, name: "Website", extension: ".webproj", rules: anyCPU},
		{id: cppType, name: "VC", extension: ".vcxproj", rules: native},
		{id: "F14B399A-7131-4C87-9E4B-1186C45EF12D", name: "SSRS", extension: ".rptproj", rules: noPlatform()},
		unbuilt(cppType, "", ".vcxitems"),
		unbuilt(folderType, "Folder", ""),
		unbuilt("D954291E-2A0B-460D-934E-DC6B0785DB48", "Shared", ".shproj"),
		unbuilt("911E67C6-3D85-4FCE-B560-20A9C3E3FF48", "Exe", ".exe"),
		unbuilt("54A90642-561A-4BB1-A94E-469ADEE60C69", "Javascript", ".esproj"),
		unbuilt("9092AA53-FB77-4645-B42D-1CCCA6BD08BD", "Node.js", ".njsproj"),
		unbuilt("151D2E53-A2C4-4D7D-83FE-D05416EBD58E", "Deploy", ".deployproj"),
		unbuilt("54435603-DBB4-11D2-8724-00A0C9A8B90C", "Installer", ".vsproj"),
		unbuilt("930C7802-8A8C-48F9-8165-68863BCCD9DD", "Wix", ".wixproj"),
		unbuilt("00D1A9C2-B5F0-4AF3-8072-F6C62B433612", "SQL", ".sqlproj"),
		unbuilt("0C603C2C-620A-423B-A800-4F3E2F6281F1", "U-SQL-DB", ".usqldbproj"),
		unbuilt("182E2583-ECAD-465B-BB50-91101D7C24CE", "U-SQL", ".usqlproj"),
		unbuilt("A07B5EB6-E848-4116-A8D0-A826331D98C6", "Fabric", ".sfproj"),
		unbuilt("CC5FD16D-436D-48AD-A40C-5A424C6E3E79", "Cloud Computing", ".ccproj"),
		unbuilt("E53339B2-1760-4266-BCC7-CA923CBCF16C", "Docker", ".dcproj"),
	}
}

func unbuilt(id, name, extension string) projectType {
	return projectType{id: id, name: name, extension: extension, rules: noBuild()}
}

func noBuild() []rule    { return []rule{{dimension: buildDimension, value: "false"}} }
func noPlatform() []rule { return []rule{{dimension: platformDimension, value: missingValue}} }

func readTypeTable(section *xmlquery.Node) (typeTable, error) {
	table := typeTable{builtIn: builtInTypes()}
	for _, node := range children(section, "ProjectType") {
		rules, err := readRules(node)
		if err != nil {
			return table, err
		}
		if ordinal.EqualFold(attribute(node, "IsBuildable"), "false") {
			rules = noBuild()
		} else if ordinal.EqualFold(attribute(node, "SupportsPlatform"), "false") {
			rules = append(noPlatform(), rules...)
		}
		own := projectType{normalizeGUID(attribute(node, "TypeId")), attribute(node, "Name"), attribute(node, "Extension"), attribute(node, "BasedOn"), rules}
		if own.extension != "" {
			own.extension = "." + strings.TrimPrefix(own.extension, ".")
		}
		if own.id == "" && own.name == "" && own.extension == "" {
			table.common = rules
		}
		table.own = append(table.own, own)
	}
	return table, nil
}

// find returns the type id and the rules for a project's Type attribute, which may be empty, and its extension.
func (t typeTable) find(label, extension string) (id string, rules []rule, err error) {
	name := label
	if isGUID(label) {
		id, name = normalizeGUID(label), ""
	}
	found := t.lookup(id, name, extension)
	if found == nil && id != "" {
		return id, nil, nil
	}
	for depth := 0; found != nil; depth++ {
		id, rules = cmp.Or(id, found.id), slices.Concat(found.rules, rules)
		if found.basedOn == "" && id != "" {
			return id, slices.Concat(rules, t.common), nil
		}
		if depth > len(t.own) {
			break
		}
		if base := found.basedOn; isGUID(base) {
			found = t.lookup(normalizeGUID(base), "", "")
		} else {
			found = t.lookup("", base, base)
		}
	}
	return "", nil, fmt.Errorf("the project type %q is not known; give the project a Type", cmp.Or(label, extension))
}

// lookup prefers the type that the extension implies, if the id and name do not contradict it.
func (t typeTable) lookup(id, name, extension string) *projectType {
	hasName := func(p projectType) bool { return name != "" && ordinal.EqualFold(p.name, name) }
	hasID := func(p projectType) bool { return id != "" && p.id == id }
	hasExtension := func(p projectType) bool { return extension != "" && ordinal.EqualFold(p.extension, extension) }
	isImplied := func(p projectType) bool {
		return hasExtension(p) && (id == "" || hasID(p)) && (name == "" || hasName(p))
	}
	for _, types := range [][]projectType{t.own, t.builtIn} {
		for _, matches := range []func(projectType) bool{isImplied, hasName, hasID} {
			if i := slices.IndexFunc(types, matches); i >= 0 {
				return &types[i]
			}
		}
	}
	// A name that is not known gives way to the extension.
	if name != "" {
		return t.lookup(id, "", extension)
	}
	return nil
}

func isGUID(text string) bool {
	digits := strings.ReplaceAll(normalizeGUID(text), "-", "")
	return len(digits) == 32 && strings.Trim(digits, "0123456789ABCDEF") == ""
}
