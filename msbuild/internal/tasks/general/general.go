// Package general holds those of MSBuild's own tasks that only compute, read or log.
// Tasks with side effects, such as Exec and WriteLinesToFile, are left to real MSBuild.
package general

import (
	"nugo/internal/ordinal"
	"nugo/msbuild/internal/model"
)

// Find returns the task whose name in lower case is given, or nil.
func Find(name string) model.Task {
	switch name {
	case "message":
		return message
	case "warning":
		return warning
	case "error":
		return failure
	case "removeduplicates":
		return removeDuplicates
	case "converttoabsolutepath":
		return convertToAbsolutePath
	case "combinepath":
		return combinePath
	case "findunderpath":
		return findUnderPath
	case "createitem":
		return createItem
	case "createproperty":
		return createProperty
	case "hash":
		return hash
	case "readlinesfromfile":
		return readLinesFromFile
	case "xmlpeek":
		return xmlPeek
	case "getreferenceassemblypaths":
		return getReferenceAssemblyPaths
	}
	return nil
}

// fullPath resolves an unescaped path against the task's working folder.
func fullPath(call *model.Call, path string) string {
	return model.AbsolutePath(call.WorkDir, path)
}

// onePath reads an ITaskItem parameter that names a file or folder.
func onePath(call *model.Call, name string) (string, error) {
	items := call.Items(name)
	if len(items) != 1 {
		return "", model.Unsupportedf("parameter %s with %d items", name, len(items))
	}
	return fullPath(call, items[0].Spec()), nil
}

// requiredItems reads a [Required] list, which may be empty but must be given.
func requiredItems(call *model.Call, name string) ([]model.Item, error) {
	for _, given := range call.Arguments.Names() {
		if ordinal.EqualFold(given, name) {
			return call.Items(name), nil
		}
	}
	return nil, model.Unsupportedf("required parameter %s has no value", name)
}

// notNull makes a list that clears an output property even when it is empty.
func notNull(items []model.Item) []model.Item {
	if items == nil {
		return []model.Item{}
	}
	return items
}
