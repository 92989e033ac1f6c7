package feed

import "nugo/internal/diag"

// Error is the failure of a source, in NuGet's words.
type Error struct {
	// Code is NU1301 unless there is a more telling one.
	Code diag.Code
	// Message is one sentence; Causes are the lines that NuGet prints below it.
	Message string
	Causes  []string
	// Offline says that the answer is not in the HTTP cache, and no connection may be made.
	Offline bool
}

// Error returns the message with its causes.
func (e *Error) Error() string {
	text := e.Message
	for _, cause := range e.Causes {
		text += "\n  " + cause
	}
	return text
}

// Diagnostic returns the error that fails a restore.
func (e *Error) Diagnostic() diag.Diagnostic { return diag.Errorf(e.Code, "%s", e.Error()) }

// Warning returns what is reported instead when failed sources are ignored.
func (e *Error) Warning() diag.Diagnostic { return diag.Warningf("NU1801", "%s", e.Message) }
