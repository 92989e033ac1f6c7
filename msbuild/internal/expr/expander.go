// Package expr compiles and evaluates MSBuild's expressions and conditions.
//
// MSBuild expands %(metadata), then $(properties), then @(items), each stage reading the text that the one before left.
// Only the property stage, which does nearly all the work, is compiled ahead.
package expr

import (
	"errors"
	"fmt"
	"unsafe"

	"nugo/internal/diag"
	"nugo/internal/inputs"
	"nugo/msbuild/internal/functions"
	"nugo/msbuild/internal/model"
	"nugo/msbuild/internal/syntax"
)

// Limits on what an untrusted project can make the expander do.
const (
	maxText    = 16 << 20
	maxNesting = 100
	// MaxItems bounds one list of items.
	MaxItems = 1 << 20
)

// Source is a file that holds expressions.
type Source struct {
	*syntax.Document
	Dir string
	// FromSDK says that the file is part of the installed SDK.
	FromSDK bool
}

// ItemSource supplies the items that @(type) stands for.
type ItemSource interface {
	Items(itemType *Symbol) ([]model.Item, error)
}

// MetadataSource supplies the escaped value of %(itemType.name), where itemType may be empty. False leaves the reference in place.
type MetadataSource interface {
	Metadata(itemType, name string) (string, bool)
}

// Host is what the expanders of one project share.
type Host struct {
	Symbols *Symbols
	// ProjectDir is where the relative paths of items and of most conditions start.
	ProjectDir string
	// Calls also holds the project's tracker.
	Calls functions.Context
	// Diagnostics receives warnings.
	Diagnostics *[]diag.Diagnostic

	// While tracing, a Memo collects trace, and Calls.Files is traceFiles.
	tracing    bool
	trace      trace
	traceFiles *inputs.Tracker

	probes    []probe
	texts     []byte
	values    []Value
	pieces    []string
	arguments []functions.Value
}

// Expander evaluates expressions against one project's state. Its first error sticks, and later results mean nothing.
type Expander struct {
	*Host
	Properties Slots[*Value]
	// WorkDir is MSBuild's working folder: where it was started during evaluation, and the project's in a target.
	// Property functions and the guess that text is a path go by it.
	WorkDir string
	// Items and Metadata are nil where such references are not expanded.
	Items    ItemSource
	Metadata MetadataSource
	// Source and Offset are the element being evaluated.
	Source *Source
	Offset int32

	err error
	// While deferring, taints collect in taint instead of having their effect.
	deferring bool
	taint     *Taint
	// exactSlashes says that a restore may depend on which way the slashes of the current value lean.
	exactSlashes bool
}

// At moves to an element.
func (x *Expander) At(source *Source, offset int32) { x.Source, x.Offset = source, offset }

// Location is the current element's place.
func (x *Expander) Location() model.Location {
	if x.Source == nil {
		return model.Location{}
	}
	return x.Source.Locate(x.Offset)
}

// Err returns the first error.
func (x *Expander) Err() error { return x.err }

// Failf records an unsupported construct at the current element.
func (x *Expander) Failf(format string, args ...any) {
	// What goes wrong after an unknown value was used may be an effect of that value.
	if x.err == nil && !x.taint.Poisoned() {
		x.err = &model.Unsupported{Location: x.Location(), Construct: fmt.Sprintf(format, args...)}
	}
}

// Fail records an error, if there is one, as unsupported. One without a place is put at the current element.
func (x *Expander) Fail(err error) {
	if err == nil || x.err != nil {
		return
	}
	if unsupported, ok := errors.AsType[*model.Unsupported](err); ok && unsupported.File != "" {
		x.err = unsupported
		return
	}
	x.err = &model.Unsupported{Location: x.Location(), Construct: err.Error()}
}

// Warn logs one of MSBuild's own warnings at an offset in the current file.
func (x *Expander) Warn(offset int32, code diag.Code, message string) {
	x.trace.unrepeatable = true
	at := x.Source.Locate(offset)
	*x.Diagnostics = append(*x.Diagnostics, diag.Diagnostic{Code: code, Level: diag.Warning, Message: message, File: at.File, Line: at.Line, Column: at.Column})
}

// Defer makes taints collect, starting from the given one, until Resume.
func (x *Expander) Defer(inherited *Taint) { x.deferring, x.taint = true, inherited }

// Resume returns the taint collected since Defer.
func (x *Expander) Resume() *Taint {
	taint := x.taint
	x.deferring, x.taint = false, nil
	return taint
}

func (x *Expander) touch(taint *Taint) {
	x.trace.unrepeatable = true
	switch {
	case x.deferring:
		x.taint = x.taint.Or(taint)
	case taint.Poisoned():
		x.Fail(taint.poison)
	default:
		x.Calls.Files.Volatile(taint.volatile)
	}
}

func (x *Expander) poison(construct string) {
	if !x.taint.Poisoned() {
		x.touch(&Taint{poison: &model.Unsupported{Location: x.Location(), Construct: construct}})
	}
}

// stopped reports whether evaluating any further is pointless.
func (x *Expander) stopped() bool { return x.err != nil || x.taint.Poisoned() }

// Property returns a property's escaped value.
func (x *Expander) Property(symbol *Symbol) string {
	if value := x.read(symbol); value != nil {
		return value.text
	}
	return ""
}

func (x *Expander) read(symbol *Symbol) *Value {
	value := x.Properties.Get(symbol)
	if x.tracing {
		x.trace.noteRead(symbol, value)
	}
	if value == nil {
		if !symbol.settled.Load() {
			x.Symbols.env.Observe(symbol.Name)
			symbol.settled.Store(true)
		}
		value = symbol.initial
	}
	if value != nil && value.taint != nil {
		x.touch(value.taint)
	}
	return value
}

// Assignment is a property element.
type Assignment struct {
	Symbol    *Symbol
	Condition *Condition
	Value     Text
	Offset    int32
	// ForRestore says that NuGet may read the property.
	ForRestore bool
}

// Assign returns the value that a property element gives, or nil if it leaves the property alone.
// group is the taint of the enclosing condition, and enabled is that condition's outcome.
func (x *Expander) Assign(a *Assignment, enabled bool, group *Taint) *Value {
	x.Offset, x.exactSlashes = a.Offset, a.ForRestore
	x.Defer(group)
	var value *Value
	if enabled && x.Test(a.Condition, x.ProjectDir) {
		value = x.value(&a.Value)
	} else if x.taint != nil {
		// In another run, or in MSBuild, the condition may hold.
		value = x.newValue(x.Property(a.Symbol), false)
	}
	x.exactSlashes = false
	if taint := x.Resume(); taint != nil {
		return &Value{text: value.text, taint: taint}
	}
	return value
}

func (x *Expander) value(t *Text) *Value {
	compiled := x.compile(t)
	if compiled.constant != nil {
		return compiled.constant
	}
	if compiled.alias != nil {
		if value := x.read(compiled.alias); value != nil && value.plain && !value.Global {
			return value
		}
	}
	text, plain := x.expand(t)
	return x.newValue(text, plain || isPlain(text))
}

func (h *Host) newValue(text string, plain bool) *Value {
	if len(h.values) == cap(h.values) {
		h.values = make([]Value, 0, 32)
	}
	h.values = append(h.values, Value{text: text, plain: plain})
	return &h.values[len(h.values)-1]
}

// join concatenates into a block that many short strings share.
func (x *Expander) join(pieces []string) string {
	const block = 4096
	length, last := 0, ""
	for _, piece := range pieces {
		if piece != "" {
			length, last = length+len(piece), piece
		}
	}
	if length == len(last) {
		return last
	}
	if length > maxText {
		x.Failf("a value is longer than 16 MiB")
		return ""
	}
	if length > cap(x.texts)-len(x.texts) {
		x.texts = make([]byte, 0, max(length, block))
	}
	start := len(x.texts)
	for _, piece := range pieces {
		x.texts = append(x.texts, piece...)
	}
	return unsafe.String(&x.texts[start], length)
}
