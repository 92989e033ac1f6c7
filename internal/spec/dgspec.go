package spec

import (
	"slices"

	"nugo/internal/jsonout"
)

// A project stands inside the document and its "projects" object.
const dgspecProjectDepth = 2

// fragment is a rendered project. The long shared lists are parts of their own, so that they are never copied into it.
type fragment [][]byte

type fragmentKey struct {
	project *Project
	compact bool
}

func (g *Graph) fragment(p *Project, compact bool) fragment {
	return g.fragments.Get(fragmentKey{p, compact}, func() fragment {
		w := projectWriter{Writer: jsonout.At(dgspecProjectDepth, compact), depth: dgspecProjectDepth, inParts: true}
		w.Buffer = make([]byte, 0, 2048*(1+len(p.Targets)))
		w.project(p)
		return append(w.parts, w.Buffer)
	})
}

// parts returns the pieces of root's dgspec in order.
func (g *Graph) parts(root *Project, compact bool) [][]byte {
	w := &jsonout.Writer{Compact: compact}
	w.BeginObject()
	w.Key("format").Int(1)
	w.Key("restore").BeginObject()
	w.Key(root.UniqueName).BeginObject()
	w.EndObject()
	w.EndObject()
	w.Key("projects").BeginObject()
	var parts [][]byte
	for _, p := range g.Closure(root) {
		w.Key(p.UniqueName).Raw(nil)
		parts = append(append(parts, cut(w)), g.fragment(p, compact)...)
	}
	w.EndObject()
	w.EndObject()
	return append(parts, w.Buffer)
}

// cut takes what w has written so far.
func cut(w *jsonout.Writer) []byte {
	written := slices.Clip(w.Buffer)
	w.Buffer = w.Buffer[len(written):]
	return written
}

// AppendDGSpec appends the content of root's .nuget.dgspec.json file.
func (g *Graph) AppendDGSpec(buffer []byte, root *Project) []byte {
	parts := g.parts(root, false)
	size := 0
	for _, part := range parts {
		size += len(part)
	}
	buffer = slices.Grow(buffer, size)
	for _, part := range parts {
		buffer = append(buffer, part...)
	}
	return buffer
}

// Hash returns root's dgSpecHash, which covers every project that it references.
func (g *Graph) Hash(root *Project) string {
	return hashParts(g.parts(root, true))
}
