package sidecar

import (
	"context"
	"errors"
	"fmt"
	"net/rpc"
	"os"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/go-plugin"

	"nugo/internal/environ"
	"nugo/internal/restore"
)

const (
	// heartbeat is how often a waiting caller asks for news, and patience how long any such question may take.
	heartbeat = 250 * time.Millisecond
	patience  = 5 * time.Second
)

var errHung = errors.New("the sidecar does not answer")

// connection is one caller's link to a sidecar. Closing it, or dying, cancels that caller's request.
type connection struct {
	address
	home     home
	protocol plugin.ClientProtocol
	client   *rpc.Client
}

func ask(ctx context.Context, request restore.Request) (*Answer, error) {
	h, err := homeOf(request.Env)
	if err != nil {
		return nil, err
	}
	c, err := h.connect(ctx)
	if errors.Is(err, errNotRunning) {
		if err = h.start(ctx, request.Env); err == nil {
			c, err = h.connect(ctx)
		}
	}
	if err != nil {
		return nil, err
	}
	defer c.close()
	call := Call{
		Secret: c.Secret, Target: request.Target, Properties: request.Properties,
		Dir: request.Env.Dir(), Variables: request.Env.Pairs(), Offline: request.Offline,
	}
	if request.Host != nil {
		call.Hosted, call.Host = true, *request.Host
	}
	return c.await(ctx, call, request.Observer)
}

func (c *connection) await(ctx context.Context, call Call, observer restore.Observer) (*Answer, error) {
	answer, done := new(Answer), make(chan error, 1)
	go func() { done <- c.client.Call("Plugin.Restore", call, answer) }()
	for {
		select {
		case err := <-done:
			return answer, err
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(heartbeat):
		}
		var notices []string
		if err := c.promptly(ctx, func() error { return c.client.Call("Plugin.Notices", c.Secret, &notices) }); err != nil {
			return nil, err
		}
		for _, notice := range notices {
			if observer != nil {
				observer.Notice(notice)
			}
		}
	}
}

func (h home) connect(ctx context.Context) (*connection, error) {
	found, err := h.find()
	if err != nil {
		return nil, err
	}
	where, err := found.resolve()
	if err != nil {
		return nil, err
	}
	c := &connection{address: found, home: h}
	return c, c.promptly(ctx, func() error {
		reattach := &plugin.ReattachConfig{Protocol: plugin.ProtocolNetRPC, Addr: where, Pid: found.PID}
		protocol, err := plugin.NewClient(&plugin.ClientConfig{Plugins: plugins(nil), Reattach: reattach, Logger: hclog.NewNullLogger()}).Client()
		if err != nil {
			return fmt.Errorf("cannot reach the sidecar: %w", err)
		}
		dispensed, err := protocol.Dispense(pluginName)
		c.protocol = protocol
		c.client, _ = dispensed.(*rpc.Client)
		return err
	})
}

// promptly runs a step that takes a healthy sidecar no time. One that hangs is killed, since it may hold locks that the caller needs.
func (c *connection) promptly(ctx context.Context, step func() error) error {
	done := make(chan error, 1)
	go func() { done <- step() }()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(patience):
		c.home.kill(c.PID)
		return errHung
	}
}

// close does not wait, since the other end may be in no state to answer.
func (c *connection) close() { go c.protocol.Close() }

// kill ends the process if it is still this home's sidecar.
func (h home) kill(pid int) {
	if current, err := h.find(); err == nil && current.PID == pid {
		if process, err := os.FindProcess(pid); err == nil {
			process.Kill()
		}
	}
}

// Inspect returns the status of this build's sidecar, or nil if none is running.
func Inspect(ctx context.Context, env *environ.Env) (*Status, error) {
	h, err := homeOf(env)
	if err != nil {
		return nil, err
	}
	c, err := h.connect(ctx)
	if errors.Is(err, errNotRunning) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	defer c.close()
	status := new(Status)
	return status, c.promptly(ctx, func() error { return c.client.Call("Plugin.Status", c.Secret, status) })
}

// Stop ends the user's sidecars, those of other builds included, and returns their process ids once they are gone.
// Callers that they were serving go on by themselves.
func Stop(ctx context.Context, env *environ.Env) ([]int, error) {
	own, err := homeOf(env)
	if err != nil {
		return nil, err
	}
	stopped := []int{}
	for _, h := range append(own.others(), own) {
		found, err := h.find()
		if err != nil {
			continue
		}
		if c, err := h.connect(ctx); err == nil {
			c.promptly(ctx, func() error { return c.client.Call("Plugin.Stop", c.Secret, new(bool)) })
		}
		isGone := func() bool {
			current, err := h.find()
			return err != nil && !h.isLived() || err == nil && current.PID != found.PID
		}
		if waitUntil(ctx, isGone) != nil {
			h.kill(found.PID)
			if err := waitUntil(ctx, isGone); err != nil {
				return stopped, fmt.Errorf("cannot stop process %d: %w", found.PID, err)
			}
		}
		stopped = append(stopped, found.PID)
	}
	return stopped, nil
}
