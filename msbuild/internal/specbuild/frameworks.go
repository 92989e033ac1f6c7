package specbuild

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"nugo/internal/framework"
	"nugo/internal/ordinal"
	"nugo/internal/spec"
)

func (d *draft) addTargets() {
	p := d.project
	for e := range d.all(targetFramework) {
		alias := e.text("TargetFramework")
		if slices.ContainsFunc(p.Targets, func(t *spec.Target) bool { return t.Alias == alias }) {
			continue
		}
		if p.Target(alias) != nil {
			d.failf("An item with the same key has already been added. Key: %s", alias)
		}
		target := &spec.Target{Alias: alias, Framework: d.projectFramework(e), RuntimeGraphPath: e.text("RuntimeIdentifierGraphPath")}
		d.addFallbacks(target, e)
		if alias == "" && !strings.ContainsFunc(target.Framework.Identifier(), isLetterOrDigit) {
			// The SDK gives a project without a framework the identifier "_", which has no short name.
			d.failf("Invalid framework identifier ''.")
		}
		p.Targets = append(p.Targets, target)
		p.OriginalFrameworks = append(p.OriginalFrameworks, cmp.Or(alias, target.Framework.Short()))
	}
}

func isLetterOrDigit(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }

func (d *draft) addFallbacks(target *spec.Target, e entry) {
	forPackages, forAssets := e.list("PackageTargetFallback"), e.list("AssetTargetFallback")
	for _, name := range slices.Concat(forPackages, forAssets) {
		target.Framework.Imports = append(target.Framework.Imports, d.parseFramework(name))
	}
	if len(forPackages) > 0 && len(forAssets) > 0 {
		d.failf("%s", "PackageTargetFallback and AssetTargetFallback cannot be used together. "+
			"Remove PackageTargetFallback(deprecated) references from the project environment.")
	}
	target.Framework.AssetFallback, target.Warn = len(forAssets) > 0, len(forAssets) > 0
}

// projectFramework works out a framework from MSBuild's monikers. C++, JavaScript and UWP projects have rules of their own.
func (d *draft) projectFramework(e entry) framework.Project {
	isCpp := ordinal.HasSuffixFold(d.project.Path, ".vcxproj")
	if isCpp && !e.is("CLRSupport", "NetCore") {
		return framework.Project{Framework: framework.Parse("native")}
	}
	if name := d.platformAsFramework(e); name != "" {
		return framework.Project{Framework: d.parseFramework(name)}
	}
	moniker := e.text("TargetFrameworkMoniker")
	if moniker == "" {
		return framework.Project{Framework: framework.Unsupported()}
	}
	parsed, err := framework.ParseComponents(moniker, e.text("TargetPlatformMoniker"))
	d.check(err)
	if !isCpp {
		return framework.Project{Framework: parsed}
	}
	if text := e.text("WindowsTargetPlatformMinVersion"); text != "" {
		lowest, ok := framework.ParseVersion(text)
		if !ok || !strings.Contains(text, ".") {
			d.failf("Invalid value for WindowsTargetPlatformMinVersion: %s", text)
		}
		parsed = parsed.WithPlatform(parsed.Platform(), lowest)
	}
	return framework.Project{Framework: parsed, Secondary: framework.Parse("native")}
}

// platformAsFramework returns the framework's name for a project whose platform stands in for one.
func (d *draft) platformAsFramework(e entry) string {
	moniker, lowest := e.text("TargetPlatformMoniker"), e.text("TargetPlatformMinVersion")
	platform, _, _ := strings.Cut(moniker, ",")
	platform = strings.TrimSpace(platform)
	switch {
	case !ordinal.HasSuffixFold(d.project.Path, ".jsproj") && !ordinal.EqualFold(platform, "UAP"):
		return ""
	case moniker == "":
		return "Windows, Version=" + cmp.Or(lowest, "0.0")
	case lowest != "":
		return platform + ", Version=" + lowest
	}
	return moniker
}

func (d *draft) parseFramework(name string) framework.Framework {
	parsed, err := framework.ParseChecked(name)
	d.check(err)
	return parsed
}
