// Package trust verifies the signatures of packages as dotnet restore does: their integrity, their signers'
// certificates and timestamps, and the trusted signers of the configuration and the source.
package trust

import (
	"bytes"
	"context"
	"crypto/x509"
	"encoding/base64"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"

	"nugo/internal/config"
	"nugo/internal/diag"
	"nugo/internal/environ"
	"nugo/internal/feed"
	"nugo/internal/nupkg"
	"nugo/internal/once"
	"nugo/internal/pkgid"
	"nugo/internal/version"
)

// Options are the same for all packages of a run.
type Options struct {
	Env *environ.Env
	// SDKFolder has the trusted roots. If it is empty, no certificate chain is checked and require mode fails.
	SDKFolder string
	// Offline forbids all connections.
	Offline bool
}

// Verifier shares roots, certificates and revocation lists between the packages of a run. It is safe for concurrent use.
type Verifier struct {
	options Options
	enabled bool
	// checksRevocation is whether revocation servers are asked. Cached answers count either way.
	checksRevocation bool

	certificates certificates
	bundles      once.Map[oid, *bundle]
	lists        once.Map[listKey, *x509.RevocationList]
	swept        sync.Once
}

// New reads nothing until a signed package needs it.
func New(options Options) *Verifier {
	mode := strings.TrimSpace(options.Env.Unrecorded("NUGET_CERT_REVOCATION_MODE"))
	return &Verifier{
		options:          options,
		enabled:          isEnabled(runtime.GOOS, options.Env.Unrecorded("DOTNET_NUGET_SIGNATURE_VERIFICATION")),
		checksRevocation: !options.Offline && !strings.EqualFold(mode, "offline") && mode != "1",
	}
}

func isEnabled(system, setting string) bool {
	switch system {
	case "windows":
		return true
	case "darwin":
		return strings.EqualFold(setting, "true")
	}
	return !strings.EqualFold(setting, "false")
}

// Package is a nupkg that is about to be installed.
type Package struct {
	ID      pkgid.ID
	Version version.Version
	// Source is the URL or folder that it came from.
	Source  string
	Archive *nupkg.Archive
	// Repository is nil unless the source describes its signatures.
	Repository *feed.RepositorySignatures
}

// Verdict is the outcome for one package. NuGet refuses some packages with warnings alone.
type Verdict struct {
	Refused     bool
	Diagnostics []diag.Diagnostic
}

// job is the verification of one package.
type job struct {
	*Verifier
	policy
	ctx    context.Context
	config *config.Config
	now    time.Time
}

// Verify judges a package by a configuration's policy. An error means that no verdict could be reached.
func (v *Verifier) Verify(ctx context.Context, c *config.Config, p Package) (Verdict, error) {
	j := &job{Verifier: v, ctx: ctx, config: c, now: time.Now()}
	j.required = c.RequireSignatures
	j.strict = j.required || p.Repository != nil && p.Repository.AllSigned
	if !v.enabled || !j.strict && !p.Archive.Signed() {
		return Verdict{}, nil
	}
	if j.required && !v.hasRoots() {
		return Verdict{}, fmt.Errorf("cannot verify %s %s: signatureValidationMode is set to require, and the trusted roots are part of the .NET SDK, which was not found", p.ID, p.Version)
	}
	j.trusted, _ = trustedSigners(c)

	r, err := j.check(p)
	if flaw, isFlaw := errors.AsType[diag.Diagnostic](err); isFlaw {
		// A malformed signature counts for nothing, so whatever else was found goes.
		r = report{refused: j.required || flaw.Code == codeLimit}
		r.add(r.refused, flaw.Code, "%s", flaw.Message)
	} else if err != nil {
		return Verdict{}, fmt.Errorf("cannot read %s %s from %s: %w", p.ID, p.Version, p.Source, err)
	}
	// A download that was cancelled must not pass for a server that did not answer.
	return r.verdict(p), ctx.Err()
}

func (j *job) check(p Package) (r report, err error) {
	if !p.Archive.Signed() {
		demand := "This repository indicated that all its packages are repository signed"
		if j.required {
			demand = requireMode
		}
		r.refuse(diag.Errorf("NU3004", "%s; however, this package is unsigned.", demand))
		return r, nil
	}
	data, named, err := readSignatureEntry(p.Archive)
	if err != nil {
		return r, err
	}
	primary, hash, err := j.parse(data)
	if err != nil {
		return r, err
	}
	if !named || !hash.matches(p.Archive) {
		r.refuse(diag.Errorf("NU3008", "The package integrity check failed. The package has changed since it was signed. "+
			"Try clearing the local http-cache and run nuget operation again."))
	}
	return r, j.checkSigners(&r, primary, p.Repository)
}

const requireMode = "signatureValidationMode is set to require, so packages are allowed only if signed by trusted signers"

func (j *job) parse(data []byte) (*signature, packageHash, error) {
	primary, err := j.certificates.parsePrimary(data)
	if err != nil {
		return nil, packageHash{}, err
	}
	hash, err := parseContent(primary.content)
	return primary, hash, err
}

func (h packageHash) matches(archive *nupkg.Archive) bool {
	expected, err := base64.StdEncoding.DecodeString(strings.Join(strings.Fields(h.base64), ""))
	actual := h.algorithm.New()
	return err == nil && archive.WriteUnsigned(actual) == nil && bytes.Equal(actual.Sum(nil), expected)
}

func (j *job) checkSigners(r *report, primary *signature, source *feed.RepositorySignatures) error {
	err := j.trusted.check(r, primary, j.policy, j.required,
		requireMode+"; however, no trusted signers were specified.", "This package is signed but not by a trusted signer.")
	if err == nil {
		err = j.checkValidity(r, primary)
	}
	if err != nil || source == nil {
		return err
	}
	return announcedSigners(source).check(r, primary, j.policy, source.AllSigned,
		"This repository indicated that all its packages are repository signed; however, it listed no signing certificates.",
		"This package was not repository signed with a certificate listed by this repository.")
}

// report gathers findings. Whether they refuse the package is separate from their levels.
type report struct {
	issues  []diag.Diagnostic
	refused bool
}

func (r *report) add(isError bool, code diag.Code, format string, args ...any) {
	issue := diag.Warningf(code, format, args...)
	if isError {
		issue.Level = diag.Error
	}
	r.issues = append(r.issues, issue)
}

func (r *report) refuse(issue diag.Diagnostic) {
	r.issues, r.refused = append(r.issues, issue), true
}

func (r *report) merge(other report) {
	r.issues, r.refused = append(r.issues, other.issues...), r.refused || other.refused
}

// verdict drops the errors about a package that passes all the same, such as those of a timestamp that it did not need.
func (r *report) verdict(p Package) Verdict {
	issues := slices.DeleteFunc(r.issues, func(d diag.Diagnostic) bool { return d.Level == diag.Error && !r.refused })
	for i := range issues {
		issues[i].Library = p.ID
		issues[i].Message = fmt.Sprintf("Package '%s %s' from source '%s': %s", p.ID, p.Version, p.Source, issues[i].Message)
	}
	return Verdict{Refused: r.refused, Diagnostics: issues}
}

// codeLimit refuses a package in either mode. NuGet would check it, so it must not pass unchecked.
const codeLimit diag.Code = "NUGO3001"

func pastLimit(what string, limit int) error {
	return diag.Errorf(codeLimit, "The package signature is past nugo's limit of %d %s.", limit, what)
}
