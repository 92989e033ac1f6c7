//go:build !windows

package external

import "os"

// gate is a file whose reader waits until nugo gives it its content. Here it is MSBuild's standard input,
// which also ends if nugo dies.
type gate struct {
	name          string
	stdin, writer *os.File
}

func newGate(string) (*gate, error) {
	reader, writer, err := os.Pipe()
	return &gate{name: "/dev/stdin", stdin: reader, writer: writer}, err
}

func (g *gate) open(content string) {
	_, _ = g.writer.WriteString(content) // Short of its content, MSBuild fails and says so.
	g.discard()
}

func (g *gate) discard() {
	g.writer.Close()
	g.stdin.Close()
}
