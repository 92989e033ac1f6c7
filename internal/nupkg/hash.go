package nupkg

import (
	"crypto/sha512"
	"encoding/base64"
	"hash"
	"io"
	"slices"

	"nugo/internal/diag"
)

const signatureName = ".signature.p7s"

// Hashes are a package's SHA-512 hashes, in base64.
type Hashes struct {
	// File covers every byte. It goes into the .sha512 file.
	File string
	// Content covers the package as it was before it was signed, so that it stays the same when a feed adds its signature.
	Content string
}

// Signed reports whether the package has a signature file.
func (a *Archive) Signed() bool { return slices.ContainsFunc(a.entries, Entry.isSignature) }

func (e Entry) isSignature() bool { return string(e.rawName()) == signatureName }

// Hashes reads the package once: the two hashes agree up to the signature, which comes last.
func (a *Archive) Hashes() (Hashes, error) {
	whole := sha512.New()
	if !a.Signed() {
		err := a.copyRange(whole, 0, a.Size)
		return Hashes{encode(whole), encode(whole)}, err
	}
	s, err := a.findSignature()
	if err == nil {
		err = a.copyRange(whole, 0, s.offset)
	}
	if err != nil {
		return Hashes{}, err
	}
	content, err := whole.(hash.Cloner).Clone()
	if err == nil {
		err = a.copyRange(whole, s.offset, a.Size)
	}
	if err == nil {
		err = a.writeAfter(content, s)
	}
	if err != nil {
		return Hashes{}, err
	}
	return Hashes{encode(whole), encode(content)}, nil
}

func encode(h hash.Hash) string { return base64.StdEncoding.EncodeToString(h.Sum(nil)) }

// WriteUnsigned writes a signed package as it was before it was signed.
// Both the content hash and the hash in the signature cover these bytes.
func (a *Archive) WriteUnsigned(w io.Writer) error {
	s, err := a.findSignature()
	if err == nil {
		err = a.copyRange(w, 0, s.offset)
	}
	if err != nil {
		return err
	}
	return a.writeAfter(w, s)
}

// SignatureEntry returns the signature's record in the directory, and the bytes from its local header to the next entry.
func (a *Archive) SignatureEntry() (record []byte, entry *io.SectionReader, err error) {
	s, err := a.findSignature()
	if err != nil {
		return nil, nil, err
	}
	return s.record, io.NewSectionReader(a.File, s.offset, s.end-s.offset), nil
}

// signature is the signature's entry, and the end of the bytes that belong to it.
type signature struct {
	*Entry
	end int64
}

func (a *Archive) findSignature() (signature, error) {
	const utf8Flag = 1 << 11
	s := signature{end: a.directoryAt}
	for i := range a.entries {
		if e := &a.entries[i]; e.isSignature() && le.Uint16(e.record[8:])&utf8Flag == 0 {
			if s.Entry != nil {
				return s, diag.Errorf("NU3005", "The package contains multiple package signature files.")
			}
			s.Entry = e
		}
	}
	if s.Entry == nil {
		return s, diag.Errorf("NU3005", "The package does not contain a valid package signature file.")
	}
	for i := range a.entries {
		if offset := a.entries[i].offset; offset > s.offset {
			s.end = min(s.end, offset)
		}
	}
	if s.end < s.offset {
		return s, damaged("its signature lies inside its directory")
	}
	return s, nil
}

// writeAfter writes what follows the signature's place, with the offsets and counts that would hold without it.
func (a *Archive) writeAfter(w io.Writer, s signature) error {
	gap := uint32(s.end - s.offset)
	var tail []byte
	for i := range a.entries {
		e := &a.entries[i]
		if e == s.Entry {
			continue
		}
		if tail = append(tail, e.record...); e.offset > s.offset {
			subtract32(tail[len(tail)-len(e.record)+42:], gap)
		}
	}
	endAt := a.directoryAt + int64(len(a.directory))
	end, err := a.read(endAt, endSize)
	if err != nil {
		return err
	}
	le.PutUint16(end[8:], le.Uint16(end[8:])-1)
	le.PutUint16(end[10:], le.Uint16(end[10:])-1)
	subtract32(end[12:], uint32(len(s.record)))
	subtract32(end[16:], gap)
	if err := a.copyRange(w, s.end, a.directoryAt); err != nil {
		return err
	}
	if _, err := w.Write(append(tail, end...)); err != nil {
		return err
	}
	return a.copyRange(w, endAt+endSize, a.Size)
}

func subtract32(field []byte, amount uint32) { le.PutUint32(field, le.Uint32(field)-amount) }

func (a *Archive) copyRange(w io.Writer, start, end int64) error {
	buffer := buffers.Get().(*[bufferSize]byte)
	defer buffers.Put(buffer)
	for start < end {
		chunk := buffer[:min(end-start, bufferSize)]
		if err := a.readInto(chunk, start); err != nil {
			return err
		}
		if _, err := w.Write(chunk); err != nil {
			return err
		}
		start += int64(len(chunk))
	}
	return nil
}
