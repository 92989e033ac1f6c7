package sdk

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"nugo/internal/inputs"
	"nugo/internal/jsonc"
)

// GlobalJSON returns the path of the nearest global.json in dir or above it, or "".
func GlobalJSON(files *inputs.Tracker, dir string) string {
	for {
		if path := filepath.Join(dir, "global.json"); files.FileExists(path) {
			// The dotnet command passes over a link that leads nowhere.
			if _, err := files.ReadFile(path); !errors.Is(err, fs.ErrNotExist) {
				return path
			}
		}
		parent := filepath.Dir(dir)
		if parent == dir {
			return ""
		}
		dir = parent
	}
}

// reach is how far a roll-forward policy may move from the version that was asked for.
type reach uint8

const (
	anyMajor reach = iota
	sameMajor
	sameMinor
	sameBand
	sameVersion
)

// requirement is the sdk section of a global.json. The zero value takes the latest SDK.
type requirement struct {
	file         string
	minimum      Version
	reach        reach
	nearest      bool // take the lowest band that fits rather than the highest
	noPrerelease bool
	paths        []string
}

// readRequirement reads a global.json. Like dotnet, it ignores the whole of one that has any fault.
func readRequirement(files *inputs.Tracker, path string) requirement {
	if path == "" {
		return requirement{}
	}
	data, err := files.ReadFile(path)
	if err != nil {
		return requirement{}
	}
	wanted, ok := parseRequirement(data)
	if !ok {
		return requirement{}
	}
	wanted.file = path
	return wanted
}

func parseRequirement(data []byte) (wanted requirement, ok bool) {
	document, documentErr := jsonc.Parse(data, jsonc.Comments)
	section, sectionErr := jsonc.Field[jsonc.Object](document, "sdk")
	version, versionErr := jsonc.Field[*string](section, "version")
	policy, policyErr := jsonc.Field[*string](section, "rollForward")
	allowPrerelease, prereleaseErr := jsonc.Field[*bool](section, "allowPrerelease")
	paths, pathsErr := jsonc.Field[[]string](section, "paths")
	if errors.Join(documentErr, sectionErr, versionErr, policyErr, prereleaseErr, pathsErr) != nil {
		return wanted, false
	}
	if version != nil {
		if wanted.minimum, ok = ParseVersion(*version); !ok {
			return wanted, false
		}
		wanted.reach, wanted.nearest = sameBand, true
	}
	if policy != nil {
		if wanted.reach, wanted.nearest, ok = parsePolicy(*policy); !ok || version == nil && (wanted.reach != anyMajor || wanted.nearest) {
			return wanted, false
		}
	}
	wanted.noPrerelease = allowPrerelease != nil && !*allowPrerelease && wanted.minimum.Prerelease == ""
	wanted.paths = paths
	return wanted, true
}

func parsePolicy(name string) (limit reach, nearest, ok bool) {
	level, latest := strings.CutPrefix(strings.ToLower(name), "latest")
	index := slices.Index([]string{anyMajor: "major", sameMajor: "minor", sameMinor: "feature", sameBand: "patch", sameVersion: "disable"}, level)
	return reach(index), !latest, index >= 0 && !(latest && reach(index) == sameVersion)
}

// roots lists the folders in which to look for SDKs. The first that has a fitting one wins.
func (r requirement) roots(hostDir string) []string {
	if r.paths == nil {
		return []string{hostDir}
	}
	var roots []string
	for _, path := range r.paths {
		switch {
		case path == "$host$":
			roots = append(roots, hostDir)
		case filepath.IsAbs(path):
			roots = append(roots, filepath.Clean(path))
		default:
			roots = append(roots, filepath.Join(filepath.Dir(r.file), path))
		}
	}
	return roots
}

func (r requirement) choose(versions []Version) (Version, bool) {
	fitting := slices.DeleteFunc(versions, func(v Version) bool { return !r.allows(v) })
	if len(fitting) == 0 {
		return Version{}, false
	}
	if r.nearest {
		lowest := slices.MinFunc(fitting, Version.Compare)
		if r.reach >= sameBand && lowest == r.minimum {
			return lowest, true
		}
		fitting = slices.DeleteFunc(fitting, func(v Version) bool { return v.Band() != lowest.Band() })
	}
	return slices.MaxFunc(fitting, Version.Compare), true
}

func (r requirement) allows(v Version) bool {
	switch {
	case r.noPrerelease && v.Prerelease != "",
		r.reach >= sameMajor && v.Major != r.minimum.Major,
		r.reach >= sameMinor && v.Minor != r.minimum.Minor,
		r.reach >= sameBand && v.Band() != r.minimum.Band(),
		r.reach >= sameVersion && v != r.minimum:
		return false
	}
	return v.Compare(r.minimum) >= 0
}

func (r requirement) notFound() error {
	if r.file == "" {
		return errors.New("no .NET SDK is installed")
	}
	return fmt.Errorf("no installed .NET SDK fits %s", r.file)
}
