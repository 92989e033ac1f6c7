package eval

import (
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"nugo/msbuild/internal/escape"
	"nugo/msbuild/internal/expr"
	"nugo/msbuild/internal/model"
	"nugo/msbuild/internal/program"
	"nugo/msbuild/internal/wildcard"
)

const maxImportDepth = 500

// importSite is the element that imported a file.
type importSite struct {
	file   *expr.Symbol
	source *expr.Source
	offset int32
}

// filesOf returns the files that an import names, or none if its condition is false. The caller must not change the list.
func (p *Project) filesOf(ctx context.Context, file *File, step *program.Step) []*File {
	if step.Import.SDK != nil {
		// Which SDK is meant depends on the project.
		if !p.x.Test(step.Condition, file.Dir) {
			return nil
		}
		return p.findSDKImports(ctx, step.Import)
	}
	return file.memos[step.Number].Do(&p.x, func() []*File {
		if !p.x.Test(step.Condition, file.Dir) {
			return nil
		}
		return p.findImports(nil, p.x.String(&step.Import.Project))
	})
}

// importFiles claims all of an element's files before it evaluates the first, as MSBuild does.
func (p *Project) importFiles(ctx context.Context, named []*File) {
	files := make([]*File, 0, 4)
	for _, file := range named {
		if p.claim(file) {
			files = append(files, file)
		}
	}
	if len(files) == 0 {
		return
	}
	if p.depth++; p.depth > maxImportDepth {
		p.x.Failf("imports are nested more than %d deep", maxImportDepth)
	}
	for _, file := range files {
		p.evaluateFile(ctx, file)
	}
	p.depth--
}

func (p *Project) findSDKImports(ctx context.Context, element *program.Import) (files []*File) {
	x := &p.x
	reference := model.SDKReference{
		Name: x.Unescaped(&element.SDK.Name), Version: x.Unescaped(&element.SDK.Version), MinimumVersion: x.Unescaped(&element.SDK.MinimumVersion),
		Project: p.File.Path, Solution: p.get("SolutionPath"),
	}
	if reference.Solution == "*Undefined*" {
		reference.Solution = ""
	}
	if x.Err() != nil {
		return nil
	}
	sdk, err := p.evaluator.SDKs.ResolveSDK(ctx, reference, x.Calls.Files)
	if err != nil {
		x.Fail(err)
		return nil
	}
	if len(sdk.Properties)+len(sdk.Items) > 0 {
		additions, err := p.evaluator.sdkFiles.Try(sdk, func() (*File, error) {
			file, err := p.evaluator.Compile(filepath.Join(p.evaluator.DotnetRoot, "sdk", reference.Name+".SdkResolver.proj"), additionsXML(sdk))
			if err == nil {
				file.repeats = true
			}
			return file, err
		})
		if x.Fail(err); err == nil {
			files = append(files, additions)
		}
	}
	name := x.String(&element.Project)
	for _, folder := range sdk.Paths {
		if filepath.IsAbs(name) {
			files = p.findImports(files, name)
		} else {
			files = p.findImports(files, folder+string(filepath.Separator)+name)
		}
	}
	return files
}

// additionsXML writes a resolver's properties and items as the project that MSBuild makes of them.
func additionsXML(sdk *model.SDK) []byte {
	quote := func(value string) string {
		var text strings.Builder
		xml.Escape(&text, []byte(escape.Encode(value)))
		return text.String()
	}
	text := []byte("<Project><PropertyGroup>")
	for _, pair := range sdk.Properties {
		text = fmt.Appendf(text, "<%s>%s</%[1]s>", pair.Name, quote(pair.Value))
	}
	text = append(text, "</PropertyGroup><ItemGroup>"...)
	for _, item := range sdk.Items {
		text = fmt.Appendf(text, `<%s Include="%s">`, item.Type, quote(item.Spec))
		for _, pair := range item.Metadata {
			text = fmt.Appendf(text, "<%s>%s</%[1]s>", pair.Name, quote(pair.Value))
		}
		text = fmt.Appendf(text, "</%s>", item.Type)
	}
	return append(text, "</ItemGroup></Project>"...)
}

func (p *Project) findImports(files []*File, list string) []*File {
	dir := p.x.Source.Dir
	for spec := range expr.Split(list) {
		pattern := wildcard.Parse(spec)
		if pattern == nil {
			files = p.appendImport(files, model.AbsolutePath(dir, escape.Decode(spec)))
			continue
		}
		found, err := pattern.Expand(p.x.Calls.Files, dir, nil)
		p.x.Fail(err)
		for _, file := range found {
			files = p.appendImport(files, model.AbsolutePath(dir, file.Path))
		}
	}
	return files
}

// appendImport passes over a missing or empty file, as a restore does.
func (p *Project) appendImport(files []*File, path string) []*File {
	x := &p.x
	if x.Err() != nil {
		return files
	}
	file, err := p.evaluator.Load(x.Calls.Files, path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) && x.Calls.Files.FileExists(path) {
		x.Fail(err)
	}
	if file == nil {
		return files
	}
	return append(files, file)
}

// claim reports whether a file is new to the project.
func (p *Project) claim(file *File) bool {
	x := &p.x
	if file.key == p.File.key {
		x.Warn(x.Offset, "MSB4210", `"`+file.Path+`" is attempting to import itself, directly or indirectly. This is most likely a build authoring error. The import will be ignored.`)
		return false
	}
	// A table by slot would grow with every project of the solution.
	if i := slices.IndexFunc(p.imported, func(site importSite) bool { return site.file == file.key }); i >= 0 {
		p.warnOfDuplicate(file.Path, p.imported[i])
		return false
	}
	if !file.repeats {
		p.imported = append(p.imported, importSite{file.key, x.Source, x.Offset})
	}
	return true
}

func (p *Project) warnOfDuplicate(path string, earlier importSite) {
	project := ""
	if earlier.source != p.File.Source && p.x.Source != p.File.Source {
		project = "[" + p.File.Path + "]"
	}
	at := earlier.source.Locate(earlier.offset)
	place := fmt.Sprintf("%s (%d,%d)", at.File, at.Line, at.Column)
	if earlier.offset == earlier.source.Root.Offset {
		place = at.File
	}
	p.x.Warn(p.x.Offset, "MSB4011", `"`+path+`" cannot be imported again. It was already imported at "`+place+
		`". This is most likely a build authoring error. This subsequent import will be ignored. `+project)
}
