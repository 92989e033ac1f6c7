package switches

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"nugo/internal/diag"
	"nugo/internal/environ"
	"nugo/internal/fsys"
	"nugo/internal/textfile"
)

const maxResponseDepth = 32

// AddAutoResponse takes in the Directory.Build.rsp that is nearest to the folder. The command line wins over it.
func (l *Line) AddAutoResponse(env *environ.Env, folder string) error {
	if l.noAutoResponse {
		return nil
	}
	path := filepath.Join(folder, "Directory.Build.rsp")
	for !fsys.IsFile(path) {
		if folder == filepath.Dir(folder) {
			return nil
		}
		folder = filepath.Dir(folder)
		path = filepath.Join(folder, "Directory.Build.rsp")
	}
	var automatic Line
	if err := automatic.takeResponseFile(env, path, 1); err != nil {
		return err
	}
	for _, p := range l.Properties {
		automatic.Set(p.Name, p.Value)
	}
	l.Properties, l.HandOver = automatic.Properties, cmp.Or(l.HandOver, automatic.HandOver)
	l.Warnings = WarningRules{
		All:       l.Warnings.All || automatic.Warnings.All,
		Errors:    append(l.Warnings.Errors, automatic.Warnings.Errors...),
		NotErrors: append(l.Warnings.NotErrors, automatic.Warnings.NotErrors...),
		Silent:    append(l.Warnings.Silent, automatic.Warnings.Silent...),
	}
	return nil
}

func (l *Line) takeResponseFile(env *environ.Env, path string, depth int) error {
	if depth > maxResponseDepth {
		return diag.Errorf("MSB1013", "response files are nested more than %d deep", maxResponseDepth)
	}
	content, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return diag.Errorf("MSB1022", "the response file %s does not exist", path)
	} else if err != nil {
		return err
	}
	number := 0
	for text := range strings.Lines(string(textfile.Decode(content))) {
		number++
		if text = strings.TrimSpace(text); strings.HasPrefix(text, "#") {
			continue
		}
		for _, argument := range splitUnquoted(expandVariables(env, text, filepath.Dir(path)), " \t") {
			if err := l.takeMSBuild(env, argument, depth); err != nil {
				return locate(err, path, number)
			}
		}
	}
	return nil
}

func locate(err error, path string, line int) error {
	d, ok := errors.AsType[diag.Diagnostic](err)
	if !ok {
		return fmt.Errorf("%s: %w", path, err)
	}
	if d.File == "" {
		d.File, d.Line = path, line
	}
	return d
}

// expandVariables replaces %NAME% by the variable, where there is one.
func expandVariables(env *environ.Env, text, folder string) string {
	var expanded strings.Builder
	for {
		before, rest, _ := strings.Cut(text, "%")
		name, after, closed := strings.Cut(rest, "%")
		if !closed {
			return expanded.String() + text
		}
		value, known := env.Lookup(name)
		if strings.EqualFold(name, "MSBuildThisFileDirectory") {
			value, known = strings.TrimSuffix(folder, string(filepath.Separator))+string(filepath.Separator), true
		}
		if !known {
			value, after = "%"+name, "%"+after
		}
		expanded.WriteString(before + value)
		text = after
	}
}
