package feed

import (
	"context"
	"fmt"

	"nugo/internal/feed/web"
	"nugo/internal/ordinal"
)

// RepositorySignatures is what a source says of the certificates with which it signs its packages.
type RepositorySignatures struct {
	AllSigned bool
	// Fingerprints holds one map per certificate, from a hash algorithm's OID to the hash in hexadecimal.
	Fingerprints []map[string]string
}

// RepositorySignatures returns nil for a source that does not announce any.
func (f *Feed) RepositorySignatures(ctx context.Context) (*RepositorySignatures, error) {
	if f.server == nil || !f.server.isV3() {
		return nil, nil
	}
	return f.server.signatures(ctx)
}

func (s *server) readSignatures(ctx context.Context) (signatures *RepositorySignatures, err error) {
	index, err := s.index(ctx)
	if err != nil {
		return nil, err
	}
	for _, edition := range []string{"5.0.0", "4.9.0", "4.7.0"} {
		urls := index.find("RepositorySignatures/" + edition)
		if len(urls) == 0 {
			continue
		}
		_, err := s.fetch(ctx, document{url: urls[0], key: "repository_signatures_" + edition, parse: func(content []byte) (err error) {
			signatures, err = s.parseSignatures(urls[0], content)
			return err
		}})
		if err != nil {
			return nil, failure(err, "Unable to get repository signature information for source %s.", web.Redact(urls[0]))
		}
		break
	}
	return signatures, nil
}

func (s *server) parseSignatures(url string, content []byte) (*RepositorySignatures, error) {
	body, err := decodeObject[struct {
		AllRepositorySigned *bool
		SigningCertificates []struct {
			Fingerprints map[string]string
			ContentURL   string
		}
	}](url, content)
	missing := func(member string) error {
		return web.Invalid(fmt.Sprintf("Unable to parse %s information from %s.", member, s.location()))
	}
	switch {
	case err != nil:
		return nil, err
	case body.AllRepositorySigned == nil:
		return nil, missing("allRepositorySigned")
	case body.SigningCertificates == nil:
		return nil, missing("signingCertificates")
	}
	signatures := &RepositorySignatures{AllSigned: *body.AllRepositorySigned}
	for _, certificate := range body.SigningCertificates {
		if !ordinal.HasPrefixFold(certificate.ContentURL, "https://") {
			return nil, web.Invalid("Repository content URL for repository signatures must be HTTPS.")
		}
		signatures.Fingerprints = append(signatures.Fingerprints, certificate.Fingerprints)
	}
	return signatures, nil
}

// withSignatures fetches the signature resource beside a listing. NuGet fetches it first, and counts the source as failed without it.
func (s *server) withSignatures(ctx context.Context, list func() (listing, error)) (listing, error) {
	failed := make(chan error, 1)
	go func() {
		_, err := s.signatures(ctx)
		failed <- err
	}()
	found, listErr := list()
	if err := <-failed; err != nil && !IsOffline(err) {
		return listing{}, err
	}
	return found, listErr
}
