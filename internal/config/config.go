// Package config reads NuGet.Config files and NuGet's environment variables.
//
// A Loader finds the files that apply to a folder, or takes an explicit list,
// and merges them as NuGet does. The resulting Config is immutable and is shared
// by all projects that have the same files.
package config

// Config is the merged view of a list of NuGet.Config files and the environment.
// It must not be modified.
type Config struct {
	// Files lists the files that were merged, the one with the highest priority first.
	Files []string

	// Sources lists the package sources in NuGet's order, disabled ones included.
	Sources []*Source
	// AuditSources lists the sources of vulnerability data, disabled ones included.
	AuditSources []*Source
	// Mapping is nil unless package source mapping is in force.
	Mapping *Mapping

	// RepositoryPath is where packages.config projects keep packages, or "".
	RepositoryPath string

	// MaxRequestsPerSource limits concurrent HTTP requests; 0 means no setting.
	MaxRequestsPerSource int
	// UpdateLastAccessTime asks restore to touch the packages that it uses.
	UpdateLastAccessTime bool
	// RequireSignatures is signatureValidationMode=require.
	RequireSignatures bool
	// TrustedSigners lists the authors and repositories that the user trusts.
	TrustedSigners []TrustedSigner

	// The folders that the files name, which the environment overrides.
	packagesFolder  string
	fallbackFolders []string

	loader *Loader
}

// TrustedSigner is an author or repository entry of the trustedSigners section.
type TrustedSigner struct {
	Name string
	// Repository tells a repository entry from an author entry.
	Repository bool
	// ServiceIndex and Owners are set for repositories only. No owners means any owner.
	ServiceIndex string
	Owners       []string
	Certificates []TrustedCertificate
}

// TrustedCertificate identifies a certificate by its hash.
type TrustedCertificate struct {
	// Fingerprint is in hexadecimal, as written in the file.
	Fingerprint string
	// HashAlgorithm is SHA1, SHA256, SHA384 or SHA512.
	HashAlgorithm      string
	AllowUntrustedRoot bool
}
