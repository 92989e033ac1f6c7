package verify

import (
	"fmt"
	"strings"
)

// contextLines is how many lines are shown before a difference, and of each side after it.
const contextLines = 3

// Difference is the first place at which the two tools' versions of a file differ.
type Difference struct {
	Path string `json:"path"`
	// OnlyBy names the one tool that wrote the file. If it is set, nothing below is.
	OnlyBy string `json:"onlyBy,omitempty"`
	Line   int    `json:"line,omitempty"`
	// Within lists the lines that open the enclosing objects or elements, outermost first.
	Within []string `json:"within,omitempty"`
	Before []string `json:"before,omitempty"`
	Dotnet []string `json:"dotnet,omitempty"`
	Nugo   []string `json:"nugo,omitempty"`
}

func firstDifference(path, dotnet, nugo string) Difference {
	theirs, ours := strings.Split(dotnet, "\n"), strings.Split(nugo, "\n")
	at := 0
	for at < min(len(theirs), len(ours)) && theirs[at] == ours[at] {
		at++
	}
	theirRest, ourRest := theirs[at:], ours[at:]
	for len(theirRest) > 0 && len(ourRest) > 0 && theirRest[len(theirRest)-1] == ourRest[len(ourRest)-1] {
		theirRest, ourRest = theirRest[:len(theirRest)-1], ourRest[:len(ourRest)-1]
	}
	return Difference{
		Path: path, Line: at + 1, Within: enclosing(theirs, min(at, len(theirs)-1)), Before: theirs[max(at-contextLines, 0):at],
		Dotnet: theirRest[:min(contextLines, len(theirRest))], Nugo: ourRest[:min(contextLines, len(ourRest))],
	}
}

// enclosing goes by indentation, which serves JSON and XML alike.
func enclosing(lines []string, at int) (names []string) {
	indent := func(line string) int { return len(line) - len(strings.TrimLeft(line, " ")) }
	for i, depth := at-1, indent(lines[at]); i >= 0; i-- {
		if indent(lines[i]) >= depth {
			continue
		}
		depth = indent(lines[i])
		if name := strings.Trim(lines[i], " \r\":{["); name != "" {
			names = append([]string{name}, names...)
		}
	}
	return names
}

// String shows the difference to a person.
func (d Difference) String() string {
	if d.OnlyBy != "" {
		return fmt.Sprintf("%s: only %s wrote it\n", d.Path, d.OnlyBy)
	}
	var text strings.Builder
	fmt.Fprintf(&text, "%s: differs at line %d (- dotnet, + nugo)\n", d.Path, d.Line)
	if len(d.Within) > 0 {
		fmt.Fprintf(&text, "  in %s\n", strings.Join(d.Within, " > "))
	}
	for i, lines := range [][]string{d.Before, d.Dotnet, d.Nugo} {
		for _, line := range lines {
			fmt.Fprintf(&text, "  %c %s\n", " -+"[i], strings.ReplaceAll(line, "\r", `\r`))
		}
	}
	return text.String()
}
