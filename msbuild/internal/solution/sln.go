package solution

import (
	"strconv"
	"strings"

	"nugo/internal/diag"
	"nugo/internal/ordinal"
	"nugo/internal/textfile"
)

// maxFolderDepth also ends the walk up folders that are nested in each other.
const maxFolderDepth = 256

// slnEntry is a project or folder, with the ids that it refers to still unresolved.
type slnEntry struct {
	project
	parentID      string
	dependencyIDs []string
}

type slnParser struct {
	solution Solution
	rest     string
	line     int
	entries  []*slnEntry
	byID     map[string]*slnEntry // keys in upper case
	settings map[string]string    // of ProjectConfigurationPlatforms; keys in upper case
}

func parseSln(path string, data []byte) (*Solution, error) {
	p := &slnParser{solution: Solution{Path: path}, rest: string(textfile.Decode(data)), byID: map[string]*slnEntry{}}
	for _, step := range []func() error{p.readHeader, p.readBody, p.checkNames, p.link} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return &p.solution, nil
}

func (p *slnParser) next() (line string, ok bool) {
	if p.rest == "" {
		return "", false
	}
	p.line++
	end := strings.IndexAny(p.rest, "\r\n")
	if end < 0 {
		end = len(p.rest)
	}
	line, p.rest = p.rest[:end], strings.TrimPrefix(strings.TrimPrefix(p.rest[end:], "\r"), "\n")
	return strings.TrimSpace(line), true
}

func (p *slnParser) errorHere(code diag.Code, format string, args ...any) error {
	return failure(p.solution.Path, p.line, code, format, args...)
}

func (p *slnParser) errorInFile(code diag.Code, format string, args ...any) error {
	return failure(p.solution.Path, 0, code, format, args...)
}

func (p *slnParser) readHeader() error {
	for range 2 {
		line, _ := p.next()
		version, found := strings.CutPrefix(line, "Microsoft Visual Studio Solution File, Format Version ")
		if !found {
			continue
		}
		majorText, minor, _ := strings.Cut(version, ".")
		switch major, _ := strconv.Atoi(strings.TrimSpace(majorText)); {
		case major < 7 || minor == "" || strings.Trim(minor, "0123456789.") != "":
			return p.errorHere("MSB5014", "File format version is not recognized.  MSBuild can only read solution files between versions 7.0 and 12.0, inclusive.")
		case major < 9:
			return p.errorInFile("MSB4054", "The solution file must be opened in the Visual Studio IDE and converted to the latest version before it can be built by MSBuild.")
		}
		return nil
	}
	return p.errorInFile("MSB5010", "No file format header found.")
}

func (p *slnParser) readBody() (err error) {
	for line, ok := p.next(); ok; line, ok = p.next() {
		switch {
		case strings.HasPrefix(line, "Project("):
			err = p.readProject(line)
		case strings.HasPrefix(line, "GlobalSection(NestedProjects)"):
			err = p.readSection(p.addNesting)
		case strings.HasPrefix(line, "GlobalSection(SolutionConfigurationPlatforms)"):
			err = p.readSection(p.addConfiguration)
		case strings.HasPrefix(line, "GlobalSection(ProjectConfigurationPlatforms)"):
			p.settings = map[string]string{}
			err = p.readSection(p.addSetting)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// readProject reads up to EndProject. Where that line is missing, MSBuild puts the next project before this one.
func (p *slnParser) readProject(heading string) error {
	var open []*slnEntry
	for line, ok := heading, true; ok; line, ok = p.next() {
		switch {
		case strings.HasPrefix(line, "Project("):
			entry, err := p.newEntry(line)
			if err != nil {
				return err
			}
			open = append(open, entry)
		case strings.HasPrefix(line, "ProjectSection(ProjectDependencies)"):
			if err := p.readDependencies(open[len(open)-1]); err != nil {
				return err
			}
		case line == "EndProject":
			for i := len(open) - 1; i >= 0; i-- {
				p.entries = append(p.entries, open[i])
				p.byID[ordinal.Upper(open[i].id)] = open[i]
			}
			return nil
		}
	}
	return p.errorInFile("MSB5012", `Unexpected end-of-file reached inside "%s" project section.`, open[len(open)-1].name)
}

// newEntry reads a line of the form Project("TYPE") = "NAME", "PATH", "ID".
func (p *slnParser) newEntry(line string) (*slnEntry, error) {
	rest, opened := strings.CutPrefix(line, `Project("`)
	rest, closed := strings.CutSuffix(rest, `"`)
	rest, id, hasID := cutLastField(rest, `"`, ",")
	rest, path, hasPath := cutLastField(rest, `"`, ",")
	typeID, name, hasName := cutLastField(rest, `")`, "=")
	switch {
	case !opened || !closed || !hasID || !hasPath || !hasName:
		return nil, p.errorHere("MSB5013", "Error parsing a project section.")
	case strings.ContainsFunc(path, func(r rune) bool { return r < ' ' || r == '|' }):
		return nil, p.errorHere("MSB5005", `Error parsing project section for project "%s". The project file name "%s" contains invalid characters.`, name, path)
	case path == "":
		return nil, p.errorHere("MSB5006", `Error parsing project section for project "%s". The project file name is empty.`, name)
	}
	return &slnEntry{project: project{name: name, id: id, typeID: normalizeGUID(typeID), relativePath: forwardSlashes(path)}}, nil
}

// cutLastField cuts text at the last run of a closer, a separator and an opening quote, with any spaces between them.
func cutLastField(text, closer, separator string) (before, field string, found bool) {
	for quote := strings.LastIndexByte(text, '"'); quote >= 0; quote = strings.LastIndexByte(text[:quote], '"') {
		if before, found = strings.CutSuffix(strings.TrimRight(text[:quote], " \t"), separator); found {
			if before, found = strings.CutSuffix(strings.TrimRight(before, " \t"), closer); found {
				return before, strings.TrimSpace(text[quote+1:]), true
			}
		}
	}
	return "", "", false
}

func (p *slnParser) readDependencies(entry *slnEntry) error {
	for line, ok := p.next(); ok && !strings.HasPrefix(line, "EndProjectSection"); line, ok = p.next() {
		id, _, found := cutSetting(line)
		if !found {
			return p.errorHere("MSB5011", `Parent project GUID not found in "%s" project dependency section.`, entry.name)
		}
		entry.dependencyIDs = append(entry.dependencyIDs, id)
	}
	return nil
}

func (p *slnParser) readSection(add func(line string) error) error {
	for line, ok := p.next(); ok && line != "EndGlobalSection"; line, ok = p.next() {
		if line == "" || line[0] == '#' {
			continue
		}
		if err := add(line); err != nil {
			return err
		}
	}
	return nil
}

func cutSetting(line string) (name, value string, found bool) {
	name, value, found = strings.Cut(line, "=")
	return strings.TrimSpace(name), strings.TrimSpace(value), found
}

func (p *slnParser) addNesting(line string) error {
	id, parentID, found := cutSetting(line)
	if !found {
		return p.errorHere("MSB5009", "Error parsing the nested project section in solution file.")
	}
	entry := p.byID[ordinal.Upper(id)]
	if entry == nil {
		return p.errorHere("MSB5023", `Error parsing the nested project section in solution file. `+
			`A project with the GUID "%s" is listed as being nested under project "%s", but does not exist in the solution.`, id, parentID)
	}
	entry.parentID = parentID
	return nil
}

func (p *slnParser) addConfiguration(line string) error {
	full, repeated, _ := cutSetting(line)
	wellFormed := strings.Count(line, "=") == 1
	if wellFormed && ordinal.EqualFold(full, "DESCRIPTION") {
		return nil
	}
	if !wellFormed || full != repeated || strings.Count(full, "|") != 1 {
		return p.errorHere("MSB5008", `Error parsing the solution configuration section in solution file. The entry "%s" is invalid.`, line)
	}
	if len(p.solution.configurations) == maxConfigurations {
		return unsupported(p.solution.Path, tooManyConfigurations)
	}
	name, platform, _ := strings.Cut(full, "|")
	p.solution.addConfiguration(configuration{name, platform})
	return nil
}

const invalidSetting = `Error parsing the project configuration section in solution file. The entry "%s" is invalid.`

func (p *slnParser) addSetting(line string) error {
	if strings.Count(line, "=") != 1 {
		return p.errorHere("MSB5007", invalidSetting, line)
	}
	name, value, _ := cutSetting(line)
	p.settings[ordinal.Upper(name)] = value
	return nil
}

// checkNames refuses two entries of one name in one folder.
func (p *slnParser) checkNames() error {
	seen := map[string]bool{}
	for _, entry := range p.entries {
		fullName, err := p.fullName(entry)
		if err != nil {
			return err
		}
		if seen[fullName] && entry.name != "" {
			return p.errorInFile("MSB5004", `The solution file has two projects named "%s".`, entry.name)
		}
		seen[fullName] = true
	}
	return nil
}

func (p *slnParser) fullName(entry *slnEntry) (string, error) {
	name := entry.name
	for depth := 0; entry.parentID != ""; depth++ {
		parent := p.byID[ordinal.Upper(entry.parentID)]
		if parent == nil {
			return "", p.errorInFile("MSB5009", `Error parsing the project "%s" section with GUID: "%s". `+
				`It is nested under "%s" but that project is not found in the solution.`, entry.name, entry.id, entry.parentID)
		}
		if depth == maxFolderDepth {
			return "", p.errorInFile("MSB5009", `Error parsing the nested project section in solution file. `+
				`"%s" is nested in itself, or more than %d folders deep.`, entry.name, maxFolderDepth)
		}
		entry, name = parent, parent.name+`\`+name
	}
	return ordinal.Upper(name), nil
}

// link gives each project its mappings and dependencies, and adds it to the solution.
func (p *slnParser) link() error {
	for _, entry := range p.entries {
		if entry.typeID == folderType {
			continue
		}
		if err := p.addMappings(entry); err != nil {
			return err
		}
		for _, id := range entry.dependencyIDs {
			if dependency := p.byID[ordinal.Upper(id)]; dependency != nil {
				entry.dependencies = append(entry.dependencies, &dependency.project)
			} else if entry.isBuildable() {
				return p.errorInFile("MSB4051", "Project %s is referencing a project with GUID %s, but a project with this GUID was not found in the .SLN file.", entry.id, id)
			}
		}
		p.solution.projects = append(p.solution.projects, &entry.project)
	}
	return nil
}

func (p *slnParser) addMappings(entry *slnEntry) error {
	entry.mappings = make([]*mapping, len(p.solution.configurations))
	for i, c := range p.solution.configurations {
		prefix := entry.id + "." + c.String()
		key := ordinal.Upper(prefix)
		active, found := p.settings[key+".ACTIVECFG"]
		if !found {
			continue
		}
		name, platform, _ := strings.Cut(active, "|")
		if strings.Contains(platform, "|") {
			return p.errorInFile("MSB5007", invalidSetting, prefix+".ActiveCfg = "+active)
		}
		_, build := p.settings[key+".BUILD.0"]
		entry.mappings[i] = newMapping(name, platform, build)
	}
	return nil
}
