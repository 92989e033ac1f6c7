//go:build unix

package sidecar

import (
	"fmt"
	"net"
	"os"
	"path/filepath"
	"syscall"
)

// listen opens a socket in a private folder of its own, since the home's path may be too long for one.
func listen() (net.Listener, error) {
	folder, err := os.MkdirTemp("", "nugo-")
	if err != nil {
		return nil, err
	}
	listener, err := net.Listen("unix", filepath.Join(folder, "socket"))
	if err != nil {
		os.Remove(folder)
	}
	return listener, err
}

// detached keeps the sidecar out of the reach of the signals that end its first caller's build.
func detached() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setsid: true} }

// checkPrivate refuses a home that another user could have filled, as in a shared NUGO_CACHE: requests carry secrets.
func (h home) checkPrivate() error {
	info, err := os.Lstat(string(h))
	if err != nil {
		return err
	}
	if owner, ok := info.Sys().(*syscall.Stat_t); !ok || int(owner.Uid) != os.Geteuid() || !info.IsDir() || info.Mode().Perm()&0o077 != 0 {
		return fmt.Errorf("%s is not a private folder of this user", h)
	}
	return nil
}
