package config

// Credential is a user name and password for a source or proxy.
type Credential struct {
	Username string
	Password Secret
	// AuthenticationTypes limits the schemes that may be used (basic, negotiate, ...); empty allows all.
	AuthenticationTypes []string
}

// ClientCertificate says where to find the certificate that a source asks of its clients.
type ClientCertificate struct {
	// Path is the absolute path of a PKCS #12 file, or "" for a certificate in a store.
	Path     string
	Password Secret

	// These locate a certificate in the system's store.
	StoreLocation, StoreName, FindBy, FindValue string
}
