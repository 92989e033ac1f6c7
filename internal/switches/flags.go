package switches

import (
	"slices"
	"strconv"
	"strings"

	"nugo/internal/environ"
)

// Flag is an option of dotnet restore, or one of nugo's own.
type Flag struct {
	Names []string
	// Value names the flag's value in help; empty if it has none.
	Value string
	// Help is empty for a flag that help leaves out.
	Help      string
	takesBool bool
	apply     action
}

type action func(line *Line, env *environ.Env, value string) error

// Flags lists the options, in the order of help.
func Flags() []Flag {
	return []Flag{
		{Names: []string{"-s", "--source"}, Value: "SOURCE", Help: "Use this package source instead of the configured ones; repeatable", apply: addSource},
		{Names: []string{"--packages"}, Value: "DIR", Help: "Install packages into this folder", apply: setsPath("RestorePackagesPath")},
		{Names: []string{"--configfile"}, Value: "FILE", Help: "Use this NuGet.Config alone", apply: setsPath("RestoreConfigFile")},
		{Names: []string{"-p", "--property", "--p", "-property", "/p", "/property"}, Value: "NAME=VALUE", Help: "Set a global MSBuild property; repeatable", apply: setProperties},
		{Names: []string{"-rp", "--rp", "/rp", "--restoreProperty", "-restoreProperty", "/restoreProperty"}, Value: "NAME=VALUE", apply: setProperties},
		{Names: []string{"-r", "--runtime"}, Value: "RID", Help: "Restore for this runtime; repeatable", apply: addRuntime},
		{Names: []string{"-a", "--arch"}, Value: "ARCH", Help: "Restore for this architecture", apply: keeps(func(l *Line, arch string) { l.Arch = arch })},
		{Names: []string{"--os"}, Value: "OS", Help: "Restore for this operating system", apply: keeps(func(l *Line, os string) { l.OS = os })},
		{Names: []string{"--use-current-runtime", "--ucr"}, Help: "Restore for this machine's runtime", apply: sets("UseCurrentRuntimeIdentifier", "True")},
		{Names: []string{"-f", "--force"}, Help: "Resolve every project, even those that are up to date", apply: sets("RestoreForce", "true")},
		{Names: []string{"--no-dependencies"}, Help: "Leave referenced projects alone", apply: sets("RestoreRecursive", "false")},
		{Names: []string{"--use-lock-file"}, Help: "Write and use packages.lock.json", apply: sets("RestorePackagesWithLockFile", "true")},
		{Names: []string{"--locked-mode"}, Help: "Fail rather than change a lock file", apply: sets("RestoreLockedMode", "true")},
		{Names: []string{"--lock-file-path"}, Value: "FILE", Help: "Keep the lock file here, relative to each project", apply: keeps(func(l *Line, path string) { l.Set("NuGetLockFilePath", escapeList(path)) })},
		{Names: []string{"--force-evaluate"}, Help: "Resolve again and update the lock file", apply: sets("RestoreForceEvaluate", "true")},
		{Names: []string{"--artifacts-path"}, Value: "DIR", Help: "Put all projects' output under this folder", apply: setsPath("ArtifactsPath")},
		{Names: []string{"--no-http-cache"}, Help: "Ask the sources again", apply: sets("RestoreNoHttpCache", "true")},
		{Names: []string{"--no-cache"}, apply: sets("RestoreNoCache", "true")},
		{Names: []string{"--offline"}, Help: "Open no connection; use the HTTP cache however old", apply: keeps(func(l *Line, _ string) { l.Offline = true })},
		{Names: []string{"--ignore-failed-sources"}, Help: "Warn about a source that fails", apply: sets("RestoreIgnoreFailedSources", "true")},
		{Names: []string{"--disable-parallel"}, Help: "Restore one project at a time", apply: sets("RestoreDisableParallel", "true")},
		{Names: []string{"--interactive"}, Help: "Let a credential provider ask you to sign in", takesBool: true, apply: keeps(setInteractive)},
		{Names: []string{"--disable-build-servers"}, apply: keeps(disableBuildServers)},
		{Names: []string{"-v", "--verbosity", "--v", "-verbosity", "/v", "/verbosity"}, Value: "LEVEL", Help: "q[uiet], m[inimal], n[ormal], d[etailed] or diag[nostic]",
			apply: func(l *Line, _ *environ.Env, level string) error { return l.setVerbosity(level) }},
		{Names: []string{"--no-logo", "--nologo", "-nologo", "/nologo"}, takesBool: true, apply: keeps(func(*Line, string) {})},
		{Names: []string{"--json"}, Help: "Report as JSON", apply: keeps(func(l *Line, _ string) { l.JSON = true })},
		{Names: []string{"-h", "--help", "-?", "/?", "/h"}, Help: "Show this help", apply: keeps(func(l *Line, _ string) { l.Help = true })},
	}
}

func keeps(keep func(line *Line, value string)) action {
	return func(line *Line, _ *environ.Env, value string) error {
		keep(line, value)
		return nil
	}
}

func sets(name, value string) action {
	return keeps(func(l *Line, _ string) { l.Set(name, value) })
}

func setsPath(name string) action {
	return func(line *Line, env *environ.Env, path string) error {
		full := env.Abs(path)
		if strings.HasSuffix(path, "/") && !strings.HasSuffix(full, "/") {
			full += "/" // the outputs repeat it
		}
		line.Set(name, escapeList(full))
		return nil
	}
}

// escapeList keeps a value from being read as a list. As in the SDK, %XX in a flag's value is left for MSBuild to decode.
func escapeList(value string) string { return strings.ReplaceAll(value, ";", "%3B") }

// escapeSources also hides each URL's "//" from MSBuild, which might take it for part of a path.
func escapeSources(list string) string { return strings.ReplaceAll(escapeList(list), "://", ":%2F%2F") }

func addSource(line *Line, _ *environ.Env, source string) error {
	line.sources = append(line.sources, source)
	line.Set("RestoreSources", escapeSources(strings.Join(line.sources, ";")))
	return nil
}

func addRuntime(line *Line, _ *environ.Env, rid string) error {
	if system, found := strings.CutSuffix(rid, "-amd64"); found {
		rid = system + "-x64"
	}
	line.runtimes = append(line.runtimes, rid)
	line.Set("RuntimeIdentifiers", escapeList(strings.Join(line.runtimes, ";")))
	return nil
}

func setProperties(line *Line, _ *environ.Env, text string) error {
	// The SDK lets this one property hold a list without quotes.
	if name, list, _ := strings.Cut(text, "="); strings.EqualFold(name, "RestoreSources") && !strings.Contains(list, "=") {
		text = name + "=" + escapeSources(list)
	}
	return line.setProperties(text)
}

func setInteractive(line *Line, value string) {
	if strings.EqualFold(value, "false") {
		line.Set("NuGetInteractive", "false")
	} else {
		line.Set("NuGetInteractive", "true")
	}
}

func disableBuildServers(line *Line, _ string) {
	line.Set("UseRazorBuildServer", "false")
	line.Set("UseSharedCompilation", "false")
}

// Value returns a global property's value, unescaped, for a command that evaluates no project.
func (l *Line) Value(name string) string {
	i := slices.IndexFunc(l.Properties, func(p Property) bool { return strings.EqualFold(p.Name, name) })
	if i < 0 {
		return ""
	}
	pieces := strings.Split(l.Properties[i].Value, "%")
	for i, piece := range pieces[1:] {
		if code, err := strconv.ParseUint(piece[:min(2, len(piece))], 16, 8); err == nil && len(piece) >= 2 {
			pieces[i+1] = string(rune(code)) + piece[2:]
		} else {
			pieces[i+1] = "%" + piece
		}
	}
	return strings.Join(pieces, "")
}
