package sidecar

import (
	"net"
	"os"
	"syscall"

	"golang.org/x/sys/windows"
)

// listen opens a port that any local user can reach. Only the secret keeps them out.
func listen() (net.Listener, error) { return net.Listen("tcp", "127.0.0.1:0") }

// detached keeps the sidecar off its first caller's console.
func detached() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{CreationFlags: windows.CREATE_NEW_PROCESS_GROUP | windows.CREATE_NO_WINDOW}
}

// checkPrivate relies on the permissions that the home inherits from the user's profile.
func (h home) checkPrivate() error {
	_, err := os.Stat(string(h))
	return err
}
