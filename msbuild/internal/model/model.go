// Package model holds the types that the MSBuild interpreter shares with tasks, SDK resolvers and its driver.
package model

import (
	"context"
	"fmt"
	"slices"

	"nugo/internal/inputs"
	"nugo/internal/ordinal"
)

// Location is a place in a project file.
type Location struct {
	File         string
	Line, Column int
}

// Unsupported says that only real MSBuild knows the answer: the construct is unknown here, or it fails with an error
// whose text is MSBuild's. The engine wraps any other error from a task or resolver in one, and fills in an empty Location.
type Unsupported struct {
	Location
	Construct string
}

// Unsupportedf makes an Unsupported error that has no location yet.
func Unsupportedf(format string, args ...any) *Unsupported {
	return &Unsupported{Construct: fmt.Sprintf(format, args...)}
}

func (u *Unsupported) Error() string {
	switch {
	case u.File == "":
		return u.Construct
	case u.Line == 0:
		return u.File + ": " + u.Construct
	}
	return fmt.Sprintf("%s(%d,%d): %s", u.File, u.Line, u.Column, u.Construct)
}

// Pair is a property or a piece of metadata. Its value is escaped (%3B for a literal semicolon).
type Pair struct{ Name, Value string }

// Pairs is a short list whose names are distinct, ignoring case. It is shared freely, so nothing changes one in place.
type Pairs []Pair

// Index returns the position of a name, or -1.
func (p Pairs) Index(name string) int {
	for i := range p {
		if other := p[i].Name; len(other) == len(name) && (other == name || ordinal.EqualFold(other, name)) {
			return i
		}
	}
	return -1
}

// Lookup returns a name's escaped value.
func (p Pairs) Lookup(name string) (string, bool) {
	if i := p.Index(name); i >= 0 {
		return p[i].Value, true
	}
	return "", false
}

// With returns a copy in which the given pairs are added or replaced.
func (p Pairs) With(more ...Pair) Pairs {
	result := append(make(Pairs, 0, len(p)+len(more)), p...)
	for _, pair := range more {
		if i := result.Index(pair.Name); i >= 0 {
			// As in MSBuild, a new value brings its own spelling of the name.
			if result[i].Value != pair.Value {
				result[i] = pair
			}
		} else {
			result = append(result, pair)
		}
	}
	return result
}

// Without returns the list less one name.
func (p Pairs) Without(name string) Pairs {
	if i := p.Index(name); i >= 0 {
		return slices.Concat(p[:i], p[i+1:])
	}
	return p
}

// SDKReference names a project SDK, as in Sdk="Name/Version".
type SDKReference struct {
	Name, Version, MinimumVersion string
	// Project is the project being evaluated, and Solution its $(SolutionPath), if any.
	Project, Solution string
}

// SDK is a resolved project SDK.
type SDK struct {
	// Paths are the folders to import from, in order. There may be none.
	Paths []string
	// Properties and Items are added to the project. Their values are not escaped.
	Properties []Pair
	Items      []SDKItem
}

// SDKItem is an item that a resolver adds to the project.
type SDKItem struct {
	Type, Spec string
	Metadata   []Pair
}

// SDKResolver finds project SDKs. It is asked in every evaluation, from many goroutines, so it caches;
// it reports what each answer depends on to the tracker. Any error sends the project to real MSBuild.
type SDKResolver interface {
	ResolveSDK(ctx context.Context, reference SDKReference, tracker *inputs.Tracker) (*SDK, error)
}
