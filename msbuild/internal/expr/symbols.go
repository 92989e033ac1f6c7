package expr

import (
	"strings"
	"sync"
	"sync/atomic"

	"nugo/internal/environ"
	"nugo/internal/ordinal"
	"nugo/msbuild/internal/model"
	"nugo/msbuild/internal/syntax"
)

// Symbol is a name that ignores case. Its slot indexes each project's tables, so that running compiled code hashes nothing.
type Symbol struct {
	Name string
	Slot int
	// initial is a property's value until a project sets it.
	initial *Value
	// settled says that the environment has nothing to do with initial, or has been told that it has.
	settled atomic.Bool
}

// Table numbers the names of one kind. It is safe for concurrent use.
type Table struct {
	mutex   sync.RWMutex
	symbols map[string]*Symbol // by each spelling seen
	folded  map[string]*Symbol
	count   atomic.Int32
}

// Intern returns a name's symbol.
func (t *Table) Intern(name string) *Symbol {
	t.mutex.RLock()
	symbol := t.symbols[name]
	t.mutex.RUnlock()
	if symbol != nil {
		return symbol
	}
	key := ordinal.Upper(name)
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if t.symbols == nil {
		t.symbols, t.folded = make(map[string]*Symbol, 512), make(map[string]*Symbol, 512)
	}
	if symbol = t.folded[key]; symbol == nil {
		symbol = &Symbol{Name: name, Slot: len(t.folded)}
		t.folded[key] = symbol
		t.count.Add(1)
	}
	t.symbols[name] = symbol
	return symbol
}

// Len is the number of slots so far.
func (t *Table) Len() int { return int(t.count.Load()) }

// Symbols are the names that compiled files refer to.
type Symbols struct {
	Properties, ItemTypes, Targets Table
	env                            *environ.Env
}

// Start gives properties their initial values for a run: defaults, then the environment, then fixed ones. Any earlier run is over.
func (s *Symbols) Start(env *environ.Env, defaults, fixed []model.Pair) {
	s.env = env
	for _, symbol := range s.Properties.folded {
		symbol.initial = nil
		symbol.settled.Store(false)
	}
	for _, pair := range defaults {
		s.Properties.Intern(pair.Name).initial = NewValue(pair.Value)
	}
	fromEnv := map[*Symbol]bool{}
	for name, text := range env.All() {
		if !syntax.IsName(name) || syntax.IsReservedProperty(name) {
			continue
		}
		symbol, value := s.Properties.Intern(name), NewValue(text)
		if fromEnv[symbol] && (symbol.initial.text != text || symbol.initial.taint != nil) {
			value = Poisoned(model.Unsupportedf("environment variables that differ only in case define $(%s)", name))
		}
		symbol.initial, fromEnv[symbol] = value, true
	}
	for _, pair := range fixed {
		symbol := s.Properties.Intern(pair.Name)
		symbol.initial = NewValue(pair.Value)
		symbol.settled.Store(true)
	}
}

// Slots is a table indexed by symbol. It grows as other goroutines add symbols.
type Slots[T any] []T

// Get returns a symbol's entry, or the zero value.
func (s Slots[T]) Get(symbol *Symbol) T { return s.getSlot(symbol.Slot) }

func (s Slots[T]) getSlot(slot int) (entry T) {
	if slot < len(s) {
		return s[slot]
	}
	return entry
}

// Set stores a symbol's entry.
func (s *Slots[T]) Set(symbol *Symbol, entry T) { s.setSlot(symbol.Slot, entry) }

func (s *Slots[T]) setSlot(slot int, entry T) {
	if missing := slot + 1 - len(*s); missing > 0 {
		*s = append(*s, make([]T, missing)...)
	}
	(*s)[slot] = entry
}

// Value is a property's value. It is immutable.
type Value struct {
	text  string
	taint *Taint
	// plain says that no later stage of expansion changes the text.
	plain bool
	// Global says that the project may not change the property.
	Global bool
}

// NewValue makes a value from escaped text.
func NewValue(text string) *Value { return &Value{text: text, plain: isPlain(text)} }

func (v *Value) isGlobal() bool { return v != nil && v.Global }

// equal is false if either is unset or tainted.
func (v *Value) equal(other *Value) bool {
	return v != nil && other != nil && v.taint == nil && other.taint == nil && v.Global == other.Global && v.text == other.text
}

// Poisoned makes a value that fails whatever depends on it.
func Poisoned(reason *model.Unsupported) *Value { return &Value{taint: &Taint{poison: reason}} }

func isPlain(text string) bool {
	if len(text) > 24 {
		return strings.IndexByte(text, '\\') < 0 && strings.IndexByte(text, '%') < 0 && strings.IndexByte(text, '@') < 0
	}
	for i := range len(text) {
		if c := text[i]; c == '\\' || c == '%' || c == '@' {
			return false
		}
	}
	return true
}

// Taint marks a value that is unknown (poisoned), or known only for this run (volatile).
// It spreads from property to property, and has its effect when anything else reads one.
type Taint struct {
	poison   *model.Unsupported
	volatile string
}

// Poisoned reports whether the value is unknown.
func (t *Taint) Poisoned() bool { return t != nil && t.poison != nil }

// Or returns the worse of two taints, either of which may be nil.
func (t *Taint) Or(other *Taint) *Taint {
	if t == nil || !t.Poisoned() && other.Poisoned() {
		return other
	}
	return t
}
