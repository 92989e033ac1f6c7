package sdkresolve

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"nugo/internal/inputs"
	"nugo/internal/jsonc"
	"nugo/internal/version"
	"nugo/msbuild/internal/model"
)

type workloadQuestion struct{ name, globalJSON string }

// pack is a workload pack as a manifest defines it.
type pack struct {
	id      string
	Kind    string
	Version string
	AliasTo map[string]string `json:"alias-to"`
	// folder is the id under which the pack is installed on this platform.
	folder string
}

// findWorkload answers for the two locators that every project imports, and for workload packs. Other names give nil.
func (r *Resolver) findWorkload(question workloadQuestion, files *inputs.Tracker) (*model.SDK, error) {
	if strings.EqualFold(r.options.Env.Get("MSBuildEnableWorkloadResolver"), "false") ||
		files.FileExists(filepath.Join(r.options.SDK.Dir, "DisableWorkloadResolver.sentinel")) {
		return nil, nil
	}
	manifests, manifestsErr := share(&r.manifests, question.globalJSON, files, r.findManifests)
	store, storeErr := r.workloadStore(files)
	if manifestsErr != nil || storeErr != nil {
		return nil, errors.Join(manifestsErr, storeErr)
	}
	wantsAutoImports := strings.EqualFold(question.name, "Microsoft.NET.SDK.WorkloadAutoImportPropsLocator")
	switch {
	case strings.EqualFold(question.name, "Microsoft.NET.SDK.WorkloadManifestTargetsLocator"):
		return &model.SDK{Paths: store.having(manifests, "WorkloadManifest.targets")}, nil
	case wantsAutoImports && !store.hasAutoImports():
		return &model.SDK{}, nil // the usual case, in which no manifest need be read
	}
	rids, _ := files.ReadFile(filepath.Join(r.options.SDK.Dir, "NETCoreSdkRuntimeIdentifierChain.txt"))
	packs, err := store.readPacks(manifests, strings.Fields(string(rids)))
	if err != nil {
		return nil, err
	}
	if wantsAutoImports {
		return &model.SDK{Paths: store.autoImports(packs)}, nil
	}
	return store.packSDK(question.name, packs), nil
}

// having keeps the folders that hold a file.
func (s workloadStore) having(dirs []string, file string) []string {
	return slices.DeleteFunc(slices.Clone(dirs), func(dir string) bool { return !s.files.FileExists(filepath.Join(dir, file)) })
}

func (s workloadStore) hasAutoImports() bool {
	for _, root := range s.roots {
		for _, id := range s.subfolders(filepath.Join(root, "packs")) {
			for _, version := range s.subfolders(filepath.Join(root, "packs", id)) {
				if s.files.FileExists(filepath.Join(root, "packs", id, version, "Sdk", "AutoImport.props")) {
					return true
				}
			}
		}
	}
	return false
}

func (s workloadStore) autoImports(packs []pack) []string {
	var dirs []string
	for _, p := range packs {
		if !strings.EqualFold(p.Kind, "sdk") {
			continue
		}
		if dir := s.find("packs", p.folder, p.Version, "Sdk"); dir != "" && !slices.Contains(dirs, dir) {
			dirs = append(dirs, dir)
		}
	}
	return s.having(dirs, "AutoImport.props")
}

// packSDK gives an installed pack's folder. For one that is missing it gives the item by which the SDK's targets report that.
func (s workloadStore) packSDK(name string, packs []pack) *model.SDK {
	i := slices.IndexFunc(packs, func(p pack) bool { return strings.EqualFold(p.id, name) })
	if i < 0 {
		return nil
	}
	if dir := s.find("packs", packs[i].folder, packs[i].Version); dir != "" {
		return &model.SDK{Paths: []string{filepath.Join(dir, "Sdk")}}
	}
	missing := model.SDKItem{Type: "MissingWorkloadPack", Spec: name, Metadata: []model.Pair{{Name: "Version", Value: packs[i].Version}}}
	return &model.SDK{Items: []model.SDKItem{missing}}
}

// readPacks returns the packs that exist for a chain of runtime identifiers, in the manifests' order.
func (s workloadStore) readPacks(manifests, rids []string) ([]pack, error) {
	var packs []pack
	for _, dir := range manifests {
		path := filepath.Join(dir, manifestFile)
		manifest, err := s.readJSON(path)
		if err != nil {
			return nil, err
		}
		defined, err := decodePacks(manifest)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		for _, p := range defined {
			if p.folder = p.folderFor(rids); p.folder != "" {
				packs = append(packs, p)
			}
		}
	}
	return packs, nil
}

// decodePacks walks the packs object by token, since a map would lose its order.
func decodePacks(manifest jsonc.Object) ([]pack, error) {
	decoder := json.NewDecoder(bytes.NewReader(manifest["packs"]))
	if opener, _ := decoder.Token(); opener != json.Delim('{') {
		return nil, nil
	}
	var packs []pack
	for decoder.More() {
		key, err := decoder.Token()
		p := pack{id: fmt.Sprint(key)}
		if err := errors.Join(err, decoder.Decode(&p)); err != nil {
			return nil, err
		}
		packs = append(packs, p)
	}
	return packs, nil
}

func (p pack) folderFor(rids []string) string {
	if len(p.AliasTo) == 0 {
		return p.id
	}
	for _, rid := range rids {
		if alias, found := p.AliasTo[rid]; found {
			return alias
		}
	}
	return ""
}

// sortedVersions returns the names that are versions, highest first.
func sortedVersions(names []string) []string {
	names = slices.DeleteFunc(names, func(name string) bool { _, ok := version.TryParse(name); return !ok })
	slices.SortFunc(names, func(a, b string) int { return version.Compare(version.MustParse(b), version.MustParse(a)) })
	return names
}
