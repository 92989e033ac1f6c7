package config

import (
	"encoding/base64"
	"fmt"
	"unsafe"

	"golang.org/x/sys/windows"
)

// entropy is the extra key material with which NuGet calls DPAPI.
const entropy = "NuGet"

func decrypt(cipherText, source string) (string, error) {
	data, err := base64.StdEncoding.DecodeString(cipherText)
	if err != nil {
		return "", fmt.Errorf("the encrypted password for %q is not base64: %w", source, err)
	}
	var out windows.DataBlob
	err = windows.CryptUnprotectData(blob(data), nil, blob([]byte(entropy)), 0, nil, windows.CRYPTPROTECT_UI_FORBIDDEN, &out)
	if err != nil {
		return "", fmt.Errorf("the password for %q cannot be decrypted by this user on this machine: %w", source, err)
	}
	defer windows.LocalFree(windows.Handle(unsafe.Pointer(out.Data)))
	return string(unsafe.Slice(out.Data, out.Size)), nil
}

func blob(data []byte) *windows.DataBlob {
	return &windows.DataBlob{Size: uint32(len(data)), Data: unsafe.SliceData(data)}
}
