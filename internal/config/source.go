package config

import "strings"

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
	return hasPrefixFold(s.Location, "http://") || s.IsHTTPS()
}

// IsHTTPS reports whether the source is reached over HTTPS.
func (s *Source) IsHTTPS() bool {
	return hasPrefixFold(s.Location, "https://")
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

func hasPrefixFold(s, prefix string) bool {
	return len(s) >= len(prefix) && strings.EqualFold(s[:len(prefix)], prefix)
}
