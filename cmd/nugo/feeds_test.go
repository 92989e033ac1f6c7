package main

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"io/fs"
	"math/big"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"nugo/internal/testkit"
	"nugo/internal/testkit/feedserver"
)

const password = "s3cr3t-p&ss"

func credentials(source, secret string) string {
	return fmt.Sprintf(`<packageSourceCredentials><%s><add key="Username" value="ann" /><add key="ClearTextPassword" value="%s" /></%[1]s></packageSourceCredentials>`, source, secret)
}

// keepsSecret searches all that a restore leaves behind.
func (w *world) keepsSecret(output string) {
	w.t.Helper()
	w.hides(output, "s3cr3t")
	filepath.WalkDir(filepath.Dir(w.Root), func(path string, entry fs.DirEntry, _ error) error {
		if content, _ := os.ReadFile(path); entry.Name() != "nuget.config" && strings.Contains(string(content), "s3cr3t") {
			w.t.Errorf("%s holds the password", path)
		}
		return nil
	})
}

func TestKindsOfServerAgreeWithDotnet(t *testing.T) {
	w := newWorld(t)
	private := feedserver.Options{Username: "ann", Password: password}
	blobs := w.serve(feedserver.Options{})
	w.publish("Redirected 1.0.0")
	w.set("FEED_SECRET="+password, "NuGetPackageSourceCredentials_byVariable=Username=ann;Password="+password)
	var projects []string
	add := func(name string, options feedserver.Options, sections string) *feedserver.Server {
		server := w.serve(options, name+" 1.0.0", name+" 1.1.0", name+" 1.2.0 "+name+".Inner 1.0.0", name+".Inner 1.0.0")
		w.configure(name, server.Source(name)+`<add key="off" value="absent" />`, sections+`<disabledPackageSources><add key="off" value="true" /></disabledPackageSources>`)
		projects = append(projects, w.project(name, property("AssemblyName", name+".App"), reference(name+" 1.*")))
		return server
	}
	add("gzip", feedserver.Options{Gzip: true}, "")
	add("byFile", private, credentials("byFile", "%FEED_SECRET%"))
	add("byVariable", private, "")
	v2 := add("odata", feedserver.Options{PageSize: 1}, "")
	w.configure("odata", `<add key="v2" value="`+v2.V2()+`" allowInsecureConnections="true" />`, "")
	untrusted := add("untrusted", feedserver.Options{TLS: true}, "")
	w.configure("untrusted", `<add key="tls" value="`+untrusted.V3()+`" disableTLSCertificateValidation="true" />`, "")
	private.Blobs = blobs
	w.configure("Redirected", w.serve(private).Source("own"), credentials("own", "%FEED_SECRET%"))
	w.solution(append(projects, w.project("Redirected", property("AssemblyName", "App"), reference("Redirected 1.0.0")))...)
	w.hides(w.agree(), "error")
	w.keepsSecret(w.succeed("nugo", "restore", "--no-http-cache", "-v", "diag"))
	if len(blobs.Requests(".nupkg")) == 0 {
		t.Error("no download was redirected")
	}
	for _, request := range blobs.Requests("") {
		if request.Header.Get("Authorization") != "" {
			t.Errorf("the credentials followed the redirect to %s", request.Target)
		}
	}
}

func TestLogins(t *testing.T) {
	w := newWorld(t)
	w.publish("A 1.0.0")
	w.project("App", "", reference("A 1.0.0"))
	for _, ntlm := range []bool{false, true} {
		w.forget()
		server := w.serve(feedserver.Options{Username: "ann", Password: password, NTLM: ntlm})
		w.configure(".", server.Source("feed"), credentials("feed", "s3cr3t-wrong"))
		refused := w.fail("nugo", "restore", "App", "-v", "diag")
		w.shows(refused, "NU1301", server.URL, "401")
		w.keepsSecret(refused)
		w.configure(".", server.Source("feed"), credentials("feed", strings.ReplaceAll(password, "&", "&amp;")))
		w.keepsSecret(w.succeed("nugo", "restore", "App", "-v", "diag"))
	}
}

func TestCredentialProvider(t *testing.T) {
	w := newWorld(t)
	// The provider's own packages come from the machine's source.
	builder := &world{testkit.NewWorkspace(t), t}
	builder.remove("nuget.config")
	if err := os.CopyFS(builder.Root, os.DirFS("testdata/provider")); err != nil {
		t.Fatal(err)
	}
	builder.succeed("nugo", "restore")
	builder.succeed("dotnet", "build", "--no-restore", "-o", "out")
	w.set("NUGET_PLUGIN_PATHS="+builder.Path("out/Provider.dll"), "PROVIDER_PASSWORD="+password,
		"NUGET_PLUGINS_CACHE_PATH="+t.TempDir(), "NUGET_PLUGIN_HANDSHAKE_TIMEOUT_IN_SECONDS=60", "NUGET_PLUGIN_REQUEST_TIMEOUT_IN_SECONDS=60")
	w.configure(".", w.serve(feedserver.Options{Username: "ann", Password: password}, "A 1.0.0").Source("feed"), "")
	w.project("App", "", reference("A 1.0.0"))
	w.hides(w.agree("App"), "error")

	w.forget()
	w.set("PROVIDER_NEEDS_USER=1")
	w.shows(w.fail("nugo", "restore", "App"), "--interactive")
	output := w.succeed("nugo", "restore", "App", "--interactive")
	w.shows(output, "Sign in with the code")
	w.keepsSecret(output)
}

func TestRetriesAreBounded(t *testing.T) {
	w := newWorld(t)
	server := w.serve(feedserver.Options{}, "A 1.0.0")
	w.configure(".", server.Source("feed"), "")
	w.project("App", property("NuGetAudit", "false"), reference("A 1.0.0"))
	w.set("NUGET_ENHANCED_MAX_NETWORK_TRY_COUNT=3", "NUGET_MAX_RETRY_AFTER_DELAY_SECONDS=1")
	for name, fault := range map[string]feedserver.Fault{
		"408": feedserver.Status(408), "429": feedserver.Status(429, "Retry-After", "0"), "503": feedserver.Status(503), "cut": feedserver.Cut,
	} {
		w.forget()
		server.Reset()
		server.Fail(".nupkg", feedserver.Always, fault)
		w.shows(w.fail("nugo", "restore", "App"), "error : Failed to download package", server.URL)
		if tries := len(server.Requests(".nupkg")); tries != 3 || len(testkit.Tree(t, w.Packages)) > 0 {
			t.Errorf("%s: %d tries, and the folder has %v", name, tries, testkit.Tree(t, w.Packages))
		}
		server.Reset()
		server.Fail(".nupkg", 2, fault)
		w.succeed("nugo", "restore", "App")
	}
}

func TestRequestsPerSourceAreLimited(t *testing.T) {
	w := newWorld(t)
	specs := []string{"A 1.0.0", "B 1.0.0", "C 1.0.0", "D 1.0.0", "E 1.0.0"}
	server := w.serve(feedserver.Options{Latency: 20 * time.Millisecond}, specs...)
	w.configure(".", server.Source("feed"), `<config><add key="maxHttpRequestsPerSource" value="2" /></config>`)
	w.succeed("nugo", "restore", w.project("App", "", reference(specs...)))
	if server.Peak() > 2 {
		t.Errorf("%d requests at once", server.Peak())
	}
}

func TestProxy(t *testing.T) {
	w := newWorld(t)
	server := w.serve(feedserver.Options{}, "A 1.0.0")
	var passed atomic.Int64
	proxy := httptest.NewServer(&httputil.ReverseProxy{Rewrite: func(*httputil.ProxyRequest) { passed.Add(1) }, Transport: &http.Transport{}})
	defer proxy.Close()
	w.configure(".", server.Source("feed"), "")
	w.project("App", "", reference("A 1.0.0"))
	for _, test := range []struct {
		exceptions string
		used       bool
	}{{"example.com", true}, {"127.0.0.*", false}} {
		w.forget()
		passed.Store(0)
		w.set("http_proxy="+proxy.URL, "no_proxy="+test.exceptions)
		if w.succeed("nugo", "restore", "App"); passed.Load() > 0 != test.used {
			t.Errorf("with no_proxy=%s the proxy saw %d requests", test.exceptions, passed.Load())
		}
	}
}

func TestClientCertificate(t *testing.T) {
	w := newWorld(t)
	if _, err := exec.LookPath("openssl"); err != nil {
		t.Skip("openssl makes the PKCS #12 file")
	}
	key, _ := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	template := &x509.Certificate{SerialNumber: big.NewInt(1), NotAfter: time.Now().Add(time.Hour)}
	template.Subject.CommonName = "client"
	certificate, _ := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	private, _ := x509.MarshalPKCS8PrivateKey(key)
	w.Write("client.pem", string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate}))+string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: private})))
	w.succeed("openssl", "pkcs12", "-export", "-in", "client.pem", "-out", "client.pfx", "-passout", "pass:open")

	server := w.serve(feedserver.Options{TLS: true, ClientCertificate: true}, "A 1.0.0")
	source := `<add key="feed" value="` + server.V3() + `" disableTLSCertificateValidation="true" />`
	w.project("App", "", reference("A 1.0.0"))
	w.configure(".", source, "")
	w.shows(w.fail("nugo", "restore", "App"), "NU1301")
	w.configure(".", source, `<clientCertificates><fileCert packageSource="feed" path="client.pfx" clearTextPassword="wrong" /></clientCertificates>`)
	w.shows(w.fail("nugo", "restore", "App"), "client.pfx")
	w.configure(".", source, `<clientCertificates><fileCert packageSource="feed" path="client.pfx" clearTextPassword="open" /></clientCertificates>`)
	w.hides(w.agree("App"), "error")
}

func TestTwoOldComplaints(t *testing.T) {
	w := newWorld(t)
	w.publish("A 1.0.0")
	server, second := w.serve(feedserver.Options{}), w.serve(feedserver.Options{})
	w.configure(".", server.Source("feed")+second.Source("second"), "")
	w.succeed("nugo", "restore", w.project("App", "", reference("A 1.*")))
	w.publish("A 2.0.0")
	w.succeed("nugo", "restore", w.project("App", "", reference("A 2.0.0")), "--use-lock-file")

	second.Close()
	w.forget()
	w.shows(w.succeed("nugo", "restore", "App"), "warning NU1801", second.URL)
	w.forget()
	w.remove("App/packages.lock.json")
	w.shows(w.fail("nugo", "restore", "App"), "error NU1301", second.URL)
}

func TestOfflineOpensNoConnection(t *testing.T) {
	w := newWorld(t)
	server := w.serve(feedserver.Options{}, "A 1.0.0", "B 1.0.0", "C 1.0.0")
	w.configure(".", server.Source("feed"), "")
	w.succeed("nugo", "restore", w.project("App", "", reference("A 1.*")))
	want := w.TakeOutputs()
	server.Reset()
	w.remove("../packages")
	w.succeed("nugo", "restore", "App", "--offline")
	testkit.SameOutputs(t, want, w.Outputs())
	w.shows(w.fail("nugo", "restore", "--offline", w.project("App", "", reference("A 1.*", "B 1.0.0", "C 1.0.0"))), "Package B ", "Package C ")
	if requests := server.Requests(""); len(requests) > 0 {
		t.Errorf("offline, it asked for %s", requests[0].Target)
	}
}

func TestAWarmRestoreAsksNothing(t *testing.T) {
	w := newWorld(t)
	server := w.serve(feedserver.Options{}, "A 1.1.0", "B 1.0.0")
	w.configure(".", server.Source("feed"), "")
	w.shows(w.succeed("nugo", "restore", w.project("App", "", reference("A 1.0.0", "B 1.*"))), "NU1603")
	server.Reset()
	w.succeed("nugo", "restore", "App", "--force")
	if requests := server.Requests(""); len(requests) > 0 {
		t.Errorf("it asked for %s", requests[0].Target)
	}
}

func TestARealSignedPackage(t *testing.T) {
	w := newWorld(t)
	w.set("DOTNET_NUGET_SIGNATURE_VERIFICATION=true")
	w.project("App", "", `<PackageDownload Include="Serilog.Sinks.Console" Version="[6.0.0]" />`)
	config := w.Read("nuget.config")
	w.remove("nuget.config")
	w.succeed("nugo", "restore", "App")
	w.Write("nuget.config", config)
	const name = "serilog.sinks.console.6.0.0.nupkg"
	content := []byte(w.Read("../packages/serilog.sinks.console/6.0.0/" + name))
	w.Write("../feed/"+name, string(content))
	w.hides(w.agree("App"), "error")
	const timeOfFirstEntry = 10
	content[timeOfFirstEntry]++
	w.Write("../feed/"+name, string(content))
	if w.shows(w.agree("App"), "error NU3008"); len(testkit.Tree(t, w.Packages)) > 0 {
		t.Error("something was installed")
	}
}
