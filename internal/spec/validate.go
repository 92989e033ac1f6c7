package spec

import (
	"fmt"
	"slices"
	"strings"

	"nugo/internal/diag"
	"nugo/internal/ordinal"
)

// Validate returns the errors for which NuGet refuses the whole graph before it restores anything.
// They concern the first project that is at fault.
func (g *Graph) Validate() []diag.Diagnostic {
	for _, p := range g.Projects {
		if p.Unreadable != "" {
			continue
		}
		if fault, details := p.fault(); fault != "" {
			return append(details, invalidInput(fault, p.Path))
		}
	}
	if len(g.Roots) == 0 {
		return []diag.Diagnostic{invalidInput("Restore request does not contain any projects to restore.", "")}
	}
	return nil
}

func invalidInput(fault, file string) diag.Diagnostic {
	if file == "" {
		return diag.Errorf("", "Invalid restore input. %s", fault)
	}
	return diag.Errorf("", "Invalid restore input. %s Input files: %s.", fault, file)
}

// fault describes the first thing that is wrong with the project, if anything is.
func (p *Project) fault() (fault string, details []diag.Diagnostic) {
	hasPackages := slices.ContainsFunc(p.Targets, func(t *Target) bool { return len(t.Dependencies) > 0 })
	switch {
	case p.Path == "":
		return "Missing required property 'FilePath'.", nil
	case p.Name == "":
		return "Missing required property 'Name'.", nil
	case p.UniqueName == "":
		return "Missing required property 'ProjectUniqueName'.", nil
	case p.Style == DotnetCliTool:
		if len(p.Targets) != 1 || len(p.Targets[0].Dependencies) != 1 {
			return "Invalid restore input. " + p.Name, nil
		}
	case ordinal.HasSuffixFold(p.Path, ".xproj"):
		return "Invalid input 'ProjectPath'. XProj support has been removed. Support for XProj and standalone project.json files has been removed, " +
			"to continue working with legacy projects use NuGet 3.5.x from https://nuget.org/downloads", nil
	case p.Style == PackageReference:
		if details = p.invalidFrameworks(); details != nil {
			return "One or more invalid frameworks were detected.", details
		}
		return p.packageReferenceFault(), nil
	case hasPackages:
		return "Invalid input combination. Property 'dependencies' is not allowed.", nil
	}
	return "", nil
}

func (p *Project) invalidFrameworks() []diag.Diagnostic {
	var errors []diag.Diagnostic
	for _, target := range p.Targets {
		if !target.Framework.IsSpecific() {
			invalid := diag.Errorf("NU1105", "Invalid target framework '%s'.", target.Alias)
			invalid.Project = p.Path
			errors = append(errors, invalid)
		}
	}
	return errors
}

func (p *Project) packageReferenceFault() string {
	const missing = "Missing required property '%s' for project type 'PackageReference'."
	aliases := make([]string, len(p.Targets))
	for i, target := range p.Targets {
		aliases[i] = target.Alias
	}
	inOrder := sorted(aliases, ordinal.CompareFold)
	switch {
	case len(aliases) == 0:
		return "No target frameworks specified."
	case p.OutputPath == "":
		return fmt.Sprintf(missing, "OutputPath")
	case len(p.OriginalFrameworks) == 0:
		return fmt.Sprintf(missing, "OriginalTargetFrameworks")
	case len(aliases) > 1 && !slices.EqualFunc(inOrder, sorted(p.OriginalFrameworks, ordinal.CompareFold), ordinal.EqualFold):
		return fmt.Sprintf("The original target frameworks value must match the aliases. Original target frameworks: %s, aliases: %s.",
			strings.Join(p.OriginalFrameworks, ";"), strings.Join(aliases, ";"))
	case len(slices.CompactFunc(slices.Clone(inOrder), ordinal.EqualFold)) < len(aliases):
		return fmt.Sprintf("The TargetFramework property must be unique. List of TargetFramework properties: %s.", strings.Join(aliases, ", "))
	}
	return ""
}
