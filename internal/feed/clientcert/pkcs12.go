package clientcert

import (
	"bytes"
	"cmp"
	"crypto"
	"crypto/aes"
	"crypto/cipher"
	"crypto/pbkdf2"
	"crypto/sha1"
	"crypto/sha256"
	"crypto/sha512"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/asn1"
	"errors"
	"fmt"
	"hash"
	"slices"

	"golang.org/x/crypto/pkcs12"
)

// maxIterations bounds the work of deriving a key. Tools write a few thousand, or at most 600,000.
const maxIterations = 5_000_000

var (
	errPassword = errors.New("the password is wrong")
	errFormat   = errors.New("it is not a PKCS #12 file, or it is damaged")
)

// bundle is the content of a PKCS #12 file, in DER.
type bundle struct{ certificates, keys [][]byte }

// decode reads today's files, which use AES, and leaves those with 3DES or RC2 to x/crypto, which knows no others.
func decode(data []byte, password string) (*tls.Certificate, error) {
	var b bundle
	err := b.readFile(data, password)
	if _, unknown := errors.AsType[unknownAlgorithm](err); unknown {
		b = bundle{}
		err = b.readLegacy(data, password)
	}
	if err != nil {
		return nil, err
	}
	return b.pair()
}

func (b *bundle) readLegacy(data []byte, password string) error {
	blocks, err := pkcs12.ToPEM(data, password)
	if errors.Is(err, pkcs12.ErrIncorrectPassword) {
		return errPassword
	}
	for _, block := range blocks {
		if block.Type == "CERTIFICATE" {
			b.certificates = append(b.certificates, block.Bytes)
		} else {
			b.keys = append(b.keys, block.Bytes)
		}
	}
	return err
}

// pair finds the certificate that has a key, and puts it ahead of its issuers.
func (b *bundle) pair() (*tls.Certificate, error) {
	for _, der := range b.keys {
		key := parseKey(der)
		for i, raw := range b.certificates {
			leaf, err := x509.ParseCertificate(raw)
			if err != nil || key == nil {
				continue
			}
			if public, ok := key.Public().(interface{ Equal(crypto.PublicKey) bool }); ok && public.Equal(leaf.PublicKey) {
				chain := slices.Concat([][]byte{raw}, b.certificates[:i], b.certificates[i+1:])
				return &tls.Certificate{Certificate: chain, PrivateKey: key, Leaf: leaf}, nil
			}
		}
	}
	return nil, errors.New("it holds no certificate with a private key")
}

func parseKey(der []byte) crypto.Signer {
	if key, err := x509.ParsePKCS1PrivateKey(der); err == nil {
		return key
	}
	if key, err := x509.ParseECPrivateKey(der); err == nil {
		return key
	}
	key, _ := x509.ParsePKCS8PrivateKey(der)
	signer, _ := key.(crypto.Signer)
	return signer
}

// The object identifiers of RFC 7292 and RFC 8018.
const (
	oidData           = "1.2.840.113549.1.7.1"
	oidEncryptedData  = "1.2.840.113549.1.7.6"
	oidKeyBag         = "1.2.840.113549.1.12.10.1.1"
	oidShroudedKeyBag = "1.2.840.113549.1.12.10.1.2"
	oidCertBag        = "1.2.840.113549.1.12.10.1.3"
	oidPBES2          = "1.2.840.113549.1.5.13"
	oidPBKDF2         = "1.2.840.113549.1.5.12"
)

// typed is a ContentInfo, SafeBag or CertBag. encoding/asn1 passes over the fields that follow.
type typed struct {
	Type    asn1.ObjectIdentifier
	Content asn1.RawValue `asn1:"tag:0,explicit"`
}

func parse[T any](der []byte) (value T, err error) {
	if _, err := asn1.Unmarshal(der, &value); err != nil {
		return value, errFormat
	}
	return value, nil
}

// readFile does not check the file's MAC: a wrong password fails to decrypt, and the server checks the certificate.
func (b *bundle) readFile(data []byte, password string) error {
	file, err := parse[struct {
		Version int
		Safe    typed
	}](data)
	if err != nil {
		return err
	}
	octets, _ := parse[[]byte](file.Safe.Content.Bytes)
	parts, err := parse[[]typed](octets)
	for _, part := range parts {
		err = cmp.Or(err, b.readPart(part, password))
	}
	return err
}

func (b *bundle) readPart(part typed, password string) error {
	var content []byte
	var err error
	switch part.Type.String() {
	case oidData:
		content, err = parse[[]byte](part.Content.Bytes)
	case oidEncryptedData:
		content, err = decryptPart(part.Content.Bytes, password)
	default:
		return nil
	}
	if err != nil {
		return err
	}
	bags, err := parse[[]typed](content)
	for _, bag := range bags {
		err = cmp.Or(err, b.readBag(bag, password))
	}
	return err
}

func decryptPart(der []byte, password string) ([]byte, error) {
	encrypted, err := parse[struct {
		Version int
		Info    struct {
			Type      asn1.ObjectIdentifier
			Algorithm pkix.AlgorithmIdentifier
			Content   []byte `asn1:"tag:0"`
		}
	}](der)
	if err != nil {
		return nil, err
	}
	return decrypt(encrypted.Info.Algorithm, encrypted.Info.Content, password)
}

func (b *bundle) readBag(bag typed, password string) error {
	switch bag.Type.String() {
	case oidKeyBag:
		b.keys = append(b.keys, bag.Content.Bytes)
	case oidShroudedKeyBag:
		shrouded, err := parse[struct {
			Algorithm pkix.AlgorithmIdentifier
			Key       []byte
		}](bag.Content.Bytes)
		if err != nil {
			return err
		}
		key, err := decrypt(shrouded.Algorithm, shrouded.Key, password)
		b.keys = append(b.keys, key)
		return err
	case oidCertBag:
		wrapped, _ := parse[typed](bag.Content.Bytes)
		certificate, err := parse[[]byte](wrapped.Content.Bytes)
		b.certificates = append(b.certificates, certificate)
		return err
	}
	return nil
}

type unknownAlgorithm string

func (oid unknownAlgorithm) Error() string { return "it uses the unknown algorithm " + string(oid) }

// decrypt undoes PBES2: AES in CBC mode, with a key from PBKDF2.
func decrypt(algorithm pkix.AlgorithmIdentifier, encrypted []byte, password string) ([]byte, error) {
	if oid := algorithm.Algorithm.String(); oid != oidPBES2 {
		return nil, unknownAlgorithm(oid)
	}
	scheme, err := parse[struct{ Derivation, Cipher pkix.AlgorithmIdentifier }](algorithm.Parameters.FullBytes)
	if err != nil {
		return nil, err
	}
	block, err := newCipher(scheme.Derivation, scheme.Cipher.Algorithm.String(), password)
	if err != nil {
		return nil, err
	}
	vector := scheme.Cipher.Parameters.Bytes
	if len(vector) != aes.BlockSize || len(encrypted) == 0 || len(encrypted)%aes.BlockSize != 0 {
		return nil, errFormat
	}
	plain := make([]byte, len(encrypted))
	cipher.NewCBCDecrypter(block, vector).CryptBlocks(plain, encrypted)
	last := plain[len(plain)-1:]
	plain, padded := bytes.CutSuffix(plain, bytes.Repeat(last, int(last[0])))
	if _, err := parse[asn1.RawValue](plain); err != nil || !padded {
		return nil, errPassword
	}
	return plain, nil
}

func newCipher(derivation pkix.AlgorithmIdentifier, cipherOID, password string) (cipher.Block, error) {
	parameters, err := parse[struct {
		Salt       []byte
		Iterations int
		KeyLength  int                      `asn1:"optional"`
		Function   pkix.AlgorithmIdentifier `asn1:"optional"`
	}](derivation.Parameters.FullBytes)
	const aesArc, hmacArc = "2.16.840.1.101.3.4.1.", "1.2.840.113549.2."
	keySize := map[string]int{aesArc + "2": 16, aesArc + "22": 24, aesArc + "42": 32}[cipherOID]
	newHash := map[string]func() hash.Hash{
		"": sha1.New, hmacArc + "7": sha1.New, hmacArc + "9": sha256.New, hmacArc + "10": sha512.New384, hmacArc + "11": sha512.New,
	}[parameters.Function.Algorithm.String()]
	switch {
	case derivation.Algorithm.String() != oidPBKDF2 || keySize == 0 || newHash == nil:
		return nil, errors.New("it is encrypted with something other than AES, 3DES or RC2")
	case err != nil:
		return nil, err
	case parameters.Iterations > maxIterations:
		return nil, fmt.Errorf("its key takes more than %d iterations, which is the limit", maxIterations)
	}
	key, err := pbkdf2.Key(newHash, password, parameters.Salt, parameters.Iterations, keySize)
	if err != nil {
		return nil, err
	}
	return aes.NewCipher(key)
}
