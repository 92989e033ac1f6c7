package external

import (
	"regexp"
	"strconv"
	"strings"

	"nugo/internal/diag"
)

// console turns MSBuild's output back into diagnostics, one for each line.
type console struct {
	canonical   *regexp.Regexp
	diagnostics []diag.Diagnostic
}

func newConsole() *console {
	// ORIGIN(LINE,COLUMN): SUBCATEGORY error CODE: TEXT [PROJECT::PROPERTIES]
	return &console{canonical: regexp.MustCompile(
		`^(\S.*?)(?:\((\d+)(?:,(\d+))?[-,\d]*\)| ): (?:[^:]* )?(error|warning) ([^\s:]*): ?(.*?)(?: \[((?:/|[A-Za-z]:\\|\\\\)(?:[^\[\]]|\[[^\[\]]*\])*)\])?$`)}
}

func (c *console) add(line string) {
	match := c.canonical.FindStringSubmatch(line)
	if match == nil {
		if text := strings.TrimSpace(line); text != "" && text != "Determining projects to restore..." {
			c.diagnostics = append(c.diagnostics, diag.Diagnostic{Level: diag.Minimal, Message: strings.TrimPrefix(line, "  ")})
		}
		return
	}
	d := diag.Diagnostic{File: match[1], Level: diag.Warning, Code: diag.Code(match[5]), Message: match[6]}
	if match[4] == "error" {
		d.Level = diag.Error
	}
	d.Line, _ = strconv.Atoi(match[2])
	d.Column, _ = strconv.Atoi(match[3])
	d.Project, _, _ = strings.Cut(match[7], "::")
	c.diagnostics = append(c.diagnostics, d)
}

// take returns the diagnostics since the last call.
func (c *console) take() []diag.Diagnostic {
	taken := c.diagnostics
	c.diagnostics = nil
	return taken
}
