package general

import (
	"bytes"
	"cmp"
	"context"
	"encoding/xml"
	"fmt"
	"io"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"nugo/msbuild/internal/model"
)

// moniker is a framework name such as ".NETFramework,Version=v4.0,Profile=Client".
type moniker struct{ identifier, version, profile string }

// getReferenceAssemblyPaths looks for an installed targeting pack of .NET Framework.
// Where there is none, the SDK restores a package of reference assemblies instead.
func getReferenceAssemblyPaths(_ context.Context, call *model.Call) error {
	call.Only("TargetFrameworkMoniker", "RootPath", "TargetFrameworkFallbackSearchPaths", "BypassFrameworkInstallChecks", "SuppressNotFoundError")
	framework, err := parseMoniker(call.String("TargetFrameworkMoniker"))
	if err != nil {
		return err
	}
	roots := append([]string{cmp.Or(call.String("RootPath"), defaultReferenceRoot(call))}, call.Strings("TargetFrameworkFallbackSearchPaths")...)
	own, ownErr := findReferenceAssemblies(call, roots, framework)
	full, fullErr := findReferenceAssemblies(call, roots, moniker{framework.identifier, framework.version, ""})
	if len(full) == 0 && runtime.GOOS == "windows" && framework.version < "v4" {
		return model.Unsupportedf("the search of Windows for .NET Framework %s", framework.version)
	}
	if (len(own) == 0 || len(full) == 0) && !call.Bool("SuppressNotFoundError") {
		return model.Unsupportedf("missing reference assemblies")
	}
	call.SetStrings("ReferenceAssemblyPaths", own)
	call.SetStrings("FullFrameworkReferenceAssemblyPaths", full)
	return cmp.Or(ownErr, fullErr)
}

func parseMoniker(text string) (moniker, error) {
	parts := strings.Split(text, ",")
	m := moniker{identifier: strings.TrimSpace(parts[0])}
	for _, part := range parts[1:] {
		key, value, _ := strings.Cut(part, "=")
		switch value = strings.TrimSpace(value); strings.ToLower(strings.TrimSpace(key)) {
		case "version":
			m.version = "v" + strings.TrimLeft(value, "vV")
		case "profile":
			m.profile = value
		}
	}
	if m.identifier == "" || !strings.Contains(m.version, ".") || strings.Trim(m.version, "0123456789.") != "v" {
		return m, model.Unsupportedf("the framework name %q", text)
	}
	return m, nil
}

// defaultReferenceRoot is "" outside Windows, where MSBuild on .NET has no standard place that exists.
func defaultReferenceRoot(call *model.Call) string {
	if root := call.Env.Get("ReferenceAssemblyRoot"); root != "" && call.Tracker.DirExists(fullPath(call, root)) {
		return root
	}
	if runtime.GOOS != "windows" {
		return ""
	}
	return filepath.Join(cmp.Or(call.Env.Get("ProgramFiles(x86)"), call.Env.Get("ProgramFiles")), "Reference Assemblies", "Microsoft", "Framework")
}

func findReferenceAssemblies(call *model.Call, roots []string, framework moniker) ([]string, error) {
	for _, root := range roots {
		if root == "" {
			continue
		}
		folder := filepath.Join(fullPath(call, root), framework.identifier, framework.version)
		if framework.profile != "" {
			folder = filepath.Join(folder, "Profile", framework.profile)
		}
		if chain, err := frameworkChain(call, folder); err != nil || chain != nil {
			return chain, err
		}
	}
	return []string{}, nil
}

// frameworkChain lists a framework's folder and those that it builds on, or nothing if any of them is incomplete.
func frameworkChain(call *model.Call, folder string) (chain []string, err error) {
	for !slices.Contains(chain, folder+string(filepath.Separator)) {
		list := filepath.Join(folder, "RedistList", "FrameworkList.xml")
		if !call.Tracker.FileExists(list) {
			return nil, nil
		}
		chain = append(chain, folder+string(filepath.Separator))
		base, err := includedFramework(call, list)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", list, err)
		}
		if base != "" {
			folder = filepath.Join(filepath.Dir(folder), base)
		}
	}
	return chain, nil
}

// includedFramework reads no further than the root element, since the list is long and is asked for by every project.
func includedFramework(call *model.Call, list string) (string, error) {
	text, err := readXML(call, list)
	decoder := xml.NewDecoder(bytes.NewReader(text))
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	for err == nil {
		var token xml.Token
		token, err = decoder.Token()
		if root, ok := token.(xml.StartElement); ok {
			for _, attribute := range root.Attr {
				if strings.EqualFold(attribute.Name.Local, "IncludeFramework") {
					return attribute.Value, nil
				}
			}
			break
		}
	}
	return "", err
}
