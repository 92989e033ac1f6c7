package upkeep

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"nugo/internal/install"
)

// Limits say what may stay.
type Limits struct {
	// UsedSince is zero for any age.
	UsedSince time.Time
	MaxSize   Size
}

// NoSizeLimit is a MaxSize.
const NoSizeLimit Size = math.MaxInt64

// Surplus returns the packages that must go for the limits to hold, the least recently used first.
func Surplus(packages []Package, limits Limits) []Package {
	byAge := slices.Clone(packages)
	slices.SortStableFunc(byAge, func(a, b Package) int { return a.LastUse.Compare(b.LastUse) })
	total, count := TotalSize(packages), 0
	for ; count < len(byAge) && (total > int64(limits.MaxSize) || byAge[count].LastUse.Before(limits.UsedSince)); count++ {
		total -= byAge[count].Size
	}
	return byAge[:count]
}

// Remove deletes packages, each under NuGet's lock and starting with its marker.
func Remove(ctx context.Context, folder *install.Folder, packages []Package) error {
	return forEach(ctx, len(packages), func(i int) error {
		if err := folder.Locked(ctx, packages[i].place, packages[i].place.Remove); err != nil {
			return fmt.Errorf("cannot remove %s: %w", packages[i].Path, err)
		}
		return nil
	})
}
