package solution

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/antchfx/xmlquery"

	"nugo/internal/ordinal"
	"nugo/internal/textfile"
	"nugo/internal/xmltree"
)

type slnxParser struct {
	solution Solution
	types    typeTable
	byPath   map[string]*project // keys in upper case
	nodes    map[*project]*xmlquery.Node
}

func parseSlnx(file string, data []byte) (*Solution, error) {
	p := &slnxParser{solution: Solution{Path: file}, byPath: map[string]*project{}, nodes: map[*project]*xmlquery.Node{}}
	if err := p.read(data); err != nil {
		return nil, unreadable(file, err)
	}
	return &p.solution, nil
}

func (p *slnxParser) read(data []byte) error {
	root, err := slnxRoot(data)
	if err != nil {
		return err
	}
	var sections []*xmlquery.Node // the format allows one
	if sections = children(root, "Configurations"); len(sections) == 0 {
		sections = append(sections, new(xmlquery.Node))
	}
	if err := p.readConfigurations(sections[0]); err != nil {
		return err
	}
	folders, err := sortedChildren(root, "Folder", "Name", ordinal.CompareFold)
	if err != nil {
		return err
	}
	for _, folder := range slices.Insert(folders, 0, root) {
		if err := p.readFolder(folder, folder == root); err != nil {
			return err
		}
	}
	if len(p.solution.projects) == 0 {
		p.solution.configurations = nil
	}
	return p.link()
}

func slnxRoot(data []byte) (*xmlquery.Node, error) {
	text, err := textfile.DecodeXML(data)
	if err != nil {
		return nil, err
	}
	document, err := xmltree.Parse(text)
	if err != nil {
		return nil, err
	}
	roots := children(document, "Solution")
	if len(roots) != 1 {
		return nil, errors.New("the root element is not Solution")
	}
	if version := roots[0].SelectAttr("Version"); version != "" && !strings.HasPrefix(version, "1.") && !strings.HasPrefix(version, "0.") {
		return nil, fmt.Errorf("the file version %q is not supported", version)
	}
	return roots[0], nil
}

func (p *slnxParser) readConfigurations(section *xmlquery.Node) error {
	names, namesErr := dimensionValues(section, "BuildType", "Debug", "Release")
	platforms, platformsErr := dimensionValues(section, "Platform", "Any CPU")
	types, typesErr := readTypeTable(section)
	if err := cmp.Or(namesErr, platformsErr, typesErr); err != nil {
		return err
	}
	if len(names)*len(platforms) > maxConfigurations {
		return errors.New(tooManyConfigurations)
	}
	for _, name := range names {
		for _, platform := range platforms {
			p.solution.addConfiguration(configuration{name, platform})
		}
	}
	p.types = types
	return nil
}

func dimensionValues(section *xmlquery.Node, element string, defaults ...string) ([]string, error) {
	nodes, err := sortedChildren(section, element, "Name", ordinal.CompareFold)
	if len(nodes) == 0 {
		return defaults, err
	}
	values := make([]string, len(nodes))
	for i, node := range nodes {
		values[i] = attribute(node, "Name")
	}
	return values, nil
}

func (p *slnxParser) readFolder(folder *xmlquery.Node, isRoot bool) error {
	if name := attribute(folder, "Name"); !isRoot && (len(name) < 3 || name[0] != '/' || name[len(name)-1] != '/') {
		return fmt.Errorf("the folder name %q does not start and end with /", name)
	}
	nodes, err := sortedChildren(folder, "Project", "Path", ordinal.CompareFold)
	if err != nil {
		return err
	}
	names := map[string]bool{}
	for _, node := range nodes {
		added, err := p.addProject(node)
		if err != nil {
			return err
		}
		name := ordinal.Upper(displayName(added.relativePath))
		if names[name] {
			return fmt.Errorf("one folder has two projects named %q", added.name)
		}
		names[name] = true
	}
	return nil
}

func (p *slnxParser) addProject(node *xmlquery.Node) (*project, error) {
	relativePath := forwardSlashes(attribute(node, "Path"))
	if relativePath == "" {
		return nil, errors.New("a Project element has no Path")
	}
	key := ordinal.Upper(relativePath)
	if p.byPath[key] != nil {
		return nil, fmt.Errorf("the project %q is listed twice", relativePath)
	}
	typeID, typeRules, typeErr := p.types.find(attribute(node, "Type"), path.Ext(relativePath))
	ownRules, rulesErr := readRules(node)
	if err := cmp.Or(typeErr, rulesErr); err != nil {
		return nil, fmt.Errorf("project %q: %w", relativePath, err)
	}
	added := &project{
		name:         cmp.Or(attribute(node, "DisplayName"), displayName(relativePath)),
		id:           "{" + cmp.Or(normalizeGUID(attribute(node, "Id")), defaultID(key)) + "}",
		typeID:       typeID,
		relativePath: relativePath,
	}
	rules := slices.Concat(typeRules, ownRules)
	for _, c := range p.solution.configurations {
		added.mappings = append(added.mappings, applyRules(rules, c))
	}
	p.byPath[key], p.nodes[added] = added, node
	projects := append(p.solution.projects, added)
	if ordinal.EqualFold(attribute(node, "DefaultStartup"), "true") {
		projects[0], projects[len(projects)-1] = added, projects[0]
	}
	p.solution.projects = projects
	return added, nil
}

func (p *slnxParser) link() error {
	for _, dependent := range p.solution.projects {
		nodes, err := sortedChildren(p.nodes[dependent], "BuildDependency", "Project", ordinal.CompareFold)
		if err != nil {
			return err
		}
		for _, node := range nodes {
			name := attribute(node, "Project")
			dependency := p.byPath[ordinal.Upper(forwardSlashes(name))]
			if dependency == nil || dependency == dependent {
				return fmt.Errorf("project %q depends on %q, which is not another project of the solution", dependent.relativePath, name)
			}
			dependent.dependencies = append(dependent.dependencies, dependency)
		}
	}
	return nil
}

func displayName(relativePath string) string {
	return strings.TrimSuffix(path.Base(relativePath), path.Ext(relativePath))
}

// defaultID is the GUID that stands for a project without an Id: the start of the SHA-256 of its upper-case path.
func defaultID(upperPath string) string {
	sum := sha256.Sum256([]byte(upperPath))
	order := binary.LittleEndian
	return fmt.Sprintf("%08X-%04X-%04X-%X-%X", order.Uint32(sum[:]), order.Uint16(sum[4:]), order.Uint16(sum[6:]), sum[8:10], sum[10:16])
}

func attribute(node *xmlquery.Node, name string) string {
	return strings.TrimSpace(node.SelectAttr(name))
}

func children(parent *xmlquery.Node, element string) []*xmlquery.Node {
	var found []*xmlquery.Node
	for child := parent.FirstChild; child != nil; child = child.NextSibling {
		if child.Type == xmlquery.ElementNode && strings.EqualFold(child.Data, element) {
			found = append(found, child)
		}
	}
	return found
}

// sortedChildren orders elements by the attribute that identifies them. Their order in the file means nothing.
func sortedChildren(parent *xmlquery.Node, element, key string, compare func(a, b string) int) ([]*xmlquery.Node, error) {
	nodes := children(parent, element)
	order := func(a, b *xmlquery.Node) int { return compare(attribute(a, key), attribute(b, key)) }
	slices.SortFunc(nodes, order)
	for i := 1; i < len(nodes); i++ {
		if order(nodes[i-1], nodes[i]) == 0 {
			return nil, fmt.Errorf("two %s elements have the %s %q", element, key, attribute(nodes[i], key))
		}
	}
	return nodes, nil
}
