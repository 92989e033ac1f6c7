package sdkresolve

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"nugo/internal/inputs"
	"nugo/internal/jsonc"
	"nugo/internal/sdk"
	"nugo/msbuild/internal/model"
)

const (
	manifestFile = "WorkloadManifest.json"
	setsFolder   = "workloadsets"
)

// workloadStore is where an SDK's workloads are installed.
type workloadStore struct {
	files *inputs.Tracker
	band  sdk.Version
	// roots hold sdk-manifests and packs: the user's folder, if workloads go there, then the installation's.
	roots []string
}

func (r *Resolver) workloadStore(files *inputs.Tracker) (workloadStore, error) {
	env, installed := r.options.Env, r.options.SDK
	for _, name := range []string{"DOTNETSDK_WORKLOAD_MANIFEST_ROOTS", "DOTNETSDK_WORKLOAD_MANIFEST_IGNORE_DEFAULT_ROOTS", "DOTNETSDK_WORKLOAD_PACK_ROOTS"} {
		if _, set := env.Lookup(name); set {
			return workloadStore{}, model.Unsupportedf("workloads under %s", name)
		}
	}
	store := workloadStore{files: files, band: workloadBand(installed.Version), roots: []string{installed.Root}}
	if files.FileExists(filepath.Join(installed.Root, "metadata", "workloads", installed.Version.Band().String(), "userlocal")) {
		home := "HOME"
		if runtime.GOOS == "windows" {
			home = "USERPROFILE"
		}
		store.roots = []string{env.Abs(filepath.Join(cmp.Or(env.Get("DOTNET_CLI_HOME"), env.Get(home)), ".dotnet")), installed.Root}
	}
	return store, nil
}

// workloadBand keeps the first two labels of a preview: 10.0.100-rc.1.
func workloadBand(version sdk.Version) sdk.Version {
	band := version.Band()
	if text := version.Prerelease; !strings.Contains(text, "dev") && !strings.Contains(text, "ci") && !strings.Contains(text, "rtm") {
		labels := strings.Split(text, ".")
		band.Prerelease = strings.Join(labels[:min(2, len(labels))], ".")
	}
	return band
}

// findManifests returns the folder of each workload manifest in force, in the order of their imports.
func (r *Resolver) findManifests(globalJSON string, files *inputs.Tracker) ([]string, error) {
	store, err := r.workloadStore(files)
	if err != nil {
		return nil, err
	}
	byID := store.ownBandManifests()
	pins, err := store.pins(globalJSON, r.options.Env.Unrecorded("ProgramData"))
	if err != nil {
		return nil, err
	}
	for id, pin := range pins {
		version, band, _ := strings.Cut(pin, "/")
		dir := store.find("sdk-manifests", cmp.Or(band, store.band.String()), strings.ToLower(id), version)
		if dir == "" {
			return nil, model.Unsupportedf("the missing workload manifest %s %s", id, pin)
		}
		byID[strings.ToLower(id)] = dir
	}
	list, _ := files.ReadFile(filepath.Join(r.options.SDK.Dir, "KnownWorkloadManifests.txt"))
	var dirs []string
	for id := range strings.FieldsSeq(string(list)) {
		dir := byID[strings.ToLower(id)]
		if dir == "" {
			dir = store.olderBandManifest(id)
		}
		if dir != "" {
			dirs = append(dirs, dir)
		}
		delete(byID, strings.ToLower(id))
	}
	for _, id := range slices.Sorted(maps.Keys(byID)) {
		dirs = append(dirs, byID[id])
	}
	return dirs, nil
}

// find returns a folder in the first root that has it, or "".
func (s workloadStore) find(parts ...string) string {
	for _, root := range s.roots {
		if dir := filepath.Join(root, filepath.Join(parts...)); s.files.DirExists(dir) {
			return dir
		}
	}
	return ""
}

func (s workloadStore) subfolders(dir string) []string {
	entries, _ := s.files.ReadDir(dir)
	var names []string
	for _, entry := range entries {
		if entry.IsDir {
			names = append(names, entry.Name)
		}
	}
	return names
}

// ownBandManifests maps lower-case ids to the latest manifests of the SDK's own band.
func (s workloadStore) ownBandManifests() map[string]string {
	byID := map[string]string{}
	for _, root := range slices.Backward(s.roots) {
		bandDir := filepath.Join(root, "sdk-manifests", s.band.String())
		for _, id := range s.subfolders(bandDir) {
			if dir := s.latestManifest(filepath.Join(bandDir, id)); dir != "" && !isRetired(strings.ToLower(id)) {
				byID[strings.ToLower(id)] = dir
			}
		}
	}
	return byID
}

// isRetired recognises the ids that early previews used, and that the SDK passes over.
func isRetired(id string) bool {
	name, found := strings.CutPrefix(id, "microsoft.net.workload.")
	return found && slices.Contains([]string{"android", "blazorwebassembly", "ios", "maccatalyst", "macos", "tvos", "mono.toolchain"}, name)
}

// olderBandManifest finds a manifest in the highest earlier band that has it.
func (s workloadStore) olderBandManifest(id string) string {
	root := filepath.Join(s.roots[len(s.roots)-1], "sdk-manifests")
	for _, name := range sortedVersions(s.subfolders(root)) {
		if band, ok := sdk.ParseVersion(name); ok && (band.Compare(s.band) < 0 || band == s.band.Band()) {
			if dir := s.latestManifest(filepath.Join(root, name, id)); dir != "" {
				return dir
			}
		}
	}
	return ""
}

func (s workloadStore) latestManifest(dir string) string {
	for _, version := range append(sortedVersions(s.subfolders(dir)), "") {
		if s.files.FileExists(filepath.Join(dir, version, manifestFile)) {
			return filepath.Join(dir, version)
		}
	}
	return ""
}

// pins returns "version/band" for each manifest that global.json, the last install or the latest workload set fixes.
func (s workloadStore) pins(globalJSON, programData string) (map[string]string, error) {
	document, documentErr := s.readJSON(globalJSON)
	section, _ := jsonc.Field[jsonc.Object](document, "sdk")
	if version, _ := jsonc.Field[string](section, "workloadVersion"); version != "" {
		return s.readSet(version)
	}
	state, stateErr := s.readJSON(s.installStatePath(programData))
	version, _ := jsonc.Field[string](state, "workloadVersion")
	pinned, _ := jsonc.Field[map[string]string](state, "manifests")
	if err := errors.Join(documentErr, stateErr); err != nil {
		return nil, err
	}
	if version != "" {
		set, err := s.readSet(version)
		if err == nil {
			maps.Copy(set, pinned)
		}
		return set, err
	}
	var sets []string
	for _, root := range s.roots {
		sets = append(sets, s.subfolders(filepath.Join(root, "sdk-manifests", s.band.String(), setsFolder))...)
	}
	if len(sets) > 0 && usesSets(section, state) {
		return s.readSet(sortedVersions(sets)[0])
	}
	return pinned, nil
}

func usesSets(globalJSON, state jsonc.Object) bool {
	if mode, _ := jsonc.Field[string](globalJSON, "workloads-update-mode"); mode != "" {
		return strings.EqualFold(mode, "workload-set")
	}
	use, _ := jsonc.Field[*bool](state, "useWorkloadSets")
	return use == nil || *use
}

func (s workloadStore) installStatePath(programData string) string {
	architecture := map[string]string{"amd64": "X64", "386": "X86", "arm64": "Arm64", "arm": "Arm"}[runtime.GOARCH]
	dir := filepath.Join(s.roots[0], "metadata", "workloads")
	if runtime.GOOS == "windows" && s.files.FileExists(filepath.Join(dir, s.band.String(), "installertype", "msi")) {
		dir = filepath.Join(programData, "dotnet", "workloads")
	}
	return filepath.Join(dir, architecture, s.band.String(), "InstallState", "default.json")
}

// readSet reads a workload set, which may belong to another band.
func (s workloadStore) readSet(version string) (map[string]string, error) {
	for _, root := range s.roots {
		for _, band := range s.subfolders(filepath.Join(root, "sdk-manifests")) {
			dir := filepath.Join(root, "sdk-manifests", band, setsFolder, filepath.Base(version))
			if entries, _ := s.files.ReadDirMatching(dir, "", ".workloadset.json"); len(entries) > 0 {
				return s.readSetFiles(dir, entries)
			}
		}
	}
	return nil, model.Unsupportedf("the missing workload set %s", version)
}

func (s workloadStore) readSetFiles(dir string, entries []inputs.Entry) (map[string]string, error) {
	pins := map[string]string{}
	for _, entry := range entries {
		set, err := s.readJSON(filepath.Join(dir, entry.Name))
		if err != nil {
			return nil, err
		}
		for id := range set {
			pins[id], _ = jsonc.Field[string](set, id)
		}
	}
	return pins, nil
}

// readJSON takes a missing file for an empty one.
func (s workloadStore) readJSON(path string) (jsonc.Object, error) {
	if path == "" || !s.files.FileExists(path) {
		return nil, nil
	}
	data, err := s.files.ReadFile(path)
	if err != nil {
		return nil, err
	}
	object, err := jsonc.Parse(data, jsonc.CommentsAndCommas)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return object, nil
}
