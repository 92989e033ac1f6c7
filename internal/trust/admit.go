package trust

import (
	"context"

	"nugo/internal/diag"
	"nugo/internal/supply"
)

// Admit is Verify in the form of supply.Options.Verify.
func (v *Verifier) Admit(ctx context.Context, a supply.Arrival) ([]diag.Diagnostic, error) {
	if !v.enabled {
		return nil, nil
	}
	announced, err := a.Feed.RepositorySignatures(ctx)
	if err != nil {
		return nil, err
	}
	verdict, err := v.Verify(ctx, a.Config, Package{ID: a.ID, Version: a.Version, Source: a.Source.Location, Archive: a.Archive, Repository: announced})
	if err == nil && verdict.Refused {
		err = supply.ErrRefused
	}
	return verdict.Diagnostics, err
}
