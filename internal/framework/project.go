package framework

import "slices"

// Project is a project's framework together with the others whose assets it takes.
// It stands for NuGet's FallbackFramework, AssetTargetFallbackFramework and DualCompatibilityFramework.
type Project struct {
	Framework
	// Secondary is set for dual compatibility: a C++/CLI project takes native assets too.
	Secondary Framework
	// Imports come from AssetTargetFallback if AssetFallback is set, and from PackageTargetFallback if not.
	Imports       []Framework
	AssetFallback bool
}

// Nearest is FrameworkReducer.GetNearest for this framework: of the extra frameworks, only PackageTargetFallback counts.
// It returns an index, or -1.
func (p Project) Nearest(candidates []Framework) int {
	if p.AssetFallback {
		return Nearest(p.Framework, candidates)
	}
	return NearestWithFallbacks(p.Framework, p.Imports, candidates)
}

// NearestWithFallbacks is FrameworkReducer.GetNearest for a FallbackFramework, which is also what the other two kinds become
// through AsFallbackFramework. The fallbacks are tried in order if target finds nothing, or only Any.
func NearestWithFallbacks(target Framework, fallbacks, candidates []Framework) int {
	found := Nearest(target, candidates)
	if found >= 0 && !candidates[found].IsAny() {
		return found
	}
	for _, fallback := range fallbacks {
		if found = Nearest(fallback, candidates); found >= 0 {
			break
		}
	}
	return found
}

// Accepts is IsCompatibleWithFallbackCheck: the candidate suits the framework or its PackageTargetFallback.
func (p Project) Accepts(candidate Framework) bool {
	return Compatible(p.Framework, candidate) ||
		!p.AssetFallback && slices.ContainsFunc(p.Imports, func(f Framework) bool { return Compatible(f, candidate) })
}

// Same reports whether the framework and all the extra ones are equal.
func (p Project) Same(other Project) bool {
	return p.Equal(other.Framework) && p.Secondary.Equal(other.Secondary) && p.AssetFallback == other.AssetFallback &&
		slices.EqualFunc(p.Imports, other.Imports, Framework.Equal)
}
