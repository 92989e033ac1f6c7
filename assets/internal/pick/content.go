package pick

import (
	"cmp"
	"path"
	"slices"
	"strings"

	"nugo/assets/internal/glob"
	"nugo/assets/internal/layout"
	"nugo/internal/diag"
	"nugo/internal/nuspec"
	"nugo/internal/ordinal"
)

// AnyLanguage is the language of content files for projects whose own language has none.
const AnyLanguage = "any"

// Content is a file under contentFiles/. Restore only describes it; the build does any preprocessing.
type Content struct {
	Path     string
	Action   string
	Language string
	// OutputPath is set if the file is copied to the output, and PreprocessedPath if it is a .pp template.
	OutputPath, PreprocessedPath string
}

// Relative returns the file's path below its framework's folder.
func (c Content) Relative() string { return strings.SplitN(c.Path, "/", 4)[3] }

// contentFiles describes the files of the groups, in ordinal order.
func contentFiles(groups []*layout.Group, manifest *nuspec.Manifest) ([]Content, error) {
	if manifest.ContentFilesFlaw != nil || len(groups) == 0 {
		return nil, manifest.ContentFilesFlaw
	}
	rules, err := parseRules(manifest.ContentFiles)
	if err != nil {
		return nil, err
	}
	var list []Content
	seen := map[string]bool{}
	for _, g := range groups {
		for _, asset := range g.Assets {
			if key := ordinal.Upper(asset.Path); !seen[key] {
				seen[key] = true
				file := describe(Content{Path: asset.Path, Language: ordinal.Lower(g.Language)}, rules)
				action, known := knownAction(file.Action)
				if !known {
					return nil, diag.Errorf("NU5000", "Package '%s.%s' specifies an invalid build action '%s' for file '%s'.",
						manifest.ID, manifest.Version, file.Action, file.Path)
				}
				file.Action = action
				list = append(list, file)
			}
		}
	}
	slices.SortFunc(list, func(a, b Content) int { return ordinal.Compare(a.Path, b.Path) })
	return list, nil
}

// rule is a files element of a nuspec.
type rule struct {
	nuspec.ContentFiles
	include, exclude glob.Pattern
}

func parseRules(elements []nuspec.ContentFiles) (rules []rule, err error) {
	for _, element := range elements {
		r := rule{ContentFiles: element}
		if r.include, err = glob.Parse(element.Include); err != nil {
			return nil, err
		}
		if r.exclude, err = glob.Parse(element.Exclude); err != nil {
			return nil, err
		}
		rules = append(rules, r)
	}
	return rules, nil
}

// describe applies the matching rules in turn, each overriding only what it states.
func describe(file Content, rules []rule) Content {
	if IsPlaceholder(file.Path) {
		file.Action = "None"
		return file
	}
	file.Action = "Compile"
	var copied, flatten bool
	_, below, _ := strings.Cut(file.Path, "/")
	for _, r := range rules {
		if !r.include.Includes(below) || r.exclude.Excludes(below) {
			continue
		}
		file.Action = cmp.Or(r.BuildAction, file.Action)
		copied, flatten = *cmp.Or(r.CopyToOutput, &copied), *cmp.Or(r.Flatten, &flatten)
	}
	result := file.Relative()
	if ordinal.HasSuffixFold(result, ".pp") && len(path.Base(result)) > len(".pp") {
		result = result[:len(result)-len(".pp")]
		file.PreprocessedPath = result
	}
	if flatten {
		result = result[strings.LastIndexByte(result, '/')+1:]
	}
	if copied {
		file.OutputPath = result
	}
	return file
}

// knownAction returns the proper spelling of a build action.
func knownAction(name string) (action string, known bool) {
	for action := range strings.FieldsSeq("None Compile Content EmbeddedResource ApplicationDefinition Page Resource SplashScreen " +
		"DesignData DesignDataWithDesignTimeCreatableTypes CodeAnalysisDictionary AndroidAsset AndroidResource BundleResource") {
		if ordinal.EqualFold(name, action) {
			return action, true
		}
	}
	return "", false
}
