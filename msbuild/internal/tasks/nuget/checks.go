package nuget

import (
	"context"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"nugo/internal/diag"
	"nugo/internal/ordinal"
	"nugo/msbuild/internal/model"
	"nugo/msbuild/internal/tasks/itemlist"
)

// checkForDuplicates outputs nothing unless there are duplicates, and then the first of each.
func checkForDuplicates(_ context.Context, call *model.Call) error {
	items := call.Items("Items")
	repeats := itemlist.Repeats(items)
	if len(repeats) == 0 {
		call.SetItems("DeduplicatedItems", []model.Item{})
		return nil
	}
	call.SetItems("DeduplicatedItems", itemlist.Distinct(items))
	var groups []string
	for _, same := range repeats {
		var listed []string
		for _, item := range same {
			listed = append(listed, item.Spec()+" "+item.Get("Version"))
		}
		groups = append(groups, strings.Join(listed, ", "))
	}
	warning := diag.Warningf(diag.Code(call.Required("LogCode")),
		"Duplicate '%s' items found. Remove the duplicate items or use the Update functionality to ensure a consistent restore behavior. The duplicate '%[1]s' items are: %s.",
		call.Required("ItemName"), strings.Join(groups, "; "))
	warning.File = call.Required("MSBuildProjectFullPath")
	logByWarningProperties(call, warning)
	return nil
}

func logByWarningProperties(call *model.Call, warning diag.Diagnostic) {
	lists := func(parameter string) bool { return listsCode(call.String(parameter), warning.Code) }
	if lists("NoWarn") {
		return
	}
	all := ordinal.EqualFold(strings.TrimSpace(call.String("TreatWarningsAsErrors")), "true")
	if all && !lists("WarningsNotAsErrors") || lists("WarningsAsErrors") {
		warning.Level, warning.Message = diag.Error, "Warning As Error: "+warning.Message
	}
	call.Log(warning)
}

// listsCode reads a list as this one task does, with .NET's Enum.TryParse: case matters,
// a bare 1504 is NU1504, and the codes in "NU1504,NU1505" are combined bit by bit into one.
func listsCode(list string, code diag.Code) bool {
	number := func(text string) (int, error) { return strconv.Atoi(strings.TrimPrefix(text, "NU")) }
	wanted, _ := number(string(code))
	return slices.ContainsFunc(splitList(list), func(entry string) bool {
		combined := 0
		for part := range strings.SplitSeq(entry, ",") {
			part = strings.TrimSpace(part)
			value, err := number(part)
			if err != nil || part != entry && !strings.HasPrefix(part, "NU") {
				return false
			}
			combined |= value
		}
		return combined == wanted
	})
}

func warnForInvalidProjects(_ context.Context, call *model.Call) error {
	key := func(path string) string {
		if runtime.GOOS == "windows" || runtime.GOOS == "darwin" {
			return ordinal.Upper(path)
		}
		return path
	}
	settled := map[string]bool{}
	for _, path := range call.Strings("ValidProjects") {
		settled[key(path)] = true
	}
	for _, path := range call.Strings("AllProjects") {
		if !settled[key(path)] {
			settled[key(path)] = true
			warning := diag.Warningf("NU1503", "Skipping restore for project '%s'. The project file may be invalid or missing targets required for restore.", path)
			warning.File = path
			call.Log(warning)
		}
	}
	return nil
}

// splitList returns the trimmed entries of a list that are not empty.
func splitList(list string) (entries []string) {
	for entry := range strings.SplitSeq(list, ";") {
		if entry = strings.TrimSpace(entry); entry != "" {
			entries = append(entries, entry)
		}
	}
	return entries
}
