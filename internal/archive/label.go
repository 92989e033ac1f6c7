package archive

import (
	"fmt"
	"strconv"
	"strings"
)

// label is what nugo adds to the historical formats, as the zip's comment: "nugo archive 1 KIND", and for a patch one line
// for each package that it leaves to its base. Other readers ignore it.
type label struct {
	kind Kind
	// needs holds one left-out path of each such package.
	needs []string
}

const (
	labelStart   = "nugo archive "
	labelFormat  = 1
	maxLabelSize = 1<<16 - 1
)

// String drops the needs that do not fit. Those that do, about 900, are enough to tell a missing base.
func (l label) String() string {
	text := fmt.Sprintf("%s%d %s", labelStart, labelFormat, l.kind)
	for _, path := range l.needs {
		if len(text)+1+len(path) <= maxLabelSize && !strings.Contains(path, "\n") {
			text += "\n" + path
		}
	}
	return text
}

// parseLabel returns the zero value for another tool's comment.
func parseLabel(comment string) (l label, err error) {
	rest, ours := strings.CutPrefix(comment, labelStart)
	if !ours {
		return l, nil
	}
	lines := strings.Split(rest, "\n")
	format, kind, _ := strings.Cut(lines[0], " ")
	if format != strconv.Itoa(labelFormat) {
		return l, fmt.Errorf("it has format %q, which needs a newer nugo", format)
	}
	l.kind, err = ParseKind(kind)
	for _, line := range lines[1:] {
		if err == nil {
			line, err = cleanPath(line)
			l.needs = append(l.needs, line)
		}
	}
	return l, err
}
