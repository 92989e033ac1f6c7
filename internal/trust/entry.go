package trust

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"

	"nugo/internal/diag"
	"nugo/internal/nupkg"
)

// maxSignatureSize bounds the signature file. Real ones have up to 30 KiB.
const maxSignatureSize = 4 << 20

const localHeaderSize = 30

// readSignatureEntry returns the signature file, and whether its local header has the name that the directory gives it.
// No hash covers the entry, so its form is fixed: no flags, no compression, no attributes.
func readSignatureEntry(archive *nupkg.Archive) (data []byte, named bool, err error) {
	record, entry, err := archive.SignatureEntry()
	if err != nil {
		return nil, false, err
	}
	if entry.Size() > maxSignatureSize {
		return nil, false, pastLimit("bytes", maxSignatureSize)
	}
	local, order := make([]byte, entry.Size()), binary.LittleEndian
	if _, err := io.ReadFull(entry, local); err != nil {
		return nil, false, err
	}
	if err := checkFields("central directory header", record[8:], order.Uint32(record[38:])); err != nil {
		return nil, false, err
	}
	if len(local) >= localHeaderSize {
		err = checkFields("local file header", local[6:], 0)
	}
	if err != nil {
		return nil, false, err
	}
	if len(local) < localHeaderSize || !bytes.HasPrefix(local, []byte("PK\x03\x04")) {
		return nil, false, diag.Errorf("NU3005", "The package contains an invalid package signature file.")
	}
	nameEnd := localHeaderSize + int64(order.Uint16(local[26:]))
	start := nameEnd + int64(order.Uint16(local[28:]))
	end := start + int64(order.Uint32(local[22:]))
	if end > entry.Size() {
		return nil, false, errors.New("its signature file is cut short")
	}
	return local[start:end], string(local[localHeaderSize:nameEnd]) == ".signature.p7s", nil
}

// checkFields checks the fields that both headers have, from the flags on.
func checkFields(header string, fields []byte, attributes uint32) error {
	order := binary.LittleEndian
	for _, field := range []struct {
		name        string
		value, want uint32
	}{
		{"general purpose bit", uint32(order.Uint16(fields)), 0},
		{"compression method", uint32(order.Uint16(fields[2:])), 0},
		{"compressed size", order.Uint32(fields[12:]), order.Uint32(fields[16:])},
		{"external file attributes", attributes, 0},
	} {
		if field.value != field.want {
			return diag.Errorf("NU3005", "The package signature file entry is invalid. The %s field '%s' has an invalid value (%d).", header, field.name, field.value)
		}
	}
	return nil
}
