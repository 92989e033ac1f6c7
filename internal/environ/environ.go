// Package environ is a request's environment: its variables and working folder.
// It remembers which names were asked for, so that the no-op ends when one of those changes, and only then.
package environ

import (
	"iter"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"nugo/internal/ordinal"
)

// Env is immutable apart from its record of reads, and safe for concurrent use.
type Env struct {
	dir       string
	variables []variable
	reads     *readLog
}

type variable struct{ name, value string }

// New makes an environment from a working folder and NAME=VALUE pairs. Of two pairs with one name the later wins.
func New(dir string, pairs []string) *Env {
	return (&Env{dir: dir, reads: newReadLog()}).With(pairs...)
}

// With returns a copy with more NAME=VALUE pairs set. Reads of the copy count as reads of e.
func (e *Env) With(pairs ...string) *Env {
	derived := &Env{dir: e.dir, variables: append(make([]variable, 0, len(e.variables)+len(pairs)), e.variables...), reads: e.reads}
	for _, pair := range pairs {
		name, value, found := strings.Cut(pair, "=")
		if !found || name == "" {
			continue
		}
		if i := derived.index(name); i >= 0 {
			derived.variables[i].value = value
		} else {
			derived.variables = append(derived.variables, variable{name, value})
		}
	}
	return derived
}

// Dir is the working folder.
func (e *Env) Dir() string { return e.dir }

// Abs resolves a path against the working folder.
func (e *Env) Abs(path string) string {
	if filepath.IsAbs(path) {
		return filepath.Clean(path)
	}
	return filepath.Join(e.dir, path)
}

// Get returns a variable's value, or "" if it is not set.
func (e *Env) Get(name string) string {
	value, _ := e.Lookup(name)
	return value
}

// Lookup is Get, and tells an empty variable from an absent one.
func (e *Env) Lookup(name string) (string, bool) {
	e.Observe(name)
	if i := e.index(name); i >= 0 {
		return e.variables[i].value, true
	}
	return "", false
}

// Unrecorded is Get for a value that cannot change what a restore writes, such as a password or the kind of terminal.
func (e *Env) Unrecorded(name string) string {
	if i := e.index(name); i >= 0 {
		return e.variables[i].value
	}
	return ""
}

// All yields every variable without recording a read. Call Observe for each name whose value or absence then matters.
func (e *Env) All() iter.Seq2[string, string] {
	return func(yield func(string, string) bool) {
		for _, v := range e.variables {
			if !yield(v.name, v.value) {
				return
			}
		}
	}
}

// Pairs returns NAME=VALUE pairs for a child process.
func (e *Env) Pairs() []string {
	pairs := make([]string, len(e.variables))
	for i, v := range e.variables {
		pairs[i] = v.name + "=" + v.value
	}
	return pairs
}

func (e *Env) index(name string) int {
	return slices.IndexFunc(e.variables, func(v variable) bool {
		return v.name == name || runtime.GOOS == "windows" && ordinal.EqualFold(v.name, name)
	})
}
