package trust

import (
	"bytes"
	"crypto/x509"
	"flag"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"golang.org/x/crypto/ocsp"

	"nugo/internal/config"
	"nugo/internal/diag"
	"nugo/internal/environ"
	"nugo/internal/inputs"
	"nugo/internal/nupkg"
	"nugo/internal/pkgid"
	"nugo/internal/sdk"
	"nugo/internal/testkit"
	"nugo/internal/version"
)

var realPackages = flag.String("packages", "", "a packages `folder`, all of which must pass without a diagnostic")

func (s scenario) nupkg(t testing.TB) []byte {
	content := testkit.Package{ID: s.name, Version: "1.0.0"}.Bytes(t)
	if s.signing != nil {
		content = withSignature(content, s.signing.file(content))
	}
	if s.damage != nil {
		s.damage(content)
	}
	return content
}

func configOf(t testing.TB, sections string) *config.Config {
	path := testkit.Write(t, filepath.Join(t.TempDir(), "nuget.config"), "<configuration>"+sections+"</configuration>")
	return must(config.NewLoader(environ.New(t.TempDir(), nil)).ForFile(inputs.NewDisk().Track(), path))
}

func (s scenario) verify(t testing.TB, v *Verifier, source string, content []byte) Verdict {
	return must(v.Verify(t.Context(), configOf(t, s.config), Package{
		ID: pkgid.New(s.name), Version: version.MustParse("1.0.0"), Source: source, Repository: s.repository,
		Archive: must(nupkg.Open(bytes.NewReader(content), int64(len(content)))),
	}))
}

func (s scenario) check(t *testing.T, v *Verifier) {
	t.Helper()
	if got := summary(s.verify(t, v, "feed", s.nupkg(t))); got != s.want {
		t.Errorf("%s: got %q, want %q", s.name, got, s.want)
	}
}

func summary(v Verdict) string {
	var words []string
	for _, d := range v.Diagnostics {
		words = append(words, string(d.Code)+map[diag.Level]string{diag.Error: "!"}[d.Level])
	}
	slices.Sort(words)
	return strings.Join(append([]string{map[bool]string{true: "refused", false: "passes"}[v.Refused]}, words...), " ")
}

func (w *world) verifier(t testing.TB, variables ...string) *Verifier {
	return New(Options{Env: environ.New(t.TempDir(), append(variables, "DOTNET_NUGET_SIGNATURE_VERIFICATION=true")), SDKFolder: w.writeRoots(t, t.TempDir())})
}

func TestScenarios(t *testing.T) {
	w := newWorld(t)
	v := w.verifier(t)
	for _, s := range w.scenarios() {
		s.check(t, v)
	}
}

func TestDefaultOnEachSystem(t *testing.T) {
	for system, want := range map[string][4]bool{"linux": {true, true, false, true}, "darwin": {false, true, false, false}, "windows": {true, true, true, true}} {
		for i, setting := range []string{"", "TRUE", "False", "0"} {
			if got := isEnabled(system, setting); got != want[i] {
				t.Errorf("on %s with %q: got %t", system, setting, got)
			}
		}
	}
}

func TestRevocationIsAskedOnceAndKept(t *testing.T) {
	w, cache := newWorld(t), "NUGO_CACHE="+t.TempDir()
	const offline = "NUGET_CERT_REVOCATION_MODE=Offline"
	cases := []scenario{
		{name: "Listed", signing: w.author(w.signer(w.issuer, revokedSerial)), want: "refused NU3012!"},
		{name: "Answered", signing: w.author(w.signer(w.issuer, w.byOCSP, revokedSerial)), want: "refused NU3012!"},
	}
	unknown := cases[0]
	unknown.config, unknown.want = require+trustAuthor(unknown.signing.by, false), "passes"
	unknown.check(t, w.verifier(t, cache, offline))
	disconnected := w.verifier(t, cache).options
	disconnected.Offline = true
	unknown.check(t, New(disconnected))
	if n := w.requests.Load(); n != 0 {
		t.Errorf("%d requests while offline", n)
	}
	for _, v := range []*Verifier{w.verifier(t, cache), w.verifier(t, cache), w.verifier(t, cache, offline)} {
		var group sync.WaitGroup
		for _, s := range slices.Repeat(cases, 4) {
			group.Go(func() { s.check(t, v) })
		}
		group.Wait()
	}
	if n := w.requests.Load(); n != 3 {
		t.Errorf("%d requests, want one for each of two lists and one to the responder", n)
	}
}

func TestAKilledWriteOfARevocationListIsSwept(t *testing.T) {
	w, cache := newWorld(t), t.TempDir()
	listed := scenario{name: "Listed", signing: w.author(w.signer(w.issuer, revokedSerial)), want: "refused NU3012!"}
	listed.check(t, w.verifier(t, "NUGO_CACHE="+cache))
	left := testkit.Write(t, filepath.Join(cache, "revocation-v1", "list.nugo.tmp1"), "half")
	if err := os.Chtimes(left, time.Time{}, time.Now().Add(-time.Hour)); err != nil {
		t.Fatal(err)
	}
	listed.check(t, w.verifier(t, "NUGO_CACHE="+cache))
	if _, err := os.Stat(left); err == nil {
		t.Errorf("%s is left", left)
	}
}

func TestFalseRevocationAnswersDoNotCount(t *testing.T) {
	w := newWorld(t)
	forgedList := w.list(w.issuer, -5)
	forgedList[len(forgedList)-1]++
	for name, list := range map[string][]byte{"Stale": w.list(w.issuer, 1), "Forged": forgedList, "Foreign": w.list(w.strangeRoot, -5), "Page": []byte("<html>")} {
		me := w.signer(w.issuer, func(c *x509.Certificate) { c.CRLDistributionPoints = []string{w.serve(list)} })
		scenario{name: name, signing: w.author(me), config: require + trustAuthor(me, false), want: "passes NU3018 NU3018"}.check(t, w.verifier(t))
	}

	j := &job{Verifier: w.verifier(t), now: daysAgo(0)}
	me := w.signer(w.issuer)
	for delegate, want := range map[*holder]revocation{me: unanswered, w.signer(w.issuer, usage(x509.ExtKeyUsageOCSPSigning)): inForce} {
		answer := ocsp.Response{SerialNumber: me.SerialNumber, ThisUpdate: daysAgo(1), Certificate: delegate.Certificate}
		response := must(ocsp.CreateResponse(w.issuer.Certificate, delegate.Certificate, answer, delegate.key))
		if got, _ := j.readResponse(response, j.certificates.parse(me.Raw), j.certificates.parse(w.issuer.Raw)); got != want {
			t.Errorf("an answer from a certificate for %v: got %d, want %d", delegate.ExtKeyUsage, got, want)
		}
	}
}

func TestWithoutSDK(t *testing.T) {
	w := newWorld(t)
	options := w.verifier(t).options
	options.SDKFolder = ""
	v, s := New(options), w.author(w.signer(w.strangeRoot))
	scenario{name: "Whole", signing: s, want: "passes"}.check(t, v)
	scenario{name: "Changed", signing: s, damage: func(b []byte) { b[10]++ }, want: "refused NU3008!"}.check(t, v)
	content := scenario{name: "Required", signing: s}.nupkg(t)
	p := Package{ID: pkgid.New("Required"), Version: version.MustParse("1.0.0"), Archive: must(nupkg.Open(bytes.NewReader(content), int64(len(content))))}
	if _, err := v.Verify(t.Context(), configOf(t, require+trustAuthor(s.by, true)), p); err == nil || !strings.Contains(err.Error(), "SDK") {
		t.Errorf("require mode without roots gave %v", err)
	}
}

func TestConflictingEntries(t *testing.T) {
	w := newWorld(t)
	var nobody *holder
	me := nobody.issue("Me", w.leafKey)
	sections := require + `<trustedSigners><author name="a">` + listed(me, true) + `</author><author name="b">` + listed(me, false) + `</author></trustedSigners>`
	if got := summary(Verdict{Diagnostics: PolicyWarnings(configOf(t, sections))}); got != "passes NU3040" {
		t.Errorf("got %q", got)
	}
	scenario{name: "Conflict", signing: w.author(me), config: sections, want: "refused NU3018! NU3042"}.check(t, w.verifier(t))
}

func TestLimits(t *testing.T) {
	w := newWorld(t)
	for name, sent := range map[string][][]byte{
		"Many":  slices.Repeat([][]byte{w.root.Raw}, maxCertificates+1),
		"Large": {der(tagOctets, make([]byte, maxSignatureSize))},
	} {
		scenario{name: name, signing: &signing{by: w.stamper, sent: sent}, want: "refused NUGO3001!"}.check(t, w.verifier(t))
	}
	if _, _, ok := measure(append(bytes.Repeat([]byte{tagSequence, 0x80}, 1<<20), make([]byte, 2<<20)...), 0); ok {
		t.Error("nesting has no limit")
	}
}

func FuzzSignature(f *testing.F) {
	w := newWorld(f)
	s := w.author(w.signer(w.strangeRoot, valid(90, 60)), countersigned(w.repository(w.signer(w.issuer))))
	f.Add(s.file(nil))
	s.indefinitely = true
	f.Add(s.file(nil))
	options := w.verifier(f).options
	options.Offline = true
	unsigned, c := testkit.Package{ID: "A", Version: "1.0.0"}.Bytes(f), configOf(f, require+trustRepository(w.stamper, "ann"))
	f.Fuzz(func(t *testing.T, file []byte) {
		content := withSignature(unsigned, file)
		p := Package{ID: pkgid.New("A"), Version: version.MustParse("1.0.0"), Archive: must(nupkg.Open(bytes.NewReader(content), int64(len(content))))}
		if verdict, err := New(options).Verify(t.Context(), c, p); err != nil || !verdict.Refused || !diag.HasErrors(verdict.Diagnostics) {
			t.Errorf("a signature of other content gave %q, %v", summary(verdict), err)
		}
	})
}

func installedSDK(t testing.TB) *sdk.SDK {
	return must(sdk.Find(environ.New(t.TempDir(), os.Environ()), inputs.NewDisk().Track()))
}

func realVerifier(t testing.TB) *Verifier {
	return New(Options{Env: environ.New(t.TempDir(), []string{"DOTNET_NUGET_SIGNATURE_VERIFICATION=true"}), SDKFolder: installedSDK(t).Dir, Offline: true})
}

// The SDK ships FSharp.Core with its author's signature.
func TestRealPackage(t *testing.T) {
	found := must(filepath.Glob(filepath.Join(installedSDK(t).Dir, "FSharp", "library-packs", "FSharp.Core.*.nupkg")))
	if len(found) == 0 {
		t.Fatal("the SDK has no FSharp.Core package")
	}
	content, v := must(os.ReadFile(found[0])), realVerifier(t)
	for _, c := range []struct{ config, want string }{{"", "passes"}, {require, "refused NU3034!"}} {
		if got := summary(scenario{name: "FSharp.Core", config: c.config}.verify(t, v, "sdk", content)); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
	content[len(content)/2]++
	if got := summary(scenario{name: "FSharp.Core"}.verify(t, v, "sdk", content)); got != "refused NU3008!" {
		t.Errorf("with one byte changed: got %q", got)
	}
}

func BenchmarkPackagesFolder(b *testing.B) {
	if *realPackages == "" {
		b.Skip("needs -packages")
	}
	paths, c := must(filepath.Glob(filepath.Join(*realPackages, "*", "*", "*.nupkg"))), configOf(b, "")
	var signed, size int64
	for b.Loop() {
		v := realVerifier(b)
		signed, size = 0, 0
		for _, path := range paths {
			file := must(os.Open(path))
			archive := must(nupkg.Open(file, must(file.Stat()).Size()))
			verdict := must(v.Verify(b.Context(), c, Package{ID: pkgid.New(filepath.Base(path)), Version: version.New(0, 0, 0), Archive: archive}))
			if summary(verdict) != "passes" {
				b.Error(summary(verdict), verdict.Diagnostics)
			}
			if archive.Signed() {
				signed, size = signed+1, size+archive.Size
			}
			file.Close()
		}
	}
	b.ReportMetric(float64(signed), "signed")
	b.SetBytes(size)
}
