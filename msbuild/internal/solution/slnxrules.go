package solution

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/antchfx/xmlquery"

	"nugo/internal/ordinal"
)

// dimension is the part of a mapping that a rule sets. Its value is the rule's element name.
type dimension string

const (
	buildTypeDimension dimension = "BuildType"
	platformDimension  dimension = "Platform"
	buildDimension     dimension = "Build"
)

// The values of a rule that stand for the solution's own value, and for no mapping at all.
const (
	sameValue    = "*"
	missingValue = "?"
)

// rule sets one dimension for the solution configurations that match when. An empty part of when matches all.
type rule struct {
	dimension dimension
	when      configuration
	value     string
}

func readRules(parent *xmlquery.Node) ([]rule, error) {
	var rules []rule
	for _, d := range []dimension{buildTypeDimension, platformDimension, buildDimension} {
		nodes, err := sortedChildren(parent, string(d), "Solution", ordinal.CompareFold)
		if err != nil {
			return nil, err
		}
		for _, node := range nodes {
			parsed, err := parseRule(d, attribute(node, "Solution"), attribute(node, "Project"))
			if err != nil {
				return nil, err
			}
			rules = append(rules, parsed)
		}
	}
	return rules, nil
}

func parseRule(d dimension, when, value string) (rule, error) {
	name, platform, _ := strings.Cut(when, "|")
	name, platform = strings.TrimSpace(name), strings.TrimSpace(platform)
	if when != "" && (name == "" || platform == "") {
		return rule{}, fmt.Errorf("%q is not a configuration and platform", when)
	}
	if d == buildDimension {
		value = cmp.Or(strings.ToLower(value), "true")
	}
	if value == "" || d == buildDimension && value != "true" && value != "false" {
		return rule{}, fmt.Errorf("a %s element has no valid Project attribute", d)
	}
	if name == sameValue {
		name = ""
	}
	if platform == sameValue {
		platform = ""
	}
	return rule{d, configuration{name, platform}, value}, nil
}

// applyRules maps a solution configuration. In each dimension the last rule that matches wins.
func applyRules(rules []rule, solution configuration) *mapping {
	valueOf := func(d dimension, fallback string) string {
		for _, r := range slices.Backward(rules) {
			if r.dimension == d && r.matches(solution) {
				if r.value == sameValue {
					break
				}
				return r.value
			}
		}
		return fallback
	}
	name, platform := valueOf(buildTypeDimension, solution.name), valueOf(platformDimension, solution.platform)
	if name == missingValue || platform == missingValue {
		return nil
	}
	return newMapping(name, platform, valueOf(buildDimension, "true") == "true")
}

func (r rule) matches(c configuration) bool {
	return (r.when.name == "" || ordinal.EqualFold(r.when.name, c.name)) &&
		(r.when.platform == "" || ordinal.EqualFold(projectPlatform(r.when.platform), projectPlatform(c.platform)))
}
