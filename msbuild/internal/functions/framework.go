package functions

import (
	"slices"
	"strings"

	"nugo/internal/framework"
)

func frameworkIntrinsic(key string) member {
	switch key {
	case "gettargetframeworkidentifier()":
		return member{1, 1, func(c *call) Value { return ofString(c.framework(c.text(0)).Identifier()) }}
	case "gettargetframeworkversion()":
		return member{1, 2, func(c *call) Value { return c.frameworkVersion(c.framework(c.exactText(0)).Version()) }}
	case "gettargetplatformidentifier()":
		return member{1, 1, func(c *call) Value {
			if !c.framework(c.text(0)).HasPlatform() {
				return ofString("")
			}
			return ofString(framework.SpelledPlatform(c.text(0)))
		}}
	case "gettargetplatformversion()":
		return member{1, 2, func(c *call) Value { return c.frameworkVersion(c.framework(c.exactText(0)).PlatformVersion()) }}
	case "istargetframeworkcompatible()":
		return member{2, 2, func(c *call) Value {
			return ofBool(framework.Compatible(c.framework(c.text(0)), c.framework(c.text(1))))
		}}
	case "filtertargetframeworks()":
		return member{2, 2, filterFrameworks}
	}
	return member{}
}

func (c *call) framework(name string) framework.Framework {
	parsed, err := framework.ParseChecked(name)
	c.check(err)
	return parsed
}

// frameworkVersion writes as many parts as the second argument asks for, or two, and more if they are not zero.
func (c *call) frameworkVersion(v framework.Version) Value {
	parts := 2
	if len(c.args) > 1 {
		parts = c.integer(1)
	}
	var full netVersion
	for i, part := range v {
		if full[i] = int(part); part != 0 || i == 0 {
			parts = max(parts, i+1)
		}
	}
	if parts > len(full) {
		return c.outOfRange()
	}
	return ofString(full.format(parts))
}

// filterFrameworks keeps the names whose family and version are in the filter, whatever their platform.
func filterFrameworks(c *call) Value {
	isSemicolon := func(r rune) bool { return r == ';' }
	var filter []framework.Framework
	for name := range strings.FieldsFuncSeq(c.text(1), isSemicolon) {
		filter = append(filter, c.framework(name))
	}
	kept := slices.DeleteFunc(strings.FieldsFunc(c.text(0), isSemicolon), func(name string) bool {
		candidate := c.framework(name)
		return !slices.ContainsFunc(filter, func(f framework.Framework) bool { return f.SameFamily(candidate) && f.Version() == candidate.Version() })
	})
	return ofString(strings.Join(kept, ";"))
}
