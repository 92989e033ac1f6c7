package expr

import (
	"path/filepath"
	"runtime"
	"strings"
	"sync/atomic"

	"nugo/internal/once"
	"nugo/internal/ordinal"
	"nugo/msbuild/internal/escape"
	"nugo/msbuild/internal/functions"
	"nugo/msbuild/internal/model"
)

// Text is an attribute's or element's text, compiled when it is first expanded. Expand it only while At its own file.
type Text struct {
	Raw string
	// Markup says that the value is nested XML, which MSBuild writes out in its own way.
	Markup   bool
	compiled atomic.Pointer[template]
}

// template is text cut at its property references.
type template struct {
	pieces []piece
	// constant is the value of text that no stage changes; alias is the property of a lone $(Name).
	constant *Value
	alias    *Symbol
	// literal says that there is no $( at all.
	literal bool
	// filled is nil if there is no %( at all.
	filled *filledTemplates
}

// filledTemplates are what a template has become with its metadata filled in. The SDK's see the same few frameworks in every project.
type filledTemplates struct {
	byText once.Map[string, *template]
	count  atomic.Int32
}

func (x *Expander) parseFilled(filled *filledTemplates, text string) *template {
	const most = 256
	if filled.count.Load() >= most {
		return x.parse(text, 0)
	}
	text = strings.Clone(text) // the SDK's templates outlast a run, and must not hold on to its blocks
	return filled.byText.Get(text, func() *template {
		filled.count.Add(1)
		return x.parse(text, 0)
	})
}

// piece is a property, a call, or else constant text.
type piece struct {
	symbol *Symbol
	call   *chain
	text   string
	plain  bool
}

// IsConstant reports whether raw text expands to itself everywhere.
func IsConstant(raw string) bool { return isPlain(raw) && !strings.Contains(raw, "$(") }

func (x *Expander) compile(t *Text) *template {
	compiled := t.compiled.Load()
	if compiled == nil {
		if t.Markup {
			compiled = &template{pieces: []piece{{call: &chain{unknown: "a value that holds XML"}}}}
		} else {
			compiled = x.parse(t.Raw, 0)
		}
		t.compiled.Store(compiled)
	}
	return compiled
}

func (x *Expander) parse(text string, depth int) *template {
	t := &template{literal: !strings.Contains(text, "$(")}
	if strings.Contains(text, "%(") {
		t.filled = new(filledTemplates)
	}
	if t.literal && isPlain(text) {
		t.constant = &Value{text: text, plain: true}
		return t
	}
	for text != "" {
		start, end := strings.Index(text, "$("), -1
		if start == 0 {
			end = closingParenthesis(text, 2)
		}
		if end < 0 {
			if start <= 0 {
				start = len(text)
			}
			t.pieces, text = append(t.pieces, constantPiece(text[:start])), text[start:]
			continue
		}
		t.pieces, text = append(t.pieces, x.parseReference(text[2:end], depth)), text[end+1:]
	}
	if len(t.pieces) == 1 {
		t.alias = t.pieces[0].symbol
	}
	return t
}

func constantPiece(text string) piece { return piece{text: text, plain: isPlain(text)} }

// parseReference compiles what stands between $( and ).
func (x *Expander) parseReference(body string, depth int) piece {
	switch {
	case ordinal.HasPrefixFold(body, "Registry:"):
		if runtime.GOOS == "windows" {
			return piece{call: &chain{unknown: "a registry value"}}
		}
		return constantPiece("")
	case strings.ContainsAny(body, ".[$"):
		return piece{call: x.parseChain(body, depth)}
	}
	return x.parseName(body)
}

func (x *Expander) parseName(name string) piece {
	const thisFile = "MSBuildThisFile"
	if !ordinal.HasPrefixFold(name, thisFile) {
		return piece{symbol: x.Symbols.Properties.Intern(name)}
	}
	// MSBuild does not escape these.
	stem, extension := model.SplitExtension(x.Source.Path)
	folder := strings.TrimSuffix(x.Source.Dir, string(filepath.Separator)) + string(filepath.Separator)
	switch strings.ToLower(name[len(thisFile):]) {
	case "":
		return constantPiece(filepath.Base(x.Source.Path))
	case "name":
		return constantPiece(stem)
	case "extension":
		return constantPiece(extension)
	case "fullpath":
		return constantPiece(x.Source.Path)
	case "directory":
		return constantPiece(folder)
	case "directorynoroot":
		return constantPiece(folder[len(filepath.VolumeName(folder))+1:])
	}
	return piece{symbol: x.Symbols.Properties.Intern(name)}
}

// closingParenthesis finds the ) that closes a ( just before from, passing over quoted text. It returns -1 if there is none.
func closingParenthesis(text string, from int) int {
	for i, open := from, 1; i < len(text); i++ {
		switch text[i] {
		case '\'', '"', '`':
			length := strings.IndexByte(text[i+1:], text[i])
			if length < 0 {
				return -1
			}
			i += length + 1
		case '(':
			open++
		case ')':
			if open--; open == 0 {
				return i
			}
		}
	}
	return -1
}

// String expands text as far as the expander's sources allow, and leaves it escaped.
func (x *Expander) String(t *Text) string {
	text, _ := x.expand(t)
	return text
}

// Unescaped is String and then unescaping.
func (x *Expander) Unescaped(t *Text) string {
	text, plain := x.expand(t)
	if plain {
		return text
	}
	return escape.Decode(text)
}

// WithoutItems is String that leaves item references in place.
func (x *Expander) WithoutItems(t *Text) string {
	text, plain := x.substitute(t)
	if plain {
		return text
	}
	return x.AdjustSlashes(text, x.WorkDir)
}

// expand also reports, conservatively, whether the result is plain.
func (x *Expander) expand(t *Text) (string, bool) {
	text, plain := x.substitute(t)
	if plain {
		return text, true
	}
	return x.ExpandItems(text), false
}

// substitute runs the metadata and property stages.
func (x *Expander) substitute(t *Text) (string, bool) {
	compiled := x.compile(t)
	if compiled.constant != nil {
		return compiled.constant.text, true
	}
	if compiled.filled != nil && x.Metadata != nil {
		text := x.expandMetadata(t.Raw)
		if !strings.Contains(text, "$(") {
			return text, false
		}
		if text != t.Raw {
			compiled = x.parseFilled(compiled.filled, text)
		}
	}
	return x.run(compiled, true)
}

// run evaluates a template. whole says that the caller goes on to adjust the slashes of the whole result.
func (x *Expander) run(t *template, whole bool) (string, bool) {
	switch {
	case t.constant != nil:
		return t.constant.text, true
	case t.literal:
		return t.pieces[0].text, false
	case len(t.pieces) == 1:
		text, plain := x.piece(&t.pieces[0], true)
		if !plain {
			text = x.AdjustSlashes(text, x.WorkDir)
		}
		return text, plain
	}
	first, allPlain := len(x.pieces), true
	for i := range t.pieces {
		text, plain := x.piece(&t.pieces[i], false)
		x.pieces, allPlain = append(x.pieces, text), allPlain && plain
	}
	pieces := x.pieces[first:]
	x.pieces = x.pieces[:first]
	if allPlain {
		return x.join(pieces), true
	}
	return x.joinAdjusted(pieces, whole), false
}

func (x *Expander) piece(p *piece, alone bool) (string, bool) {
	switch {
	case p.symbol != nil:
		if value := x.read(p.symbol); value != nil {
			return value.text, value.plain
		}
		return "", true
	case p.call == nil:
		return p.text, p.plain
	}
	var text string
	if result := x.call(p.call); alone {
		text = result.Escaped()
	} else {
		var err error
		text, err = result.Concatenated(&x.Calls)
		x.failCall(err)
	}
	return text, isPlain(text)
}

// argument evaluates a function's argument, which keeps its type if it is exactly one call.
func (x *Expander) argument(t *template) functions.Value {
	if t == nil {
		return functions.Value{}
	}
	if len(t.pieces) == 1 && t.pieces[0].call != nil {
		result := x.call(t.pieces[0].call)
		if !result.IsText() && !result.IsNull() {
			return result
		}
		return functions.Text(x.AdjustSlashes(result.Escaped(), x.WorkDir))
	}
	text, _ := x.run(t, false)
	return functions.Text(text)
}
