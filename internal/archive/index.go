package archive

import (
	"fmt"
	"strings"
)

const indexName = "index.txt"

// indexLine says where one blob goes: to a file, or to a member of a zip that is built anew.
type indexLine struct{ path, member, blob string }

func (l indexLine) String() string {
	if l.member != "" {
		return l.path + "::" + l.member + "|" + l.blob
	}
	return l.path + "|" + l.blob
}

// isIndexable reports whether a name can stand in the index, which has no escapes.
func isIndexable(name string) bool {
	return !strings.ContainsAny(name, "|\r\n") && !strings.Contains(name, "::") && !strings.HasSuffix(name, ":") && !strings.HasPrefix(name, ":")
}

func parseIndex(text string) (lines []indexLine, err error) {
	for raw := range strings.Lines(strings.TrimPrefix(text, "\uFEFF")) {
		if len(lines) == maxEntries {
			return nil, pastLimit("entries", maxEntries)
		}
		line, err := parseIndexLine(strings.TrimRight(raw, "\r\n"))
		if err != nil {
			return nil, fmt.Errorf("line %d of %s: %w", len(lines)+1, indexName, err)
		}
		lines = append(lines, line)
	}
	return lines, nil
}

func parseIndexLine(text string) (line indexLine, err error) {
	parts := strings.Split(text, "|")
	if len(parts) != 2 {
		return line, fmt.Errorf("%q is not DESTINATION|BLOB", text)
	}
	if line.blob = parts[1]; strings.HasPrefix(line.blob, "$") {
		return line, fmt.Errorf("%q refers to a file outside the archive", text)
	}
	path, member, inZip := strings.Cut(parts[0], "::")
	if line.member = member; inZip && member == "" {
		return line, fmt.Errorf("%q names no member", text)
	}
	line.path, err = cleanPath(path)
	return line, err
}
