// Package sidecar keeps nugo running between an editor's builds, so that they find the SDK parsed and share one restore.
//
// It is only ever a shortcut: if the sidecar cannot start, dies or hangs, the caller restores in its own process.
package sidecar

import (
	"context"

	"nugo/internal/ordinal"
	"nugo/internal/restore"
)

// Run is restore.Run, through the sidecar if the request is one for it.
func Run(ctx context.Context, request restore.Request) (*restore.Report, error) {
	if !isWanted(request) {
		return restore.Run(ctx, request)
	}
	answer, err := ask(ctx, request)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if err != nil {
		if request.Logger != nil {
			request.Logger.Info("restoring without the sidecar", "cause", err)
		}
		return restore.Run(ctx, request)
	}
	return answer.report()
}

func isWanted(request restore.Request) bool {
	// Graphs are too large to send, and signing in needs the caller's console.
	if request.Depth != restore.Restore {
		return false
	}
	isDesignTime := request.Host != nil && request.Host.DesignTime
	for _, property := range request.Properties {
		if !isDesignTime && ordinal.EqualFold(property.Name, "NuGetInteractive") && ordinal.EqualFold(property.Value, "true") {
			return false
		}
	}
	setting := request.Env.Unrecorded("NUGO_SIDECAR")
	return setting == "1" || setting != "0" && isDesignTime
}
