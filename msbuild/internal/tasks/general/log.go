package general

import (
	"cmp"
	"context"
	"strings"

	"nugo/internal/diag"
	"nugo/msbuild/internal/model"
)

// message logs only what a restore shows at its usual verbosity, so the text of the rest is never expanded.
func message(_ context.Context, call *model.Call) error {
	call.Only("Text", "Importance", "Code", "File", "HelpKeyword", "IsCritical")
	shown := call.Bool("IsCritical")
	switch importance := call.String("Importance"); strings.ToLower(strings.TrimSpace(importance)) {
	case "high":
		shown = true
	case "", "normal", "low":
	default:
		return model.Unsupportedf("message importance %q", importance)
	}
	if !shown {
		return nil
	}
	if text := call.String("Text"); text != "" {
		call.Log(diag.Diagnostic{Level: diag.Minimal, Message: text})
	}
	return nil
}

func warning(_ context.Context, call *model.Call) error {
	report(call, diag.Warning)
	return nil
}

func failure(_ context.Context, call *model.Call) error {
	report(call, diag.Error)
	return nil
}

func report(call *model.Call, level diag.Level) {
	call.Only("Text", "Code", "File", "HelpKeyword", "HelpLink")
	call.Log(diag.Diagnostic{
		Level:   level,
		Code:    diag.Code(call.String("Code")),
		File:    call.String("File"),
		Message: cmp.Or(call.String("Text"), "(No message specified)"),
	})
}
