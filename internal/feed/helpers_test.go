package feed

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"nugo/internal/config"
	"nugo/internal/environ"
	"nugo/internal/pkgid"
	"nugo/internal/testkit"
	"nugo/internal/testkit/feedserver"
	"nugo/internal/version"
)

var (
	alpha = pkgid.New("Alpha")
	one   = version.MustParse("1.0.0")
)

// rig is a folder with three versions of Alpha, and an HTTP cache that outlives a run.
type rig struct {
	t             *testing.T
	folder, cache string
	variables     []string
}

func newRig(t *testing.T) *rig {
	t.Parallel()
	r := &rig{t: t, folder: t.TempDir(), cache: t.TempDir()}
	r.variables = []string{"NUGET_HTTP_CACHE_PATH=" + r.cache, "NUGET_ENHANCED_NETWORK_RETRY_DELAY_MILLISECONDS=0", "HOME=" + t.TempDir()}
	r.publish("1.0.0", "1.1.0-Beta+abc", "2.0")
	return r
}

func (r *rig) publish(versions ...string) {
	for _, number := range versions {
		testkit.Publish(r.t, r.folder, testkit.Package{ID: "Alpha", Version: number})
	}
}

func (r *rig) serve(options feedserver.Options) *feedserver.Server {
	options.Folder = r.folder
	server := feedserver.Start(options)
	r.t.Cleanup(server.Close)
	return server
}

// pool starts a run.
func (r *rig) pool(options Options) *Pool {
	options.Env = environ.New(r.folder, r.variables)
	pool := NewPool(options)
	r.t.Cleanup(pool.Close)
	return pool
}

func (r *rig) open(location string) *Feed { return r.pool(Options{}).Open(nil, sourceAt(location)) }

func sourceAt(location string) *config.Source {
	return &config.Source{Name: "test", Location: location, Enabled: true, ProtocolVersion: 2}
}

// cached maps the path of each file in the HTTP cache to its content.
func (r *rig) cached() map[string]string {
	files := map[string]string{}
	err := filepath.WalkDir(r.cache, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			files[path] = testkit.Read(r.t, path)
		}
		return err
	})
	if err != nil {
		r.t.Fatal(err)
	}
	return files
}

func wantVersions(t *testing.T, f *Feed, id pkgid.ID, want string) {
	t.Helper()
	versions, err := f.Versions(t.Context(), id)
	if got := fmt.Sprint(versions); err != nil || !strings.EqualFold(got, want) {
		t.Errorf("versions of %s: got %s, %v; want %s", id, got, err, want)
	}
}

// wantPackage opens Alpha 1.0.0 and compares its bytes.
func wantPackage(t *testing.T, f *Feed) {
	t.Helper()
	p, err := f.Open(t.Context(), alpha, one, nil)
	if err != nil {
		t.Errorf("cannot open the package: %v", err)
		return
	}
	defer p.Close()
	got := make([]byte, p.Size)
	if _, err := p.ReadAt(got, 0); err != nil || string(got) != string(testkit.Package{ID: "Alpha", Version: "1.0.0"}.Bytes(t)) {
		t.Errorf("the package has other bytes: %v", err)
	}
}

// wantError checks the code, and that the diagnostic and its hint contain each text.
func wantError(t *testing.T, err error, code string, texts ...string) {
	t.Helper()
	failed, ok := errors.AsType[*Error](err)
	if !ok {
		t.Errorf("got %v, want an error %s", err, code)
		return
	}
	d := failed.Diagnostic()
	for _, text := range texts {
		if string(d.Code) != code || !strings.Contains(d.Message+"\n"+d.Hint, text) {
			t.Errorf("got %s: %s\n%s\nwant %s with %q", d.Code, d.Message, d.Hint, code, text)
		}
	}
}

func wantRequests(t *testing.T, server *feedserver.Server, containing string, want int) {
	t.Helper()
	if got := len(server.Requests(containing)); got != want {
		t.Errorf("%d requests for %q, want %d", got, containing, want)
	}
}

func listError(t *testing.T, f *Feed) error {
	_, err := f.Versions(t.Context(), alpha)
	return err
}

func openError(t *testing.T, f *Feed) error {
	p, err := f.Open(t.Context(), alpha, one, nil)
	if err == nil {
		p.Close()
	}
	return err
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func remove(t *testing.T, path string) { must(t, os.Remove(path)) }
