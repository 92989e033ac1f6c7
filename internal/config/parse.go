package config

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/antchfx/xmlquery"

	"nugo/internal/diag"
	"nugo/internal/ordinal"
	"nugo/internal/textfile"
	"nugo/internal/xmltree"
)

// Limits on a config file, far above what a real one needs.
const (
	maxFileSize = 4 << 20
	maxDepth    = 32
)

// kind is what NuGet takes an element for, going by its name and its parent's.
type kind uint8

const (
	kindUnknown kind = iota
	kindSection
	kindAdd
	kindClear
	kindCredential
	kindMappedSource
	kindPattern
	kindAuthor
	kindRepository
	kindCertificate
	kindOwners
	kindFileCert
	kindStoreCert
)

// element is an immutable XML element of a config file.
type element struct {
	kind       kind
	name       string
	attributes []attribute
	children   []*element
	text       string
}

type attribute struct{ name, value string }

// attribute returns the value of an attribute whose name may be in any case.
func (e *element) attribute(name string) string {
	for _, a := range e.attributes {
		if strings.EqualFold(a.name, name) {
			return a.value
		}
	}
	return ""
}

func (e *element) childrenOf(k kind) []*element {
	return slices.DeleteFunc(slices.Clone(e.children), func(child *element) bool { return child.kind != k })
}

// failure is an error in NuGet's words, which have no code.
func failure(format string, args ...any) error {
	return diag.Errorf("", format, args...)
}

// parse returns the sections of a config file.
func parse(path string, data []byte) ([]*element, error) {
	root, err := parseXML(data)
	if err != nil {
		return nil, failure("NuGet.Config is not valid XML. Path: '%s'.\n  %v", path, err)
	}
	if !strings.EqualFold(root.name, "configuration") {
		return nil, failure("NuGet.Config does not contain the expected root element: 'configuration'. Path: '%s'.", path)
	}
	sections, _ := withoutRepeats(root.children)
	for _, section := range sections {
		if err := checkSection(section, path); err != nil {
			return nil, err
		}
	}
	return sections, nil
}

func parseXML(data []byte) (*element, error) {
	if len(data) > maxFileSize {
		return nil, fmt.Errorf("the file is larger than %d bytes", maxFileSize)
	}
	text, err := textfile.DecodeXML(data)
	if err != nil {
		return nil, err
	}
	if rest := bytes.TrimSpace(text); len(rest) > 0 && (rest[0] != '<' || bytes.HasPrefix(rest, []byte("<?xml ")) && text[0] != '<') {
		return nil, errors.New("there is text before the XML declaration or the root element")
	}
	document, err := xmltree.Parse(text)
	if err != nil {
		return nil, err
	}
	top, err := convert(document, 0)
	if err != nil {
		return nil, err
	}
	if len(top.children) != 1 || strings.TrimSpace(top.text) != "" {
		return nil, errors.New("the file must have one root element and no text outside it")
	}
	return top.children[0], nil
}

func convert(node *xmlquery.Node, depth int) (*element, error) {
	if depth > maxDepth {
		return nil, fmt.Errorf("elements are nested more than %d deep", maxDepth)
	}
	e := &element{name: node.Data}
	if node.Parent != nil {
		e.kind = classify(node.Data, node.Parent.Data)
	}
	seen := map[string]bool{}
	for _, a := range node.Attr {
		name := ordinal.Upper(a.Name.Space + ":" + a.Name.Local)
		if seen[name] {
			return nil, fmt.Errorf("'%s' is a duplicate attribute name", a.Name.Local)
		}
		seen[name] = true
		e.attributes = append(e.attributes, attribute{a.Name.Local, strings.Map(blankForBreak, a.Value)})
	}
	var text strings.Builder
	for child := node.FirstChild; child != nil; child = child.NextSibling {
		switch child.Type {
		case xmlquery.TextNode, xmlquery.CharDataNode:
			text.WriteString(child.Data)
		case xmlquery.ElementNode:
			converted, err := convert(child, depth+1)
			if err != nil {
				return nil, err
			}
			e.children = append(e.children, converted)
		}
	}
	e.text = text.String()
	return e, nil
}

// blankForBreak normalises attribute values as XML requires and encoding/xml omits.
func blankForBreak(r rune) rune {
	if r == '\n' || r == '\t' {
		return ' '
	}
	return r
}

func classify(name, parent string) kind {
	name, parent = strings.ToLower(name), strings.ToLower(parent)
	switch {
	case parent == "configuration":
		return kindSection
	case parent == "packagesourcecredentials":
		return kindCredential
	case parent == "packagesourcemapping" && name == "packagesource":
		return kindMappedSource
	case parent == "packagesource" && name == "package":
		return kindPattern
	}
	switch name {
	case "add":
		return kindAdd
	case "clear":
		return kindClear
	case "author":
		return kindAuthor
	case "repository":
		return kindRepository
	case "certificate":
		return kindCertificate
	case "owners":
		return kindOwners
	case "filecert":
		return kindFileCert
	case "storecert":
		return kindStoreCert
	}
	return kindUnknown
}

// withoutRepeats sets aside each element that has the name and attribute values of an earlier
// sibling. That is how NuGet comes to ignore a second section of one name, or a second <clear/>.
func withoutRepeats(siblings []*element) (distinct, repeats []*element) {
	seen := map[string]bool{}
	for _, e := range siblings {
		parts := []string{e.name}
		for _, a := range e.attributes {
			parts = append(parts, a.value)
		}
		if key := ordinal.Upper(strings.Join(parts, "")); seen[key] {
			repeats = append(repeats, e)
		} else {
			seen[key] = true
			distinct = append(distinct, e)
		}
	}
	return distinct, repeats
}
