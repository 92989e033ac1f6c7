package sidecar

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/go-plugin"

	"nugo/internal/environ"
	"nugo/internal/restore"
)

const defaultIdle = 10 * time.Minute

// server is the sidecar's own end.
type server struct {
	home   home
	secret string
	log    hclog.Logger
	stop   context.CancelFunc
	warm   *restore.Warm
	merger merger

	requests, restores atomic.Int64

	mutex   sync.Mutex
	callers int
	idle    *time.Timer
}

// Serve is the sidecar. It returns when it is stopped, has been idle for a while, or finds another in its place.
func Serve(ctx context.Context, env *environ.Env) error {
	idleTime, err := idleTimeOf(env)
	if err != nil {
		return err
	}
	h, err := homeOf(env)
	if err != nil {
		return err
	}
	release, err := h.occupy(ctx)
	if err != nil {
		return err
	}
	defer release()
	listener, err := listen()
	if err != nil {
		return err
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	context.AfterFunc(ctx, func() { listener.Close() })
	s := &server{
		home: h, secret: rand.Text(), stop: stop, warm: restore.NewWarm(), idle: time.AfterFunc(idleTime, stop),
		log: hclog.New(&hclog.LoggerOptions{Output: &boundedLog{path: h.logPath()}}),
	}
	where := listener.Addr()
	if err := h.publish(address{os.Getpid(), where.Network(), where.String(), s.secret}); err != nil {
		return errors.Join(err, listener.Close())
	}
	s.log.Info("started", "pid", os.Getpid())
	for {
		connection, err := listener.Accept()
		if err != nil {
			break
		}
		go s.serve(ctx, connection, idleTime)
	}
	stop()
	h.withdraw()
	s.merger.running.Wait()
	s.log.Info("stopped", "requests", s.requests.Load())
	return nil
}

func idleTimeOf(env *environ.Env) (time.Duration, error) {
	text := env.Unrecorded("NUGO_SIDECAR_IDLE")
	if text == "" {
		return defaultIdle, nil
	}
	idleTime, err := time.ParseDuration(text)
	if err != nil {
		return 0, fmt.Errorf("NUGO_SIDECAR_IDLE: %w", err)
	}
	return idleTime, nil
}

// occupy makes this process the home's sidecar, and clears away what dead ones of other builds have left.
func (h home) occupy(ctx context.Context) (release func(), err error) {
	if err := h.create(); err != nil {
		return nil, err
	}
	// A caller that looks whether a sidecar lives holds the lock for an instant.
	ctx, cancel := context.WithTimeout(ctx, time.Second)
	defer cancel()
	life := h.lifeLock()
	if _, err := life.TryLockContext(ctx, startPoll); err != nil {
		return nil, fmt.Errorf("another sidecar is running in %s", h)
	}
	h.withdraw()
	for _, other := range h.others() {
		if info, err := os.Stat(string(other)); err == nil && time.Since(info.ModTime()) > time.Hour && other.checkPrivate() == nil && !other.isLived() {
			other.withdraw()
			os.RemoveAll(string(other))
		}
	}
	return func() { life.Unlock() }, nil
}

// serve gives each connection a session of its own, which ends with it.
func (s *server) serve(ctx context.Context, connection net.Conn, idleTime time.Duration) {
	s.mutex.Lock()
	s.callers++
	s.idle.Stop()
	s.mutex.Unlock()

	ctx, hangUp := context.WithCancel(ctx)
	rpcServer := &plugin.RPCServer{Plugins: plugins(&session{server: s, ctx: ctx}), Stdout: strings.NewReader(""), Stderr: strings.NewReader("")}
	rpcServer.ServeConn(connection)
	hangUp()
	connection.Close()

	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.callers--; s.callers == 0 {
		s.idle.Reset(idleTime)
	}
}
