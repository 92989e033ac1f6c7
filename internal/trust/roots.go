package trust

import (
	"encoding/pem"
	"os"
	"path/filepath"
	"runtime"
)

// systemBundle is where some Linux distributions keep roots for code signing. It outranks the SDK's.
const systemBundle = "/etc/pki/ca-trust/extracted/pem/objsign-ca-bundle.pem"

// bundle is a file of trusted roots. It has hundreds, of which a restore needs a few, so each is parsed on demand.
type bundle struct {
	// path is empty if no file was found.
	path         string
	bySubject    map[string][][]byte
	certificates *certificates
}

func (v *Verifier) bundle(purpose oid) *bundle {
	return v.bundles.Get(purpose, func() *bundle {
		name := "timestampctl.pem"
		if purpose == codeSigning {
			name = "codesignctl.pem"
			if runtime.GOOS == "linux" {
				if system := v.readBundle(systemBundle); len(system.bySubject) > 0 {
					return system
				}
			}
		}
		return v.readBundle(filepath.Join(v.options.SDKFolder, "trustedroots", name))
	})
}

func (v *Verifier) readBundle(path string) *bundle {
	text, err := os.ReadFile(path)
	if err != nil {
		return &bundle{}
	}
	b := &bundle{path: path, bySubject: map[string][][]byte{}, certificates: &v.certificates}
	for block, rest := pem.Decode(text); block != nil; block, rest = pem.Decode(rest) {
		fields := readBER(block.Bytes).read(tagSequence).read(tagSequence)
		fields.optional(explicit)
		for range 4 { // The serial number, algorithm, issuer and validity.
			fields.next()
		}
		if subject := string(fields.read(tagSequence).whole); fields.ok() && block.Type == "CERTIFICATE" {
			b.bySubject[subject] = append(b.bySubject[subject], block.Bytes)
		}
	}
	return b
}

func (b *bundle) named(subject []byte) []*certificate {
	var found []*certificate
	for _, encoding := range b.bySubject[string(subject)] {
		if c := b.certificates.parse(encoding); c != nil {
			found = append(found, c)
		}
	}
	return found
}
