package sidecar

import (
	"context"
	"crypto/subtle"
	"os"
	"runtime"
	"sync"
	"time"

	"nugo/internal/diag"
	"nugo/internal/environ"
	"nugo/internal/release"
	"nugo/internal/restore"
)

// session serves one connection. Its exported methods are the remote procedures.
type session struct {
	server *server
	// ctx ends when the caller hangs up; net/rpc passes none to its methods.
	ctx context.Context

	mutex   sync.Mutex
	notices []string
}

func (s *session) admit(secret string) error {
	if subtle.ConstantTimeCompare([]byte(secret), []byte(s.server.secret)) != 1 {
		return errWrongSecret
	}
	return nil
}

// Restore carries out a call. An error makes the caller restore by itself.
func (s *session) Restore(call Call, answer *Answer) (err error) {
	if err := s.admit(call.Secret); err != nil {
		return err
	}
	s.server.requests.Add(1)
	*answer, err = s.server.merger.join(s.ctx, keyOf(call), s.notice, func(ctx context.Context, notice func(string)) Answer {
		return s.server.run(ctx, call, notice)
	})
	return err
}

func (s *session) notice(text string) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.notices = append(s.notices, text)
}

// Notices returns what the caller should show while it waits. That it returns at all shows the sidecar to be alive.
func (s *session) Notices(secret string, notices *[]string) error {
	if err := s.admit(secret); err != nil {
		return err
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	*notices, s.notices = s.notices, nil
	return nil
}

// Status describes the sidecar.
func (s *session) Status(secret string, status *Status) error {
	if err := s.admit(secret); err != nil {
		return err
	}
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	*status = Status{
		PID: os.Getpid(), Version: release.Version, Requests: s.server.requests.Load(), Restores: s.server.restores.Load(),
		Memory: memory.Sys - memory.HeapReleased, Log: s.server.home.logPath(),
	}
	return nil
}

// Stop ends the sidecar.
func (s *session) Stop(secret string, _ *bool) error {
	if err := s.admit(secret); err != nil {
		return err
	}
	s.server.stop()
	return nil
}

func (s *server) run(ctx context.Context, call Call, notice func(string)) Answer {
	start := time.Now()
	request := restore.Request{
		Target: call.Target, Properties: call.Properties, Env: environ.New(call.Dir, call.Variables), Offline: call.Offline,
		Observer: restore.Notices(notice), Logger: s.log, Warm: s.warm,
	}
	if call.Hosted {
		request.Host = &call.Host
	}
	report, err := restore.Run(ctx, request)
	if err != nil {
		s.log.Info("ended", "target", call.Target, "cause", err)
		return Answer{Fault: err.Error(), FaultCode: diag.From(err).Code}
	}
	restored := report.Count(restore.Restored) + report.Count(restore.Failed)
	if restored > 0 {
		s.restores.Add(1)
	}
	s.log.Info("ran", "target", call.Target, "evaluated", report.Evaluated, "restored", restored, "time", time.Since(start).String())
	return Answer{Report: report.Encode()}
}
