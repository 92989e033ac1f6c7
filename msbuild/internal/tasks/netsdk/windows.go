package netsdk

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"nugo/internal/framework"
	"nugo/msbuild/internal/model"
)

const windowsSDK = "Microsoft.Windows.SDK.NET.Ref"

// projection is the package that exposes one version of Windows to .NET.
type projection struct {
	windows, packageVersion string
	// since is the first version of .NET that the package works with.
	since framework.Version
}

// windowsSDKReferences declares the frameworks behind a target such as net8.0-windows10.0.19041.0.
func windowsSDKReferences(_ context.Context, call *model.Call) error {
	windows, pinned, preview := call.String("TargetPlatformVersion"), call.String("WindowsSdkPackageVersion"), call.Bool("UseWindowsSDKPreview")
	revision, dotnet := call.String("WindowsSdkPackageMinimumRevision"), call.String("TargetFrameworkVersion")
	var projections []projection
	switch {
	case revision != "" && (pinned != "" || preview):
		return model.Unsupportedf("WindowsSdkPackageMinimumRevision together with a chosen version")
	case pinned != "":
		projections = []projection{{windows: windows, packageVersion: pinned}}
	case preview:
		v := parseVersion(call, windows)
		projections = []projection{{windows: windows, packageVersion: fmt.Sprintf("%d.%d.%d-preview", v[0], v[1], v[2])}}
	default:
		projections = newestProjections(call, parseVersion(call, dotnet))
	}
	known := []model.Item{}
	for _, p := range projections {
		version := raiseRevision(p.packageVersion, revision)
		for _, profile := range [...]string{"", "Windows", "Xaml", "CsWinRT3.Windows", "CsWinRT3.Xaml"} {
			known = append(known, newItem(strings.TrimSuffix(windowsSDK+"."+profile, "."),
				"TargetFramework", "net"+dotnet+"-windows"+p.windows,
				"RuntimeFrameworkName", windowsSDK,
				"DefaultRuntimeFrameworkVersion", version,
				"LatestRuntimeFrameworkVersion", version,
				"TargetingPackName", windowsSDK,
				"TargetingPackVersion", version,
				"RuntimePackAlwaysCopyLocal", "true",
				"RuntimePackNamePatterns", windowsSDK,
				"RuntimePackRuntimeIdentifiers", anyRuntime,
				"IsWindowsOnly", "true",
				"Profile", profile))
		}
	}
	call.SetItems("KnownFrameworkReferences", known)
	return nil
}

// newestProjections keeps, for each version of Windows, the packages made for the newest .NET that the project can use.
func newestProjections(call *model.Call, dotnet framework.Version) []projection {
	var usable []projection
	for _, item := range call.Items("WindowsSdkSupportedTargetPlatformVersions") {
		p := projection{windows: item.Spec(), packageVersion: metadata(&item, "WindowsSdkPackageVersion")}
		p.since = parseVersion(call, cmp.Or(metadata(&item, "MinimumNETVersion"), "0.0"))
		if _, ok := framework.ParseVersion(p.windows); ok && p.packageVersion != "" && p.since.Compare(dotnet) <= 0 {
			usable = append(usable, p)
		}
	}
	return slices.DeleteFunc(slices.Clone(usable), func(p projection) bool {
		return slices.ContainsFunc(usable, func(other projection) bool { return other.windows == p.windows && other.since.Compare(p.since) > 0 })
	})
}

func raiseRevision(version, minimum string) string {
	v, ok := framework.ParseVersion(version)
	revision, err := strconv.Atoi(strings.TrimSpace(minimum))
	if !ok || err != nil || int(v[3]) >= revision {
		return version
	}
	return fmt.Sprintf("%d.%d.%d.%d", v[0], v[1], v[2], revision)
}
