package taskhost

import (
	"bytes"
	"encoding/json"
	"io"
	"os"
	"strings"
	"sync"

	"github.com/hashicorp/go-hclog"

	"nugo/internal/diag"
)

// entry is a line that the task understands.
type entry struct {
	MessageType              messageType
	Importance               importance
	Code                     diag.Code `json:",omitempty"`
	File                     string    `json:",omitempty"`
	LineNumber, ColumnNumber int       `json:",omitempty"`
	Message                  string
}

type messageType int

const (
	errorType messageType = iota + 1
	warningType
	textType
)

type importance int

const (
	high importance = iota
	normal
	low
)

// taskLog writes to MSBuild's log.
type taskLog struct {
	// lenient turns errors into warnings.
	lenient bool

	mutex sync.Mutex
	out   io.Writer
	// failed says that the restore did, and hasError that an entry says so.
	failed, hasError bool
}

// drain returns once the task has read all entries, since it drops what is still in the pipe when the process exits.
// It ignores blank lines, and one that is longer than a pipe's 16 pages cannot be written sooner.
func (l *taskLog) drain() {
	l.out.Write(append(bytes.Repeat([]byte(" "), 20*os.Getpagesize()), '\n'))
}

func (l *taskLog) write(list ...diag.Diagnostic) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	var lines bytes.Buffer
	encoder := json.NewEncoder(&lines)
	for _, d := range list {
		e := entry{MessageType: textType, Code: d.Code, File: d.Origin(), LineNumber: d.Line, ColumnNumber: d.Column, Message: d.Message}
		switch {
		case d.Level == diag.Error && !l.lenient:
			e.MessageType, l.failed, l.hasError = errorType, true, true
		case d.Level >= diag.Warning:
			e.MessageType = warningType
		case d.Level == diag.Information:
			e.Importance = normal
		case d.Level < diag.Information:
			e.Importance = low
		}
		encoder.Encode(e)
		if d.Hint != "" {
			encoder.Encode(entry{MessageType: textType, Message: "hint: " + d.Hint})
		}
	}
	l.out.Write(lines.Bytes())
}

func (l *taskLog) notice(text string) { l.write(diag.Diagnostic{Level: diag.Minimal, Message: text}) }

// logger shows what cannot wait for the report, such as a credential provider's request to sign in.
func (l *taskLog) logger() hclog.Logger {
	return hclog.New(&hclog.LoggerOptions{Output: l.lineWriter(), Level: hclog.Warn, TimeFormat: "15:04:05"})
}

// lineWriter passes plain text on, line by line.
type lineWriter struct {
	log     *taskLog
	pending string
}

func (l *taskLog) lineWriter() *lineWriter { return &lineWriter{log: l} }

func (w *lineWriter) Write(text []byte) (int, error) {
	lines := strings.Split(w.pending+string(text), "\n")
	for _, line := range lines[:len(lines)-1] {
		if line = strings.TrimSpace(line); line != "" {
			w.log.notice(line)
		}
	}
	w.pending = lines[len(lines)-1]
	return len(text), nil
}

func (w *lineWriter) flush() { io.WriteString(w, "\n") }
