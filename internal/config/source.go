package config

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"nugo/internal/ordinal"
)

// Source is a place to get packages or vulnerability data from.
type Source struct {
	// Name is the key in the config file, or the location if no file names the source.
	Name string
	// Location is a URL or an absolute path.
	Location string
	// File is the config file that declares the source, or "".
	File string

	Enabled     bool
	MachineWide bool
	// ProtocolVersion is 2 unless the entry says otherwise.
	ProtocolVersion                 int
	AllowInsecureConnections        bool
	DisableTLSCertificateValidation bool

	// Credential and ClientCertificate are nil if none is configured.
	Credential        *Credential
	ClientCertificate *ClientCertificate
}

// IsHTTP reports whether the source is reached over HTTP or HTTPS.
func (s *Source) IsHTTP() bool {
	return ordinal.HasPrefixFold(s.Location, "http://") || s.IsHTTPS()
}

// IsHTTPS reports whether the source is reached over HTTPS.
func (s *Source) IsHTTPS() bool {
	return ordinal.HasPrefixFold(s.Location, "https://")
}

// EnabledSources returns the package sources that are not disabled.
func (c *Config) EnabledSources() []*Source {
	var enabled []*Source
	for _, source := range c.Sources {
		if source.Enabled {
			enabled = append(enabled, source)
		}
	}
	return enabled
}

// SourcesAt describes the sources of a project, given their locations as its dgspec lists them.
// A location takes the name and settings of the last enabled source that is spelled exactly so.
// Repeated locations count once.
func (c *Config) SourcesAt(locations []string) []*Source {
	sources := make([]*Source, 0, len(locations))
	for i, location := range locations {
		if !slices.Contains(locations[:i], location) {
			sources = append(sources, c.sourceAt(location))
		}
	}
	return sources
}

func (c *Config) sourceAt(location string) *Source {
	for _, source := range slices.Backward(c.Sources) {
		if source.Enabled && source.Location == location {
			return source
		}
	}
	return &Source{Name: location, Location: location, Enabled: true, ProtocolVersion: defaultProtocol}
}

const (
	defaultProtocol = 2
	newestProtocol  = 3
)

// sources reads the packageSources or auditSources section. Names that differ only in
// case are one source, for which the first entry stands unless a later one has a newer protocol.
func (s *settings) sources(section string) ([]*Source, error) {
	var sources []*Source
	for _, entry := range s.nearestFirst(section) {
		source, err := s.source(entry)
		if err != nil {
			return nil, err
		}
		i := slices.IndexFunc(sources, func(other *Source) bool { return ordinal.EqualFold(other.Name, source.Name) })
		if i < 0 {
			sources = append(sources, source)
		} else if sources[i].ProtocolVersion < source.ProtocolVersion && source.ProtocolVersion <= newestProtocol {
			sources[i] = source
		}
	}
	return sources, nil
}

func (s *settings) source(entry setting) (*Source, error) {
	name := entry.attribute("key")
	protocol, err := strconv.Atoi(strings.TrimSpace(s.text(entry, "protocolVersion")))
	if err != nil {
		protocol = defaultProtocol
	}
	credential, credentialErr := s.credential(name)
	certificate, certificateErr := s.clientCertificate(name)
	return &Source{
		Name:                            name,
		Location:                        s.path(entry),
		File:                            entry.origin.path,
		Enabled:                         !s.disables(name),
		MachineWide:                     entry.origin.machineWide,
		ProtocolVersion:                 protocol,
		AllowInsecureConnections:        isTrue(s.text(entry, "allowInsecureConnections")),
		DisableTLSCertificateValidation: isTrue(s.text(entry, "disableTLSCertificateValidation")),
		Credential:                      credential,
		ClientCertificate:               certificate,
	}, cmp.Or(credentialErr, certificateErr)
}

// disables reports whether a source is listed as disabled. The entry's value does not matter,
// and only NuGetDefaults.config may spell the name in another case.
func (s *settings) disables(name string) bool {
	return slices.ContainsFunc(s.sections["disabledPackageSources"], func(entry setting) bool {
		key := entry.attribute("key")
		return entry.kind == kindAdd && (key == name || s.areDefaults && ordinal.EqualFold(key, name))
	})
}

// withDefaults inserts the sources of NuGetDefaults.config that are new in both
// name and location, ahead of the machine-wide ones.
func withDefaults(sources, defaults []*Source) []*Source {
	fresh := slices.DeleteFunc(defaults, func(candidate *Source) bool {
		return slices.ContainsFunc(sources, func(source *Source) bool {
			return ordinal.EqualFold(source.Name, candidate.Name) || ordinal.EqualFold(source.Location, candidate.Location)
		})
	})
	at := slices.IndexFunc(sources, func(source *Source) bool { return source.MachineWide })
	if at < 0 {
		at = len(sources)
	}
	return slices.Insert(sources, at, fresh...)
}
