package sidecar

import (
	"encoding/json"
	"errors"
	"io"
	"net"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"

	"nugo/internal/atomicfile"
	"nugo/internal/cachedir"
	"nugo/internal/environ"
	"nugo/internal/release"
)

// home is the private folder of one build's sidecar. The sidecar holds the lock there for as long as it lives,
// so an address counts only while that lock is taken: its port or process id may have passed to another program since.
type home string

// address is where a sidecar listens.
type address struct {
	PID              int
	Network, Address string
	Secret           string
}

var errNotRunning = errors.New("no sidecar is running")

func homeOf(env *environ.Env) (home, error) {
	cache := cachedir.Find(env)
	if cache == "" {
		return "", errors.New("there is no cache folder; set NUGO_CACHE")
	}
	stamp, err := release.Stamp()
	return home(filepath.Join(cache, "sidecar", stamp)), err
}

func (h home) file(name string) string { return filepath.Join(string(h), name) }
func (h home) logPath() string         { return h.file("log") }
func (h home) lifeLock() *flock.Flock  { return flock.New(h.file("life.lock")) }

func (h home) create() error {
	if err := os.MkdirAll(filepath.Dir(string(h)), 0o777); err != nil {
		return err
	}
	if err := os.Mkdir(string(h), 0o700); err != nil && !errors.Is(err, os.ErrExist) {
		return err
	}
	return h.checkPrivate()
}

func (h home) isLived() bool {
	lock := h.lifeLock()
	free, err := lock.TryRLock()
	lock.Unlock()
	return err == nil && !free
}

// find returns the address of the running sidecar.
func (h home) find() (address, error) {
	if h.checkPrivate() != nil || !h.isLived() {
		return address{}, errNotRunning
	}
	return h.lastAddress()
}

func (h home) lastAddress() (found address, err error) {
	content, err := os.ReadFile(h.file("address"))
	if err != nil || json.Unmarshal(content, &found) != nil {
		return address{}, errNotRunning
	}
	return found, nil
}

func (h home) publish(a address) error {
	return atomicfile.WriteFrom(h.file("address"), func(w io.Writer) error { return json.NewEncoder(w).Encode(a) })
}

// withdraw removes the address, and the socket with its folder. The caller knows that nothing listens there any more.
func (h home) withdraw() {
	if last, err := h.lastAddress(); err == nil && last.Network == "unix" {
		os.Remove(last.Address)
		os.Remove(filepath.Dir(last.Address))
	}
	os.Remove(h.file("address"))
}

// others lists the homes of other builds of nugo.
func (h home) others() (homes []home) {
	entries, _ := os.ReadDir(filepath.Dir(string(h)))
	for _, entry := range entries {
		if other := home(filepath.Join(filepath.Dir(string(h)), entry.Name())); other != h {
			homes = append(homes, other)
		}
	}
	return homes
}

func (a address) resolve() (net.Addr, error) {
	if a.Network == "unix" {
		return net.ResolveUnixAddr(a.Network, a.Address)
	}
	return net.ResolveTCPAddr(a.Network, a.Address)
}
