// Package functions implements MSBuild's property functions: the .NET members that $(...) may call.
// Where .NET would throw, or its answer is not certain, a call fails as Unsupported, and real MSBuild has the last word.
//
// MSBuild picks an overload by reflection, converting strings to the parameters of the first one that accepts them.
// Each member here makes that choice itself; the differential test holds it to MSBuild's.
package functions

import (
	"runtime"
	"slices"
	"strings"
	"sync"

	"nugo/internal/environ"
	"nugo/internal/inputs"
	"nugo/internal/once"
	"nugo/msbuild/internal/escape"
)

// maxText limits the strings that a call builds from a count.
const maxText = 16 << 20

// Library holds what one run's calls share. It is safe for concurrent use.
type Library struct {
	toolsDir    string
	regexes     once.Map[regexKey, regexObject]
	cultureOnce sync.Once
	culture     culture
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

	current call
}

// Unsupported is the error of every failed call.
type Unsupported struct {
	// Function is the member as it was written, such as [System.IO.Path]::Combine.
	Function string
	Reason   string
	// Unknown means that the call succeeds in .NET, and only its result is not known here. Otherwise it may fail the project.
	Unknown bool
}

func (u *Unsupported) Error() string { return "property function " + u.Function + ": " + u.Reason }

// member is the implementation of a property or method. The zero member is one that is not implemented.
type member struct {
	min, max int // arguments
	run      func(*call) Value
}

// many is the upper limit of a method that takes any number of arguments.
const many = 1 << 16

func constant(v Value) member { return member{0, 0, func(*call) Value { return v }} }

// unknowable is a member that exists, but whose result only real MSBuild can give.
func unknowable() member {
	return member{0, many, func(c *call) Value { return c.unknown("only .NET knows its result") }}
}

// Function is a member that has been looked up. It is immutable, so compiled expressions can share it.
type Function struct {
	name, key string
	// known is the static member, or the member of String. Those of other receivers are looked up in each call.
	known                            member
	static, takesPaths, givesEscaped bool
}

// Static looks up [typeName]::name. called says whether parentheses follow. For an unknown member, it is Call that fails.
func Static(typeName, name string, called bool) *Function {
	f := newFunction(name, called)
	f.name, f.static = "["+typeName+"]::"+name, true
	typeKey := strings.ToLower(typeName)
	// Of these types MSBuild allows only listed members, and it lists a property by its own name alone.
	if !slices.Contains([]string{"system.environment", "system.io.directory", "system.io.file", "system.globalization.cultureinfo"}, typeKey) {
		f.key = withoutGetter(f.key)
	}
	f.known = staticMember(typeKey, f.key)
	f.takesPaths = runtime.GOOS != "windows" && strings.HasPrefix(typeKey, "system.io.")
	return f
}

// Member looks up .name, for any receiver. called says whether parentheses follow.
func Member(name string, called bool) *Function {
	f := newFunction(name, called)
	f.key = withoutGetter(f.key)
	f.known = stringMember(f.key)
	return f
}

// withoutGetter gives the key of the property whose getter is called by its method's name.
func withoutGetter(key string) string {
	if property, isGetter := strings.CutPrefix(key, "get_"); isGetter && strings.HasSuffix(key, "()") && key != "get_chars()" && key != "get_item()" {
		return strings.TrimSuffix(property, "()")
	}
	return key
}

// indexerKey is the key of [...].
const indexerKey = "[]"

// Indexer looks up [...], for any receiver.
func Indexer() *Function { return Member(indexerKey, false) }

func newFunction(name string, called bool) *Function {
	f := &Function{name: name, key: strings.ToLower(name)}
	if called {
		f.key += "()"
	}
	// MSBuild goes by the name alone, whatever the type.
	f.givesEscaped = f.key == "escape()" || f.key == "unescape()" || f.key == "convertfrombase64()"
	return f
}

// Call runs the function. A static one ignores receiver. Call neither keeps nor changes arguments. Any error is an *Unsupported.
func (f *Function) Call(context *Context, receiver Value, arguments []Value) (Value, error) {
	c := context.begin(receiver, arguments)
	volatile := receiver.volatile
	for i := range c.args {
		volatile = volatile || c.args[i].volatile
		if f.takesPaths && c.args[i].IsText() {
			c.args[i].text = fixSlashes(c.args[i].text)
		}
		c.args[i].unescape()
	}
	c.self.unescape()
	result := f.dispatch(c)
	if err := c.failure(f.name); err != nil {
		return Value{}, err
	}
	if f.givesEscaped && result.kind == stringKind {
		result.kind = escapedKind
	}
	result.volatile = result.volatile || volatile
	return result, nil
}

func (f *Function) dispatch(c *call) Value {
	found := f.known
	if !f.static {
		if len(c.args) == 1 && (f.key == "equals()" || f.key == "compareto()") {
			return c.compareWithArgument(f.key == "equals()")
		}
		if c.self.kind != stringKind {
			found = instanceMember(c.self, f.key)
		}
	}
	switch {
	case found.run == nil:
		return c.refuse("it is not implemented")
	case len(c.args) < found.min || len(c.args) > found.max:
		return c.refuse("it is not implemented for this number of arguments")
	}
	return found.run(c)
}

func (v *Value) unescape() {
	if v.kind == escapedKind {
		v.kind, v.text = stringKind, escape.Decode(v.text)
	}
}

func instanceMember(receiver Value, key string) member {
	var found member
	switch receiver.kind {
	case nullKind:
		return found
	case int32Kind, int64Kind, doubleKind, otherNumberKind:
		found = numberMember(key)
	case objectKind:
		found = receiver.object.member(key)
	}
	if found.run == nil && key == "tostring()" {
		return member{0, 0, func(c *call) Value { return ofString(c.localText(c.self)) }}
	}
	return found
}

func staticMember(typeKey, key string) member {
	switch typeKey {
	case "msbuild":
		return intrinsic(key)
	case "microsoft.build.utilities.toollocationhelper":
		return toolLocationStatic(key)
	case "system.string":
		return stringStatic(key)
	case "system.char":
		return charStatic(key)
	case "system.io.path":
		return pathStatic(key)
	case "system.io.file":
		return fileStatic(key)
	case "system.io.directory":
		return directoryStatic(key)
	case "system.environment":
		return environmentStatic(key)
	case "system.globalization.cultureinfo":
		return cultureStatic(key)
	case "system.operatingsystem":
		return operatingSystemStatic(key)
	case "system.runtime.interopservices.runtimeinformation":
		return runtimeInformationStatic(key)
	case "system.runtime.interopservices.osplatform":
		return osPlatformStatic(key)
	case "system.text.regularexpressions.regex":
		return regexStatic(key)
	case "system.version":
		return versionStatic(key)
	case "system.guid":
		return guidStatic(key)
	case "system.uri":
		return uriStatic(key)
	case "system.datetime":
		return dateTimeStatic(key)
	case "system.datetimeoffset":
		return dateTimeOffsetStatic(key)
	case "system.timespan":
		return timeSpanStatic(key)
	case "system.math":
		return mathStatic(key)
	case "system.convert":
		return convertStatic(key)
	case "system.double":
		return doubleStatic(key)
	}
	if integer, ok := integerType(strings.TrimPrefix(typeKey, "system.")); ok && strings.HasPrefix(typeKey, "system.") {
		return integer.static(key)
	}
	return member{}
}
