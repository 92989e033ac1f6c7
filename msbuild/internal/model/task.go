package model

import (
	"context"
	"slices"

	"nugo/internal/diag"
	"nugo/internal/environ"
	"nugo/internal/inputs"
	"nugo/internal/ordinal"
	"nugo/msbuild/internal/escape"
)

// Task runs one batch of a compiled task. It fails as MSBuild's tasks do, by logging an error to the call.
// A returned error means "not supported here", and sends the project to real MSBuild.
type Task func(ctx context.Context, call *Call) error

// Tasks finds the tasks that are written again in Go. MSBuild and CallTarget belong to the engine.
type Tasks interface {
	// Find takes a name without its namespace, in any case, and returns nil for an unknown one.
	Find(name string) Task
}

// Arguments are a task element's attributes. Each is expanded when it is asked for, so an unread one costs nothing,
// and an unsupported or volatile value in it does no harm.
type Arguments interface {
	// Names lists the attributes, other than Condition and ContinueOnError.
	Names() []string
	// Items expands an attribute into items; none if it is absent.
	Items(name string) ([]Item, error)
}

// Call is one run of a task. Its getters do not fail: the engine checks Err after the task returns.
type Call struct {
	Arguments Arguments
	// Project is the full path of the project file.
	Project string
	// WorkDir is the project's folder, with links resolved.
	WorkDir string
	// Location is the task element's place.
	Location Location
	// Globals are the project's global properties, escaped.
	Globals Pairs
	Tracker *inputs.Tracker
	Env     *environ.Env
	// GraphIsPrivate says that no file of the user's can look at restore graph entries, so that they need not have NuGet's shape.
	GraphIsPrivate bool

	// Diagnostics and Outputs are what the task has produced.
	Diagnostics []diag.Diagnostic
	Outputs     []Output
	// Err is the first argument that could not be expanded or converted.
	Err error
}

// Output is the value of one output parameter.
type Output struct {
	Name  string
	Items []Item
}

// Items reads an ITaskItem[] parameter. The caller must not change the slice. Nil is .NET's null: absent or empty.
func (c *Call) Items(name string) []Item {
	items, err := c.Arguments.Items(name)
	c.fail(err)
	if len(items) == 0 {
		return nil
	}
	return slices.Clip(items)
}

// Strings reads a string[] parameter.
func (c *Call) Strings(name string) []string {
	var values []string
	for _, item := range c.Items(name) {
		values = append(values, item.Spec())
	}
	return values
}

// String reads a string parameter, unescaped. MSBuild does not set a parameter whose text is empty.
func (c *Call) String(name string) string {
	text, err := c.text(name)
	c.fail(err)
	return escape.Decode(text)
}

// TextArguments can also expand an attribute as one text. Without it, Call.String joins the items' specs.
type TextArguments interface {
	Text(name string) (escaped string, err error)
}

func (c *Call) text(name string) (string, error) {
	if arguments, ok := c.Arguments.(TextArguments); ok {
		return arguments.Text(name)
	}
	items, err := c.Arguments.Items(name)
	return Join(items, ";"), err
}

// Required is String for a [Required] parameter, which must not be empty.
func (c *Call) Required(name string) string {
	value := c.String(name)
	if value == "" {
		c.fail(Unsupportedf("required parameter %s has no value", name))
	}
	return value
}

// Bool reads a bool parameter whose default is false.
func (c *Call) Bool(name string) bool { return c.BoolOr(name, false) }

// BoolOr reads a bool parameter with a default.
func (c *Call) BoolOr(name string, unset bool) bool {
	text := c.String(name)
	if text == "" {
		return unset
	}
	value, ok := ParseBool(text)
	if !ok {
		c.fail(Unsupportedf("%q is not a boolean for parameter %s", text, name))
	}
	return value
}

// Only refuses any attribute that is not named, for tasks that users call themselves.
func (c *Call) Only(known ...string) {
	for _, name := range c.Arguments.Names() {
		if !slices.ContainsFunc(known, func(k string) bool { return ordinal.EqualFold(k, name) }) {
			c.fail(Unsupportedf("task parameter %s", name))
		}
	}
}

// SetItems sets an ITaskItem[] output. The engine does not change the slice, so it may be a cached one.
// Set every output that the task has, with nil for .NET's null: an Output element that names any other is unsupported.
// Nil leaves an output property as it was; an empty slice that is not nil empties it.
func (c *Call) SetItems(name string, items []Item) {
	c.Outputs = append(c.Outputs, Output{name, items})
}

// SetStrings sets a string[] output from unescaped values; nil is null.
func (c *Call) SetStrings(name string, values []string) {
	var items []Item
	if values != nil {
		items = make([]Item, len(values))
	}
	for i, value := range values {
		items[i].Include = escape.Encode(value)
	}
	c.SetItems(name, items)
}

// SetString sets a string output from an unescaped value. For a null string use SetItems with nil.
func (c *Call) SetString(name, value string) { c.SetStrings(name, []string{value}) }

// SetBool sets a bool output.
func (c *Call) SetBool(name string, value bool) {
	if value {
		c.SetString(name, "True")
	} else {
		c.SetString(name, "False")
	}
}

// Log reports a message, warning or error. With no File, it is placed at the task element.
func (c *Call) Log(d diag.Diagnostic) { c.Diagnostics = append(c.Diagnostics, d) }

func (c *Call) fail(err error) {
	if c.Err == nil {
		c.Err = err
	}
}

// ParseBool reads MSBuild's spellings of true and false.
func ParseBool(text string) (value, ok bool) {
	negated := len(text) > 1 && text[0] == '!'
	if negated {
		text = text[1:]
	}
	if len(text) < 2 || len(text) > 5 {
		return false, false
	}
	switch text[0] | 0x20 {
	case 't', 'y', 'o', 'f', 'n':
		if ordinal.EqualFold(text, "true") || ordinal.EqualFold(text, "on") || ordinal.EqualFold(text, "yes") {
			return !negated, true
		}
		if ordinal.EqualFold(text, "false") || ordinal.EqualFold(text, "off") || ordinal.EqualFold(text, "no") {
			return negated, true
		}
	}
	return false, false
}

// Join returns the escaped specs with a separator between them.
func Join(items []Item, separator string) string {
	if len(items) == 1 {
		return items[0].Include
	}
	var text []byte
	for i, item := range items {
		if i > 0 {
			text = append(text, separator...)
		}
		text = append(text, item.Include...)
	}
	return string(text)
}
