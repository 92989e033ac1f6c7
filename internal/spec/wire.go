package spec

import (
	"nugo/internal/diag"
	"nugo/internal/framework"
	"nugo/internal/pkgid"
	"nugo/internal/version"
	"nugo/internal/wire"
)

// Codec writes projects in nugo's binary encoding, or reads them back in the same order.
// A range list is stored once, however many projects have it.
//
// One walk over the fields serves both directions, so that they cannot drift apart.
type Codec struct {
	w *wire.Writer
	r *wire.Reader

	listByPointer map[*RangeList]int
	listByContent map[string]int
	lists         []*RangeList
	ranges        map[string]version.Range
}

// NewEncoder returns a codec for Encode.
func NewEncoder(w *wire.Writer) *Codec {
	return &Codec{w: w, listByPointer: map[*RangeList]int{nil: 0}, listByContent: map[string]int{}}
}

// NewDecoder returns a codec for Decode. Damage shows in r.Err.
func NewDecoder(r *wire.Reader) *Codec {
	return &Codec{r: r, lists: []*RangeList{nil}, ranges: map[string]version.Range{"": {}}}
}

// Encode appends a project.
func (c *Codec) Encode(p *Project) { c.project(p) }

// Decode reads the next project.
func (c *Codec) Decode() *Project {
	p := new(Project)
	c.project(p)
	return p
}

func (c *Codec) project(p *Project) {
	c.texts(&p.UniqueName, &p.Name, &p.Path, &p.OutputPath, &p.PackagesPath, &p.PackagesConfigPath, &p.Unreadable,
		&p.Lock.WithLockFile, &p.Lock.Path, &p.Audit.Enable, &p.Audit.Level, &p.Audit.Mode)
	c.flags(&p.CrossTargeting, &p.LegacyPackagesDirectory, &p.ValidateRuntimeAssets, &p.SkipContentFileWrite, &p.UsingSDK,
		&p.UseLegacyResolver, &p.SkipDGSpec, &p.Warnings.AllAsErrors, &p.Lock.LockedMode,
		&p.Central.Enabled, &p.Central.FloatingVersions, &p.Central.OverrideDisabled, &p.Central.TransitivePinning)
	for _, list := range [...]*[]string{&p.OriginalFrameworks, &p.Runtimes, &p.Supports, &p.FallbackFolders, &p.ConfigFiles, &p.Sources, &p.Audit.Suppressed} {
		each(c, list, func(text *string) { c.texts(text) })
	}
	c.bytes((*uint8)(&p.Style))
	c.versions(&p.StatedVersion, &p.AnalysisLevel, &p.SDKVersion)
	c.codes(&p.Warnings.NoWarn, &p.Warnings.AsErrors, &p.Warnings.NotAsErrors)
	each(c, &p.Targets, func(t **Target) {
		if c.r != nil {
			*t = new(Target)
		}
		c.target(*t)
	})
}

func (c *Codec) target(t *Target) {
	c.texts(&t.Alias, &t.RuntimeGraphPath)
	c.flags(&t.Warn, &t.Framework.AssetFallback)
	c.framework(&t.Framework.Framework)
	c.framework(&t.Framework.Secondary)
	each(c, &t.Framework.Imports, c.framework)
	each(c, &t.Dependencies, func(d *Dependency) {
		c.id(&d.ID)
		c.versionRanges(&d.Range, &d.Override)
		c.bytes((*uint8)(&d.Include), (*uint8)(&d.Private))
		c.codes(&d.NoWarn)
		c.texts(&d.Aliases)
		c.flags(&d.AutoReferenced, &d.GeneratePathProperty, &d.CentrallyManaged)
	})
	each(c, &t.ProjectReferences, func(r *ProjectReference) {
		c.texts(&r.UniqueName, &r.Path)
		c.bytes((*uint8)(&r.Include), (*uint8)(&r.Exclude), (*uint8)(&r.Private))
	})
	each(c, &t.Downloads, func(d *Download) { c.entry((*RangeEntry)(d)) })
	each(c, &t.FrameworkReferences, func(r *FrameworkReference) {
		c.texts(&r.Name)
		c.flags(&r.Private)
	})
	if c.r != nil {
		t.CentralVersions, t.Prune = c.readList(), c.readList()
	} else {
		c.writeList(t.CentralVersions)
		c.writeList(t.Prune)
	}
}

// writeList writes a list's number, and its content too when the number is new.
// Lists from an earlier run and from this one may be equal without being shared.
func (c *Codec) writeList(list *RangeList) {
	number, known := c.listByPointer[list]
	if known {
		c.w.Int(number)
		return
	}
	inner := Codec{w: new(wire.Writer)}
	each(&inner, &list.entries, inner.entry)
	content := string(inner.w.Bytes())
	if number, known = c.listByContent[content]; !known {
		number = len(c.listByContent) + 1
	}
	c.listByPointer[list], c.listByContent[content] = number, number
	c.w.Int(number)
	if !known {
		each(c, &list.entries, c.entry)
	}
}

func (c *Codec) readList() *RangeList {
	number := c.r.Int()
	if number == len(c.lists) {
		var entries []RangeEntry
		each(c, &entries, c.entry)
		c.lists = append(c.lists, NewRangeList(entries))
	}
	if number < 0 || number >= len(c.lists) {
		c.r.Fail()
		return nil
	}
	return c.lists[number]
}

func (c *Codec) entry(e *RangeEntry) {
	c.id(&e.ID)
	c.versionRanges(&e.Range)
}

func each[T any](c *Codec, list *[]T, element func(*T)) {
	if c.r == nil {
		c.w.Int(len(*list))
	} else if n := c.r.Count(); n > 0 {
		*list = make([]T, n)
	}
	for i := range *list {
		element(&(*list)[i])
	}
}

func (c *Codec) texts(fields ...*string) {
	for _, field := range fields {
		if c.r != nil {
			*field = c.r.Text()
		} else {
			c.w.Text(*field)
		}
	}
}

func (c *Codec) flags(fields ...*bool) {
	for _, field := range fields {
		if c.r != nil {
			*field = c.r.Bool()
		} else {
			c.w.Bool(*field)
		}
	}
}

func (c *Codec) bytes(fields ...*uint8) {
	for _, field := range fields {
		if c.r != nil {
			*field = uint8(c.r.Int())
		} else {
			c.w.Int(int(*field))
		}
	}
}

func (c *Codec) codes(lists ...*[]diag.Code) {
	for _, list := range lists {
		each(c, list, func(code *diag.Code) { c.texts((*string)(code)) })
	}
}

func (c *Codec) id(id *pkgid.ID) {
	if c.r != nil {
		*id = pkgid.New(c.r.Text())
	} else {
		c.w.Text(id.String())
	}
}

func (c *Codec) framework(f *framework.Framework) {
	if c.r != nil {
		*f = framework.Decode(c.r)
	} else {
		f.Encode(c.w)
	}
}

func (c *Codec) versions(fields ...*version.Version) {
	for _, field := range fields {
		if c.r == nil {
			c.w.Text(field.Original())
		} else if text := c.r.Text(); text != "" {
			var ok bool
			if *field, ok = version.TryParse(text); !ok {
				c.r.Fail()
			}
		}
	}
}

func (c *Codec) versionRanges(fields ...*version.Range) {
	for _, field := range fields {
		switch {
		case c.r != nil:
			*field = c.parseRange(c.r.Text())
		case field.IsZero():
			c.w.Text("")
		default:
			c.w.Text(field.Original())
		}
	}
}

func (c *Codec) parseRange(text string) version.Range {
	parsed, ok := c.ranges[text]
	if !ok {
		if parsed, ok = version.TryParseRange(text); !ok {
			c.r.Fail()
		}
		c.ranges[text] = parsed
	}
	return parsed
}
