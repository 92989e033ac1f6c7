package expr

import (
	"errors"
	"strings"

	"nugo/internal/ordinal"
	"nugo/msbuild/internal/functions"
	"nugo/msbuild/internal/syntax"
)

// chain is a property function: a property or a static call, and then members and indexers.
type chain struct {
	text     string
	receiver *piece
	links    []link
	// malformed is an error for MSBuild; unknown is only beyond this package.
	malformed bool
	unknown   string
	// label is the SDK's idiom for naming an item whose name nobody reads.
	label bool
}

type link struct {
	function  *functions.Function
	arguments []*template // nil stands for null
}

func (x *Expander) parseChain(body string, depth int) *chain {
	c := &chain{text: body, label: x.Source.FromSDK && body == "[System.Guid]::NewGuid()"}
	rest, ok := strings.TrimSpace(body), depth < maxNesting
	if ok && rest[0] == '[' {
		var typeName string
		if typeName, rest, ok = strings.Cut(rest[1:], "]::"); ok {
			rest, ok = x.parseMember(c, rest, depth, func(name string, called bool) *functions.Function {
				return functions.Static(typeName, name, called)
			})
		}
	} else if ok {
		length := syntax.NameLength(rest)
		receiver := x.parseName(rest[:length])
		c.receiver, rest, ok = &receiver, strings.TrimSpace(rest[length:]), length > 0
	}
	for ok && rest != "" {
		switch rest[0] {
		case '.':
			rest, ok = x.parseMember(c, rest[1:], depth, functions.Member)
		case '[':
			var index string
			if index, rest, ok = strings.Cut(rest[1:], "]"); ok {
				ok = x.addLink(c, functions.Indexer(), index, depth)
			}
		default:
			ok = false
		}
	}
	c.malformed = !ok
	return c
}

// parseMember reads a name and any arguments, and returns what follows them.
func (x *Expander) parseMember(c *chain, text string, depth int, find func(name string, called bool) *functions.Function) (string, bool) {
	end := strings.IndexAny(text, "(.[")
	if end < 0 {
		end = len(text)
	}
	name := strings.TrimSpace(text[:end])
	if end == len(text) || text[end] != '(' {
		return text[end:], name != "" && x.addLink(c, find(name, false), "", depth)
	}
	closing := closingParenthesis(text, end+1)
	if closing < 0 {
		return "", false
	}
	return strings.TrimSpace(text[closing+1:]), x.addLink(c, find(name, true), text[end+1:closing], depth)
}

func (x *Expander) addLink(c *chain, function *functions.Function, list string, depth int) bool {
	arguments, ok := splitArguments(list)
	next := link{function, make([]*template, len(arguments))}
	for i, argument := range arguments {
		if !argument.null {
			next.arguments[i] = x.parse(argument.text, depth+1)
		}
	}
	c.links = append(c.links, next)
	return ok
}

type rawArgument struct {
	text string
	null bool
}

// splitArguments cuts at commas that are outside quotes and $(...).
func splitArguments(list string) (arguments []rawArgument, ok bool) {
	if list == "" {
		return nil, true
	}
	start := 0
	for i := 0; i < len(list); i++ {
		switch c := list[i]; {
		case c == ',':
			arguments, start = append(arguments, unquote(list[start:i])), i+1
		case c == '\'' || c == '"' || c == '`':
			length := strings.IndexByte(list[i+1:], c)
			if length < 0 {
				return nil, false
			}
			i += length + 1
		case strings.HasPrefix(list[i:], "$("):
			if i = closingParenthesis(list, i+2); i < 0 {
				return nil, false
			}
		}
	}
	return append(arguments, unquote(list[start:])), true
}

func unquote(text string) rawArgument {
	text = strings.TrimSpace(text)
	if text != "" && strings.IndexByte("'\"`", text[0]) >= 0 && text[len(text)-1] == text[0] {
		return rawArgument{text: strings.Trim(text, text[:1])}
	}
	return rawArgument{text, ordinal.EqualFold(text, "null")}
}

func (x *Expander) call(c *chain) functions.Value {
	switch {
	case c.malformed:
		x.Failf("malformed property function $(%s)", c.text)
		return functions.Value{}
	case c.unknown != "":
		x.poison(c.unknown)
		return functions.Value{}
	}
	var value functions.Value
	if c.receiver != nil {
		text, _ := x.piece(c.receiver, true)
		value = functions.Text(text)
	}
	for i := range c.links {
		first := len(x.arguments)
		for _, argument := range c.links[i].arguments {
			evaluated := x.argument(argument)
			x.arguments = append(x.arguments, evaluated)
		}
		value = x.invoke(c.links[i].function, value, x.arguments[first:])
		x.arguments = x.arguments[:first]
	}
	if value.Volatile() && !c.label {
		x.touch(&Taint{volatile: x.Source.Path + " uses $(" + c.text + ")"})
	}
	return value
}

func (x *Expander) invoke(function *functions.Function, receiver functions.Value, arguments []functions.Value) functions.Value {
	if x.stopped() {
		return functions.Value{}
	}
	x.Calls.File, x.Calls.Dir = x.Source.Path, x.WorkDir
	result, err := function.Call(&x.Calls, receiver, arguments)
	x.failCall(err)
	return result
}

// failCall puts off the error of a function that would succeed in MSBuild, until something needs its result.
func (x *Expander) failCall(err error) {
	if err == nil {
		return
	}
	if failure, ok := errors.AsType[*functions.Unsupported](err); ok && failure.Unknown {
		x.poison(err.Error())
	} else {
		x.Fail(err)
	}
}
