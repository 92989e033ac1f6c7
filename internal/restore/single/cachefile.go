package single

import (
	"cmp"
	"errors"
	"os"
	"strconv"

	"nugo/internal/diag"
	"nugo/internal/jsonout"
	"nugo/internal/jsontree"
	"nugo/internal/pkgid"
	"nugo/internal/textfile"
)

const cacheFormat = 2

// cacheFile is project.nuget.cache, by which NuGet and nugo each recognise the other's finished restore.
type cacheFile struct {
	hash     string
	success  bool
	project  string
	packages []string
	logs     []diag.Diagnostic
}

// readCacheFile returns the zero value for a file that is missing or of another format.
func readCacheFile(path string) (cacheFile, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return cacheFile{}, nil
	}
	return parseCacheFile(data)
}

func parseCacheFile(data []byte) (cacheFile, error) {
	root, err := jsontree.Read(string(textfile.Decode(data)))
	if err == nil && root.Kind != jsontree.Object {
		err = errors.New("it holds no JSON object")
	}
	if err != nil || number(root, "version") != cacheFormat {
		return cacheFile{}, err
	}
	file := cacheFile{
		hash: root.Get("dgSpecHash").Text, success: root.Get("success").Text == "true",
		project: root.Get("projectFilePath").Text, packages: root.Get("expectedPackageFiles").Texts(),
	}
	for _, entry := range root.Get("logs").Items {
		d := diag.Diagnostic{
			Code: diag.Code(entry.Get("code").Text), Level: diag.Warning, Message: entry.Get("message").Text,
			Project: entry.Get("projectPath").Text, File: entry.Get("filePath").Text,
			Line: number(entry, "startLineNumber"), Column: number(entry, "startColumnNumber"),
			Library: pkgid.New(entry.Get("libraryId").Text), TargetGraphs: entry.Get("targetGraphs").Texts(),
		}
		if entry.Get("level").Text == diag.Error.String() {
			d.Level = diag.Error
		}
		file.logs = append(file.logs, d)
	}
	return file, nil
}

func number(object jsontree.Value, name string) int {
	n, _ := strconv.Atoi(object.Get(name).Text)
	return n
}

func (f *cacheFile) bytes() []byte {
	w := &jsonout.Writer{Buffer: make([]byte, 0, 512+160*len(f.packages))}
	w.BeginObject()
	w.Key("version").Int(cacheFormat)
	w.Key("dgSpecHash").RelaxedString(f.hash)
	w.Key("success").Bool(f.success)
	w.Key("projectFilePath").RelaxedString(f.project)
	writeTexts(w.Key("expectedPackageFiles"), f.packages)
	w.Key("logs").BeginArray()
	for _, d := range f.logs {
		writeLog(w, d)
	}
	w.EndArray()
	w.EndObject()
	return w.Buffer
}

func writeLog(w *jsonout.Writer, d diag.Diagnostic) {
	w.BeginObject()
	w.Key("code").String(string(d.Code))
	w.Key("level").String(d.Level.String())
	w.Key("message").RelaxedString(d.Message)
	w.Key("projectPath").RelaxedString(d.Project)
	if d.Level == diag.Warning {
		w.Key("warningLevel").Int(1)
	}
	w.Key("filePath").RelaxedString(cmp.Or(d.File, d.Project))
	if !d.Library.IsZero() {
		w.Key("libraryId").RelaxedString(d.Library.String())
	}
	writeTexts(w.Key("targetGraphs"), d.TargetGraphs)
	if d.Line > 0 {
		w.Key("startLineNumber").Int(d.Line)
	}
	if d.Column > 0 {
		w.Key("startColumnNumber").Int(d.Column)
	}
	w.EndObject()
}

func writeTexts(w *jsonout.Writer, list []string) {
	w.BeginArray()
	for _, text := range list {
		w.RelaxedString(text)
	}
	w.EndArray()
}
