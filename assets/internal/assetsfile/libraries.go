package assetsfile

import (
	"path/filepath"
	"strings"

	"nugo/assets/internal/plan"
	"nugo/internal/jsonout"
	"nugo/internal/ordinal"
	"nugo/internal/spec"
)

func nameOf(l *plan.Library) string { return l.ID.String() + "/" + l.Version.String() }

func (w *writer) libraries() {
	w.Key("libraries").BeginObject()
	for _, l := range w.Libraries {
		switch {
		case l.Project != nil:
			w.project(l)
		case w.Project.LegacyPackagesDirectory:
			w.Raw(renderPackage(l, nameOf(l)))
		default:
			w.Raw(l.JSON.Get(func() []byte { return renderPackage(l, ordinal.Lower(nameOf(l))) }))
		}
	}
	w.EndObject()
}

func (w *writer) project(l *plan.Library) {
	path := relativePath(w.Project.Path, l.Project.Path)
	w.Key(nameOf(l)).BeginObject()
	w.Key("type").String("project")
	w.Key("path").String(path)
	w.Key("msbuildProject").String(path)
	w.EndObject()
}

func renderPackage(l *plan.Library, path string) []byte {
	size, files := 256+2*len(path), make([]string, len(l.Files))
	for i, file := range l.Files {
		files[i] = strings.ReplaceAll(file, `\`, "/")
		size += len(file) + len(`        "",`) + len(jsonout.Newline())
	}
	w := jsonout.At(2, false)
	w.Buffer = make([]byte, 0, size)
	w.Key(nameOf(l)).BeginObject()
	w.Key("sha512").String(l.Package.ContentHash)
	w.Key("type").String("package")
	w.Key("path").String(path)
	if l.HasTools {
		w.Key("hasTools").Bool(true)
	}
	if len(files) > 0 {
		w.Key("files").Strings(sorted(files, itself))
	}
	w.EndObject()
	return w.Buffer
}

// relativePath leads from one file's folder to another file, with slashes. Across Windows drives it is the full path.
func relativePath(from, to string) string {
	if !ordinal.EqualFold(filepath.VolumeName(from), filepath.VolumeName(to)) {
		return to
	}
	from, to = filepath.ToSlash(from), filepath.ToSlash(to)
	for {
		ours, ourRest, oursIsFolder := strings.Cut(from, "/")
		theirs, theirRest, theirsIsFolder := strings.Cut(to, "/")
		if !oursIsFolder || !theirsIsFolder || !sameFolder(ours, theirs) {
			return strings.Repeat("../", strings.Count(from, "/")) + to
		}
		from, to = ourRest, theirRest
	}
}

func sameFolder(a, b string) bool {
	return a == b || filepath.Separator == '\\' && spec.PathKey(a) == spec.PathKey(b)
}
