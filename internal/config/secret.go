package config

import (
	"fmt"
	"io"
)

const redacted = "***"

// Secret holds a password. However it is formatted or marshalled, it shows only asterisks.
type Secret struct {
	// A function, because fmt prints unexported fields of any other kind without calling their methods.
	reveal func() (string, error)
}

// NewSecret wraps a clear-text password.
func NewSecret(clearText string) Secret {
	return Secret{func() (string, error) { return clearText, nil }}
}

// encryptedSecret puts off decryption until a server asks for the password, as NuGet does.
func encryptedSecret(cipherText, source string) Secret {
	return Secret{func() (string, error) { return decrypt(cipherText, source) }}
}

// Reveal returns the clear text. It fails for an encrypted password that this user or system cannot decrypt.
func (s Secret) Reveal() (string, error) {
	if s.reveal == nil {
		return "", nil
	}
	return s.reveal()
}

// Format implements fmt.Formatter.
func (Secret) Format(f fmt.State, _ rune) {
	_, _ = io.WriteString(f, redacted)
}

// MarshalText implements encoding.TextMarshaler.
func (Secret) MarshalText() ([]byte, error) {
	return []byte(redacted), nil
}
