package syntax

import (
	"slices"
	"strings"

	"nugo/internal/ordinal"
	"nugo/msbuild/internal/model"
)

const namespace = "http://schemas.microsoft.com/developer/msbuild/2003"

// checker refuses what MSBuild refuses when it loads a file, whether or not the element would ever be evaluated.
type checker struct {
	document *Document
	err      error
}

func check(document *Document) error {
	c := checker{document: document}
	root := &document.Root
	c.require(root, root.Name == "Project", "is not <Project>")
	c.require(root, root.Get("xmlns") == "" || root.Get("xmlns") == namespace, "has a foreign namespace")
	c.require(root, root.Text == "", "holds text")
	extensions := 0
	for i := range root.Children {
		switch e := &root.Children[i]; e.Name {
		case "ProjectExtensions":
			extensions++
			c.require(e, extensions == 1 && len(e.Attributes) == 0, "is repeated or has attributes")
		case "Import":
			c.importElement(e)
		case "ImportGroup":
			c.container(e, c.importElement)
		case "Sdk":
			c.require(e, e.Get("Name") != "", "has no name")
		case "UsingTask":
			c.usingTask(e)
		case "Target":
			c.target(e)
		default:
			c.conditional(e)
		}
	}
	return c.err
}

func (c *checker) require(e *Element, ok bool, problem string) {
	if !ok && c.err == nil {
		c.err = c.document.errorAt(e.Offset, "element <"+e.Name+"> "+problem)
	}
}

// attributes allows Condition, Label and the given names.
func (c *checker) attributes(e *Element, allowed ...string) {
	for _, a := range e.Attributes {
		if a.Name != "Condition" && a.Name != "Label" && !slices.Contains(allowed, a.Name) {
			c.require(e, false, "has the unknown attribute "+a.Name)
		}
	}
}

func (c *checker) container(e *Element, child func(*Element), allowed ...string) {
	c.attributes(e, allowed...)
	c.children(e, child)
}

func (c *checker) children(e *Element, child func(*Element)) {
	c.require(e, e.Text == "", "holds text")
	for i := range e.Children {
		child(&e.Children[i])
	}
}

func (c *checker) unexpected(e *Element) { c.require(e, false, "is not allowed here") }

// conditional checks what may stand both in a project and in a Choose.
func (c *checker) conditional(e *Element) {
	switch e.Name {
	case "PropertyGroup":
		c.container(e, c.property)
	case "ItemGroup":
		c.container(e, func(item *Element) { c.item(item, false) })
	case "ItemDefinitionGroup":
		c.container(e, c.definition)
	case "Choose":
		c.choose(e)
	default:
		c.unexpected(e)
	}
}

func (c *checker) choose(e *Element) {
	c.require(e, len(e.Attributes) == 0 && len(e.Children) > 0 && e.Children[0].Name == "When", "must start with <When> and have no attributes")
	c.children(e, func(branch *Element) {
		isWhen := branch.Name == "When" && branch.Get("Condition") != ""
		isOtherwise := branch.Name == "Otherwise" && len(branch.Attributes) == 0 && branch == &e.Children[len(e.Children)-1]
		c.require(branch, isWhen || isOtherwise, "is not a valid branch")
		c.container(branch, c.conditional)
	})
}

func (c *checker) importElement(e *Element) {
	c.require(e, e.Name == "Import" && e.Get("Project") != "", "is not an import of a project")
	c.container(e, c.unexpected, "Project", "Sdk", "Version", "MinimumVersion")
}

func (c *checker) usingTask(e *Element) {
	c.require(e, e.Get("TaskName") != "" && (e.Get("AssemblyName") == "") != (e.Get("AssemblyFile") == ""), "needs a name and one assembly")
	c.container(e, func(child *Element) {
		c.require(child, (child.Name == "ParameterGroup" || child.Name == "Task") && e.Get("TaskFactory") != "", "is not allowed here")
	}, "TaskName", "AssemblyFile", "AssemblyName", "TaskFactory", "Architecture", "Runtime", "RequiredPlatform", "RequiredRuntime", "Override")
}

func (c *checker) property(e *Element) {
	c.attributes(e)
	c.require(e, IsName(e.Name) && !IsReservedProperty(e.Name), "has an invalid or reserved name")
}

func (c *checker) metadata(e *Element) {
	c.attributes(e)
	c.require(e, isMetadataName(e.Name), "has an invalid or reserved name")
}

func (c *checker) metadataAttribute(e *Element, name string) {
	misspelt := slices.ContainsFunc(itemAttributes(), func(known string) bool { return ordinal.EqualFold(known, name) })
	if !isMetadataName(name) || name[0] == '_' || misspelt {
		c.require(e, false, "has the unknown attribute "+name)
	}
}

func (c *checker) definition(e *Element) {
	c.require(e, IsItemType(e.Name), "has an invalid or reserved name")
	for _, a := range e.Attributes {
		if a.Name != "Condition" && a.Name != "Label" {
			c.metadataAttribute(e, a.Name)
		}
	}
	c.children(e, func(child *Element) {
		c.metadata(child)
		c.require(child, !strings.Contains(child.Text, "@("), "refers to items in a definition")
	})
}

func (c *checker) item(e *Element, inTarget bool) {
	c.require(e, IsItemType(e.Name), "has an invalid or reserved name")
	operations := 0
	for _, a := range e.Attributes {
		if a.Name == "Include" || a.Name == "Remove" || a.Name == "Update" {
			operations++
			c.require(e, a.Value != "", "has an empty operation")
		} else if !IsItemAttribute(a.Name) {
			c.metadataAttribute(e, a.Name)
		}
	}
	c.require(e, operations == 1 || operations == 0 && inTarget, "needs one of Include, Remove and Update")
	c.require(e, e.Get("Exclude") == "" || e.Get("Include") != "", "has Exclude without Include")
	c.require(e, e.Get("Remove") == "" || len(e.Children) == 0, "has metadata and Remove")
	c.children(e, c.metadata)
}

func (c *checker) target(e *Element) {
	c.require(e, e.Get("Name") != "" && !strings.ContainsAny(e.Get("Name"), "$@()%*?."), "has an invalid name")
	handlers := false
	c.container(e, func(child *Element) {
		c.require(child, !handlers || child.Name == "OnError", "follows <OnError>")
		switch child.Name {
		case "PropertyGroup":
			c.container(child, c.property)
		case "ItemGroup":
			c.container(child, func(item *Element) { c.item(item, true) })
		case "OnError":
			handlers = true
			c.require(child, child.Get("ExecuteTargets") != "", "names no targets")
			c.container(child, c.unexpected, "ExecuteTargets")
		case "ItemDefinitionGroup":
			c.unexpected(child)
		default:
			c.task(child)
		}
	}, "Name", "Inputs", "Outputs", "KeepDuplicateOutputs", "DependsOnTargets", "BeforeTargets", "AfterTargets", "Returns")
}

func (c *checker) task(e *Element) {
	for _, a := range e.Attributes {
		for _, special := range [...]string{"Condition", "ContinueOnError", "MSBuildRuntime", "MSBuildArchitecture"} {
			c.require(e, a.Name == special || !ordinal.EqualFold(a.Name, special), "misspells an attribute")
		}
	}
	c.children(e, func(output *Element) {
		oneTarget := (output.Find("ItemName") == nil) != (output.Find("PropertyName") == nil) && output.Get("ItemName")+output.Get("PropertyName") != ""
		valid := output.Name == "Output" && output.Get("TaskParameter") != "" && oneTarget && !IsReservedProperty(output.Get("PropertyName"))
		c.require(output, valid, "is not a valid output")
		c.container(output, c.unexpected, "TaskParameter", "ItemName", "PropertyName")
	})
}

func itemAttributes() []string {
	return []string{"Include", "Condition", "Exclude", "Remove", "Update", "Label",
		"KeepMetadata", "RemoveMetadata", "KeepDuplicates", "MatchOnMetadata", "MatchOnMetadataOptions"}
}

// IsItemAttribute reports whether an attribute of an item element is part of the language. Any other is metadata.
func IsItemAttribute(name string) bool { return slices.Contains(itemAttributes(), name) }

// IsItemType reports whether items can have this type.
func IsItemType(name string) bool { return IsName(name) && !isKeyword(name) }

func isMetadataName(name string) bool {
	return IsItemType(name) && model.WellKnownNamed(name) == model.Custom
}

func isKeyword(name string) bool {
	switch name {
	case "VisualStudioProject", "Target", "PropertyGroup", "Output", "ItemGroup", "UsingTask", "ProjectExtensions", "OnError",
		"ImportGroup", "Choose", "When", "Otherwise":
		return true
	}
	return false
}

// IsReservedProperty reports whether neither a project nor the environment may set a property.
func IsReservedProperty(name string) bool {
	if !ordinal.HasPrefixFold(name, "MSBuild") {
		return isKeyword(name)
	}
	switch strings.ToLower(name[len("MSBuild"):]) {
	case "projectdirectory", "projectdirectorynoroot", "projectfile", "projectextension", "projectfullpath", "projectname",
		"thisfiledirectory", "thisfiledirectorynoroot", "thisfile", "thisfileextension", "thisfilefullpath", "thisfilename",
		"binpath", "projectdefaulttargets", "toolspath", "toolsversion", "runtimetype", "startupdirectory", "nodecount",
		"lasttaskresult", "programfiles32", "assemblyversion", "version", "interactive", "disablefeaturesfromversion":
		return true
	}
	return false
}
