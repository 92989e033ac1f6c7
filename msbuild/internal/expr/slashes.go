package expr

import (
	"path/filepath"
	"strings"

	"nugo/internal/inputs"
)

// question asks whether the first name of a path exists. Unless record is set, the answer is no input of the restore.
type question struct {
	head, dir       string
	anyKind, record bool
}

// probe remembers an answer.
type probe struct {
	question
	exists bool
	inputs inputs.Set
}

// AdjustSlashes is MSBuild's guess, on Unix, that text is a path: if its first folder exists, relative to dir,
// its backslashes become slashes and each run of slashes becomes one.
func (x *Expander) AdjustSlashes(text, dir string) string {
	if filepath.Separator == '\\' || strings.IndexByte(text, '\\') < 0 || isExempt(text) || !x.looksLikePath(text, dir) {
		return text
	}
	return toSlashes(text)
}

func isExempt(text string) bool {
	return strings.HasPrefix(text, "$(") || strings.HasPrefix(text, "@(") || strings.HasPrefix(text, `\\`)
}

// joinAdjusted joins the pieces of an expansion, each of which MSBuild adjusts on its own.
func (x *Expander) joinAdjusted(pieces []string, whole bool) string {
	if whole && filepath.Separator == '/' {
		// If the whole will be adjusted anyway, the pieces need no look at the disk.
		text := x.join(pieces)
		if strings.IndexByte(text, '\\') < 0 {
			return text
		}
		if text[0] == '/' && !hasDoubleSlash(text) && !strings.Contains(text, "@(") && x.looksLikePath(text, x.WorkDir) {
			return toSlashes(text)
		}
	}
	for i, piece := range pieces {
		pieces[i] = x.AdjustSlashes(piece, x.WorkDir)
	}
	return x.join(pieces)
}

func (x *Expander) looksLikePath(text, dir string) bool {
	if last := len(text) - 1; last > 1 && (text[0] == '\'' || text[0] == '"') && text[last] == text[0] {
		text = text[1:last]
	}
	name := strings.TrimLeft(text, `/\`)
	isRooted := len(name) < len(text)
	if isRooted {
		dir = "/"
	}
	end := strings.IndexAny(name, `/\`)
	if end < 0 {
		return dir == "/" && x.probe(question{head: name, dir: dir, anyKind: true, record: true})
	}
	head := name[:end]
	if head == "." || head == ".." {
		return true
	}
	// A restore and a build make these two folders, which must not end the no-op by changing nothing but a slash.
	incidental := (head == "obj" || head == "bin") && !x.exactSlashes && dir != "/"
	return x.probe(question{head: head, dir: dir, record: !incidental})
}

func (h *Host) probe(asked question) bool {
	const maxName, maxRemembered = 255, 64
	for _, known := range h.probes {
		if known.question == asked {
			if h.tracing {
				h.Calls.Files.Merge(known.inputs)
			}
			return known.exists
		}
	}
	if len(asked.head) > maxName {
		return false
	}
	files, path := h.Calls.Files.Disk().Track(), filepath.Join(asked.dir, asked.head)
	answer := probe{question: asked, exists: files.DirExists(path) || asked.anyKind && files.Exists(path)}
	if asked.record {
		answer.inputs = files.Set()
		h.Calls.Files.Merge(answer.inputs)
	}
	if len(h.probes) < maxRemembered {
		h.probes = append(h.probes, answer)
	}
	return answer.exists
}

func isSlash(c byte) bool { return c == '/' || c == '\\' }

func hasDoubleSlash(text string) bool {
	for i := 1; i < len(text); i++ {
		if isSlash(text[i]) && isSlash(text[i-1]) {
			return true
		}
	}
	return false
}

func toSlashes(text string) string {
	var converted strings.Builder
	converted.Grow(len(text))
	for text != "" {
		end := 0
		for end < len(text) && !isSlash(text[end]) {
			end++
		}
		converted.WriteString(text[:end])
		if end < len(text) {
			converted.WriteByte('/')
		}
		for end < len(text) && isSlash(text[end]) {
			end++
		}
		text = text[end:]
	}
	return converted.String()
}
