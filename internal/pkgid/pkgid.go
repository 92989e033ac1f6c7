// Package pkgid names packages. An id keeps its spelling, which outputs repeat, and is compared ignoring case.
package pkgid

import "nugo/internal/ordinal"

// Key is an id in lower case: the form for map keys, folder names and URLs.
type Key string

// ID is a package id, or the name under which a project takes part in a graph. == compares spellings; use Equal.
type ID struct {
	name string
	key  Key
}

// New wraps a name without validating it, since projects may have any name.
func New(name string) ID { return ID{name, Key(ordinal.Lower(name))} }

// String returns the id as it was spelled.
func (id ID) String() string { return id.name }

// Key returns the id in lower case.
func (id ID) Key() Key { return id.key }

// IsZero reports whether the id is empty.
func (id ID) IsZero() bool { return id.name == "" }

// Equal compares ignoring case.
func (id ID) Equal(other ID) bool { return id.key == other.key }

// MarshalText gives the id's spelling to JSON reports.
func (id ID) MarshalText() ([]byte, error) { return []byte(id.name), nil }

// Compare orders ids as NuGet's files do: ordinal, ignoring case.
func Compare(a, b ID) int { return ordinal.CompareFold(a.name, b.name) }
