package sidecar

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"

	"nugo/internal/environ"
)

const startPoll = 2 * time.Millisecond

// start has a sidecar running when it returns. Of several callers, one starts it and the others wait.
func (h home) start(ctx context.Context, env *environ.Env) error {
	if err := h.create(); err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	turn := flock.New(h.file("start.lock"))
	if _, err := turn.TryLockContext(ctx, startPoll); err != nil {
		return err
	}
	defer turn.Unlock()
	if _, err := h.find(); err == nil {
		return nil
	}
	h.withdraw()
	command, err := h.command(env)
	if err != nil {
		return err
	}
	if err := command.Start(); err != nil {
		return err
	}
	go func() {
		command.Wait()
		cancel()
	}()
	return waitUntil(ctx, func() bool {
		_, err := h.lastAddress()
		return err == nil
	})
}

// command gives the sidecar nothing of its first caller's: no stream, no folder that it would pin, and no secret in a variable.
func (h home) command(env *environ.Env) (*exec.Cmd, error) {
	executable, err := os.Executable()
	if err != nil {
		return nil, err
	}
	command := exec.Command(executable, "host", "serve")
	command.Dir, command.SysProcAttr = filepath.VolumeName(string(h))+string(filepath.Separator), detached()
	command.Env = []string{"NUGO_CACHE=" + filepath.Dir(filepath.Dir(string(h)))}
	for _, name := range [...]string{"PATH", "HOME", "TMPDIR", "TEMP", "TMP", "SystemRoot", "NUGO_SIDECAR_IDLE"} {
		if value := env.Unrecorded(name); value != "" {
			command.Env = append(command.Env, name+"="+value)
		}
	}
	return command, nil
}

func waitUntil(ctx context.Context, condition func() bool) error {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	for !condition() {
		select {
		case <-ctx.Done():
			return errors.New("the sidecar did not respond in time")
		case <-time.After(startPoll):
		}
	}
	return nil
}
