// Package layout sorts a package's files into groups by NuGet's folder conventions,
// and finds the group that suits a framework and a runtime.
package layout

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf16"

	"nugo/internal/framework"
	"nugo/internal/ordinal"
)

// Placeholder is the name of the empty file that marks a folder as supported.
const Placeholder = "_._"

// Kind is what a group's files are for.
type Kind uint8

// The kinds of group.
const (
	Reference Kind = iota // ref/
	Library               // lib/ and runtimes/RID/lib/
	Resource
	Native
	Embed
	Build
	BuildTransitive
	BuildMultiTargeting
	Content
	kinds
)

// Layout is a package's files by kind. It is immutable.
type Layout struct {
	groups [kinds][]*Group
	// HasAssemblyFolders says that there is a file under lib/ or ref/.
	HasAssemblyFolders bool
	// Contracts are the files under lib/contract/, an old way to ship reference assemblies.
	Contracts []string
}

// Group is the files of one kind for one framework.
type Group struct {
	Framework framework.Framework
	// Runtime is set under runtimes/, and Language under contentFiles/.
	Runtime, Language string
	// Assets may be empty: a folder with nothing usable in it still hides those for older frameworks.
	Assets []Asset

	implied bool     // the path names no framework
	others  []string // files that are no assets, but may accompany one
}

// Asset is a file that a project can use.
type Asset struct {
	Path   string
	Locale string
}

// New classifies slash-separated paths. Their order decides between groups that suit equally well.
func New(files []string) *Layout {
	c := classifier{Layout: &Layout{}, frameworks: map[string]framework.Framework{}}
	for _, path := range files {
		c.file(path)
		if rest, ok := strings.CutPrefix(path, "lib/contract"); ok {
			c.Contracts = append(c.Contracts, path)
			c.file("ref/any" + rest)
		}
	}
	return c.Layout
}

// Groups returns the groups of one kind in the order of their first files.
func (l *Layout) Groups(kind Kind) []*Group { return l.groups[kind] }

type classifier struct {
	*Layout
	frameworks map[string]framework.Framework // by folder name
}

func (c *classifier) file(path string) {
	top, rest, ok := strings.Cut(path, "/")
	if !ok {
		return
	}
	switch ordinal.Lower(top) {
	case "lib":
		c.HasAssemblyFolders = true
		if isAssembly(rest) {
			c.group(Library, Group{Framework: framework.New("net", framework.Version{}), implied: true}).add(path, true)
		}
		c.library("", path, rest)
	case "ref":
		c.HasAssemblyFolders = true
		c.assembly(Reference, "", path, rest)
	case "embed":
		c.assembly(Embed, "", path, rest)
	case "runtimes":
		c.runtime(path, rest)
	case "build":
		c.build(Build, path, rest)
	case "buildtransitive":
		c.build(BuildTransitive, path, rest)
	case "buildmultitargeting", "buildcrosstargeting":
		if isBuildFile(rest) {
			c.group(BuildMultiTargeting, Group{Framework: framework.Any(), implied: true}).add(path, true)
		}
	case "contentfiles":
		c.content(path, rest)
	}
}

func (c *classifier) assembly(kind Kind, runtime, path, rest string) {
	if folder, name, ok := strings.Cut(rest, "/"); ok {
		c.group(kind, Group{Framework: c.codeFramework(folder), Runtime: runtime}).add(path, isAssembly(name))
	}
}

func (c *classifier) library(runtime, path, rest string) {
	c.assembly(Library, runtime, path, rest)
	folder, below, _ := strings.Cut(rest, "/")
	if locale, name, ok := cutLocale(below); ok {
		g := c.group(Resource, Group{Framework: c.codeFramework(folder), Runtime: runtime})
		if isFileWith(name, ".resources.dll") {
			g.Assets = append(g.Assets, Asset{Path: path, Locale: locale})
		}
	}
}

func (c *classifier) runtime(path, rest string) {
	runtime, rest, _ := strings.Cut(rest, "/")
	kind, rest, ok := strings.Cut(rest, "/")
	if !ok {
		return
	}
	switch ordinal.Lower(kind) {
	case "lib":
		c.library(runtime, path, rest)
	case "native":
		c.group(Native, Group{Framework: framework.Any(), Runtime: runtime, implied: true}).add(path, true)
	case "nativeassets":
		if folder, _, ok := strings.Cut(rest, "/"); ok {
			c.group(Native, Group{Framework: c.codeFramework(folder), Runtime: runtime}).add(path, true)
		}
	}
}

func (c *classifier) build(kind Kind, path, rest string) {
	folder, name, nested := strings.Cut(rest, "/")
	switch {
	case nested && isBuildFile(name):
		c.group(kind, Group{Framework: c.codeFramework(folder)}).add(path, true)
	case isBuildFile(rest):
		c.group(kind, Group{Framework: framework.Any(), implied: true}).add(path, true)
	}
}

func (c *classifier) content(path, rest string) {
	language, rest, _ := strings.Cut(rest, "/")
	folder, _, ok := strings.Cut(rest, "/")
	if ok && !strings.ContainsFunc(language, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }) {
		c.group(Content, Group{Framework: c.framework(folder), Language: language}).add(path, true)
	}
}

// group finds or starts the group with the same framework, runtime and language as like.
func (c *classifier) group(kind Kind, like Group) *Group {
	for _, g := range slices.Backward(c.groups[kind]) {
		if g.Runtime == like.Runtime && g.Language == like.Language && g.implied == like.implied && g.Framework.Equal(like.Framework) {
			return g
		}
	}
	g := new(Group)
	*g = like
	c.groups[kind] = append(c.groups[kind], g)
	return g
}

func (g *Group) add(path string, usable bool) {
	if usable {
		g.Assets = append(g.Assets, Asset{Path: path})
	} else {
		g.others = append(g.others, path)
	}
}

// codeFramework is framework, except that for code a folder spelled exactly "any" means the old "dotnet".
func (c *classifier) codeFramework(folder string) framework.Framework {
	if folder == "any" {
		folder = "dotnet"
	}
	return c.framework(folder)
}

// framework reads a folder's name. One that names no framework stands for a family of its own.
func (c *classifier) framework(folder string) framework.Framework {
	f, known := c.frameworks[folder]
	if known {
		return f
	}
	if f = framework.ParseFolder(folder); f.IsUnsupported() {
		f = framework.ParseLong(folder)
	}
	if f.IsUnsupported() {
		f = framework.New(folder, framework.Version{})
	}
	c.frameworks[folder] = f
	return f
}

func isAssembly(name string) bool  { return isFileWith(name, ".dll", ".winmd", ".exe") }
func isBuildFile(name string) bool { return isFileWith(name, ".targets", ".props") }

// isFileWith reports whether name is the placeholder, or has one of the endings and no folder.
func isFileWith(name string, endings ...string) bool {
	return name == Placeholder ||
		!strings.ContainsAny(name, `/\`) && slices.ContainsFunc(endings, func(e string) bool { return ordinal.HasSuffixFold(name, e) })
}

// cutLocale splits a path at the first slash that ends something shaped like a locale.
// NuGet judges by length and hyphens alone, so "a/b" counts.
func cutLocale(path string) (locale, rest string, ok bool) {
	for i := range len(path) {
		if path[i] == '/' && looksLikeLocale(path[:i]) {
			return path[:i], path[i+1:], true
		}
	}
	return "", "", false
}

func looksLikeLocale(name string) bool {
	units := utf16.Encode([]rune(name))
	n := len(units)
	return n == 2 || n == 3 || n >= 4 && units[2] == '-' || n >= 5 && units[3] == '-'
}
