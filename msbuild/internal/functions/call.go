// Package functions implements MSBuild's property functions: the .NET members that $(...) may call.
// Where .NET would throw, or its answer is not certain, a call fails as Unsupported, and real MSBuild has the last word.
package functions

import (
	"nugo/internal/environ"
	"nugo/internal/inputs"
)

// Library holds what one run's calls share. It is safe for concurrent use.
type Library struct {
	toolsDir string
}

// NewLibrary makes the library for the MSBuild in toolsDir, which is the SDK's folder.
func NewLibrary(toolsDir string) *Library { return &Library{toolsDir: toolsDir} }

// Context is what a call can see. It holds scratch space: keep one for each evaluation, and use it from one goroutine at a time.
type Context struct {
	Library *Library
	Files   *inputs.Tracker
	// Env is MSBuild's environment.
	Env *environ.Env
	// Dir is MSBuild's working folder, against which relative paths resolve.
	Dir string
	// File is the file that holds the expression.
	File string
}

// Unsupported is the error of every failed call.
type Unsupported struct {
	// Function is the member as it was written, such as [System.IO.Path]::Combine.
	Function string
	Reason   string
}

func (u *Unsupported) Error() string { return "property function " + u.Function + ": " + u.Reason }

// Function is a member that has been looked up. It is immutable, so compiled expressions can share it.
type Function struct {
	name string
}

type method func()

// Static looks up [typeName]::name. called says whether parentheses follow. For an unknown member, it is Call that fails.
func Static(typeName, name string, called bool) *Function {
	return &Function{"[" + typeName + "]::" + name}
}

// Member looks up .name, for any receiver. called says whether parentheses follow.
func Member(name string, called bool) *Function { return &Function{name} }

// Indexer looks up [...], for any receiver.
func Indexer() *Function { return &Function{"[]"} }

// Call runs the function. A static one ignores receiver. Call neither keeps nor changes arguments. Any error is an *Unsupported.
func (f *Function) Call(context *Context, receiver Value, arguments []Value) (Value, error) {
	return Value{}, &Unsupported{f.name, "not known"}
}
