package feed

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"nugo/internal/diag"
	"nugo/internal/feed/web"
)

const (
	codeFailed   diag.Code = "NU1301"
	codeInsecure diag.Code = "NU1302"
)

var errOffline = errors.New("The HTTP cache does not have it, and --offline allows no connection.") //lint:ignore ST1005 a line of a diagnostic

// Error is the failure of a source, in NuGet's words.
type Error struct {
	// Code is NU1301 unless there is a more telling one.
	Code diag.Code
	// Message is one sentence; Causes are the lines that NuGet prints below it.
	Message string
	Causes  []string
	// Sequel, if set, is the text of a second error that NuGet logs after this one.
	Sequel string
	// Hint is advice for the console alone.
	Hint string
	// Offline says that the answer is not in the HTTP cache, and no connection may be made.
	Offline bool
	// LostDownload says that the source lists a package but did not deliver it. NuGet shows that without a code.
	LostDownload bool
}

// Error returns the message with its causes.
func (e *Error) Error() string {
	return strings.Join(slices.Compact(append([]string{e.Message}, e.Causes...)), "\n  ")
}

// Diagnostic returns the error that fails a restore.
func (e *Error) Diagnostic() diag.Diagnostic {
	d := diag.Diagnostic{Code: e.Code, Level: diag.Error, Message: e.Error(), Hint: e.Hint}
	if e.Code == codeInsecure && len(e.Causes) > 0 {
		d.Message = e.Causes[len(e.Causes)-1]
	} else if e.LostDownload {
		d.Code, d.Message = "", strings.Replace(d.Message, "\n  ", "\n", 1)
	}
	return d
}

// Warning returns what is reported instead when failed sources are ignored.
func (e *Error) Warning() diag.Diagnostic { return diag.Warningf("NU1801", "%s", e.Message) }

// failure makes an *Error from a message and its cause, which may be nil. A context's error is returned as it is.
func failure(cause error, format string, args ...any) error {
	if errors.Is(cause, context.Canceled) || errors.Is(cause, context.DeadlineExceeded) {
		return cause
	}
	e := &Error{Code: codeFailed, Message: fmt.Sprintf(format, args...), Offline: cause == errOffline}
	if cause != nil {
		e.Causes = strings.Split(cause.Error(), "\n")
	}
	if request, ok := errors.AsType[*web.Error](cause); ok {
		e.Hint = request.Hint
		if request.Insecure {
			e.Code = codeInsecure
		}
	}
	return e
}

// inDownload marks a general failure as a lost download, unless the cause is --offline.
func inDownload(err error) error {
	if e, ok := errors.AsType[*Error](err); ok {
		e.LostDownload = e.Code == codeFailed && !e.Offline
	}
	return err
}

// IsOffline reports whether err is an Error with Offline set.
func IsOffline(err error) bool {
	e, ok := errors.AsType[*Error](err)
	return ok && e.Offline
}

// IsLostDownload reports whether err is an Error with LostDownload set.
func IsLostDownload(err error) bool {
	e, ok := errors.AsType[*Error](err)
	return ok && e.LostDownload
}

func hasStatus(err error, statuses ...int) bool {
	request, ok := errors.AsType[*web.Error](err)
	return ok && slices.Contains(statuses, request.Status)
}
