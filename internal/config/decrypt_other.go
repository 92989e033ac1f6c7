//go:build !windows

package config

func decrypt(_, source string) (string, error) {
	return "", failure("Password decryption is not supported on .NET Core for this platform. The following feed uses an encrypted password: '%s'. You can use a clear text password as a workaround.", source)
}
